"""The Protect and Atlas pages."""

import geopandas
import shapely
from playwright.sync_api import expect

from tests.browser import actions, deck
from tests.browser.harness import leads_with, settled
from wildfire.atlas import store
from wildfire.report import atlas as report
from wildfire.ui.views import atlas_view


def test_lines_are_ranked_and_a_drawn_break_is_weighed(visit, server, monkeypatch):
    page = visit("protect")
    leads_with(page, "cuts the worst case from")
    page.get_by_role("radio", name="5", exact=True).click()
    leads_with(page, "to 0 MWh (100% less)")

    page.get_by_text("Treat fuel").click()
    leads_with(page, "Draw a fuel break")
    settled(page)
    corners = (-118.22, 34.23), (-118.00, 34.13)  # all round the ignition
    drawing = actions.DrawingMap(page)
    drawing.tool("Box")
    drawing.drag(*corners)
    leads_with(page, "With the fuel treatment, the worst case goes from")

    result = actions.saved_result(page, server, monkeypatch, "With a break")
    drawn = shapely.Polygon(result.study.treatments[0].outline)
    assert drawn.hausdorff_distance(shapely.multipoints(corners).envelope) < 0.01
    assert result.worst.value < result.untreated.worst.value


def test_a_sweep_is_mapped_and_a_click_opens_a_cell(visit, server, monkeypatch):
    page = visit("atlas")
    for label, choice in (("Where", "Orange County"), ("Cell size (miles)", "20")):
        page.get_by_role("combobox", name=label).fill(choice)
        page.get_by_role("option", name=choice, exact=True).click()
        settled(page)
    page.get_by_role("button", name="Sweep three cells").click()
    leads_with(page, "The worst ignition is near")
    expect(page.get_by_role("button", name="Cancel")).to_be_hidden()
    settled(page)

    monkeypatch.setenv("WILDFIRE_HOME", str(server.home))
    atlas = store.read_atlas(store.kept_folders()[0])
    with page.expect_download() as download:
        page.get_by_role("button", name="GeoParquet").click()
    assert len(geopandas.read_parquet(download.value.path())) == len(atlas.cells)

    top = report.spots(atlas)[0]
    at = deck.pixel(page, atlas_view.bounds(atlas), tuple(top.cell.centre), atlas_view.HEIGHT)
    deck.hover(page, at, top.place)
    deck.click(page, at)
    expect(page.locator(".st-key-masthead")).to_contain_text(f"Fire near {top.place}")
    expect(page.get_by_text(f"{top.exposure.shed_mwh:,.0f} MWh").first).to_be_visible()
