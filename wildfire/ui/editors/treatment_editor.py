"""Drawing fuel breaks and treated areas on the study's map."""

from functools import partial

import numpy as np
import streamlit as st

from wildfire.model.study import Treatment
from wildfire.paper.scenario import Scenario, prepare
from wildfire.report import palette
from wildfire.report.overlay import Key, Overlay
from wildfire.ui.mapping import drawing
from wildfire.ui.mapping import scenario_layers as layers
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.runtime import state
from wildfire.ui.widgets import controls

# What is left of the full rate of spread inside a treatment.
_KINDS = {"Bare fuel break": 0.01, "Thinned or grazed": 0.1}
_DRAWN = palette.ROTHERMEL


def show_map(scenario: Scenario, overlays: list[Overlay]) -> None:
    picture = layers.fuel(scenario, opacity=0.45)
    drawing.draw(
        "treatments",
        layers.bounds(scenario),
        tools={"polygon": "Draw a treatment", "box": "Box"},
        colour=_DRAWN,
        shapes=[drawing.Shape("polygon", area.outline) for area in scenario.study.treatments],
        overlays=overlays,
        picture=picture,
        on_draw=_drawn,
        height=400,
    )
    legend([Key("Fuel treatment", "area", [_DRAWN]), *overlays, *picture.keys])


def show_list() -> None:
    for index, area in enumerate(state.study().treatments):
        kinds = _KINDS | _own_kind(area)
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            controls.bound(
                st.selectbox,
                f"Treatment {index + 1}",
                next(name for name, multiplier in kinds.items() if multiplier == area.multiplier),
                partial(_set_kind, index, kinds),
                options=list(kinds),
                help="Fire runs at 1% of its full rate in a bare break, and 10% in a thinned area.",
            )
            st.button(
                "Remove",
                key=f"remove-treatment-{index}",
                icon=":material/delete:",
                on_click=controls.attempt,
                args=(_replace, index, None),
            )


def _own_kind(area: Treatment) -> dict[str, float]:
    """A study file can give any multiplier."""
    listed = area.multiplier in _KINDS.values()
    return {} if listed else {f"{area.multiplier:.0%} of the full rate": area.multiplier}


def _set_kind(index: int, kinds: dict[str, float], name: str) -> None:
    _replace(index, state.study().treatments[index].changed(multiplier=kinds[name]))


def _drawn(shape: drawing.Shape) -> None:
    areas = state.study().treatments
    index = len(areas) if shape.index is None else shape.index
    kept = dict(areas[index]) if index < len(areas) else {}
    outline = np.round(shape.points, 5).tolist()
    _replace(index, Treatment.checked({**kept, "outline": outline}, "The treatment"))


def _replace(index: int, area: Treatment | None) -> None:
    areas = list(state.study().treatments)
    areas[index : index + 1] = [area] if area else []
    changed = state.study().changed(treatments=areas)
    prepare(changed)
    state.set_study(changed)
