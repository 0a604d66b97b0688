"""The first screen: California's grid, fires to open, and where the data comes from."""

import streamlit as st

from wildfire.california import bundled
from wildfire.study.inputs import Inputs
from wildfire.ui import shell
from wildfire.ui.runtime import state
from wildfire.ui.views import burning_now, state_map, studies
from wildfire.ui.widgets import controls, dialogs, provenance, text


def show_past_fires() -> None:
    text.note(
        "An adversary picks the wind and the fire's path, within what the physics allows, to cut "
        "off as much load as it can."
    )
    for name, fire in bundled.examples().items():
        place = bundled.nearest_place(fire.ignition.lon, fire.ignition.lat)
        with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
            with st.container(key=f"fire-{name}", gap=None):
                st.subheader(fire.name, anchor=False)
                text.note(f"{place}, {fire.clock(0):%B %Y}")
            if controls.pressed("See the worst case", f"open-{name}", type="primary"):
                studies.open_fire(name)


shell.page("Overview")
study, result = state.study(), state.result()
text.lead("What is the worst that a wildfire could do to California's power grid?")

left, right = st.columns([3, 2], gap="medium")
with right.container(gap="xsmall"):
    with st.container(horizontal=True, gap="xsmall"):
        burning_now.button()
        st.button(
            "Forecast a fire",
            icon=":material/air:",
            width="stretch",
            help="Click a spot, and the coming hours' wind, fuel and demand are downloaded.",
            on_click=dialogs.ask,
            args=("forecast-where",),
        )
    if not burning_now.show():
        show_past_fires()
    st.button(
        "Start a new study anywhere",
        icon=":material/add_location_alt:",
        width="stretch",
        on_click=state_map.ask_where,
    )
    st.page_link(
        "pages/paper.py", label="See what the paper's model proves", icon=":material/article:"
    )
    if result is not None and not state.is_stale(result):
        from wildfire.analyses import catalogue  # its solvers would hold up the first page

        text.note(f"{study.name}: {catalogue.leading(result).lead}")
        text.warnings(result.warnings)
        st.page_link("pages/scenario.py", label="Carry on with this study", icon=":material/tune:")

with left, text.explained():
    state_map.show(study)

st.subheader("What is real, and what stands in for it", anchor=False)
with text.explained():
    sources = Inputs(study).sources
    kinds, across = list(sources), min(len(sources), 6)
    for first in range(0, len(kinds), across):
        for column, kind in zip(st.columns(across), kinds[first:], strict=False):
            with column:
                st.markdown(provenance.labelled(kind, sources[kind]))
                text.note(sources[kind].description)
st.page_link(
    "pages/data.py", label="Get the real data, or use your own", icon=":material/database:"
)
