"""What a user does on several pages."""

import pyproj
from playwright.sync_api import expect

import wildfire
from tests.browser.harness import go_to, settled
from tests.waiting import until
from wildfire.analyses.store import runs
from wildfire.core.geo import METRES_PER_MILE
from wildfire.io.store.study_file import load_study

GLOBE = pyproj.Geod(ellps="WGS84")
RUN_ROWS = '.stHorizontalBlock[class*="st-key-run-"]'
_STYLED = "() => [...document.querySelectorAll('link[rel=stylesheet]')].every(link => link.sheet)"


def away(point, bearing, miles):
    return list(GLOBE.fwd(*point, bearing, miles * METRES_PER_MILE)[:2])


def downloaded_study(page, tmp_path):
    settled(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the study").first.click()
    download.value.save_as(tmp_path / "study.toml")
    return load_study(tmp_path / "study.toml")


def step(page, name):
    page.locator(".st-key-step").get_by_text(name).click()
    page.locator(f".st-key-panel-{name}").wait_for()
    settled(page)


def solve_only_when_asked(page):
    page.get_by_role("button", name="Settings").click()
    page.get_by_text("Solve after every change").click()
    expect(page.get_by_role("switch", name="Solve after every change")).not_to_be_checked()
    page.keyboard.press("Escape")
    expect(page.get_by_text("Solve after every change")).to_be_hidden()


def answered(page):
    """Wait on Scenario for a finished solve of the study as it is now."""
    page.locator(".st-key-explanation").wait_for()


def save_run(page, name):
    box = page.get_by_label("Keep the current result under a name")
    button = page.get_by_role("button", name="Save run").first
    expect(button).to_be_enabled()
    settled(page)
    rows = page.locator(RUN_ROWS)
    before = rows.count()
    box.fill(name)
    button.click()
    expect(box).to_have_value("")
    expect(rows).to_have_count(before + 1)
    settled(page)


def saved_result(page, server, monkeypatch, name):
    """The result that the browser is showing, by way of a saved run."""
    go_to(page, "Compare")
    save_run(page, name)
    monkeypatch.setenv("WILDFIRE_HOME", str(server.home))
    found = until(lambda: [run for run in runs.saved_runs()[0] if run.name == name], "the run")
    return wildfire.open_run(found[0].path)


class DrawingMap:
    """The page's Leaflet map, driven with the real mouse at (longitude, latitude) points."""

    def __init__(self, page):
        self.page = page
        self.frame = page.frame_locator('iframe[title*="st_folium"]')
        expect(self.frame.locator(".leaflet-marker-icon").first).to_be_attached()
        # Scripts can arrive before styles, and until then nothing is where it belongs.
        body = self.frame.locator("body")
        until(lambda: body.evaluate(_STYLED), "the map's styles")

    def pixel(self, point):
        area = self.frame.locator("#map_div")
        inside = area.evaluate("(_, [lon, lat]) => map.latLngToContainerPoint([lat, lon])", point)
        box = area.bounding_box()
        return box["x"] + inside["x"], box["y"] + inside["y"]

    def tool(self, label):
        button = self.frame.get_by_role("button", name=label, exact=True)
        button.click()
        expect(button).to_have_attribute("aria-pressed", "true")

    def click(self, point):
        self.page.mouse.move(*self.pixel(point), steps=2)
        self.page.mouse.click(*self.pixel(point))

    def corner(self, point):
        """Leaflet.draw ignores clicks for 50 ms after a corner, by the map's own timer."""
        self.click(point)
        self.frame.locator("body").evaluate("() => new Promise(done => setTimeout(done, 60))")

    def drag(self, start, end):
        self.page.mouse.move(*self.pixel(start))
        self._pull_to(end)

    def drag_handle(self, title, end):
        self.frame.get_by_title(title).hover()
        self._pull_to(end)

    def _pull_to(self, end):
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(end), steps=3)
        self.page.mouse.up()
