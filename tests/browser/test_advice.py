"""The Dispatch and Protect pages, on the study that a new user meets."""

import shapely
from playwright.sync_api import expect

from tests.browser import actions
from tests.browser.harness import leads_with, says, settled


def test_the_opening_study_has_moves_and_the_chance_decides_whether_to_spend(visit):
    page = visit("dispatch", webgl=False, study=None)
    leads_with(page, "be ready to turn up")
    chance = page.get_by_role("spinbutton", name="Chance of this fire (%)")
    chance.fill("20")
    chance.press("Enter")
    says(page, "a 20% chance")


def test_a_plan_is_applied_and_a_drawn_break_is_weighed(visit, server, monkeypatch):
    page = visit("protect", webgl=False, study=None)
    page.get_by_role("radio", name="1", exact=True).click()
    leads_with(page, "Hardening")
    page.get_by_role("button", name="Apply to the study").click()
    expect(page.get_by_role("button", name="Clear hardening")).to_be_visible()
    # A rerun that stops the script at a toast shows it again, so there can be two.
    page.get_by_test_id("stToast").filter(has_text="Hardened").first.wait_for()

    page.get_by_text("Treat fuel").click()
    leads_with(page, "Draw a fuel break")
    # The map moves up when the solve's progress row goes, which would spoil a drag.
    expect(page.get_by_role("button", name="Cancel")).to_have_count(0)
    settled(page)
    corners = (-122.88, 38.84), (-122.68, 38.73)  # all round the ignition
    drawing = actions.DrawingMap(page)
    drawing.tool("Box")
    drawing.drag(*corners)
    leads_with(page, "The fuel treatment cuts the worst fire's shed from")
    expect(drawing.frame.locator(".leaflet-editing-icon").first).to_be_visible()

    result = actions.saved_result(page, server, monkeypatch, "With a break")
    drawn = shapely.Polygon(result.study.treatments[0].outline)
    assert drawn.hausdorff_distance(shapely.multipoints(corners).envelope) < 0.01
    assert len(result.study.lines.hardened) == 1
    assert result.whole.worst.shed_mwh < result.whole.untreated.worst_mwh
