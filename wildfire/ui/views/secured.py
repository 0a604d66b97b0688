"""The whole grid's secured dispatch: what it saves and costs, and what to do."""

import streamlit as st

from wildfire.analyses.dispatch import sentences as securing
from wildfire.model.results import SpreadResult
from wildfire.report import advice_tables
from wildfire.report.charts import advice as charts
from wildfire.ui.runtime import state
from wildfire.ui.views import advice_map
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


def show(result: SpreadResult) -> None:
    text.lead(securing.headline(result), stale=state.is_stale(result))
    text.note(securing.explanation(result))
    text.warnings(result.warnings)
    on_map, beside = st.columns(2)
    with on_map:
        advice_map.show_moves(result)
    with beside:
        rendering.chart(charts.secured_shed(result, advice_map.HEIGHT + 30))
    if securing.helps(result):
        _show_moves(result)
    elif result.whole.worst.shed_mwh:
        st.page_link("pages/protect.py", label="Choose lines to harden", icon=":material/shield:")


def _show_moves(result: SpreadResult) -> None:
    st.subheader("What to do", anchor=False)
    text.note(securing.what_to_do(result))
    rendering.chart(charts.moves_by_hour(result))
    text.note(
        "The largest changes to the cheapest dispatch, by plant and bus number. The table has them "
        "all, and the export has every hour."
    )
    rendering.table(advice_tables.moves(result))
