"""Dispatch and Protect on results of every kind, without a browser."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
import shapely
from streamlit.testing.v1 import AppTest

import wildfire
from tests.town import PLANE
from wildfire.core.control import UNLIMITED
from wildfire.core.folders import APP
from wildfire.paper.answer import PaperAnswer
from wildfire.ui import shell
from wildfire.ui.runtime import solve, state, tasks
from wildfire.ui.runtime.browser_state import BrowserState
from wildfire.ui.runtime.jobs import Snapshot


@pytest.fixture
def shown(monkeypatch):
    """Background tasks are run at once, in this process."""

    def start(_slot, task, *args):
        return Snapshot("done", list(task(*args, UNLIMITED))[-1])

    def show(name, result):
        browser = BrowserState("owner", result.study, result=result)
        monkeypatch.setattr(state, "browser", lambda: browser)
        monkeypatch.setattr(shell, "page", lambda title: None)
        monkeypatch.setattr(solve, "start", lambda: None)
        monkeypatch.setattr(tasks, "start", start)
        monkeypatch.setattr("streamlit.page_link", lambda *args, **options: None)
        app = AppTest.from_file(APP / "pages" / f"{name}.py", default_timeout=60).run()
        return SimpleNamespace(app=app, browser=browser)

    return show


def words(app):
    assert not app.exception
    return " ".join(each.proto.body for each in app.get("html"))


def test_the_chance_of_the_fire_is_the_users(shown, windy_town):
    page = shown("dispatch", wildfire.run(windy_town))
    assert "Securing the dispatch cuts" in words(page.app)
    page.app.number_input[0].set_value(0.6).run()
    assert page.browser.study.fire_chance == pytest.approx(0.006)


def test_a_plan_is_applied_to_the_study_and_can_be_cleared(shown, windy_town):
    result = wildfire.run(windy_town)
    page, best = shown("protect", result), set(result.protect(3).whole.hardened.lines)
    assert "Hardening three lines" in words(page.app)
    for label, hardened in (("Apply to the study", best), ("Clear hardening", set())):
        next(button for button in page.app.button if button.label == label).click().run()
        assert set(page.browser.study.lines.hardened) == hardened
    page.app.selectbox[0].set_value("Budget in miles").run()
    assert "for 20 miles" in words(page.app)


def test_a_fire_already_burning_is_advised_on(shown, windy_town, tmp_path):
    outline = tmp_path / "now.geojson"
    outline.write_text(shapely.to_geojson(PLANE.shape_to_lonlat(shapely.box(-1, -1, 5, 1))))
    result = wildfire.run(windy_town.changed(already_burning=True, files={"perimeter": outline}))
    assert "Securing the dispatch cuts" in words(shown("dispatch", result).app)
    page = shown("protect", result)
    assert "cuts the worst fire" in words(page.app)
    page.app.button_group[0].set_value("Treat fuel").run()
    assert "Draw a fuel break" in words(page.app)


def test_protect_offers_to_solve_a_run_that_was_saved_without_the_whole_grid(shown, windy_town):
    result = wildfire.run(windy_town)
    page = shown("protect", replace(result, answers=(result[PaperAnswer],)))
    assert "Solve for every line" in [button.label for button in page.app.button]
