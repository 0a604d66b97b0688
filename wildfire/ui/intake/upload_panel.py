"""Dropping files, checking how they were read, and only then using them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

from wildfire.core.errors import InputError
from wildfire.io import uploaded
from wildfire.model.study import Study
from wildfire.paper.scenario import prepare
from wildfire.study.inputs import Inputs
from wildfire.ui.intake import previews, proposals
from wildfire.ui.intake.reviews import Review
from wildfire.ui.intake.templates import templates
from wildfire.ui.runtime import state
from wildfire.ui.widgets import text


@dataclass
class _Batch:
    """The files in the drop zone. A new number gives a new, empty zone."""

    number: int = 0
    ids: tuple[str, ...] = ()
    paths: list[Path] = field(default_factory=list)
    answers: dict[str, str | None] = field(default_factory=dict)


def _batch() -> _Batch:
    return st.session_state.setdefault("uploads", _Batch())


def _clear() -> None:
    st.session_state["uploads"] = _Batch(_batch().number + 1)


def drop_zone() -> list[Path]:
    batch = _batch()
    files = st.file_uploader(
        "Your own files",
        accept_multiple_files=True,
        key=f"drop-{batch.number}",
        label_visibility="collapsed",
    )
    ids = tuple(file.file_id for file in files)
    if ids != batch.ids:
        batch.paths = []
        if not set(ids) & set(batch.ids):
            batch.answers.clear()
        with text.explained():
            batch.paths = uploaded.keep({file.name: file.getvalue() for file in files})
            batch.ids = ids
    return batch.paths


def template_menu(study: Study) -> None:
    with st.popover("Templates", icon=":material/description:", type="tertiary"):
        text.note("Examples for this study's place and hours, to fill in with your own values.")
        with st.container(horizontal=True, width=380):
            for name, content in templates(study).items():
                st.download_button(name, content, name, on_click="ignore")


def show_review(paths: Sequence[Path]) -> None:
    batch, study = _batch(), state.study()
    with st.spinner("Reading the files…"):
        reviewed = proposals.reviewed(study, paths, batch.answers)
    with st.container(key="decision"):
        shown = _decide(study, reviewed) or study
    # Files that need attention come first, but keep their place once they have had it.
    numbered = sorted(enumerate(reviewed), key=lambda one: not (one[1].questions or one[1].problem))
    for number, review in numbered:
        with st.container(border=True, gap="xsmall"):
            key = f"upload-{batch.number}-{number}"
            previews.show(review, shown, batch.answers, batch.answers.__setitem__, key)


def _decide(study: Study, reviewed: Sequence[Review]) -> Study | None:
    """The buttons, under whatever stands in their way. Returns the study that the files make."""
    candidate = None
    with st.container():
        if any(review.problem for review in reviewed):
            text.note("Your study is unchanged. Settle or remove the files marked below to go on.")
        else:
            with text.explained(), st.spinner("Trying the files in your study…"):
                candidate = _candidate(study, reviewed)
    is_new = any(review.found and review.found.kind == "study" for review in reviewed)
    with st.container(horizontal=True):
        st.button(
            "Use this file" if len(reviewed) == 1 else "Use these files",
            type="primary",
            icon=":material/check:",
            disabled=candidate is None,
            on_click=_use,
            args=(candidate, is_new),
        )
        st.button("Discard", on_click=_clear)
    return candidate


def _candidate(study: Study, reviewed: Sequence[Review]) -> Study:
    has_perimeter = any(one.found and one.found.kind == "perimeter" for one in reviewed)
    is_burning = has_perimeter and st.checkbox(previews.BURNING, key=f"burning-{_batch().number}")
    candidate = proposals.proposed(study, reviewed, _batch().answers, is_burning)
    offer = proposals.move(candidate, reviewed)
    if offer and st.checkbox(text.plain(offer.label), value=True, key=f"move-{_batch().number}"):
        candidate = offer.study
    try:
        prepare(candidate)
        previews.show_warnings(Inputs(candidate).warnings)
    except InputError as error:
        raise InputError(f"{error} Your study is unchanged.") from None
    return candidate


def _use(candidate: Study, is_new: bool) -> None:
    is_elsewhere = candidate.ignition != state.study().ignition
    (state.open_study if is_new or is_elsewhere else state.set_study)(candidate)
    _clear()
