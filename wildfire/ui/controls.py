"""Widgets that show a value kept elsewhere, such as in the study, and write changes back."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from wildfire.errors import InputError
from wildfire.ui import state
from wildfire.ui.text import plain


def bound(
    widget: Callable[..., Any], label: str, value: Any, apply: Callable[[Any], None], **options: Any
) -> None:
    """Draw `widget` showing `value`; call `apply` with what the user changes it to."""
    key = options.pop("key", label)
    # Writing an equal value would wipe out what the user is typing whenever a solve has news.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=lambda: attempt(apply, st.session_state[key]), **options)


def setting(widget: Callable[..., Any], label: str, path: str, **options: Any) -> None:
    """A widget for one key of the study, such as "flexibility" or "regions.depth"."""
    group, _, key = path.rpartition(".")
    value = getattr(getattr(state.study(), group) if group else state.study(), key)

    def apply(new: Any) -> None:
        change(**({group: {key: new}} if group else {key: new}))

    bound(widget, label, value, apply, key=path, **options)


def change(**changes: Any) -> None:
    state.set_study(state.study().changed(**changes))


def attempt(action: Callable[..., Any], *args: Any) -> None:
    """Run a callback. If it refuses its input, the study stays as it was and the user is told."""
    try:
        action(*args)
    except InputError as error:
        st.session_state["refusal"] = str(error)


def show_refusal() -> None:
    if message := st.session_state.pop("refusal", None):
        st.toast(plain(message), icon=":material/error:", duration="long")
