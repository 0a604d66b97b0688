"""The study's wind, hour by hour, as a table in which any hour can be changed."""

from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np
import streamlit as st

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.model.study import Study
from wildfire.report.text import wording
from wildfire.study.inputs import Inputs
from wildfire.ui.editors import shapes
from wildfire.ui.runtime import state
from wildfire.ui.widgets import controls

Columns = dict[str, list[float | None]]  # by the wind's key; a cell that was emptied is None


@dataclass
class _Table:
    """One data editor. It holds the user's edits on top of the columns that it `began` with."""

    edition: int
    began: Columns
    shown: Columns = field(init=False)

    def __post_init__(self) -> None:
        self.shown = deepcopy(self.began)

    @property
    def key(self) -> str:
        return f"hourly-{self.edition}"


def show(study: Study) -> None:
    # The editor, and so its scroll position, is kept for as long as it shows the study's wind.
    # Streamlit forgets the edits of one that has been out of view.
    table, wind = state.tab().get("hourly"), _columns(study)
    if table is None or table.shown != wind or table.key not in st.session_state:
        table = state.tab()["hourly"] = _Table(table.edition + 1 if table else 0, wind)
    hours = [wording.capitalized(wording.hour(study, step)) for step in range(study.hours - 1)]
    number = st.column_config.NumberColumn
    st.data_editor(
        {"Hour": hours, **table.began},
        column_config={
            "speed_mph": number(
                "Gust (mph)", min_value=0, max_value=limits.GUST_MPH, step=0.1, required=True
            ),
            "from_deg": number("From (°)", min_value=0, max_value=360, required=True),
        },
        disabled=["Hour"],
        hide_index=True,
        width=360,
        height=380,
        key=table.key,
        on_change=controls.attempt,
        args=(_apply, table),
    )


def _columns(study: Study) -> Columns:
    speed_mph, from_deg = np.round(Inputs(study).wind, 1).tolist()
    return {"speed_mph": speed_mph, "from_deg": from_deg}


def _apply(table: _Table) -> None:
    """Send the study only the cells that have changed since this table was last heard from."""
    before, table.shown = table.shown, deepcopy(table.began)
    for step, cells in state.peek(table.key)["edited_rows"].items():
        for name, value in cells.items():
            table.shown[name][int(step)] = value
    changes = {}
    for name, hourly in _columns(state.study()).items():
        cells = zip(range(len(hourly)), before[name], table.shown[name], strict=False)
        edited = {step: new for step, old, new in cells if new != old}
        if None in edited.values():
            raise InputError("Every hour needs a gust and a direction.")
        if edited:
            values = [edited.get(step, value) for step, value in enumerate(hourly)]
            changes[name] = shapes.compact(np.array(values, dtype=float))
    if changes:
        controls.change(wind=changes)
