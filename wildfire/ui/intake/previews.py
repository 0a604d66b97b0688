"""One file as it was understood: a sentence, a map or chart, its facts, and its open questions."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import streamlit as st

from wildfire.core.errors import InputError
from wildfire.inspection import Inspection, of_grid
from wildfire.io.series.wind_field import NEAREST_STATION
from wildfire.model import keys
from wildfire.model.files import ReadOptions
from wildfire.model.study import Study
from wildfire.report.text import wording
from wildfire.study.inputs import Inputs
from wildfire.ui.intake.pictures import PICTURES
from wildfire.ui.intake.reviews import Question, Review
from wildfire.ui.widgets import controls, text
from wildfire.ui.widgets.labels import for_controls

Answer = Callable[[str, str | None], None]  # takes a reading option's key and its new value

BURNING = "Burning now: all of this perimeter is alight when the study starts"

_LABELS = {one.path: one.key.label for one in keys.declared(ReadOptions)} | {"role": "Use it as"}
_OPEN_ENDED = ("crs", "time_zone", "encoding")
_SPELLED_OUT = {
    ".": "Point: 1,234.5",
    ",": "Comma: 1.234,5",
    "lat,lon": "Latitude first, then longitude",
    "all": "All of them together",
    "EPSG:4326": "EPSG:4326, degrees",
    "EPSG:3857": "EPSG:3857, Web Mercator",
    "EPSG:3310": "EPSG:3310, California Albers",
    "wfpi": "Fire potential index (WFPI)",
    "fbfm40": "40 fuel models (FBFM40)",
    "fbfm13": "13 fuel models (FBFM13)",
    "fuel": "Fuel",
    "canopy": "Canopy cover, %",
    "elevation": "Elevation",
    "m": "Metres",
    "ft": "Feet",
    NEAREST_STATION: "The nearest to each place",
}
_WARNING = "Warning: "


def show(
    review: Review, study: Study, answers: Mapping[str, str | None], answer: Answer, key: str
) -> None:
    found = _with_tables(review, study) or review.found
    kind = f" :gray-badge[{found.kind.capitalize()}]" if found else ""
    st.markdown(f"**{text.plain(review.path.name)}**{kind}")
    if review.problem:
        alert = st.warning if review.questions else st.error
        cause = re.sub(rf"^{re.escape(review.path.name)}[:,] ", "", review.problem)
        alert(text.plain(wording.capitalized(cause)))
    if review.questions:
        with st.container(horizontal=True):
            for question in review.questions:
                _ask(question, answers.get(question.key), answer, key)
    if found is None:
        return
    notes = _notes(review, found, study)
    show_warnings(note.removeprefix(_WARNING) for note in notes if note.startswith(_WARNING))
    draw = PICTURES.get(found.kind)
    words, picture = st.columns(2) if draw else (st.container(), st.container())
    with words.container(gap="xsmall"):
        st.markdown(text.plain(found.summary))
        for label, fact in found.facts.items():
            text.note(_for_the_page(f"{label}: {fact}"))
        show_notes(note for note in notes if not note.startswith(_WARNING))
    if draw:
        with picture:
            draw(found, study, key)


def _with_tables(review: Review, study: Study) -> Inspection | None:
    """A case is described together with its tables, once they fit it."""
    try:
        return of_grid(Inputs(study).grid) if review.path == study.files.grid else None
    except InputError:
        return None


def _notes(review: Review, found: Inspection, study: Study) -> list[str]:
    """With what is known only once the study has the file. Its warnings are shown above all."""
    if getattr(study.files, found.kind, None) != review.path:
        return list(found.notes)
    try:
        source, shown = Inputs(study).sources.get(found.kind), Inputs(study).warnings
    except InputError:
        return list(found.notes)
    notes = dict.fromkeys((*found.notes, *(source.notes if source else ())))
    return [note for note in notes if note.removeprefix(_WARNING) not in shown]


def show_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        words = wording.capitalized(_for_the_page(warning))
        st.warning(text.plain(words), icon=":material/warning:")


def show_notes(notes: Iterable[str]) -> None:
    for note in notes:
        text.note("• " + _for_the_page(note))


def _for_the_page(sentence: str) -> str:
    """With each reading option and study key called by the label of its control."""
    return for_controls(keys.with_labels(ReadOptions, sentence)).replace("`", "")


def _ask(question: Question, answered: str | float | None, answer: Answer, key: str) -> None:
    is_open = question.key in _OPEN_ENDED
    answered = f"{answered:g}" if isinstance(answered, float) else answered  # as a study has it
    value = answered if answered in question.choices or (is_open and answered) else question.assumed
    controls.bound(
        st.selectbox,
        _LABELS[question.key.partition(":")[0]],
        value,
        partial(answer, question.key),
        key=f"{key}-{question.key}",
        options=list(dict.fromkeys([*question.choices, *filter(None, [value])])),
        format_func=lambda choice: _SPELLED_OUT.get(choice, choice),
        placeholder="Choose or type" if is_open else "Choose",
        accept_new_options=is_open,
        width=250,
    )
