"""A dialog stays until it is dismissed, whatever else makes the page run again."""

from playwright.sync_api import expect

from tests.browser.harness import go_to, settled


def resize(page, height):
    """Change the window, and wait for the rerun that tells the page of it."""
    before = page.locator(".st-key-window [data-size]").get_attribute("data-size")
    page.set_viewport_size({"width": 1280, "height": height})
    expect(page.locator(".st-key-window [data-size]")).not_to_have_attribute("data-size", before)
    settled(page)


def test_a_dialog_outlasts_a_resized_window_but_not_its_dismissal(visit):
    page = visit("data", webgl=False)
    dialog = page.get_by_role("dialog")
    page.get_by_role("button", name="Find another fire").click()
    dialog.get_by_label("Name of the fire").fill("Dix")
    resize(page, 800)
    expect(dialog.get_by_label("Name of the fire")).to_have_value("Dix")
    dialog.get_by_role("button", name="Close").click()
    resize(page, 720)
    expect(dialog).to_have_count(0)

    page.get_by_role("button", name="Assumptions").first.click()
    expect(dialog).to_contain_text("How it was read")
    resize(page, 800)
    expect(dialog).to_contain_text("How it was read")


def test_a_dialog_is_left_behind_with_its_page(visit):
    page = visit("data", webgl=False)
    dialog = page.get_by_role("dialog")
    go_to(page, "Overview")
    page.get_by_role("button", name="Start a new study anywhere").click()
    expect(dialog).to_contain_text("Where does the fire start?")
    resize(page, 800)
    expect(dialog).to_contain_text("Where does the fire start?")

    page.go_back()
    expect(page.get_by_role("heading", name="Data", level=1)).to_be_visible()
    go_to(page, "Overview")
    expect(dialog).to_have_count(0)
