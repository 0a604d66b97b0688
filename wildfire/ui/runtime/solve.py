"""The study's own solve, and the row that says where it stands."""

import streamlit as st

from wildfire.analyses.threat import lead
from wildfire.core.control import Status
from wildfire.model.results import Result, SpreadResult
from wildfire.pipeline import analysis
from wildfire.ui.runtime import state, tasks
from wildfire.ui.runtime.jobs import Snapshot
from wildfire.ui.widgets import text

_SEARCHING = "Looking for the worst fire…"
_QUESTION = "What is the worst that this fire can do?"
_PLAY = ":material/play_circle:"
_STALE = "The study has changed since this result."
_CUT_SHORT = (
    "The time limit was reached, so some figures are bounds: the truth may be worse than the "
    "fire shown. Raise the limit under Settings to go on."
)


def start() -> None:
    state.answer()  # keep what the last solve found until this one has more
    tasks.start(state.SOLVE, analysis.answers, state.study())


def follow() -> tuple[Snapshot | None, Result | None]:
    """The study's job, started if the user wants that, and then the latest result."""
    job, result = tasks.find(state.SOLVE), state.result()
    answered = result is not None and result.complete and not state.is_stale(result)
    if job is None and state.browser().preferences.automatic and not answered:
        start()
        job = tasks.find(state.SOLVE)
    return job, result


def follow_answer() -> tuple[Snapshot | None, SpreadResult | None]:
    """The same, for a page that can show the whole grid's figures before the rest is solved."""
    return follow()[0], state.answer()


def show_status(job: Snapshot | None, result: SpreadResult | None) -> bool:
    """Progress, staleness or an offer to solve, if any of them is called for.

    It is always one block, so that what follows keeps its place and is not drawn afresh.
    """
    stale = result is not None and state.is_stale(result)
    with st.container(key="status", horizontal=True, vertical_alignment="center", wrap=False):
        if stale:
            st.badge("Out of date", icon=":material/history:", color="orange", help=_STALE)
        if job is not None and job.state != "done":
            tasks.watch(state.SOLVE, job, "The solve")
        elif stale or not isinstance(result, Result) or not result.complete:
            text.note(_STALE if stale else "This study has not been solved in full yet.")
            st.button("Solve", type="primary", icon=":material/play_arrow:", on_click=start)
        elif result.status is Status.TIME_LIMIT:
            st.warning(_CUT_SHORT, icon=":material/timer:")
            st.button("Solve again", on_click=start)
        elif result.whole_grid is None:
            st.badge("Chosen lines only", icon=":material/history:", color="gray")
            st.button("Solve for every line", icon=":material/play_arrow:", on_click=start)
        elif job is not None and job.notices:
            text.note(" ".join(job.notices))
        else:
            return False
    return True


def show_answer() -> None:
    """The headline and the status, at a fixed height so that a map below them holds still."""
    job, answer = follow_answer()
    with st.container(key="answer", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            if answer is None:
                text.lead(_SEARCHING if job and job.active else _QUESTION, stale=True)
            else:
                text.lead(lead.headline(answer), stale=state.is_stale(answer))
                st.page_link("pages/worst_case_fire.py", label="Watch it", icon=_PLAY)
        if not show_status(job, answer) and answer is not None:
            with st.container(key="explanation"):
                text.note(lead.explanation(answer))
        text.warnings(answer.warnings if answer else ())


def require_answer() -> tuple[Snapshot | None, SpreadResult]:
    """The job and its latest answer; without one, the page stops at the status row."""
    job, answer = follow_answer()
    if answer is None:
        show_status(job, None)
        _show_wait(job, None)
        st.stop()
    return job, answer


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
