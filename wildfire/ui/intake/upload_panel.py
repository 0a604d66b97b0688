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
from wildfire.ui.widgets import controls, text

_UNSETTLED = "Your study is unchanged. Settle or remove the files marked below to go on."


@dataclass
class _Batch:
    """The files in the drop zone. A new number gives a new, empty zone."""

    number: int = 0
    ids: tuple[str, ...] = ()
    paths: list[Path] = field(default_factory=list)
    answers: dict[str, str | None] = field(default_factory=dict)

    @property
    def burning_key(self) -> str:
        return f"burning-{self.number}"

    @property
    def move_key(self) -> str:
        return f"move-{self.number}"


def _batch() -> _Batch:
    return state.tab().setdefault("uploads", _Batch())


def _clear() -> None:
    state.tab()["uploads"] = _Batch(_batch().number + 1)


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
        shown = _decide(reviewed) or study
    # Files that need attention come first, but keep their place once they have had it.
    numbered = sorted(enumerate(reviewed), key=lambda one: not (one[1].questions or one[1].problem))
    for number, review in numbered:
        with st.container(border=True, gap="xsmall"):
            key = f"upload-{batch.number}-{number}"
            previews.show(review, shown, batch.answers, batch.answers.__setitem__, key)


def _decide(reviewed: Sequence[Review]) -> Study | None:
    """The buttons, under whatever stands in their way. Returns the study that the files make."""
    candidate = None
    with st.container():
        if any(review.problem for review in reviewed):
            text.note(_UNSETTLED)
        else:
            with text.explained(), st.spinner("Trying the files in your study…"):
                candidate = _tried(reviewed)
    with st.container(horizontal=True):
        st.button(
            "Use this file" if len(reviewed) == 1 else "Use these files",
            type="primary",
            icon=":material/check:",
            disabled=candidate is None,
            on_click=controls.attempt,
            args=(_use,),
        )
        st.button("Discard", on_click=_clear)
    return candidate


def _tried(reviewed: Sequence[Review]) -> Study:
    """Ask what the files leave open, and show the warnings of the study that they make."""
    batch = _batch()
    if _holds(reviewed, "perimeter"):
        st.checkbox(previews.BURNING, key=batch.burning_key)
    candidate, offer = _proposed(batch, reviewed)
    if offer:
        st.checkbox(text.plain(offer.label), value=True, key=batch.move_key)
    try:
        prepare(candidate)
        previews.show_warnings(Inputs(candidate).warnings)
    except InputError as error:
        raise InputError(f"{error} Your study is unchanged.") from None
    return candidate


def _proposed(batch: _Batch, reviewed: Sequence[Review]) -> tuple[Study, proposals.Move | None]:
    """The study that the files make with the boxes as they stand, and any move on offer."""
    ticks = state.peek_all()
    is_burning = _holds(reviewed, "perimeter") and ticks.get(batch.burning_key, False)
    candidate = proposals.proposed(state.study(), reviewed, batch.answers, is_burning)
    offer = proposals.move(candidate, reviewed)
    return offer.study if offer and ticks.get(batch.move_key, True) else candidate, offer


def _holds(reviewed: Sequence[Review], kind: str) -> bool:
    return any(review.found and review.found.kind == kind for review in reviewed)


def _use() -> None:
    """An answer or a tick can arrive with the press, so the study is made again."""
    batch = _batch()
    if not batch.paths:  # the second click of a double click
        return
    reviewed = proposals.reviewed(state.study(), batch.paths, batch.answers)
    if any(review.problem for review in reviewed):
        raise InputError(_UNSETTLED)
    candidate, _ = _proposed(batch, reviewed)
    prepare(candidate)
    is_another = _holds(reviewed, "study") or candidate.ignition != state.study().ignition
    (state.open_study if is_another else state.set_study)(candidate)
    _clear()
