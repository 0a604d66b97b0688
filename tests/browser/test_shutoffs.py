"""Picking a shut-off on its frontier, which only a browser can do."""

import secrets

from playwright.sync_api import expect

from tests.browser.harness import leads_with, settled


def test_a_click_on_the_frontier_picks_the_plan_that_is_applied(visit, server, town, tmp_path):
    (tmp_path / "risk.csv").write_text("branch_row,risk\n1,50\n2,20\n3,15\n4,15\n")
    study, token = town.changed(files={"risk": tmp_path / "risk.csv"}), secrets.token_hex(8)
    file = server.home / "cache" / "browsers" / f"{token}.json"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(study.model_dump_json(), encoding="utf-8")
    page = visit(f"shutoffs?s={token}", webgl=False)
    leads_with(page, "360 MWh")
    settled(page)
    points = page.locator(".js-plotly-plot").first.locator(".trace").first.locator(".point")
    points.nth(1).click(force=True)
    leads_with(page, "20%")
    page.get_by_role("button", name="Apply to the study").click()
    expect(page.get_by_role("button", name="Undo")).to_be_visible()
