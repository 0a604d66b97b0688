"""What it costs to secure the grid against the fire, and what that saves."""

import streamlit as st

from wildfire.analyses.dispatch.analysis import DISPATCH
from wildfire.ui import shell
from wildfire.ui.runtime import solve, state
from wildfire.ui.views import answer_page
from wildfire.ui.widgets import controls, rendering

_LEAST_PERCENT = 0.01


def ask_chance() -> None:
    percent = round(100 * state.study().fire_chance, 10)
    st.markdown("Chance of this fire (%)", width="content")
    controls.bound(
        st.number_input,
        "Chance of this fire (%)",
        percent,
        lambda chosen: state.set_study(state.study().changed(fire_chance=chosen / 100)),
        min_value=min(_LEAST_PERCENT, percent),
        max_value=100.0,
        step=1.0,
        format="%g",
        label_visibility="collapsed",
        width=130,
    )


shell.page("Dispatch")
job, result = solve.require(DISPATCH.answer, "Securing the grid against the worst fire…")
(section,) = DISPATCH.describe(result)
answer_page.heading(job, result, section)
with st.container(horizontal=True, vertical_alignment="center", wrap=False):
    ask_chance()
rendering.body(section)
st.page_link("pages/protect.py", label="Choose lines to harden", icon=":material/shield:")
