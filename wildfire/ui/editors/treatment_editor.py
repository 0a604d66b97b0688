"""Drawing fuel breaks and treated areas on the study's map."""

from functools import partial

import numpy as np
import streamlit as st

from wildfire.core.cache import fingerprint
from wildfire.model.study import Treatment
from wildfire.paper.scenario import Scenario
from wildfire.report import palette
from wildfire.report.measures import fuel_breaks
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
        overlays=[one for one in overlays if one not in fuel_breaks(scenario.study)],
        picture=picture,
        on_draw=_drawn,
        height=400,
    )
    legend([*overlays, Key("Fuel break", "area", [_DRAWN]), *picture.keys])


def show_list() -> None:
    for index, area in enumerate(state.study().treatments):
        kinds, name = _KINDS | _own_kind(area), f"{fingerprint(area.outline)}-{index}"
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            controls.bound(
                st.selectbox,
                f"Fuel break {index + 1}",
                next(kind for kind, multiplier in kinds.items() if multiplier == area.multiplier),
                partial(_set_kind, area, kinds),
                key=f"treatment-{name}",
                options=list(kinds),
                help="Fire runs at 1% of its full rate in a bare break, and 10% in a thinned area.",
            )
            st.button(
                "Remove",
                key=f"remove-treatment-{name}",
                icon=":material/delete:",
                on_click=controls.attempt,
                args=(_replace, area, None),
            )


def _own_kind(area: Treatment) -> dict[str, float]:
    """A study file can give any multiplier."""
    listed = area.multiplier in _KINDS.values()
    return {} if listed else {f"{area.multiplier:.0%} of the full rate": area.multiplier}


def _set_kind(area: Treatment, kinds: dict[str, float], name: str) -> None:
    _replace(area, area.changed(multiplier=kinds[name]))


def _drawn(shape: drawing.Shape) -> None:
    areas, outline = state.study().treatments, np.round(shape.points, 5).tolist()
    if shape.index is not None and shape.index < len(areas):
        _replace(areas[shape.index], areas[shape.index].changed(outline=outline))
        return
    controls.change(treatments=[*areas, Treatment.checked({"outline": outline}, "The fuel break")])
    controls.tell("The fuel break is added. Every page and the export now count on it.", "forest")


def _replace(area: Treatment, new: Treatment | None) -> None:
    """A break is known by its outline, since its number changes when another is removed."""
    areas = (new if one.outline == area.outline else one for one in state.study().treatments)
    controls.change(treatments=[one for one in areas if one])
