"""The paper's three dispatches, for the chosen lines."""

from functools import partial

import streamlit as st

from wildfire.model.results import RegimeName, Result
from wildfire.paper.charts import dispatch as dispatch_charts
from wildfire.paper.text import dispatch as dispatch_sentences
from wildfire.paper.text.dispatch import REGIME_MEANINGS, REGIME_NAMES
from wildfire.report import tables
from wildfire.report.player import page as player
from wildfire.ui.runtime import state
from wildfire.ui.widgets import rendering, text


def show(result: Result) -> None:
    text.lead(dispatch_sentences.headline(result), stale=state.is_stale(result))
    covers = "These figures cover the chosen lines only. " * bool(result.lines)
    text.note(covers + dispatch_sentences.explanation(result))
    if result.lines:
        with st.container(key="under-a-switch"):
            rendering.animation(result, "dispatch", partial(player.dispatch_player, result))
        _show_regimes(result)
    st.subheader("Hour by hour", anchor=False)
    regime = _choose_regime() if result.lines else "none"
    if result.lines:
        _show_contingencies(result, regime)
    _show_generation(result, regime)


def _show_regimes(result: Result) -> None:
    st.subheader("Three dispatches, side by side", anchor=False)
    meanings = (f"{REGIME_NAMES[name]}: {said.lower()}." for name, said in REGIME_MEANINGS.items())
    text.note(f"{' '.join(meanings)} The objective is the cost plus a price for the shed.")
    rendering.table(tables.regimes(result))


def _choose_regime() -> RegimeName:
    return st.segmented_control(
        "Secured against",
        list(REGIME_NAMES),
        format_func=REGIME_NAMES.__getitem__,
        default="threshold",
        required=True,
        key="regime",
    )


def _show_generation(result: Result, name: RegimeName) -> None:
    rendering.chart(dispatch_charts.generation_mix(result, name))
    if dispatch_charts.uses_storage(result):
        rendering.chart(dispatch_charts.stored_energy(result))
    elif "storage" in result.dispatch[name].mix_mw:
        text.note(
            "Storage stays idle: prices vary too little over these hours to pay for its losses."
        )


def _show_contingencies(result: Result, name: RegimeName) -> None:
    causes = tables.contingencies(result)
    if not causes.rows:
        text.note("No load is lost, whichever of these lines are out and whenever.")
        return
    heat, why = st.tabs(["Shed by subset and hour", "Island or overload?"])
    with heat:
        rendering.chart(dispatch_charts.heat_map(result, name))
        text.note(dispatch_charts.heat_map_caption(result))
    with why:
        text.note(
            "An island is cut off from the grid, so only its own plants and batteries can help. "
            "An overload can be eased by moving generation beforehand. Shed is over all hours."
        )
        rendering.table(causes)
