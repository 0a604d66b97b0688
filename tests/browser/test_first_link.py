"""With a pages/ folder, a server's first link skips app.py unless the page sees to it."""

import signal
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import harness
from tests.waiting import until
from wildfire.ui.shell import PAGES

LINKS = {stem: title for pages in PAGES.values() for stem, title, _icon in pages}


@pytest.fixture(scope="module")
def forgetful(tmp_path_factory, stages):
    program = (str(Path(__file__).with_name("forgetful.py")),)
    home = tmp_path_factory.mktemp("first-links")
    with harness.serving(home, program, stages, WILDFIRE_WORKERS="1") as running:
        yield running


@pytest.fixture
def fresh_server(browser, forgetful):
    forgotten = forgetful.home / "forgotten"
    forgotten.unlink(missing_ok=True)
    forgetful.process.send_signal(signal.SIGUSR1)
    until(forgotten.exists, "the server to forget its pages")
    return forgetful


@pytest.mark.parametrize("path", LINKS)
def test_a_page_opens_as_the_first_link_on_a_fresh_server(path, fresh_server, visit):
    page = visit(path, on=fresh_server, webgl=False, study=None)
    expect(page.get_by_role("heading", name=LINKS[path], level=1)).to_be_visible()
    expect(page.get_by_test_id("stSidebarNavLink")).to_contain_text(list(LINKS.values()))
    expect(page.get_by_test_id("stSidebarNavLink")).to_have_count(len(LINKS))
    expect(page.get_by_text("not forecasts")).to_have_count(1)
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert f"/{path}?" in page.url
