"""The Scenario page's last step: how much freedom the adversary has."""

import streamlit as st

from wildfire.paper.scenario import Scenario
from wildfire.paper.text import naming
from wildfire.ui.editors import line_map
from wildfire.ui.mapping import scenario_layers as layers
from wildfire.ui.widgets import controls, text

_FLEXIBILITY = {
    "low": "The fire starts where you put it, and the wind stays near the one you gave.",
    "high": "The fire starts anywhere, unless you drew an area, and the wind blows from any side.",
}
_RECOURSE = {
    "redispatch": ("Redispatch", "Once a line trips, operators turn other plants up."),
    "shed_only": ("Shed only", "No plant is turned up. Supply and load can only be cut."),
}
_SETS = {
    "ball": "The quickest to solve",
    "inner-product": "Slower, and follows a strong wind more closely",
}


def show_map(scenario: Scenario) -> None:
    """The lines are the clearest backdrop for settings that have no shape of their own."""
    line_map.show(scenario, layers.lines(scenario), key="model-map")


def show_panel(scenario: Scenario) -> None:
    study, spread = scenario.study, scenario.problem.spread
    controls.setting(
        st.segmented_control,
        "Flexibility",
        "flexibility",
        options=_FLEXIBILITY,
        format_func=str.capitalize,
        required=True,
    )
    text.note(_FLEXIBILITY[study.flexibility])
    controls.setting(
        st.segmented_control,
        "After an outage",
        "recourse",
        options=_RECOURSE,
        format_func=lambda rule: _RECOURSE[rule][0],
        required=True,
    )
    text.note(_RECOURSE[study.recourse][1])
    controls.setting(
        st.segmented_control,
        "The spread set of the paper's model",
        "spread.set",
        options=_SETS,
        format_func=naming.SET_NAMES.get,
        required=True,
    )
    text.note(f"{_SETS[spread.set]}. It takes the wind's exponent B as {spread.exponent:.3g}.")
    with st.expander("Rate of spread"):
        text.note("With a wind of s mph behind it, fire runs at V(1\u00a0+\u00a0C·sᴮ) mph.")
        for column, name, step in zip(st.columns(3), "VCB", (0.01, 0.1, 0.05), strict=True):
            controls.setting(column.number_input, name, f"spread.{name}", step=step, format="%.3f")
    st.page_link("pages/learn.py", label="Which should I choose?", icon=":material/school:")
