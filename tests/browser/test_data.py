"""The Data page: uploads, their questions, and downloads from services on a loopback port."""

import re

from playwright.sync_api import expect

from tests.browser.harness import go_to, leads_with, says, settled

EATON_FILES = (
    "perimeters/wfigs_eaton_final_2025-01-21.geojson",
    "wind/eaton_2025-01-07_09_openmeteo.csv",
    "demand/eia930_CAL_2025-01-07_08.csv",
    "cats/CaliforniaTestSystem.m",
    "cats/CATS_buses.csv",
    "cats/CATS_gens.csv",
)


def upload(page, *paths):
    page.locator("input[type=file]").set_input_files(paths)


def source(page, kind):
    return page.locator(f".st-key-source-{kind}")


def press(page, name):
    page.get_by_role("button", name=name).click()


def choose(page, label, option):
    settled(page)
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option).click()


def test_the_eaton_files_are_uploaded_and_solved(visit, shared):
    page = visit("data", webgl=False)
    upload(page, *(shared / "data" / name for name in EATON_FILES))
    for understood in (
        "The perimeter of Eaton: 14,021 acres.",
        "72 hours of wind, gusting to 60 mph",
        "Unit in the file: km/h",
        "48 hours of demand",
        "A grid of 8,870 buses",
        "Coordinates for 8,870 of 8,870 buses.",
        "Fuel types for 3,892 generators.",
    ):
        says(page, understood)
    settled(page)
    press(page, "Use these files")
    expect(source(page, "grid")).to_contain_text("California Test System")
    for kind in ("perimeter", "wind", "demand"):
        expect(source(page, kind)).to_contain_text("Your file")
    expect(source(page, "fuel")).to_contain_text("Stand-in")

    go_to(page, "Worst-case fire")
    leads_with(page, re.compile(r"could burn .* cut off [\d,.]+\sMWh"))


def test_a_bad_file_changes_nothing_and_an_unclear_one_is_asked_about(visit, shared, tmp_path):
    page = visit("data", webgl=False)
    wind = tmp_path / "wind.csv"
    wind.write_text("gust_mph,from_deg\n300,270\n")
    upload(page, wind)
    expect(page.get_by_role("alert")).to_contain_text("Line 2: '300'")
    expect(page.get_by_role("button", name="Use this file")).to_be_disabled()
    press(page, "Discard")
    expect(source(page, "wind")).to_contain_text("Stand-in")

    wind.write_text("gust,from_deg\n10,270\n")
    upload(page, shared / "data/perimeters/firis_history_2025-01-10.geojson", wind)
    says(page, "The file holds 7 fires")
    says(page, "has no unit")
    choose(page, "Unit of wind speed", "m/s")
    says(page, "A constant wind of 22 mph from 270°.")
    choose(page, "Fire", "Palisades")
    says(page, "19,059 acres")
    choose(page, "Time of the perimeter", "2025-01-08 21:07:37")
    says(page, "15,832 acres")
    says(page, "Move the study to the area of")
    settled(page)
    press(page, "Use these files")
    expect(page.locator(".st-key-masthead")).to_contain_text("Palisades fire")

    settled(page)
    source(page, "perimeter").get_by_role("button", name="How it was read").click()
    expect(page.get_by_role("dialog")).to_contain_text("15,832 acres")
    choose(page, "Time of the perimeter", "2025-01-08 02:17:53")
    expect(page.get_by_role("dialog")).to_contain_text("2,920 acres")


def test_one_click_downloads_and_a_failure_keeps_its_stand_in(visit, fake):
    page = visit("data", webgl=False)
    assert fake.requests == []
    press(page, "Download real data")
    says(page, "The grid could not be downloaded")
    for kind in ("perimeter", "fuel", "wind", "demand"):
        expect(source(page, kind)).to_contain_text("Measured")
    settled(page)
    source(page, "wind").get_by_role("button", name="Back to default").click()
    expect(source(page, "wind")).to_contain_text("Stand-in")

    press(page, "Find another fire")
    page.get_by_label("Name of the fire").fill("O'Brien")
    page.get_by_role("dialog").get_by_role("button", name="Search").click()
    press(page, "Download it as a new study")
    expect(page.locator(".st-key-masthead")).to_contain_text("O'Brien fire")
    expect(source(page, "wind")).to_contain_text("Measured")
