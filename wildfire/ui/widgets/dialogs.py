"""Which dialog is open.

Streamlit closes a dialog at any rerun that does not draw it again, and a resized window or a
finished job is such a rerun. So a page draws its dialog for as long as `subject` has one, and
each dialog has `on_dismiss=close`.
"""

from typing import Any

from wildfire.ui.runtime import state

_OPEN = "dialog"


def ask(name: str, about: Any = True) -> None:
    """Open this dialog, in place of any other."""
    state.tab()[_OPEN] = {name: about}


def subject(name: str) -> Any:
    """What this dialog was opened about, or None if it is closed."""
    return state.tab().get(_OPEN, {}).get(name)


def close() -> None:
    state.tab().pop(_OPEN, None)
