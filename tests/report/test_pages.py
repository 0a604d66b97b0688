"""Both result pages, on every kind of result. The browser tests cover what needs JavaScript."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from tests.report import helpers, landscapes
from wildfire.analyses.threat import lead
from wildfire.core.folders import APP
from wildfire.paper.text import dispatch as dispatch_sentences
from wildfire.paper.text import fire as sentences
from wildfire.ui import shell
from wildfire.ui.runtime import solve

STATES = helpers.every_state()
WHOLE = landscapes.every_state()


@pytest.fixture
def page(monkeypatch):
    def shown(name, result):
        monkeypatch.setattr(shell, "page", lambda title: None)
        monkeypatch.setattr(solve, "require_result", lambda complete=False: result)
        monkeypatch.setattr(solve, "require_answer", lambda: (None, result))
        monkeypatch.setattr("streamlit.page_link", lambda *args, **options: None)
        return AppTest.from_file(APP / "pages" / f"{name}.py", default_timeout=60).run()

    return shown


def says(app, sentence):
    assert not app.exception
    return any(sentence.replace("'", "&#x27;") in each.proto.body for each in app.get("html"))


@pytest.mark.parametrize("state", STATES)
def test_the_fire_page_answers_for_either_aim(page, state):
    result = STATES[state]
    app = page("worst_case_fire", result)
    assert says(app, sentences.headline(result)) and says(app, "saved without figures")
    if result.lines:
        app.button_group[0].set_value("Fastest outage").run()
        assert says(app, sentences.fastest(result, result.lines))
        app.selectbox[0].set_value("B: Ford – Town #9").run()
        assert says(app, sentences.fastest(result, ("9",)))


@pytest.mark.parametrize("state", WHOLE)
def test_the_fire_page_leads_with_the_answer_and_its_warnings(page, state):
    result = replace(WHOLE[state], warnings=("Check the wind.",))
    app = page("worst_case_fire", result)
    assert all(says(app, sentence) for sentence in (*lead.sentences(result), "Check the wind."))
    assert ("Earliest" in app.dataframe[0].value if app.dataframe else False) == (
        state not in ("picked", "no line in reach", "nothing burns")
    )


def test_a_burning_fire_lists_the_lines_ahead_of_it_first(page):
    ahead, inside, *_ = (
        frame.value for frame in page("worst_case_fire", WHOLE["burning"]).dataframe
    )
    assert list(ahead["Earliest"]) == ["22:00 (4.0 h)", "23:12 (5.2 h)"]
    assert list(inside["Line"]) == ["Mill – Ridge #7"]


def test_the_proved_sequence_and_the_whole_grid_are_one_click_apart(page):
    result = WHOLE["every line"]
    app = page("worst_case_fire", result)
    assert not says(app, sentences.headline(result))
    app.button_group[0].set_value("Chosen lines").run()
    assert says(app, sentences.headline(result)) and says(app, "Over every line: a fire here")
    assert "How soon can the lines be out?" in [heading.value for heading in app.subheader]

    app = page("worst_case_fire", WHOLE["picked"])
    assert says(app, "Worst case for the two picked lines")
    app.button_group[0].set_value("Every line").run()
    assert says(app, "A fire here could burn three lines")


@pytest.mark.parametrize("state", [name for name, result in STATES.items() if result.complete])
def test_the_dispatch_page_answers(page, state):
    assert says(page("dispatch", STATES[state]), dispatch_sentences.headline(STATES[state]))
