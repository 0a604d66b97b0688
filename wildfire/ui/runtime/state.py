"""This browser's study and its latest result."""

from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from wildfire.california import bundled
from wildfire.model.findings import Answer, Findings
from wildfire.model.study import Study
from wildfire.ui.runtime.browser_state import BrowserState, BrowserStates

TOKEN = "s"  # the query parameter that names the browser state
SOLVE = "solve"  # the slot of the study's own solve


def _connected(session: str) -> bool:
    return runtime.exists() and runtime.get_instance().is_active_session(session)


_STATES = BrowserStates(_connected)


def peek(key: str) -> Any:
    """A value of the session's state, or None, for callbacks to read.

    Reading `st.session_state` by key lets a waiting rerun stop the script. A callback that is
    stopped is never called again, so what the user did would be lost.
    """
    return peek_all().get(key)


def peek_all() -> dict[str, Any]:
    return st.session_state.to_dict()


def tab() -> dict[str, Any]:
    """What pages keep between runs until a reload, such as the open dialog.

    Unlike `st.session_state`, it can be read and written without letting a rerun stop the script.
    """
    kept: dict[str, Any] | None = peek("tab")
    if kept is None:
        kept = st.session_state["tab"] = {}
    return kept


def browser() -> BrowserState:
    context = get_script_run_ctx()
    session = context.session_id if context else ""
    mine: BrowserState | None = peek("browser")
    if mine is None or mine.owner != session:
        token = mine.token if mine else st.query_params.get(TOKEN, "")
        mine = st.session_state["browser"] = _STATES.claim(token, session, bundled.opening_study)
    return mine


def study() -> Study:
    return browser().study


def set_study(changed: Study) -> None:
    """Change the study. The last result stays, as stale, and a solve under way is cancelled."""
    mine = browser()
    if changed != mine.study:
        mine.result, mine.finished = _renamed(result(), changed), _renamed(mine.finished, changed)
        if mine.finished and mine.finished.study == changed:
            mine.result = mine.finished  # the study is back where it was, and so is its answer
        mine.drop(SOLVE)
        mine.study, mine.undo = changed, None
        mine.keep_study()


def _renamed(last: Findings | None, changed: Study) -> Findings | None:
    """A new name needs no new answer."""
    same = last is not None and last.study.changed(name=changed.name) == changed
    return replace(last, study=changed) if last and same else last


def open_study(other: Study, answer: Findings | None = None) -> None:
    """Turn to another study altogether, with its result if it has one.

    The study in hand is set aside if it holds the user's work, and every page offers it back.
    """
    mine = browser()
    if other != mine.study or answer is not None:
        mine.turn_to(other)
        mine.drop(SOLVE)
        mine.result = mine.finished = answer


def result(holding: type[Answer] | None = None) -> Findings | None:
    """The latest result, which may be stale or unfinished; or the latest with this answer."""
    mine = browser()
    if (job := mine.jobs.get(SOLVE)) and (value := job.now.value) is not None:
        mine.result = value
    if mine.result and mine.result.complete:
        mine.finished = mine.result
    if holding is None:
        return mine.result
    return next((one for one in (mine.result, mine.finished) if one and holding in one), None)


def is_stale(answer: Findings) -> bool:
    return answer.study != study()


def prefer(**changes: Any) -> None:
    browser().preferences = replace(browser().preferences, **changes)
