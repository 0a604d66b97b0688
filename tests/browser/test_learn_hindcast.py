"""Holding the landscape fire to a real one, on the Learn page."""

from playwright.sync_api import expect

from tests.browser.harness import leads_with, settled
from wildfire.california import bundled
from wildfire.core.geo import Plane


def test_an_uploaded_fire_is_scored_and_the_rate_is_fitted_to_it(visit, tmp_path):
    page = visit("learn", webgl=False, study=None)
    page.get_by_text("Calibration", exact=True).click()
    expect(page.get_by_role("button", name="Fit the rate").first).to_be_visible()
    settled(page)
    start = bundled.opening_study().ignition
    # Downwind, and further in two hours than the usual rate allows.
    cells = Plane(start.lon, start.lat).to_lonlat([[0, 0], [-3.5, -3.5]])
    rows = "\n".join(f"{lon},{lat},2" for lon, lat in cells)
    (tmp_path / "seen.csv").write_text(f"lon,lat,hours\n{rows}")
    page.locator("input[type=file]").set_input_files(tmp_path / "seen.csv")
    leads_with(page, "holds 50% of this fire")
    settled(page)
    page.get_by_role("button", name="Fit the rate").first.click()
    leads_with(page, "holds 100% of this fire")
