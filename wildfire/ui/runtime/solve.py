"""The study's own solve, and the row that says where it stands."""

import streamlit as st

from wildfire.core.control import Status
from wildfire.model.results import Result
from wildfire.pipeline import analysis
from wildfire.report.text import fire as sentences
from wildfire.ui.runtime import state, tasks
from wildfire.ui.runtime.jobs import Snapshot
from wildfire.ui.widgets import text

_NO_LINES = "No line is picked, so the fire has nothing to take out. Pick some under Scenario."
_SEARCHING = "Looking for the worst fire…"
_QUESTION = "What is the worst that this fire can do?"
_PLAY = ":material/play_circle:"
_STALE = "The study has changed since this result."
_CUT_SHORT = (
    "The time limit was reached, so some figures are bounds: the truth may be worse than the "
    "fire shown. Raise the limit under Settings to go on."
)


def start() -> None:
    state.result()  # keep what the last solve found until this one has more
    tasks.start(state.SOLVE, analysis.stages, state.study())


def follow() -> tuple[Snapshot | None, Result | None]:
    """The study's job, started if the user wants that, and then the latest result."""
    job, result = tasks.find(state.SOLVE), state.result()
    answered = result is not None and result.complete and not state.is_stale(result)
    wanted = state.browser().preferences.automatic and state.study().lines.ids != ()
    if job is None and wanted and not answered:
        start()
        job = tasks.find(state.SOLVE)
    return job, result


def show_status(job: Snapshot | None, result: Result | None) -> bool:
    """Progress, staleness or an offer to solve, if any of them is called for.

    It is always one block, so that what follows keeps its place and is not drawn afresh.
    """
    stale = result is not None and state.is_stale(result)
    with st.container(key="status", horizontal=True, vertical_alignment="center", wrap=False):
        if stale:
            st.badge("Out of date", icon=":material/history:", color="orange", help=_STALE)
        if state.study().lines.ids == ():
            st.info(_NO_LINES, icon=":material/ads_click:")
        elif job is not None and job.state != "done":
            tasks.watch(state.SOLVE, job, "The solve")
        elif result is None or stale or not result.complete:
            text.note(_STALE if stale else "This study has not been solved in full yet.")
            st.button("Solve", type="primary", icon=":material/play_arrow:", on_click=start)
        elif result.status is Status.TIME_LIMIT:
            st.warning(_CUT_SHORT, icon=":material/timer:")
            st.button("Solve again", on_click=start)
        elif job is not None and job.notices:
            text.note(" ".join(job.notices))
        else:
            return False
    return True


def show_answer() -> None:
    """The headline and the status, at a fixed height so that a map below them holds still."""
    job, result = follow()
    with st.container(key="answer", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            if result is None:
                text.lead(_SEARCHING if job and job.active else _QUESTION, stale=True)
            else:
                text.lead(sentences.headline(result), stale=state.is_stale(result))
                st.page_link("pages/worst_case_fire.py", label="Watch it", icon=_PLAY)
        if not show_status(job, result) and result is not None:
            with st.container(key="explanation"):
                text.note(sentences.explanation(result))


def require_result(complete: bool = False) -> Result:
    """The latest result, under its status row; without one, the page stops here.

    It may be stale, and is then marked so: draw it from `result.study`, not from the study in
    hand. With `complete`, the page also waits for the dispatch.
    """
    job, result = follow()
    show_status(job, result)
    if result is None or (complete and not result.complete):
        _show_wait(job, result)
        st.stop()
    return result


def _show_wait(job: Snapshot | None, result: Result | None) -> None:
    if job is not None and job.active:
        text.lead(
            _SEARCHING
            if result is None
            else "The worst fire is found. Now securing the grid against it…"
        )
        text.note("You can use other pages meanwhile, or reload this one: the solve goes on.")
    else:
        st.page_link("pages/scenario.py", label="Open the scenario", icon=":material/tune:")
