"""What it costs to secure the grid against the fire, and what that saves."""

import streamlit as st

from wildfire.california import bundled
from wildfire.model.results import RegimeName, Result
from wildfire.report import tables
from wildfire.report.charts import dispatch as dispatch_charts
from wildfire.report.player import page as player
from wildfire.report.text import dispatch as dispatch_sentences
from wildfire.report.text.dispatch import REGIME_MEANINGS, REGIME_NAMES
from wildfire.ui import shell
from wildfire.ui.runtime import solve, state
from wildfire.ui.widgets import rendering, text


def show_answer(result: Result) -> None:
    text.lead(dispatch_sentences.headline(result), stale=state.is_stale(result))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        text.note(dispatch_sentences.explanation(result))
        offer_example()
        rendering.export_button(result)
    if result.lines:
        rendering.animation(result, "dispatch", lambda tiles: player.dispatch_player(result, tiles))


def offer_example() -> None:
    """The bundled fires only cut off islands of load, which leaves this page little to show."""
    study = state.study()
    if study.preset and study == bundled.preset(study.preset):
        st.button(
            "A case where it helps",
            icon=":material/lightbulb:",
            help="The Eaton fire, with lines that cut off a plant as well as load.",
            on_click=lambda: state.open_study(bundled.redispatch_example()),
        )


def show_regimes(result: Result) -> None:
    st.subheader("Three dispatches, side by side", anchor=False)
    meanings = (f"{REGIME_NAMES[name]}: {said.lower()}." for name, said in REGIME_MEANINGS.items())
    text.note(f"{' '.join(meanings)} The objective is the cost plus a price for the shed.")
    rendering.table(tables.regimes(result))


def choose_regime() -> RegimeName:
    return st.segmented_control(
        "Secured against",
        list(REGIME_NAMES),
        format_func=REGIME_NAMES.__getitem__,
        default="threshold",
        required=True,
        key="regime",
    )


def show_generation(result: Result, name: RegimeName) -> None:
    rendering.chart(dispatch_charts.generation_mix(result, name))
    if dispatch_charts.uses_storage(result):
        rendering.chart(dispatch_charts.stored_energy(result))
    elif "storage" in result.dispatch[name].mix_mw:
        text.note(
            "Storage stays idle: prices vary too little over these hours to pay for its losses."
        )


def show_contingencies(result: Result, name: RegimeName) -> None:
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


shell.page("Dispatch")
result = solve.require_result(complete=True)
show_answer(result)
if result.lines:
    show_regimes(result)
st.subheader("Hour by hour", anchor=False)
regime = choose_regime() if result.lines else "none"
if result.lines:
    show_contingencies(result, regime)
show_generation(result, regime)
