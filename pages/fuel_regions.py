"""The fuel raster beside the regions that the fire model sees in it."""

from functools import partial

import streamlit as st

from wildfire.paper.fire.regions import MIN_MULTIPLIER
from wildfire.report import palette
from wildfire.report.measures import measures
from wildfire.report.text import wording
from wildfire.study.inputs import Inputs
from wildfire.ui import shell
from wildfire.ui.mapping import deck_layers, fuel_layers, maps
from wildfire.ui.mapping import scenario_layers as layers
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.runtime import solve, state
from wildfire.ui.views import studies
from wildfire.ui.widgets import controls, text

shell.page("Fuel regions")
scenario = studies.prepared()
study, fit = scenario.study, scenario.fit


def override(number: int, multiplier: float) -> None:
    controls.change(
        regions={"multipliers": state.study().regions.multipliers | {number: multiplier}}
    )


summary = wording.capitalized(wording.counted(len(fit.regions), "region sums", "regions sum"))
text.lead(f"{summary} up this area's fuel, typically to within {fit.rmse:.0f} points in 100.")
text.note(
    "The paper's model needs a few straight-sided regions, each with one multiplier: the share of "
    f"its full speed at which fire runs there. The root-mean-square error is {fit.rmse:.1f}."
)

stand_in = Inputs(study).sources["fuel"].provenance == "stand-in"
outline = layers.perimeter(scenario, fill=0, colour=palette.INK)
outline += [*measures(study, scenario.grid), *layers.ignition(scenario)]
raster, regions = st.columns(2)
with raster:
    with st.container(horizontal=True, vertical_alignment="center"):
        title = "**Fuel**, a stand-in from land cover" if stand_in else "**Fuel**"
        st.markdown(title, width="stretch")
        as_rates = st.toggle("As multipliers", key="fuel-multipliers", persist_state="session")
    ground = fuel_layers.multipliers(scenario) if as_rates else layers.fuel(scenario)
    drawn = [deck_layers.picture("fuel", ground), *deck_layers.shapes("fire", outline)]
    maps.show(drawn, layers.bounds(scenario), key="raster", height=330, width=470)
with regions:
    st.markdown("**Regions** fitted to it")
    drawn = deck_layers.shapes("regions", layers.regions(scenario, filled=True))
    drawn += deck_layers.shapes("fire", outline)
    maps.show(drawn, layers.bounds(scenario), key="regions", height=330, width=470)
legend([*ground.keys, fuel_layers.MULTIPLIER_KEY, *outline])
if scenario.fuel.notes:
    text.note(" ".join(scenario.fuel.notes))

depth, penalty = st.columns(2, gap="large")
controls.setting(
    depth.slider,
    "Depth: each level can double the regions",
    "regions.depth",
    min_value=0,
    max_value=5,
    help="More regions follow the fuel more closely, and take longer to solve.",
)
controls.setting(
    penalty.slider,
    "Penalty: higher gives fewer, simpler borders",
    "regions.penalty",
    min_value=0.0,
    max_value=max(500.0, study.regions.penalty),
    step=5.0,
    format="%.0f",
)

st.subheader("Know better? Set a region's multiplier", anchor=False)
with st.container(horizontal=True, vertical_alignment="bottom"):
    for number, (fitted, used) in enumerate(zip(fit.regions, scenario.untreated, strict=True), 1):
        changed = number in study.regions.multipliers
        controls.bound(
            st.number_input,
            f"Region {number}" + (f" (fit {fitted.multiplier:.2f})" if changed else ""),
            round(used.multiplier, 2),
            partial(override, number),
            key=f"multiplier-{number}",
            min_value=MIN_MULTIPLIER,
            max_value=1.0,
            step=0.05,
            width=135,
        )
    if study.regions.multipliers:
        st.button(
            "Back to the fit",
            icon=":material/undo:",
            on_click=controls.sending(regions={"multipliers": {}}),
        )
st.divider()
solve.show_answer(paper=True)
