"""Set up a what-if, one step at a time, under the answer to it."""

import streamlit as st

from wildfire.ui import shell
from wildfire.ui.editors import ignition_editor, model_editor, opening_editor, wind_editor
from wildfire.ui.runtime import solve
from wildfire.ui.views import studies
from wildfire.ui.widgets import text

STEPS = {
    "Lines": opening_editor,
    "Ignition": ignition_editor,
    "Wind": wind_editor,
    "Model": model_editor,
}

shell.page("Scenario")
scenario = studies.prepared()
solve.show_answer()

left, right = st.columns([13, 7], gap="medium")
with right:
    step = st.segmented_control(
        "Step",
        STEPS,
        default=next(iter(STEPS)),
        required=True,
        key="step",
        bind="query-params",
        label_visibility="collapsed",
        width="stretch",
    )
with left:
    STEPS[step].show_map(scenario)
with right, st.container(key=f"panel-{step}"):
    STEPS[step].show_panel(scenario)

for note in scenario.notes:
    text.note(note)
st.divider()
studies.show_name_and_download()
