"""The result pages, on every kind of result. The browser tests cover what needs JavaScript."""

import html
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from tests.report import helpers, landscapes
from wildfire.analyses.catalogue import leading
from wildfire.core.folders import APP
from wildfire.paper import sections
from wildfire.ui import shell
from wildfire.ui.runtime import solve, state
from wildfire.ui.runtime.browser_state import BrowserState

STATES = helpers.every_state()
WHOLE = landscapes.every_state()


@pytest.fixture
def page(monkeypatch):
    def shown(name, result):
        browser = BrowserState("owner", result.study, result=result)
        monkeypatch.setattr(state, "browser", lambda: browser)
        monkeypatch.setattr(shell, "page", lambda title: None)
        monkeypatch.setattr(solve, "start", lambda: None)
        monkeypatch.setattr("streamlit.page_link", lambda *args, **options: None)
        return AppTest.from_file(APP / "pages" / f"{name}.py", default_timeout=60).run()

    return shown


def says(app, sentence):
    assert not app.exception
    return any(html.escape(sentence) in each.proto.body for each in app.get("html"))


def view(app, name):
    return app.button_group(key="view").set_value(name).run()


@pytest.mark.parametrize("kind", STATES)
def test_the_papers_page_gives_each_of_its_answers(page, kind):
    result = STATES[kind]
    app = page("paper", result)
    assert says(app, sections.sequence(result).lead) and says(app, "saved without figures")
    if not result.lines:
        return
    assert says(view(app, "Fastest outage"), sections.times(result).lead)
    app.selectbox[0].set_value("B: Ford – Town #9").run()
    assert says(app, sections.times(result, ("9",)).lead)
    view(app, "Three dispatches")
    assert says(app, sections.regimes(result).lead if result.dispatch else "not solved yet")
    view(app, "Hardening")
    assert says(app, sections.ranking(result).lead if result.hardening else "not solved yet")


@pytest.mark.parametrize("kind", WHOLE)
def test_the_fire_page_leads_with_the_answer_and_its_warnings(page, kind):
    result = replace(WHOLE[kind], warnings=("Check the wind.",))
    app, section = page("worst_case_fire", result), leading(result)
    assert all(says(app, each) for each in (section.lead, section.explanation, "Check the wind."))
    has_times = any("Earliest" in frame.value for frame in app.dataframe)
    assert has_times == (kind not in ("no line in reach", "nothing burns"))


def test_a_burning_fire_lists_the_lines_ahead_of_it_first(page):
    ahead, inside, *_ = (
        frame.value for frame in page("worst_case_fire", WHOLE["burning"]).dataframe
    )
    assert list(ahead["Earliest"]) == ["22:00 (4.0 h)", "23:12 (5.2 h)"]
    assert list(inside["Line"]) == ["Mill – Ridge #7"]


@pytest.mark.parametrize("kind", ["every line", "picked"])
def test_each_page_gives_one_worst_case(page, kind):
    result = WHOLE[kind]
    fire, paper = page("worst_case_fire", result), page("paper", result)
    assert says(fire, "476 MWh") and not says(fire, "459 MWh")
    assert says(paper, "459 MWh") and not says(paper, "476 MWh")


@pytest.mark.parametrize("name", ["worst_case_fire", "dispatch"])
def test_a_run_saved_without_the_whole_grid_offers_to_solve_it(page, name):
    app = page(name, STATES["full"])
    assert says(app, "paper's model alone")
    assert "Solve for every line" in [button.label for button in app.button]
