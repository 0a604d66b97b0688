"""The way back to a study that was set aside when another one was opened."""

import streamlit as st

from wildfire.core.cache import fingerprint
from wildfire.model.study import Study
from wildfire.report.text import wording
from wildfire.ui.runtime import state
from wildfire.ui.widgets import text


def show_undo() -> None:
    """A row under the masthead, until the user edits the new study or dismisses the row."""
    browser = state.browser()
    with st.container(key="undo", horizontal=True, vertical_alignment="center", wrap=False):
        if (earlier := browser.undo) is None:
            return
        has_own_grid = earlier.files.grid not in (None, browser.study.files.grid)
        work = "your edits and your grid" if has_own_grid else "your edits"
        text.note(f"“{earlier.name}” is kept under Earlier studies, with {work}.")
        st.button(
            "Go back to it",
            key="undo-open",
            type="tertiary",
            on_click=state.open_study,
            args=(earlier,),
        )
        st.button("Dismiss", key="undo-dismiss", type="tertiary", on_click=_dismiss)


def show_list() -> None:
    studies = state.browser().set_aside
    if not studies:
        return
    with st.popover("Earlier studies", icon=":material/history:", type="tertiary", key="earlier"):
        text.note("These studies held your edits or files when you opened another one.")
        for study in studies:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                text.note(_described(study))
                st.button(
                    "Open",
                    key=f"earlier-{fingerprint(study.model_dump_json())}",
                    on_click=state.open_study,
                    args=(study,),
                )


def _described(study: Study) -> str:
    grid = f" · {study.files.grid.name}" if study.files.grid else ""
    return f"{study.name} · {wording.start_time(study)}{grid}"


def _dismiss() -> None:
    state.browser().undo = None
