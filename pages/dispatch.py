"""What it costs to secure the grid against the fire, and what that saves."""

import streamlit as st

from wildfire.ui import shell
from wildfire.ui.runtime import solve
from wildfire.ui.views import chosen_dispatch, secured
from wildfire.ui.widgets import rendering, text

_EVERY, _CHOSEN = "Every line", "Chosen lines: none, threshold, all"

shell.page("Dispatch")
result = solve.require_result()
view = _EVERY if result.whole_grid else _CHOSEN
with st.container(horizontal=True, vertical_alignment="center", wrap=False):
    if result.whole_grid and result.lines:
        view = st.segmented_control(
            "Secured for",
            [_EVERY, _CHOSEN],
            default=_EVERY,
            required=True,
            label_visibility="collapsed",
            key="secured-for",
        )
    st.space("stretch")
    if view == _EVERY:
        secured.ask_chance()
    rendering.export_button(result)

if view == _EVERY and result.whole.secured:
    secured.show(result)
elif view == _CHOSEN and result.complete:
    chosen_dispatch.show(result)
else:
    text.lead("The worst fire is found, but the grid is not yet secured against it.", stale=True)
    text.note("You can use other pages meanwhile, or reload this one: a solve goes on.")
