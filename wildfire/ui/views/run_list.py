"""Saving the result in hand as a run, and the list of saved runs with what can be done to each."""

from functools import lru_cache
from pathlib import Path

import streamlit as st

from wildfire.analyses.store import runs
from wildfire.analyses.store.runs import Run
from wildfire.io.store.study_file import file_stem
from wildfire.model.findings import Findings
from wildfire.ui.runtime import state
from wildfire.ui.views import budget, export
from wildfire.ui.widgets import controls, text

MOST_COMPARED = 5
_SAVED = "saved-run"


@lru_cache(maxsize=2 * MOST_COMPARED)
def opened(run: Run) -> Findings:
    return runs.open_run(run)


def ticked(saved: list[Run]) -> list[Run]:
    """The runs to compare, oldest first. Until a box is touched, those are the newest three."""
    ticks = state.tab().setdefault("ticks", {})
    return [run for age, run in enumerate(saved) if ticks.get(run.path, age < 3)][::-1]


def show_saver(result: Findings | None) -> None:
    ready = result is not None and result.complete and not state.is_stale(result)

    def save() -> None:
        assert result is not None
        # The form empties its box at the first click, so a double click's second has no name.
        name, attachments = state.peek("run-name").strip(), state.browser().attachments
        last_result, last_name, run = attachments.get(_SAVED, (None, "", None))
        if last_result is result and name in ("", last_name) and run.path.exists():
            controls.tell(f"This result is saved as “{run.name}”.", icon="check")
            return
        run = runs.save_run(name or result.study.name, result)
        attachments[_SAVED] = result, name, run
        controls.tell(f"Saved as “{run.name}”.", icon="check")

    with (
        st.form("saver", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            "Keep the current result under a name",
            key="run-name",
            placeholder=state.study().name,
            max_chars=runs.NAME_LENGTH,
            width=380,
        )
        st.form_submit_button(
            "Save run",
            type="primary",
            icon=":material/bookmark_add:",
            disabled=not ready,
            help=None if ready else "A run can be saved once its solve has finished.",
            on_click=controls.attempt,
            args=(save,),
        )


def show_run(run: Run, compared: bool) -> None:
    key, ticks, allowed = run.path.stem, state.tab()["ticks"], budget.chosen()
    with st.container(key=f"run-{key}", horizontal=True, vertical_alignment="center", wrap=False):
        controls.bound(
            st.checkbox,
            text.plain(run.name),
            compared,
            lambda tick: ticks.update({run.path: tick}),
            key=f"tick-{key}",
            width="stretch",
        )
        saved = run.saved.astimezone(state.study().zone)
        st.caption(f"{saved.day} {saved:%b %Y, %H:%M %Z}", width="content")
        if controls.pressed("Reopen", f"reopen-{key}"):
            with text.explained():
                result = opened(run)
                state.open_study(result.study, result)
                st.switch_page("pages/worst_case_fire.py")
        st.download_button(
            "Export",
            lambda: export.zipped(opened(run), allowed),
            f"{file_stem(run.name)}-briefing.zip",
            key=f"export-{key}",
            help="A briefing with the animation, CSV tables, GeoJSON and GeoTIFFs, in one zip.",
            on_click="ignore",
        )
        with st.popover("Rename"):
            controls.bound(
                st.text_input,
                "New name",
                run.name,
                lambda name: runs.rename_run(run, name),
                key=f"name-{key}",
                max_chars=runs.NAME_LENGTH,
            )
        show_delete(run.path)


def show_delete(path: Path) -> None:
    controls.offer_to_delete(path, runs.delete_run)
