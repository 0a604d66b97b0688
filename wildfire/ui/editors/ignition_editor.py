"""The Scenario page's second step: where and when the fire starts."""

from datetime import datetime

import numpy as np
import streamlit as st

from wildfire.california import bundled
from wildfire.core import limits
from wildfire.model.study import Study
from wildfire.paper.scenario import Scenario
from wildfire.report import palette
from wildfire.ui.editors import line_editor, perimeter_editor, shapes
from wildfire.ui.mapping import drawing
from wildfire.ui.mapping import scenario_layers as layers
from wildfire.ui.mapping.overlay import Key, legend
from wildfire.ui.runtime import state
from wildfire.ui.widgets import controls, text

_TOOLS: dict[drawing.Kind, str] = {
    "point": "Point",
    "circle": "Circle",
    "box": "Box",
    "polygon": "Polygon",
}


def show_map(scenario: Scenario) -> None:
    overlays = [
        *layers.area(scenario),
        *layers.perimeter(scenario),
        *layers.lines(scenario, line_editor.at_risk(scenario)),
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
    latitude, longitude = st.columns(2)
    for column, label, key in ((latitude, "Latitude", "lat"), (longitude, "Longitude", "lon")):
        controls.setting(
            column.number_input,
            label,
            f"ignition.{key}",
            step=0.01,
            format="%.4f",
            disabled=bool(study.ignition_area and study.ignition_area.outline),
        )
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
