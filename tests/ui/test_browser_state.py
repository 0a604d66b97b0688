"""Who gets whose work when a browser arrives with a token."""

import pytest

from wildfire.california import bundled
from wildfire.ui.runtime import browser_state
from wildfire.ui.runtime.browser_state import BrowserStates


def eaton():
    return bundled.preset("eaton")


@pytest.fixture
def connected():
    return set()


@pytest.fixture
def server(home, connected):
    return BrowserStates(connected.__contains__)


def test_browsers_without_a_token_get_desks_of_their_own(server):
    assert server.claim("", "a", eaton).token != server.claim("", "b", eaton).token


def test_a_reload_takes_over_the_desk(server):
    browser = server.claim("", "before", eaton)
    assert server.claim(browser.token, "after", eaton) is browser
    assert browser.owner == "after"


def test_a_link_opened_elsewhere_gives_a_copy_without_the_jobs(server, connected):
    browser = server.claim("", "a", eaton)
    browser.study, browser.jobs["solve"] = bundled.preset("park"), "a job"
    connected.add("a")
    copy = server.claim(browser.token, "b", eaton)
    assert (copy.study, copy.jobs) == (browser.study, {})
    assert copy.token != browser.token and (browser.owner, browser.jobs) == (
        "a",
        {"solve": "a job"},
    )


def test_a_restarted_server_finds_the_study(server):
    browser = server.claim("", "a", eaton)
    browser.study = browser.study.changed(wind={"speed_mph": 55}, regions={"multipliers": {2: 0.5}})
    browser.keep_study()
    assert (
        BrowserStates(lambda _session: False).claim(browser.token, "b", eaton).study
        == browser.study
    )


@pytest.mark.parametrize("token", ["../runs/x", "0123456789abcdef", "é" * 5000])
def test_an_unknown_token_starts_afresh(server, token):
    browser = server.claim(token, "a", eaton)
    assert browser.token != token and browser.study == eaton()


def test_only_desks_that_nobody_is_using_are_forgotten(server, connected, monkeypatch):
    monkeypatch.setattr(browser_state, "_KEPT_IN_MEMORY", 1)
    connected.add("here")
    here, left = server.claim("", "here", eaton), server.claim("", "left", eaton)
    server.claim("", "new", eaton)
    assert server.claim(here.token, "here", eaton) is here
    assert server.claim(left.token, "back", eaton) is not left
