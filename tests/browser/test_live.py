"""From the Overview to the answer about a burning fire, or about tomorrow.

The loopback services replay recorded forecasts, moved to the evening before the clocks go back.
"""

import io
import re
from datetime import UTC, datetime, timedelta

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser import overview
from tests.browser.actions import DrawingMap, saved_result
from tests.browser.harness import go_to, leads_with, says, settled
from tests.io import services
from tests.io.optional_replies import alert
from tests.io.samples import feature
from tests.io.services import Reply
from tests.waiting import until
from wildfire.analyses.store import runs
from wildfire.core.folders import write_atomically
from wildfire.core.geo import PACIFIC
from wildfire.io.remote import clock
from wildfire.study.inputs import Inputs

EVENING = datetime(2025, 11, 1, 20, 20, tzinfo=PACIFIC).astimezone(UTC)
RIDGE = (-118.13, 34.19)
DESERT = (-117.95, 34.58)
HILLS = (-118.5, 34.5)


@pytest.fixture(autouse=True)
def set_time(server, fake, shared, monkeypatch):
    def stop_clocks(moment):
        write_atomically(server.home / "clock" / "now", moment.isoformat().encode())
        monkeypatch.setattr(clock, "now", lambda: moment)

    stop_clocks(EVENING)
    fake.replies = shared / "data/replies"
    return stop_clocks


def press(page, name):
    settled(page)
    page.get_by_role("button", name=name).first.click()


def bar(page):
    return page.locator(".st-key-forecasts")


def answered(page, pattern):
    expect(page.get_by_role("heading", name="Worst-case fire", level=1)).to_be_visible()
    leads_with(page, re.compile(pattern))


def dialog_map(page):
    expect(page.get_by_role("dialog")).to_be_visible()
    settled(page)
    return DrawingMap(page)


def test_from_an_active_fire_to_its_answer(visit, fake):
    ridge = services.fire("2025-CAAAA-000009", "Ridge", *RIDGE, 2100.0)
    mapped_ms = int((EVENING - timedelta(hours=2)).timestamp() * 1000)
    ridge["properties"] |= {"poly_PolygonDateTime": mapped_ms, "attr_PercentContained": 5}
    fake.burning = [ridge, services.FIRES[3], services.FIRES[-1]]  # Oregon's, and a prescribed
    page = visit()
    assert fake.requests == []

    press(page, "Fires burning now")
    says(page, "NIFC lists 1 active wildfire in California")
    says(page, "2,100 acres · 5% contained")
    settled(page)
    page.mouse.click(*overview.hover(page, (-118.115, 34.205), "Ridge"))
    answered(page, r"as early as 1[89]:\d\d")  # it has spread since 18:20, before the start
    expect(page.locator(".st-key-headline")).to_contain_text("1 hour 40 minutes")
    expect(page.locator(".st-key-masthead")).to_contain_text("Ridge fire · 1 November 2025, 20:00")
    expect(bar(page)).to_contain_text("Perimeter mapped 18:20")
    expect(bar(page)).to_contain_text("Wind issued 18:15")


def test_from_a_click_to_tomorrows_answer_and_a_refresh(visit, server, fake, set_time, monkeypatch):
    def spoil(forecast):
        gusts = forecast["windGust"]["values"]
        gusts[4]["value"] = None
        del gusts[6]

    fake.edit_forecast = spoil
    fake.faults["nws"].append(Reply(b"busy", 503))
    page = visit(webgl=False)
    press(page, "Forecast a fire")
    spot = dialog_map(page)
    assert fake.requests == []
    spot.click(HILLS)
    answered(page, r"cuts? off [\d,]+\sMWh")
    expect(bar(page)).not_to_contain_text(re.compile("Stand-in|stale"))
    expect(bar(page).get_by_role("button", name="Use ε = 5 mph")).to_be_visible()
    first = saved_result(page, server, monkeypatch, "Evening")
    assert f"{first.study.clock(24):%d %H:%M %Z}" == "02 19:00 PST"
    assert re.search(r"Weather Service.*Open-Meteo", first.sources["wind"].description)
    gusts_mph = Inputs(first.study).forecast[0].tolist()

    set_time(EVENING + timedelta(hours=13))
    fake.edit_forecast = None
    page.reload()
    expect(bar(page)).to_contain_text("Wind issued 1 Nov 18:15 (stale)")
    press(page, "Refresh")
    expect(bar(page)).to_contain_text("Wind issued 06:15")
    expect(bar(page)).not_to_contain_text("stale")
    kept = runs.open_run(next(run for run in runs.saved_runs()[0] if run.name == "Evening"))
    assert kept.sources == first.sources
    assert Inputs(kept.study).forecast[0].tolist() == gusts_mph


def test_a_drawn_perimeter_with_no_forecast_goes_on_only_when_told(visit, fake):
    fake.missing += ["^/nws/", "^/meteo/"]
    fake.burning = []
    page = visit(webgl=False)
    press(page, "Fires burning now")
    says(page, "NIFC lists no active wildfires")
    press(page, "Draw a perimeter")
    sketch = dialog_map(page)
    page.get_by_role("combobox", name="Zoom to a place").fill("Santa Barbara")
    page.get_by_role("option", name="Santa Barbara").first.click()
    zoom = sketch.frame.locator("body")
    until(lambda: zoom.evaluate("() => map.getZoom()") > 8, "the closer view")
    settled(page)
    sketch.tool("Polygon")
    for corner in ((-119.75, 34.47), (-119.68, 34.47), (-119.71, 34.52), (-119.75, 34.47)):
        sketch.corner(corner)
    says(page, "acres, all alight")
    press(page, "Get forecasts and solve")
    expect(bar(page)).to_contain_text("No wind forecast covers")
    expect(page.locator(".st-key-masthead")).not_to_contain_text("November 2025")
    press(page, "Go on with a stand-in wind")
    answered(page, "inside the fire")
    expect(bar(page)).to_contain_text("Stand-in wind")


def test_from_a_fire_with_no_outline_to_its_answer_under_a_red_flag(visit, fake):
    fake.burning = []
    fake.incidents = [
        feature(
            {"type": "Point", "coordinates": DESERT},
            UniqueFireIdentifier="2025-CAAAA-000009",
            IncidentName="RIDGE",
            IncidentSize=300,
            IncidentTypeCategory="WF",
            POOState="US-CA",
        )
    ]
    seen = EVENING - timedelta(hours=1)
    fake.detections = [(DESERT[0] + 0.005 * step, DESERT[1], seen, "high") for step in range(4)]
    fake.alerts = [alert("CAZ548", -3, 20)]
    fake.missing.append("^/nws/points")
    page = visit(webgl=False)
    press(page, "Fires burning now")
    says(page, "1 has no outline yet")
    press(page, "Use detections")
    expect(bar(page)).to_contain_text("Only Open-Meteo's wind forecast came")
    says(page, "1 has no outline yet")
    press(page, "Go on with Open-Meteo's forecast")
    expect(page.locator(".warnings")).to_contain_text("A Red Flag Warning")
    expect(bar(page)).to_contain_text("Red Flag Warning")
    expect(bar(page)).to_contain_text("Perimeter seen by satellite 19:20")

    go_to(page, "Data")
    fake.missing.append("^/cpuc/")
    for name in ("Grid", "LANDFIRE", "Population", "Hospitals", "Fire-threat"):
        settled(page)
        page.get_by_text(re.compile(f"^{name}( and fire stations| districts)?$")).last.click()
    press(page, "Download real data")
    says(page, "districts could not be downloaded")
    for kind, credit in (("population", "Census"), ("sites", "USGS")):
        expect(page.locator(f".st-key-source-{kind}")).to_contain_text(credit)


def test_online_tiles_come_from_the_address_given(visit):
    page = visit()
    tile, asked = io.BytesIO(), []
    Image.new("RGB", (256, 256), "green").save(tile, "PNG")

    def answer(route):
        asked.append(route.request.url)
        route.fulfill(body=tile.getvalue(), content_type="image/png")

    page.route("**/own-tiles/**", answer)
    press(page, "Settings")
    page.get_by_text("Online map tiles").click()
    until(lambda: page.title() and asked, "a tile")  # routes are served only during a call
