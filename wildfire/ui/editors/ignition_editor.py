"""The Scenario page's second step: where and when the fire starts."""

from dataclasses import dataclass
from datetime import datetime
from functools import partial

import numpy as np
import streamlit as st

from wildfire.california import bundled
from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.model.study import Place, Study
from wildfire.paper.scenario import Scenario
from wildfire.report import palette
from wildfire.report.overlay import Key
from wildfire.ui.editors import perimeter_editor, shapes
from wildfire.ui.mapping import drawing
from wildfire.ui.mapping import scenario_layers as layers
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.runtime import state
from wildfire.ui.widgets import controls, text

_TOOLS: dict[drawing.Kind, str] = {
    "point": "Point",
    "circle": "Circle",
    "box": "Box",
    "polygon": "Polygon",
}
_COORDINATES = {"lat": "Latitude", "lon": "Longitude"}
_TYPED = "typed-ignition"


@dataclass(frozen=True)
class _Typed:
    """Coordinates that the study has refused."""

    place: dict[str, float]
    moving_from: Place
    refusal: str


def show_map(scenario: Scenario) -> None:
    overlays = [
        *layers.area(scenario),
        *layers.perimeter(scenario),
        *layers.lines(scenario),
    ]
    fuel = layers.fuel(scenario, 0.35)
    drawing.draw(
        "ignition-map",
        layers.bounds(scenario),
        tools=_TOOLS,
        colour=palette.FIRE,
        shapes=[shapes.ignition_shape(scenario.study)],
        overlays=overlays,
        picture=fuel,
        on_draw=lambda shape: controls.change(**shapes.ignition_changes(shape)),
    )
    legend([Key("Ignition", "dot", [palette.FIRE]), *overlays, *fuel.keys])
    perimeter_editor.show_button(layers.bounds(scenario), overlays)


def described(study: Study) -> str:
    place = bundled.nearest_place(study.ignition.lon, study.ignition.lat)
    area = study.ignition_area
    if area and area.radius_miles:
        return f"The fire may start within {area.radius_miles:g} miles of a point near {place}."
    if area:
        return f"The fire may start anywhere in the drawn area, near {place}."
    if study.flexibility == "high":
        return "Under high flexibility the fire may start anywhere in the study area."
    return f"The fire starts at one point, near {place}."


def show_panel(scenario: Scenario) -> None:
    study = scenario.study
    st.markdown(f"**{text.plain(described(study))}**")
    text.note("Drag it, or draw anew with a tool on the map. In an area, the worst spot is found.")
    _coordinates(study)
    controls.bound(
        st.datetime_input,
        f"Starts at ({study.clock(0):%Z})",
        study.clock(0).replace(tzinfo=None),
        lambda start: controls.change(start=start) if start else None,
        min_value=datetime(1900, 1, 1),
        max_value=datetime(2200, 12, 31),
        step=3600,
        format="YYYY-MM-DD",
    )
    controls.bound(
        st.number_input,
        "Hours to follow it",
        study.hours,
        _set_hours,
        min_value=2,
        max_value=limits.PERIODS,
    )


def _coordinates(study: Study) -> None:
    """Half of a distant place can be at sea, so a refused coordinate waits for the other."""
    attachments = state.browser().attachments
    typed = attachments.get(_TYPED)
    if typed and typed.moving_from != study.ignition:
        typed = attachments[_TYPED] = None
    shown = typed.place if typed else dict(study.ignition)
    for column, (key, label) in zip(st.columns(2), _COORDINATES.items(), strict=True):
        controls.bound(
            column.number_input,
            label,
            shown[key],
            partial(_type, key),
            key=f"ignition.{key}",
            step=0.01,
            format="%.4f",
            disabled=bool(study.ignition_area and study.ignition_area.outline),
        )
    if typed:
        text.warnings(["The fire has not moved yet. Type the other number too.", typed.refusal])
        st.button(
            "Keep it where it is", type="tertiary", on_click=attachments.pop, args=(_TYPED, None)
        )


def _type(key: str, degrees: float) -> None:
    attachments, ignition = state.browser().attachments, state.study().ignition
    typed = attachments.pop(_TYPED, None)
    is_waiting = typed and typed.moving_from == ignition
    place = (typed.place if is_waiting else dict(ignition)) | {key: degrees}
    try:
        controls.change(ignition=place)
    except InputError as error:
        attachments[_TYPED] = _Typed(place, ignition, str(error))


def _set_hours(hours: int) -> None:
    """An hourly what-if wind is cut short, or its last hour is held."""
    wind = state.study().wind
    steps = np.arange(hours - 1)
    hourly = {
        key: np.take(values, steps, mode="clip").tolist()
        for key, values in (("speed_mph", wind.speed_mph), ("from_deg", wind.from_deg))
        if values and len(values) > 1
    }
    controls.change(hours=hours, wind=hourly)
