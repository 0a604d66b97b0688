"""The study's own solve, and the row that says where it stands."""

import streamlit as st

from wildfire.analyses import catalogue, solving
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.control import Status
from wildfire.model.findings import Answer, Findings
from wildfire.report.section import Section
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
    state.result()  # keep what the last solve found until this one has more
    tasks.start(state.SOLVE, solving.answers, state.study())


def follow() -> tuple[Snapshot | None, Findings | None]:
    """The study's job, started if the user wants that, and then the latest result."""
    job, result = tasks.find(state.SOLVE), state.result()
    answered = result is not None and result.complete and not state.is_stale(result)
    if job is None and state.browser().preferences.automatic and not answered:
        start()
        job = tasks.find(state.SOLVE)
    return job, result


def show_status(job: Snapshot | None, result: Findings | None) -> bool:
    """Progress, staleness or an offer to solve, if any of them is called for.

    It is always one block, so that what follows keeps its place and is not drawn afresh.
    """
    stale = result is not None and state.is_stale(result)
    with st.container(key="status", horizontal=True, vertical_alignment="center", wrap=False):
        if stale:
            st.badge("Out of date", icon=":material/history:", color="orange", help=_STALE)
        if job is not None and job.state != "done":
            tasks.watch(state.SOLVE, job, "The solve")
        elif stale or result is None or not result.complete:
            text.note(_STALE if stale else "This study has not been solved in full yet.")
            st.button("Solve", type="primary", icon=":material/play_arrow:", on_click=start)
        elif result.status is Status.TIME_LIMIT:
            st.warning(_CUT_SHORT, icon=":material/timer:")
            st.button("Solve again", on_click=start)
        elif WholeGrid not in result:
            st.badge("Chosen lines only", icon=":material/history:", color="gray")
            st.button("Solve for every line", icon=":material/play_arrow:", on_click=start)
        elif job is not None and job.notices:
            text.note(" ".join(job.notices))
        else:
            return False
    return True


def show_answer(paper: bool = False, link: bool = True) -> None:
    """The headline and the status, at a fixed height so that a map below them holds still.

    With `paper`, the headline is that of the paper's model. `link` leads to its animation.
    """
    job, result = follow()
    section: Section | None = None
    if paper:
        result = state.result(catalogue.CHOSEN_LINES.answer)
    if result:
        section = catalogue.CHOSEN_LINES.describe(result)[0] if paper else catalogue.leading(result)
    with st.container(key="answer", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            if result and section:
                text.lead(section.lead, stale=state.is_stale(result))
                if link:
                    page = "pages/paper.py" if paper else "pages/worst_case_fire.py"
                    st.page_link(page, label="Watch it", icon=_PLAY)
            else:
                text.lead(_SEARCHING if job and job.active else _QUESTION, stale=True)
        if not show_status(job, result) and section:
            with st.container(key="explanation"):
                text.note(section.explanation)
        if result and section:
            text.warnings([*result.warnings, *section.cautions])


def require(answer: type[Answer], waiting: str = _SEARCHING) -> tuple[Snapshot | None, Findings]:
    """The job, and the latest result that holds this answer; without one, the page stops here.

    The result may be stale: draw it from `result.study`, not from the study in hand.
    """
    job, latest = follow()
    result = state.result(answer)
    if result is None:
        _show_wait(job, latest, waiting)
        st.stop()
    return job, result


def _show_wait(job: Snapshot | None, latest: Findings | None, waiting: str) -> None:
    show_status(job, latest)
    if job is not None and job.active:
        text.lead(waiting, stale=True)
        text.note("You can use other pages meanwhile, or reload this one: the solve goes on.")
    elif latest is not None and latest.complete:
        text.lead("This run was saved with the paper's model alone.")
        st.page_link("pages/paper.py", label="See its figures", icon=":material/article:")
    else:
        st.page_link("pages/scenario.py", label="Open the scenario", icon=":material/tune:")
