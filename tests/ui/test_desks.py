"""Who gets whose work when a browser arrives with a token."""

import pytest

from wildfire.io import bundled
from wildfire.ui import desks
from wildfire.ui.desks import Desks


def eaton():
    return bundled.preset("eaton")


@pytest.fixture
def connected():
    return set()


@pytest.fixture
def server(home, connected):
    return Desks(connected.__contains__)


def test_browsers_without_a_token_get_desks_of_their_own(server):
    assert server.claim("", "a", eaton).token != server.claim("", "b", eaton).token


def test_a_reload_takes_over_the_desk(server):
    desk = server.claim("", "before", eaton)
    assert server.claim(desk.token, "after", eaton) is desk
    assert desk.owner == "after"


def test_a_link_opened_elsewhere_gives_a_copy_without_the_jobs(server, connected):
    desk = server.claim("", "a", eaton)
    desk.study, desk.jobs["solve"] = bundled.preset("park"), "a job"
    connected.add("a")
    copy = server.claim(desk.token, "b", eaton)
    assert (copy.study, copy.jobs) == (desk.study, {})
    assert copy.token != desk.token and (desk.owner, desk.jobs) == ("a", {"solve": "a job"})


def test_a_restarted_server_finds_the_study(server):
    desk = server.claim("", "a", eaton)
    desk.study = desk.study.changed(wind={"speed_mph": 55}, regions={"multipliers": {2: 0.5}})
    desk.keep_study()
    assert Desks(lambda _session: False).claim(desk.token, "b", eaton).study == desk.study


@pytest.mark.parametrize("token", ["../runs/x", "0123456789abcdef", "é" * 5000])
def test_an_unknown_token_starts_afresh(server, token):
    desk = server.claim(token, "a", eaton)
    assert desk.token != token and desk.study == eaton()


def test_only_desks_that_nobody_is_using_are_forgotten(server, connected, monkeypatch):
    monkeypatch.setattr(desks, "_KEPT_IN_MEMORY", 1)
    connected.add("here")
    here, left = server.claim("", "here", eaton), server.claim("", "left", eaton)
    server.claim("", "new", eaton)
    assert server.claim(here.token, "here", eaton) is here
    assert server.claim(left.token, "back", eaton) is not left
