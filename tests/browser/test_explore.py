"""The Atlas page."""

import re
from contextlib import suppress

import geopandas
import playwright.sync_api
from playwright.sync_api import expect

from tests.browser import deck
from tests.browser.harness import leads_with, says, settled
from tests.waiting import until
from wildfire.analyses.atlas import ranking, store
from wildfire.ui.views import atlas_view


def choose(page, label, choice):
    """A list closes when the page scrolls, as it does while the form unfolds."""
    box = page.get_by_role("combobox", name=label)
    option = page.get_by_role("option", name=choice, exact=True)

    def chosen():
        with suppress(playwright.sync_api.TimeoutError):
            box.click()
            box.fill(choice)
            option.click(timeout=3000)
            return True

    until(chosen, f"{choice} in the list")


def test_the_page_fills_in_and_a_sweep_is_mapped_and_opened(visit, server, monkeypatch):
    page = visit("atlas")
    leads_with(page, "The worst ignition")  # about the study, unasked
    page.get_by_text("Sweep another area or wind").click()
    choose(page, "Where", "Amador County")
    choose(page, "Cell size (miles)", "20")
    page.get_by_role("button", name=re.compile(r"Sweep (one|two|three) cell")).click()
    leads_with(page, re.compile(r"The worst ignition is near .* of \d cell"))
    expect(page.get_by_role("button", name="Cancel")).to_be_hidden()
    settled(page)

    monkeypatch.setenv("WILDFIRE_HOME", str(server.home))
    (atlas,) = map(store.read_atlas, store.kept_folders())
    lines = ranking.line_outages(atlas)
    page.get_by_text("Which lines go out").click()
    leads_with(page, f"{lines[0].name} goes out in the most fires")
    settled(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="GeoParquet").click()
    assert geopandas.read_parquet(download.value.path()).line.tolist() == [one.id for one in lines]

    page.get_by_text("Where fires start").click()
    leads_with(page, "The worst ignition")
    settled(page)
    top = ranking.spots(atlas)[0]
    page.get_by_test_id("stDeckGlJsonChart").scroll_into_view_if_needed()
    at = deck.pixel(page, atlas_view.bounds(atlas), tuple(top.cell.centre), atlas_view.HEIGHT)
    deck.hover(page, at, top.place)
    deck.click(page, at)
    expect(page.locator(".st-key-masthead")).to_contain_text(f"Fire near {top.place}")
    says(page, f"{top.exposure.shed_mwh:,.0f} MWh")
