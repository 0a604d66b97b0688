"""The paper's calibration: B and C from a fuel, V from the study's perimeter and winds."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from wildfire.core import limits
from wildfire.core.geo import wind_vectors
from wildfire.core.values import Floats
from wildfire.model.study import Study
from wildfire.paper.charts.learn import calibration_chart
from wildfire.paper.fire import calibration
from wildfire.paper.fire.calibration import FUEL_PRESETS, FuelBed
from wildfire.paper.fire.guide import rounding_warning
from wildfire.paper.fire.problem import Spread
from wildfire.paper.fire.spread import rate_mph
from wildfire.paper.scenario import Scenario
from wildfire.study.inputs import Inputs
from wildfire.ui.views import studies
from wildfire.ui.widgets import controls, rendering, text, window

_KEEP, _DOWNWIND = "Keep the study's top speed", "Match the perimeter's run downwind"
_RULES = {
    _KEEP: "Fire runs as fast in the peak gust as it does now.",
    _DOWNWIND: "Too low if a town or the sea stopped the fire.",
    "Match its hardest run, as in the paper": "Very high if the fire backed into the wind.",
}
_OWN_FUEL = "Another fuel"


def show() -> None:
    scenario = studies.prepared()
    headline = st.container()
    choices, picture = st.columns([2, 3], gap="large")
    with choices, text.explained(stop=True):
        fuel = calibration.with_fuel(scenario.problem.spread, _fuel_bed())
        rule, hours = _rule(scenario)
        wind_mph = _observed_wind(scenario.study, hours)
        spread = replace(fuel, V=_base_rate(scenario, fuel, rule, wind_mph))
        _offer(scenario, spread)
    peak_mph = _peak_mph(scenario.study)
    with headline:
        text.lead(
            f"B = {spread.B:.4f}, C = {spread.C:.4f} and V = {spread.V:.3g} mph: fire runs at up "
            f"to {rate_mph(spread, peak_mph):,.1f} mph in the {peak_mph:.0f} mph peak gust."
        )
        text.note(
            "With a wind of s mph behind it, fire runs at V (1 + C s^B) mph. The fuel decides how "
            "much wind helps (B and C); an observed fire sets the scale (V)."
        )
    with picture:
        ignition, multiplier = _ignition(scenario), calibration.mean_multiplier(scenario.untreated)
        burnt = calibration.nominal_spread(spread, wind_mph, ignition, multiplier)
        chart = calibration_chart(scenario.perimeter, ignition, burnt, hours)
        rendering.chart(chart.update_layout(height=window.taller(420)))
        text.note(_caveat(scenario, multiplier))


def _fuel_bed() -> FuelBed:
    options = [*FUEL_PRESETS, _OWN_FUEL]
    name = st.selectbox("Fuel, for B and C", options, key="learn-fuel", persist_state="session")
    bed = FUEL_PRESETS.get(name, FUEL_PRESETS["Chaparral"])
    packing, fineness = st.columns(2)
    packing_ratio = packing.number_input(
        "Packing ratio",
        min_value=0.0005,
        max_value=0.2,
        value=bed.packing_ratio,
        step=0.001,
        format="%.4f",
        help="The share of the fuel bed's volume that is fuel and not air.",
        key=f"learn-packing-{name}",
        disabled=name != _OWN_FUEL,
        persist_state="session",
    )
    surface_to_volume = fineness.number_input(
        "Fineness, per metre",
        min_value=100.0,
        max_value=20_000.0,
        value=bed.surface_to_volume_per_m,
        step=100.0,
        format="%.0f",
        help="The surface-area-to-volume ratio of its particles: low for logs, high for grass.",
        key=f"learn-fineness-{name}",
        disabled=name != _OWN_FUEL,
        persist_state="session",
    )
    return FuelBed(packing_ratio, surface_to_volume)


def _rule(scenario: Scenario) -> tuple[str, int]:
    """How V is to be set, and how many hours of wind made the perimeter."""
    steps = scenario.study.hours - 1
    if scenario.perimeter is None:
        text.note("This study has no perimeter, so V keeps its speed in the peak gust.")
        st.page_link("pages/data.py", label="Add a perimeter", icon=":material/database:")
        return _KEEP, steps
    rule = st.radio(
        "V, the speed with no wind",
        _RULES,
        captions=[*_RULES.values()],
        key="learn-rule",
        persist_state="session",
    )
    hours = st.number_input(
        "Hours from ignition to the perimeter",
        min_value=1,
        max_value=limits.PERIODS - 1,
        value=steps,
        key="learn-hours",
        persist_state="session",
    )
    return rule, hours


def _observed_wind(study: Study, hours: int) -> Floats:
    """A perimeter was made by the wind of the day, whatever the study supposes instead."""
    longer = study.changed(hours=hours + 1, wind={"speed_mph": None, "from_deg": None})
    return wind_vectors(*Inputs(longer).forecast)


def _base_rate(scenario: Scenario, fuel: Spread, rule: str, wind_mph: Floats) -> float:
    if rule == _KEEP:
        peak_mph = _peak_mph(scenario.study)
        return float(
            fuel.V * rate_mph(scenario.problem.spread, peak_mph) / rate_mph(fuel, peak_mph)
        )
    multiplier = calibration.mean_multiplier(scenario.untreated)
    return calibration.base_rate(
        fuel, scenario.perimeter, _ignition(scenario), wind_mph, multiplier, rule == _DOWNWIND
    ).V


def _offer(scenario: Scenario, spread: Spread) -> None:
    """Four figures are more than any calibration knows, and keep the study file readable."""
    values: dict[str, object] = {name: float(f"{getattr(spread, name):.4g}") for name in "VCB"}
    now = scenario.problem.spread
    in_use = np.allclose([spread.V, spread.C, spread.B], [now.V, now.C, now.B], rtol=2e-3, atol=0)
    if spread.set != "ball" and rounding_warning(replace(scenario.problem, spread=spread)):
        values["set"], in_use = "ball", False
        text.note("With B above 1 only the ball set is a worst case, so the study will use it.")
    st.button(
        "The study uses these values" if in_use else "Use these values in the study",
        icon=":material/check:",
        type="primary",
        disabled=in_use,
        on_click=controls.attempt,
        args=(partial(controls.change, spread=values),),
    )


def _caveat(scenario: Scenario, multiplier: float) -> str:
    words = f"Drawn for even fuel at the area's mean multiplier, {multiplier:.2f}"
    wind = scenario.study.wind
    is_what_if = wind.speed_mph is not None or wind.from_deg is not None
    words += ", in the wind of the day and not the one that you set." if is_what_if else "."
    if scenario.perimeter is None:
        return words
    if scenario.inputs.sources["perimeter"].provenance == "stand-in":
        return f"{words} The perimeter is a stand-in sketch, so a V fitted to it is an exercise."
    return f"{words} A final perimeter took days and met crews and coast: an early one is better."


def _ignition(scenario: Scenario) -> Floats:
    return scenario.plane.to_miles([scenario.study.ignition.lon, scenario.study.ignition.lat])


def _peak_mph(study: Study) -> float:
    return float(Inputs(study).wind[0].max())
