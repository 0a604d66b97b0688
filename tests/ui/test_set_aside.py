"""Opening another study never loses the user's edits or files."""

from pathlib import Path

import pytest

from tests.ui.driving import EATON, study_of, widget
from wildfire.california import bundled
from wildfire.ui.runtime.browser_state import BrowserState, BrowserStates

PARK = bundled.preset("park")
EDITED = EATON.changed(wind={"epsilon_mph": 3})
ON_OWN_GRID = EATON.changed(files={"grid": Path("/mine/case.m")})


@pytest.mark.parametrize(
    ("as_opened", "study", "other", "is_kept"),
    [
        (None, EATON, PARK, False),
        (EATON, EDITED, PARK, True),
        (EATON, EDITED, EATON, True),
        (EDITED, EDITED, PARK, False),  # a saved run or an atlas cell, which can be opened again
        (ON_OWN_GRID, ON_OWN_GRID, PARK, True),
        (ON_OWN_GRID, ON_OWN_GRID, PARK.changed(files=ON_OWN_GRID.files), False),
    ],
)
def test_a_study_is_set_aside_if_work_would_be_lost(home, as_opened, study, other, is_kept):
    browser = BrowserState("a", study, as_opened=as_opened)
    browser.turn_to(other)
    assert browser.study == other
    assert (browser.set_aside, browser.undo) == (((study,), study) if is_kept else ((), None))


def test_work_outlasts_many_openings_a_return_and_a_restart(home):
    browser = BrowserState("a", EDITED)
    for hours in range(2, 40):
        browser.turn_to(PARK.changed(hours=hours))
    browser.turn_to(EDITED)
    assert (browser.set_aside, browser.undo) == ((), None)
    browser.turn_to(PARK)
    found = BrowserStates(lambda _session: False).claim(browser.token, "b", lambda: EATON)
    assert (found.study, found.set_aside) == (PARK, (EDITED,))


def test_the_page_offers_an_edited_study_back_at_once_and_later(opened):
    app = opened("overview", EDITED)
    assert study_of(app.button(key="open-park").click().run()) == PARK
    assert study_of(app.button(key="undo-open").click().run()) == EDITED

    app.switch_page("pages/overview.py").run().button(key="open-park").click().run()
    app.button(key="undo-dismiss").click().run()
    assert "undo-open" not in [button.key for button in app.button]
    assert study_of(widget(app.button, "Open").click().run()) == EDITED
