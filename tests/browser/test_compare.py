"""Saving, comparing, renaming, exporting, reopening and deleting runs."""

import re
import zipfile

from playwright.sync_api import expect

from tests.browser.actions import RUN_ROWS, save_run, step
from tests.browser.harness import go_to, leads_with, says, settled

# Markdown, HTML, a link, an emoji code and a path, all of which must stay as typed.
AWKWARD = "**a** <img src=x> ![b](http://c.invalid/d) :fire: $e$ ../f"
# Word joiners, which have no width, keep Streamlit from reading such text as Markdown.
AS_TYPED = re.compile("\u2060*".join(map(re.escape, AWKWARD)))


def test_runs_are_kept_compared_and_managed(visit, server):
    (server.home / "runs").mkdir()
    (server.home / "runs" / "torn.run").write_bytes(b"PK\x03\x04 cut short")
    page = visit("compare", webgl=False)
    says(page, "torn.run: the file is damaged")
    save_run(page, AWKWARD)
    rows = page.locator(RUN_ROWS)
    expect(rows).to_have_count(1)
    expect(rows).to_contain_text(AS_TYPED)
    expect(page.locator("thead")).to_contain_text([AS_TYPED] * 2)

    go_to(page, "Scenario")
    step(page, "Wind")
    page.get_by_role("slider", name="Uncertainty").press("Home")
    says(page, re.compile(r"give or take 0\smph"))
    go_to(page, "Compare")
    save_run(page, "Known wind")
    differences = page.locator("table").filter(has_text="What differs")
    expect(differences.get_by_role("row", name="Wind uncertainty 10 mph 0 mph")).to_be_visible()
    expect(differences).not_to_contain_text("Flexibility")
    leads_with(page, re.compile(r"Over every line, .* against [\d,]+ MWh in “Known wind”"))

    rows.first.get_by_role("button", name="Rename").click()
    page.get_by_label("New name").fill("Certain")
    page.keyboard.press("Enter")
    expect(differences).to_contain_text("Certain")
    settled(page)
    page.keyboard.press("Escape")

    with page.expect_download() as download:
        rows.first.get_by_role("button", name="Export").first.click()
    assert "briefing.html" in zipfile.ZipFile(download.value.path()).namelist()

    rows.first.get_by_role("button", name="Delete").click()
    page.get_by_role("button", name="Delete it for good").click()
    expect(rows).to_have_count(1)
    settled(page)

    rows.get_by_role("button", name="Reopen").click()
    expect(page.get_by_role("heading", name="Worst-case fire", level=1)).to_be_visible()
    go_to(page, "Scenario")
    step(page, "Wind")
    says(page, re.compile(r"give or take 10\smph"))
