"""The Learn page's guided example."""

from typing import Any

import streamlit as st

from wildfire.paper.text.lesson import lesson
from wildfire.ui.runtime import state
from wildfire.ui.widgets import rendering, text, window

_PLACE = "lesson-step"


def show() -> None:
    steps = lesson()
    place = state.tab().get(_PLACE, 0)
    step = steps[place]
    text.lead(step.headline)
    words, picture = st.columns([2, 3], gap="large")
    with words:
        with st.container(horizontal=True, vertical_alignment="center"):
            _move("Back", place - 1, len(steps), icon=":material/arrow_back:")
            _move("Next", place + 1, len(steps), icon=":material/arrow_forward:", type="primary")
            text.note(f"Step {place + 1} of {len(steps)}")
        st.markdown(step.story)
        with st.expander(step.question, icon=":material/help:", key=f"question-{place}"):
            st.markdown(step.answer)
    with picture:
        rendering.chart(step.chart().update_layout(height=window.taller(500)))


def _move(label: str, place: int, count: int, **options: Any) -> None:
    st.button(
        label,
        on_click=state.tab().update,
        args=({_PLACE: place},),
        disabled=not 0 <= place < count,
        **options,
    )
