"""Edits made while the browser or the server is behind. The tests hold the messages back."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.actions import DrawingMap, away, downloaded_study, solve_only_when_asked
from tests.browser.harness import says, settled
from tests.browser.line import Line
from wildfire.california import bundled
from wildfire.io.store.study_file import load_study
from wildfire.ui.editors.shapes import MILES_PER_MPH

IGNITION = bundled.preset("eaton").ignition
TAIL = [IGNITION.lon, IGNITION.lat]


@pytest.fixture
def line(visit):
    line = Line()
    page = visit("scenario?step=Wind", webgl=False, before=line.attach)
    solve_only_when_asked(page)
    settled(page)
    return line


def test_a_drawn_wind_outlasts_the_sliders_that_the_browser_still_shows(line, tmp_path):
    page, wind = line.page, DrawingMap(line.page)
    line.to_browser.hold()
    wind.drag_handle("Drag to aim the arrow", away(TAIL, 90, 30 * MILES_PER_MPH))
    line.wait(line.finished_runs, "the server to replace the sliders")
    runs = line.finished_runs()
    page.get_by_label("Name of this study").fill("Westerly")
    page.keyboard.press("Enter")
    line.wait(lambda: line.finished_runs() > runs, "the server to hear from the old sliders")
    line.to_browser.release()

    expect(page.locator(".st-key-masthead")).to_contain_text("Westerly")
    says(page, re.compile(r"steady (29|30|31) mph from the west"))
    study = downloaded_study(page, tmp_path)
    assert study.wind.from_deg == pytest.approx([270], abs=3)
    slider = page.get_by_role("slider", name="Strongest gust")
    assert float(slider.input_value()) == study.wind.speed_mph[0]


def test_edits_that_reach_the_server_together_are_all_in_the_download(line, tmp_path):
    page, wind = line.page, DrawingMap(line.page)
    line.to_server.hold()
    wind.drag_handle("Drag to aim the arrow", away(TAIL, 90, 30 * MILES_PER_MPH))
    line.wait(lambda: line.to_server.held, "the arrow to be sent")
    sent = len(line.to_server.held)
    wind.tool("Uncertainty circle")
    wind.drag(TAIL, away(TAIL, 0, 20 * MILES_PER_MPH))
    line.wait(lambda: len(line.to_server.held) > sent, "the circle to be sent")
    # A busy server merges waiting messages, and so sees only the last value of each widget.
    del line.to_server.held[:sent]
    page.get_by_label("Name of this study").fill("Drill 7")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the study").click()
        line.to_server.release()

    assert download.value.suggested_filename == "drill-7.toml"
    download.value.save_as(tmp_path / "study.toml")
    study = load_study(tmp_path / "study.toml")
    assert study.name == "Drill 7"
    assert (*study.wind.speed_mph, study.wind.epsilon_mph) == pytest.approx((30, 20), abs=1.1)
