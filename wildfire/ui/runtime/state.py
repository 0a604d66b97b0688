"""This browser's study and its latest result."""

from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from wildfire.io.store.study_file import load_study
from wildfire.model.results import Result
from wildfire.model.study import Study
from wildfire.ui.runtime.browser_state import BrowserState, BrowserStates

TOKEN = "s"  # the query parameter that names the browser state
SOLVE = "solve"  # the slot of the study's own solve


def _connected(session: str) -> bool:
    return runtime.exists() and runtime.get_instance().is_active_session(session)


_STATES = BrowserStates(_connected)


def browser() -> BrowserState:
    context = get_script_run_ctx()
    session = context.session_id if context else ""
    mine: BrowserState | None = st.session_state.get("browser")
    if mine is None:
        mine = _STATES.claim(st.query_params.get(TOKEN, ""), session, lambda: load_study("eaton"))
    elif mine.owner != session:
        mine = _STATES.claim(mine.token, session, lambda: load_study("eaton"))
    st.session_state["browser"] = mine
    return mine


def study() -> Study:
    return browser().study


def set_study(changed: Study) -> None:
    """Change the study. The last result stays, as stale, and a solve under way is cancelled."""
    mine = browser()
    if changed != mine.study:
        last = result()
        if last and last.study.changed(name=changed.name) == changed:
            mine.result = replace(last, study=changed)  # a new name needs no new answer
        mine.drop(SOLVE)
        mine.study = changed
        mine.keep_study()


def open_study(other: Study, answer: Result | None = None) -> None:
    """Turn to another study altogether, with its result if it has one."""
    mine = browser()
    if other != mine.study or answer is not None:
        set_study(other)
        mine.drop(SOLVE)
        mine.result = answer


def result() -> Result | None:
    """The latest result, which may be stale or still lack its dispatch."""
    mine = browser()
    if (job := mine.jobs.get(SOLVE)) and (value := job.now.value) is not None:
        mine.result = value
    return mine.result


def is_stale(answer: Result) -> bool:
    return answer.study != study()


def prefer(**changes: Any) -> None:
    browser().preferences = replace(browser().preferences, **changes)
