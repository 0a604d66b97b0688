"""Why the fire does what it does: a guided example, the spread sets, and their calibration."""

import streamlit as st

from wildfire.ui import learn_calibration, learn_guide, learn_lesson, learn_sets, shell

PARTS = {
    "Guided example": learn_lesson.show,
    "Spread sets": learn_sets.show,
    "Which set?": learn_guide.show,
    "Calibration": learn_calibration.show,
}

shell.page("Learn")
part = st.segmented_control(
    "Part",
    PARTS,
    default="Guided example",
    required=True,
    key="learn-part",
    label_visibility="collapsed",
    persist_state="session",
)
PARTS[part]()
