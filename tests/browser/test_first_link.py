"""With a pages/ folder, a server's first link skips app.py unless the page sees to it."""

import pytest
from playwright.sync_api import expect

from wildfire.ui.shell import PAGES

LINKS = {stem: title for pages in PAGES.values() for stem, title, _icon in pages}


@pytest.mark.parametrize("path", LINKS)
def test_a_page_opens_as_the_first_link_on_a_fresh_server(path, server, visit):
    server.reset()
    page = visit(path, webgl=False, study=None)
    expect(page.get_by_role("heading", name=LINKS[path], level=1)).to_be_visible()
    expect(page.get_by_test_id("stSidebarNavLink")).to_contain_text(list(LINKS.values()))
    expect(page.get_by_test_id("stSidebarNavLink")).to_have_count(len(LINKS))
    expect(page.get_by_text("not forecasts")).to_have_count(1)
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert f"/{path}?" in page.url
