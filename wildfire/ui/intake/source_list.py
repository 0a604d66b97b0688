"""Where each of the study's inputs comes from, how it was read, and the way back to the default."""

import streamlit as st

from wildfire.core.errors import InputError
from wildfire.io.remote import downloads
from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.study import places
from wildfire.study.inputs import resolve
from wildfire.ui.intake import previews, proposals, reviews
from wildfire.ui.runtime import state
from wildfire.ui.widgets import controls, dialogs, provenance, text

_KINDS = (
    "grid", "routes", "perimeter", "fuel", "canopy", "elevation", "wind", "demand", "red_flags",
    "population", "sites", "districts", "risk",
)  # fmt: skip
_WITH_NO_DEFAULT = ("red_flags", "population", "sites", "districts", "risk")


def sources_of(study: Study) -> tuple[dict[str, Source], str]:
    """The sources, and what is wrong if a file is lost or unreadable: it can still be dropped."""
    try:
        sources = resolve(study).sources
        if study.files.risk:  # only a shut-off plan reads it
            sources = sources | {"risk": Source("supplied", study.files.risk.name)}
        return sources, ""
    except InputError as error:
        paths = {kind: getattr(study.files, kind) for kind in _KINDS}
        named = {kind: Source("supplied", path.name) for kind, path in paths.items() if path}
        return named, str(error)


def headline(sources: dict[str, Source]) -> str:
    count = sum(source.provenance == "stand-in" for source in sources.values())
    if count == 0:
        return "None of this study's inputs is a stand-in."
    verb = "is a stand-in" if count == 1 else "are stand-ins"
    return f"{count} of this study's {len(sources)} inputs {verb} for real data."


def show(study: Study, sources: dict[str, Source]) -> None:
    for kind in _KINDS:
        if kind in sources:
            _row(study, kind, sources[kind])
    if asked := dialogs.subject("details"):
        _details(asked, sources[asked].notes if asked in sources else ())


def _row(study: Study, kind: str, source: Source) -> None:
    has_file = getattr(study.files, kind) is not None
    with st.container(border=True, gap=None, key=f"source-{kind}"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(provenance.labelled(kind, source), width="stretch")
            if has_file or source.notes:
                st.button(
                    "How it was read" if has_file else "Assumptions",
                    key=f"read-{kind}",
                    icon=":material/visibility:",
                    type="tertiary",
                    on_click=dialogs.ask,
                    args=("details", kind),
                )
            if has_file:
                st.button(
                    "Remove" if kind in _WITH_NO_DEFAULT else "Back to default",
                    key=f"default-{kind}",
                    type="tertiary",
                    icon=":material/undo:",
                    on_click=controls.attempt,
                    args=(_use_default, kind),
                )
        text.note(source.description)
        if kind == "perimeter" and has_file:
            controls.setting(st.checkbox, previews.BURNING, "already_burning")


def _use_default(kind: str) -> None:
    study = state.study()
    path = getattr(study.files, kind)
    if study.preset and path == getattr(downloads.downloaded(study.preset), kind):
        downloads.use_stand_ins(study.preset, [kind])
    if kind == "risk":
        study = study.changed(shutoff={"risk_column": None})
    state.set_study(proposals.without(study, kind))


@st.dialog("How it was read", width="medium", on_dismiss=dialogs.close)
def _details(kind: str, notes: tuple[str, ...]) -> None:
    study = state.study()
    controls.show_messages()
    roles = ("grid", "buses", "generators") if kind == "grid" else (kind,)
    if kind == "red_flags":
        _show_red_flags(study)
        return
    if getattr(study.files, kind) is None:
        previews.show_notes(notes)
    answers = study.read.model_dump(exclude_none=True)
    unanswered = study.local_options.changed(**dict.fromkeys(answers))
    for role in roles:
        if path := getattr(study.files, role):
            review = reviews.review(path, unanswered, answers, role)
            with st.container(border=True, gap="xsmall"):
                previews.show(review, study, answers, _answer, f"in-use-{role}")


def _show_red_flags(study: Study) -> None:
    with text.explained():
        sentences = places.red_flag_sentences(study)
        text.note(" ".join(sentences) or "No warning or watch in this file covers the study.")
        found = places.red_flags(study)
        alerts = found.alerts if found else ()
        previews.show_notes(dict.fromkeys(f"{one.event}: {one.area_name}" for one in alerts))


def _answer(key: str, value: str | None) -> None:
    changes = {key: value, "observed": None} if key == "fire" else {key: value}
    controls.change(read=changes)
