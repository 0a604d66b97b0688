"""The player and the briefing from a file with no network, and the two pages that hold them."""

import zipfile
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

import wildfire
from tests import told
from tests.browser.harness import leads_with, says, settled
from tests.report import helpers, landscapes
from tests.report.helpers import HOSTILE
from tests.waiting import until
from wildfire.analyses.catalogue import sections
from wildfire.analyses.odds.answer import Odds
from wildfire.analyses.threat.player import landscape_scene
from wildfire.paper.player import scenes
from wildfire.report.export.briefing import briefing
from wildfire.report.player.page import player_page

FULL = helpers.result()
WHOLE = landscapes.every_state()


@pytest.fixture
def open_file(chromium, tmp_path):
    """Open HTML from disk. A script error, or a request for anything else, fails the test."""
    context = chromium.browser.new_context(offline=True, viewport={"width": 1100, "height": 600})
    trouble = []

    def opened(html):
        path = tmp_path / f"{len(context.pages)}.html"
        path.write_text(html, encoding="utf-8")
        page = context.new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("request", lambda sent: sent.url == path.as_uri() or trouble.append(sent.url))
        page.goto(path.as_uri())
        return page

    yield opened
    context.close()
    assert not trouble


def time_of(view):
    return float(view.locator("#player[data-time]").get_attribute("data-time"))


def picture(page):
    return page.locator("#overlay").evaluate("canvas => canvas.toDataURL()")


def test_play_advances_between_hours_and_pause_holds(open_file):
    page = open_file(player_page(scenes.fire_scene(FULL, scenes.most_shed(FULL))))
    page.clock.install(time=0)
    page.clock.pause_at(1000)
    page.get_by_role("button", name="Play").click()
    seen = []
    for _ in range(3):
        page.clock.run_for(200)
        seen.append((time_of(page), picture(page)))
    assert 0 < seen[0][0] < seen[1][0] < seen[2][0] < 1
    assert len({frame for _, frame in seen}) == 3

    page.get_by_role("button", name="Pause").click()
    page.clock.run_for(1000)
    assert time_of(page) == seen[2][0]


def test_scrubbing_moves_the_clock_lines_and_shed_together(open_file):
    page = open_file(player_page(scenes.fire_scene(FULL, scenes.most_shed(FULL))))
    chart = page.locator("#scrub").bounding_box()
    for time, clock, shed, out in (
        (1.55, "19:30", 0, 0),
        (2.55, "20:30", 20, 1),
        (6.05, "00:00", 133, 2),
    ):
        page.mouse.click(chart["x"] + chart["width"] * time / 8, chart["y"] + 40)
        assert time_of(page) == pytest.approx(time, abs=0.03)
        expect(page.locator("#clock")).to_have_text(clock)
        expect(page.locator("#shed")).to_have_text(f"{shed} MW")
        expect(page.locator("#lines .out")).to_have_count(out)
    expect(page.locator("#wind-now")).to_have_text("10 mph from W")

    for _ in range(2):
        page.keyboard.press("ArrowLeft")
    assert time_of(page) == 5
    page.get_by_role("button", name="Rothermel fire").click()
    expect(page.locator("#shed")).to_have_text("20 MW")


def painted(page, miles):
    """Whether the animation has drawn on this spot."""
    lonlat = helpers.PLANE.to_lonlat(miles).tolist()
    read = "at => player.map.pen.context.getImageData(...player.map.point(at), 1, 1).data[3] > 0"
    return page.evaluate(read, lonlat)


def test_the_landscape_fire_burns_where_and_when_it_should(open_file):
    """The worst fire runs at 1 mph, the forecast at 0.5 and the envelope at 1.25."""
    page = open_file(player_page(landscape_scene(WHOLE["every line"])))
    page.evaluate("player.map.drawLabels = () => {}")
    for tab, mph, shed in (("Worst fire", 1, 20), ("Unfought", 0.5, 20), ("Ceiling", 1.25, 133)):
        page.get_by_role("button", name=tab).click()
        for time in (3.3, 1.2, 3.45):
            page.locator("#scrub").fill(str(time))
            assert painted(page, (mph * time - 0.05, 0.6))
            assert not painted(page, (mph * time + 0.05, 0.6))
        assert not painted(page, (1, 1.4))
        page.locator("#scrub").fill("4.5")
        expect(page.locator("#shed")).to_have_text(f"{shed} MW")
    expect(page.locator("#wind")).to_be_hidden()

    page.get_by_role("button", name="Worst fire").click()
    page.locator("#scrub").fill("5.2")
    expect(page.locator("#tally")).to_have_text("2 lines out · 7,560 acres")
    expect(page.locator("#lines .out")).to_contain_text(["Mill – Ridge #7", "out 23:00cuts 133 MW"])
    expect(page.locator("#wind")).to_contain_text("12 mph from Wforecast 10 mph W")


def test_the_likely_layer_draws_each_band_in_its_legends_colour(open_file, town):
    result = wildfire.spread(town.changed(wind={"speed_mph": 35, "epsilon_mph": 5}))
    odds = result[Odds]
    page = open_file(player_page(landscape_scene(result)))
    page.evaluate("player.map.drawLabels = player.map.drawIgnition = () => {}")
    page.evaluate("player.story.drawLinesInReach = player.map.drawLines = () => {}")
    page.evaluate("player.map.drawBadges = () => {}")
    expect(page.get_by_text("Chance of burning")).to_be_hidden()
    page.get_by_role("button", name="Likely").click()
    page.locator("#scrub").fill(str(town.hours - 1))
    says(page, "Chance of burning")

    def drawn_at(chance):
        cell = np.abs(odds.chance - chance).argmin()
        lonlat = result.plane.to_lonlat(odds.cells.centres(cell)).tolist()
        read = "at => [...player.map.pen.context.getImageData(...player.map.point(at), 1, 1).data]"
        return page.evaluate(read, lonlat)

    for label, chance in (("2 to 10%", 0.05), ("25 to 50%", 0.37), ("50% or more", 0.9)):
        swatch = page.locator(".chance", has_text=label).locator("i").get_attribute("style")
        assert drawn_at(chance)[:3] == pytest.approx(told.figures(swatch), abs=3)
    assert drawn_at(0)[3] == 0
    page.locator("#scrub").fill("0.5")
    assert drawn_at(0.05)[3] == 0


def test_lines_follow_their_routes_and_the_relaxed_front_waits_to_be_asked_for(open_file):
    route = helpers.PLANE.to_lonlat([(5, -2), (6, -2), (6, 2), (5, 2)])
    routed = replace(WHOLE["picked"], grid=replace(FULL.grid, routes={"9": (route,)}))
    for html in (
        player_page(landscape_scene(routed)),
        player_page(scenes.fire_scene(routed, scenes.most_shed(FULL))),
    ):
        page = open_file(html)
        page.evaluate("player.map.drawLabels = () => {}")
        page.locator("#scrub").fill("1.5")
        assert painted(page, (6, 1.2)) and not painted(page, (5, 1.2))
    assert not painted(page, (0.8, 0.4))
    page.get_by_role("button", name="Relaxed front").click()
    assert painted(page, (0.8, 0.4))


@pytest.mark.parametrize("state", ["nothing burns", "no line in reach", "burning", "forecast only"])
def test_any_landscape_fire_plays_to_its_end(open_file, state):
    page = open_file(player_page(landscape_scene(WHOLE[state])))
    page.get_by_role("button", name="Ceiling").click()
    page.locator("#scrub").fill("7.8")
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#player")).to_have_attribute("data-time", "8.00")


def test_dispatch_says_who_goes_dark_for_the_picked_lines(open_file):
    page = open_file(player_page(scenes.dispatch_scene(FULL)))
    expect(page.locator("#why")).to_contain_text("Island: Town and Ridge")
    expect(page.locator("#moved")).to_contain_text(
        "20 MW of generation moves, most of all to Plant"
    )
    page.get_by_label("Ford – Town #9").uncheck()
    expect(page.locator("#shed")).to_have_text("0 MW")
    page.get_by_role("button", name="None").click()
    expect(page.locator("#why")).to_contain_text("Overload: 20 MW")
    page.get_by_role("button", name="An hour on").click()
    assert time_of(page) == 6
    page.get_by_label("Mill – Ridge #7").uncheck()
    expect(page.locator("#why")).to_have_text("Every line is in service.")


@pytest.mark.parametrize("state", ["no lines", "out of reach", "no shed", "time limit"])
def test_a_fire_that_does_nothing_still_plays_to_its_end(open_file, state):
    result = helpers.every_state()[state]
    page = open_file(player_page(scenes.fire_scene(result, scenes.most_shed(result))))
    page.locator("#scrub").fill("7.8")
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#player")).to_have_attribute("data-time", "8.00")
    expect(page.locator("#player")).to_have_attribute("data-playing", "false")
    expect(page.locator("#shed")).to_have_text("0 MW")


def test_the_briefing_works_from_a_file_and_hostile_names_stay_text(open_file):
    result = landscapes.result(full=helpers.result(name=HOSTILE, town=HOSTILE))
    page = open_file(briefing(result, sections(result)))
    expect(page.get_by_role("heading", level=1)).to_have_text(HOSTILE)
    expect(page.locator(".js-plotly-plot")).to_have_count(len(result.figures))
    for name in ("#dispatch-player", "#landscape-player", "#fire-player"):
        frame = page.frame_locator(name)
        expect(frame.locator("#why")).to_contain_text(HOSTILE)
        expect(frame.locator("img:not(.leaflet-image-layer)")).to_have_count(0)
    frame.get_by_role("button", name="Play").click()
    until(lambda: 0 < time_of(frame) != 5.5, "the animation to advance")
    assert page.evaluate("window.ran") is None


def test_a_tooltip_shows_a_hostile_name_as_text(open_file):
    page = open_file(player_page(scenes.dispatch_scene(helpers.result(town=HOSTILE))))
    x, y = page.evaluate("player.map.point(player.scene.lines[1].parts[0][1])")
    stage = page.locator("#stage").bounding_box()
    page.mouse.move(stage["x"] + x, stage["y"] + y)
    expect(page.locator("#tip")).to_have_text(f"{HOSTILE}: 100 MW (island)")
    assert page.evaluate("window.ran") is None


def test_the_pages_animate_on_the_first_screen_and_export(visit):
    page = visit(webgl=False, motion=True)
    page.get_by_role("link", name="See what the paper's model proves").click()
    page.get_by_text("Three dispatches", exact=True).click()
    frame = page.frame_locator(".st-key-player-frame iframe")

    def on_first_screen():
        expect(frame.locator("#play")).to_be_visible()
        box = frame.locator("footer").bounding_box()
        return box and box["y"] + box["height"] <= 720

    expect(frame.get_by_role("button", name="744 contingencies")).to_be_visible()
    until(on_first_screen, "the dispatch player to fit")

    page.get_by_test_id("stSidebarNavLink").filter(has_text="Worst-case fire").click()
    leads_with(page, "A fire here could burn")
    expect(frame.locator("#player.landscape")).to_be_visible()
    until(lambda: time_of(frame) > 0.2, "the animation to start by itself")
    frame.locator("#scrub").fill("12")
    until(on_first_screen, "the fire player to fit")
    with page.expect_download() as download:
        page.get_by_role("button", name="Export").click()
    assert "briefing.html" in zipfile.ZipFile(download.value.path()).namelist()
    assert time_of(frame) == 12

    page.get_by_test_id("stSidebarNavLink").filter(has_text="The paper's model").click()
    page.get_by_text("Worst sequence", exact=True).first.click()
    leads_with(page, "the five chosen lines")
    expect(frame.get_by_role("button", name="Relaxed front")).to_be_visible()
    page.get_by_text("Fastest outage").click()
    leads_with(page, "all of the five chosen lines")
    page.get_by_role("combobox").click()
    page.get_by_role("option", name="A: ").click()
    leads_with(page, "At the soonest, a fire takes out")
    expect(frame.get_by_role("button", name="Fastest outage")).to_be_visible()
    settled(page)
