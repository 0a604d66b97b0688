"""The Learn page's guide to choosing a spread set, applied to the study."""

from functools import partial

import streamlit as st

from wildfire.paper.fire.guide import (
    B_ABOUT_ONE,
    WIND_FACTOR_ABOUT_ONE,
    choose_set,
    rounding_warning,
    wind_factor,
)
from wildfire.paper.fire.spread import top_winds_mph
from wildfire.paper.text.naming import SET_NAMES
from wildfire.ui.views import studies
from wildfire.ui.widgets import controls, text

_BALL, _INNER_PRODUCT = SET_NAMES["ball"], SET_NAMES["inner-product"]
_TRADE_OFFS = {
    "What it gives away": [
        "Fire spreads sideways as if the wind were always at its strongest.",
        "Fire can get more push from an uncertain wind than any one wind would give it.",
    ],
    "The exponent B": ["Needs at least 1; a lower B is rounded up.", "Needs at most 1."],
    "If B is rounded": [
        "Still a worst case, except in winds of a few mph.",
        "No longer a worst case: Rothermel fire can be faster.",
    ],
    "Solving": ["One cone a step: the quicker.", "Many cones a step: the slower."],
}


def show() -> None:
    problem = studies.prepared().problem
    spread, top_mph = problem.spread, float(top_winds_mph(problem).max())
    advice = choose_set(spread, top_mph)
    name = SET_NAMES[advice.set].lower()
    text.lead(f"For this study's fuel and wind, choose the {name}.")
    text.note(
        f"{advice.reason} Here B is {spread.B:.2f}, and the strongest wind, {top_mph:.0f} mph, "
        f"adds {wind_factor(spread, top_mph):,.1f} times the calm rate of spread."
    )
    if warning := rounding_warning(problem):
        st.warning(text.plain(warning), icon=":material/warning:")
    in_use = advice.set == spread.set
    st.button(
        f"The study uses the {name}" if in_use else f"Use the {name} in the study",
        icon=":material/check:",
        type="primary",
        disabled=in_use,
        on_click=controls.attempt,
        args=(partial(controls.change, spread={"set": advice.set}),),
    )
    st.subheader("The rule of thumb", anchor=False)
    _rule_of_thumb()
    st.subheader("The two sets", anchor=False)
    text.table(["", _BALL, _INNER_PRODUCT], _TRADE_OFFS)


def _rule_of_thumb() -> None:
    (low, high), (least, most) = B_ABOUT_ONE, WIND_FACTOR_ABOUT_ONE
    text.table(
        ["The strongest wind adds", f"B below {low:g}", "B near 1", f"B above {high:g}"],
        {
            f"{least:.1f} to {most:g} times the calm rate": [_INNER_PRODUCT, _INNER_PRODUCT, _BALL],
            "Much more, or much less": [_INNER_PRODUCT, _BALL, _BALL],
        },
    )
