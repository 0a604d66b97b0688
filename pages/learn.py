"""Why the fire does what it does: a guided example, the spread sets, and their calibration."""

import streamlit as st

from wildfire.ui import shell
from wildfire.ui.learn import calibration as learn_calibration
from wildfire.ui.learn import guide as learn_guide
from wildfire.ui.learn import lesson as learn_lesson
from wildfire.ui.learn import sets as learn_sets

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
