"""The Scenario page's third step: the wind, and how far it may stray."""

import numpy as np
import shapely
import streamlit as st

from wildfire.core import limits
from wildfire.core.geo import wind_vectors
from wildfire.model.study import Study
from wildfire.paper.scenario import Scenario
from wildfire.report import palette
from wildfire.report.overlay import Key, Overlay
from wildfire.report.text import wording
from wildfire.study.inputs import Inputs
from wildfire.ui.editors import shapes, wind_table
from wildfire.ui.mapping import drawing
from wildfire.ui.mapping import scenario_layers as layers
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.runtime import state
from wildfire.ui.widgets import controls, text

_TOOLS: dict[drawing.Kind, str] = {"arrow": "Wind arrow", "circle": "Uncertainty circle"}
_RING_MPH = 20
_COMPASS = "north north-east east south-east south south-west west north-west"


def show_map(scenario: Scenario) -> None:
    study = scenario.study
    peak_mph = shapes.strongest_wind(study)[0]
    reach_mph = max(3, int(np.ceil((peak_mph + study.wind.epsilon_mph) / _RING_MPH))) * _RING_MPH
    rings = _rings(study, reach_mph)
    overlays = [
        *layers.perimeter(scenario, fill=0.1),
        *layers.lines(scenario),
        *rings,
        *(_hours(study) if study.flexibility == "low" else []),
    ]
    drawing.draw(
        "wind-map",
        tuple(shapely.total_bounds([ring.geometry for ring in rings]).tolist()),
        tools=_TOOLS,
        colour=palette.FIRE,
        shapes=shapes.wind_shapes(study),
        overlays=overlays,
        on_draw=lambda shape: controls.change(**shapes.wind_changes(state.study(), shape)),
    )
    keys = [Key("Winds the adversary may choose", "area", [f"{palette.FIRE}55"])]
    if study.flexibility == "low":
        keys.insert(0, Key("Strongest hour, blowing this way", "line", [palette.FIRE]))
    legend([*keys, *overlays])


def _rings(study: Study, reach_mph: int) -> list[Overlay]:
    """The scale: one ring for every 20 mph."""
    plane, overlays = shapes.wind_plane(study), []
    for mph in range(_RING_MPH, reach_mph + 1, _RING_MPH):
        miles = mph * shapes.MILES_PER_MPH
        ring = plane.shape_to_lonlat(shapely.Point(0, 0).buffer(miles).exterior)
        mark = shapely.Point(plane.to_lonlat([miles, 0]))
        overlays += [
            Overlay(ring, palette.MUTED, 1, dashed=True),
            Overlay(mark, palette.INK, text=f"{mph} mph"),
        ]
    return overlays


def _hours(study: Study) -> list[Overlay]:
    speed_mph, from_deg = Inputs(study).wind
    tips = shapes.wind_tips(study, wind_vectors(speed_mph, from_deg))
    return [
        Overlay(
            shapely.Point(tip),
            palette.WIND,
            3,
            label="Each hour's wind",
            tip=f"{wording.clock(study, step)}: {mph:.0f} mph from {bearing:.0f}°",
        )
        for step, (tip, mph, bearing) in enumerate(zip(tips, speed_mph, from_deg, strict=True))
    ]


def described(study: Study) -> str:
    speed_mph, from_deg = shapes.strongest_wind(study)
    margin_mph = study.wind.epsilon_mph
    if study.flexibility == "high":
        return f"High flexibility: up to {speed_mph + margin_mph:.3g} mph, from any side."
    side = _COMPASS.split()[round(from_deg / 45) % 8]
    gusts = "Gusts of up to" if np.ptp(Inputs(study).wind[0]) else "A steady"
    return f"{gusts} {speed_mph:.0f} mph from the {side}, give or take {margin_mph:.3g} mph."


def show_panel(scenario: Scenario) -> None:
    study = scenario.study
    speed_mph, from_deg = shapes.strongest_wind(study)
    st.markdown(f"**{text.plain(described(study))}**")
    text.note("Drag the arrow for a steady wind. The sliders keep the hourly pattern.")
    controls.bound(
        st.slider,
        "Strongest gust",
        round(speed_mph),
        lambda mph: controls.change(wind=shapes.scaled(state.study(), mph)),
        max_value=100 if speed_mph <= 100 else limits.GUST_MPH,
        format="%d mph",
    )
    controls.bound(
        st.slider,
        "Blowing from (0° is north, 90° east)",
        round(from_deg),
        lambda bearing: controls.change(wind=shapes.turned(state.study(), bearing)),
        max_value=360,
        format="%d°",
        disabled=study.flexibility == "high",
    )
    controls.bound(
        st.slider,
        "Uncertainty",
        round(study.wind.epsilon_mph),
        lambda mph: controls.change(wind={"epsilon_mph": mph}),
        max_value=50 if study.wind.epsilon_mph <= 50 else limits.GUST_MPH,
        format="%d mph",
    )
    with st.container(horizontal=True):
        with st.popover("Hour by hour", icon=":material/table:"):
            wind_table.show(study)
        st.button(
            "Reset",
            icon=":material/undo:",
            help="Go back to the study's own hourly wind.",
            disabled=study.wind.speed_mph is None and study.wind.from_deg is None,
            on_click=controls.sending(wind={"speed_mph": None, "from_deg": None}),
        )
