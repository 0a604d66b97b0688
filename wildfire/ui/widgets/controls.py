"""Widgets that show a value kept elsewhere, such as in the study, and send edits back.

An edit names only what the user changed, and is applied to the study as it is when the edit
arrives. So a callback reads `state.study()`, never a study that was captured while drawing.
"""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from wildfire.core.cache import fingerprint
from wildfire.core.errors import InputError
from wildfire.model.study import Study
from wildfire.paper.scenario import prepare
from wildfire.ui.runtime import state
from wildfire.ui.widgets import moving, reports
from wildfire.ui.widgets.text import plain

_PRESSED = "pressed"


def bound(
    widget: Callable[..., Any], label: str, value: Any, apply: Callable[[Any], Any], **options: Any
) -> None:
    """Draw `widget` showing `value`; call `apply` with what the user changes it to."""
    heard = reports.of_session()
    key = heard.key_showing(options.pop("key", label), value)

    def changed() -> None:
        if heard.is_news(key, new := state.peek(key)):
            attempt(apply, new)

    widget(label, key=key, on_change=changed, **_starting_at(widget, value, options), **options)


def _starting_at(widget: Callable[..., Any], value: Any, options: dict[str, Any]) -> dict[str, Any]:
    """Widgets have three names for their first value."""
    parameters = inspect.signature(widget).parameters
    if "index" in parameters:
        return {"index": None if value is None else list(options["options"]).index(value)}
    return {"default" if "default" in parameters else "value": value}


def setting(widget: Callable[..., Any], label: str, path: str, **options: Any) -> None:
    """A widget for one key of the study, such as "flexibility" or "regions.depth"."""
    group, _, key = path.rpartition(".")
    value = getattr(getattr(state.study(), group) if group else state.study(), key)

    def apply(new: Any) -> None:
        change(**({group: {key: new}} if group else {key: new}))

    bound(widget, label, value, apply, key=path, **options)


def remembered(widget: Callable[..., Any], label: str, first: Any, **options: Any) -> Any:
    """A widget for a choice that is no part of the study. It outlasts other pages and reloads."""
    name, choices = options.pop("key", label), state.browser().choices
    value = choices.get(name, first)
    if "options" in options and value not in options["options"]:
        value = first
    bound(widget, label, value, lambda new: choices.update({name: new}), key=name, **options)
    return value


def pressed(label: str, key: str, **options: Any) -> bool:
    """A button for what a callback cannot do, such as changing the page.

    `if st.button(...)` misses a press when a rerun stops the script above the button. This press
    waits until the button is next drawn.
    """
    tab = state.tab()
    st.button(label, key, on_click=tab.update, args=({_PRESSED: key},), **options)
    if tab.get(_PRESSED) != key:
        return False
    forget_press()
    return True


def forget_press() -> None:
    state.tab().pop(_PRESSED, None)


def offer_to_delete(path: Path, delete: Callable[[Path], None]) -> None:
    """A Delete button that asks once more."""
    with st.popover("Delete", key=f"ask-{path.name}"):
        key = f"delete-{path.name}"
        st.button("Delete it for good", key, type="primary", on_click=attempt, args=(delete, path))


def sending(**changes: Any) -> Callable[[], None]:
    """A button's `on_click`, which makes these changes to the study."""
    return lambda: attempt(lambda: change(**changes))


def change(**changes: Any) -> None:
    """Change the study, or raise an InputError and leave it as it was."""
    before = state.study()
    after = before.changed(**changes)
    if moving.is_far(before, after):
        moved = moving.at_new_place(before, after)
        prepare(moved)
        state.open_study(moved)
        tell(moving.left_behind(before, moved), icon="location_on")
        return
    after = moving.nudged(before, after)
    if before.regions.multipliers and _regions_differ(before, after):
        after = after.changed(regions={"multipliers": {}})
        tell("The fuel regions were fitted afresh, so your own multipliers were cleared.")
    prepare(after)
    state.set_study(after)


def _regions_differ(before: Study, after: Study) -> bool:
    """Overrides go by region number, which means something else in another fit."""
    fits = (prepare(study.changed(regions={"multipliers": {}})).fit for study in (before, after))
    return len({fingerprint([region.vertices for region in fit.regions]) for fit in fits}) > 1


def attempt(action: Callable[..., Any], *args: Any) -> None:
    """Run a callback, and tell the user if it refuses its input."""
    try:
        action(*args)
    except InputError as error:
        tell(str(error), icon="error")


def tell(message: str, icon: str = "info") -> None:
    """From a callback: a message for when the page is next drawn."""
    state.browser().messages.append((message, icon))


def show_messages() -> None:
    messages = state.browser().messages
    while messages:
        message, icon = messages[0]
        st.toast(plain(message), icon=f":material/{icon}:", duration="long")
        del messages[0]  # only now, since a rerun can stop the script at the toast
