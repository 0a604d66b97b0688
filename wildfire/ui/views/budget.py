"""The budget for hardening, which is remembered between pages and used by every export."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from wildfire.analyses.hardening.answer import USUAL_BUDGET, Budget
from wildfire.core import limits
from wildfire.ui.runtime import state
from wildfire.ui.widgets import controls

_IN_LINES, _IN_MILES = "Budget in lines", "Budget in miles"
_UNIT, _LINES, _MILES = "Budget in", "Lines that you can afford to harden", "Miles"
_FIRST: dict[str, Any] = {_UNIT: _IN_LINES, _LINES: int(USUAL_BUDGET.amount), _MILES: 20.0}


def chosen() -> Budget:
    choices = _FIRST | state.browser().choices
    if choices[_UNIT] == _IN_MILES:
        return Budget.checked(miles=choices[_MILES])
    return Budget.checked(choices[_LINES])


def ask() -> Budget:
    def remembered(widget: Callable[..., Any], label: str, **options: Any) -> Any:
        first = _FIRST[label]
        return controls.remembered(widget, label, first, label_visibility="collapsed", **options)

    if remembered(st.selectbox, _UNIT, options=[_IN_LINES, _IN_MILES], width=170) == _IN_MILES:
        bounds = {"min_value": 0.1, "max_value": 10_000.0, "step": 5.0}
        remembered(st.number_input, _MILES, format="%g", width=150, **bounds)
    else:
        remembered(st.segmented_control, _LINES, options=range(1, limits.LINES + 1), required=True)
    return chosen()
