"""Clicking and drawing on the maps, and a result that obeys what was drawn."""

import re

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

from tests.browser import deck, overview
from tests.browser.actions import (
    GLOBE,
    DrawingMap,
    answered,
    away,
    downloaded_study,
    saved_result,
    solve_only_when_asked,
    step,
)
from tests.browser.harness import leads_with, says, settled
from wildfire.california import bundled
from wildfire.core.geo import METRES_PER_MILE
from wildfire.study.inputs import Inputs
from wildfire.ui.editors.shapes import MILES_PER_MPH


def test_a_click_picks_a_line_and_a_second_drops_it(visit):
    page = visit("paper?view=Pick+lines")
    answered(page)
    solve_only_when_asked(page)
    picked = page.locator(".st-key-picked")
    expect(picked.get_by_role("button")).to_have_count(5)

    name, at = deck.free_line(page)
    deck.hover(page, at, tip=name)
    deck.click(page, at(), press_ms=600)
    expect(picked).to_contain_text(f"A · {name}")
    expect(picked.get_by_role("button")).to_have_count(1)
    says(page, "Out of date")
    deck.hover(page, at, tip="Click to remove")
    deck.click(page, at())
    expect(picked.get_by_role("button")).to_have_count(0)

    says(page, "No line is picked")

    deck.hover(page, at, tip="Click to pick")
    deck.click(page, at())
    page.get_by_role("button", name=re.compile("Solve$")).click()
    answered(page)
    leads_with(page, "picked line")


def test_the_result_obeys_a_drawn_circle_and_wind_bound(visit, server, monkeypatch, tmp_path):
    page = visit("scenario?step=Ignition", webgl=False)
    answered(page)
    solve_only_when_asked(page)

    centre, ignition = [-118.05, 34.21], DrawingMap(page)
    ignition.tool("Circle")
    ignition.drag(centre, away(centre, 90, 3.5))
    says(page, re.compile(r"within 3\.\d+ miles"))
    ignition.drag_handle("Drag to resize the circle", away(centre, 90, 1.5))
    says(page, re.compile(r"within 1\.\d+ miles"))

    step(page, "Wind")
    wind = DrawingMap(page)
    tip = away(centre, 225, 50 * MILES_PER_MPH)
    wind.drag_handle("Drag to aim the arrow", away(centre, 90, 30 * MILES_PER_MPH))
    says(page, re.compile(r"steady (29|30|31) mph from the west"))
    wind.tool("Wind arrow")
    wind.drag(centre, tip)
    says(page, re.compile(r"steady (49|50|51) mph from the north-east"))
    wind.tool("Uncertainty circle")
    wind.drag(tip, away(tip, 0, 5 * MILES_PER_MPH))
    says(page, re.compile(r"give or take [456]\smph"))

    says(page, "Out of date")
    page.get_by_role("button", name=re.compile("Solve$")).click()
    answered(page)
    study = downloaded_study(page, tmp_path)
    result = saved_result(page, server, monkeypatch, "Drawn")
    assert result.study == study

    # A pixel is about 0.06 miles, or 0.3 mph.
    assert study.ignition_area.radius_miles == pytest.approx(1.5, abs=0.15)
    fires = [result.worst.fire, *(time.fire for time in result.min_time.values() if time.fire)]
    assert len(fires) > 1
    for fire in [*fires, result.whole.worst]:
        metres = GLOBE.inv(*centre, *result.plane.to_lonlat(fire.ignition))[2]
        assert metres / METRES_PER_MILE < 1.5 + 0.25
        stray_mph = np.linalg.norm(fire.wind_mph - [-50 / 2**0.5, -50 / 2**0.5], axis=1)
        assert stray_mph.max() < 5 + 2.5


def test_a_box_a_polygon_and_a_point_replace_each_other(visit, tmp_path):
    page = visit("scenario?step=Ignition", webgl=False)
    solve_only_when_asked(page)
    drawing = DrawingMap(page)

    def shown_outline(corners):
        handles = drawing.frame.locator(".leaflet-editing-icon")
        expect(handles).to_have_count(corners)
        return shapely.Polygon(downloaded_study(page, tmp_path).ignition_area.outline)

    drawing.tool("Box")
    drawing.drag([-118.15, 34.2], [-118.08, 34.24])
    box = shown_outline(4 + 1)  # the corners, and the middle to move it by
    assert box.bounds == pytest.approx((-118.15, 34.2, -118.08, 34.24), abs=0.003)
    longitude = page.get_by_label("Longitude").first  # an old box can linger while the page redraws
    expect(longitude).to_have_value(re.compile(r"-118\.11"))
    drawing.drag([-118.08, 34.24], [-118.04, 34.24])
    expect(longitude).to_have_value(re.compile(r"-118\.09"))

    triangle = [[-118.1, 34.18], [-118.02, 34.19], [-118.06, 34.25]]
    drawing.tool("Polygon")
    for count, corner in enumerate(triangle, 6):
        drawing.corner(corner)
        expect(drawing.frame.locator(".leaflet-editing-icon")).to_have_count(count)
    drawing.click(triangle[0])
    assert shown_outline(3 + 3).hausdorff_distance(shapely.Polygon(triangle)) < 0.003

    drawing.tool("Point")
    drawing.click([-118.03, 34.16])
    says(page, "The fire starts at one point")


def test_hours_of_wind_are_edited_one_after_another(visit, tmp_path):
    page = visit("scenario?step=Wind", webgl=False)
    solve_only_when_asked(page)
    page.get_by_role("button", name="Hour by hour").click()
    table = page.get_by_test_id("stDataFrame")
    for row, mph in [(1, 61), (3, 72)]:
        # The table is a canvas with rows of 33 px. Its middle column holds the gust.
        table.dblclick(position={"x": 190, "y": 33 * (row + 1.5)})
        page.get_by_test_id("portal").get_by_role("textbox").fill(str(mph))
        page.keyboard.press("Enter")
        says(page, f"Gusts of up to {mph} mph")
        settled(page)
    page.get_by_role("button", name="Hour by hour").click()

    expected = Inputs(bundled.preset("eaton")).wind[0].copy()
    expected[[1, 3]] = 61, 72
    assert downloaded_study(page, tmp_path).wind.speed_mph == pytest.approx(expected)


def test_a_click_on_the_state_starts_a_study_unless_it_is_at_sea(visit):
    page = visit()
    page.mouse.click(*overview.hover(page, (-115.4, 34.7), tip="Click to start a study"))
    expect(page.get_by_role("dialog")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_be_hidden()

    page.get_by_role("button", name="Start a new study anywhere").click()
    where = DrawingMap(page)
    where.click([-123.5, 35.0])
    says(page, "at sea or outside California")
    where.click([-119.79, 36.75])
    expect(page.get_by_role("heading", name="Scenario", level=1)).to_be_visible()
    expect(page.locator(".st-key-masthead")).to_contain_text("Fire near Fresno")
    answered(page)


def test_an_edit_is_kept_although_the_next_arrives_while_it_is_checked(visit, tmp_path):
    page = visit("scenario?step=Ignition", webgl=False)
    solve_only_when_asked(page)
    name = page.get_by_label("Name of this study")
    page.get_by_label("Longitude").fill("-117.9")  # new ground, whose regions take a moment to fit
    name.fill("Moved")
    name.press("Enter")
    expect(page.locator(".st-key-masthead")).to_contain_text("Moved")
    assert downloaded_study(page, tmp_path).ignition.lon == -117.9
