"""What operators should do in the worst fire, and whether to spend anything before it."""

import streamlit as st

from wildfire.analyses.dispatch.analysis import DISPATCH
from wildfire.analyses.response.analysis import RESPONSE
from wildfire.model.findings import Findings
from wildfire.ui import shell
from wildfire.ui.runtime import solve, state
from wildfire.ui.views import answer_page
from wildfire.ui.widgets import controls, rendering, text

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


def show_spending(result: Findings) -> None:
    st.subheader("Is it worth changing the dispatch before the fire?", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        ask_chance()
    if DISPATCH.answer in result:
        (section,) = DISPATCH.describe(result)
        rendering.section(section, stale=state.is_stale(result))
    else:
        text.note("That is not solved yet.")


shell.page("Dispatch")
job, result = solve.require(RESPONSE.answer)
_, actions = RESPONSE.describe(result)
answer_page.heading(job, result, actions)
rendering.body(actions)
show_spending(result)
st.page_link("pages/protect.py", label="Choose lines to harden", icon=":material/shield:")
