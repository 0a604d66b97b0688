"""The Learn page's calibration: either fire model, held to a real fire."""

import streamlit as st

from wildfire.ui.learn import hindcast, rothermel

_MODELS = {"The landscape fire": hindcast.show, "The paper's V, B and C": rothermel.show}


def show() -> None:
    model = st.radio(
        "Model",
        _MODELS,
        horizontal=True,
        key="learn-model",
        label_visibility="collapsed",
        persist_state="session",
    )
    _MODELS[model]()
