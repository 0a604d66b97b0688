"""Which dialog is open.

Streamlit closes a dialog at any rerun that does not draw it again, and a resized window or a
finished job is such a rerun. So a page draws its dialog for as long as `subject` has one, and
each dialog has `on_dismiss=close`.
"""

from typing import Any

import streamlit as st

_OPEN, _PAGE = "dialog", "dialog-page"


def ask(name: str, about: Any = True) -> None:
    """Open this dialog, in place of any other."""
    st.session_state[_OPEN] = {name: about}


def subject(name: str) -> Any:
    """What this dialog was opened about, or None if it is closed."""
    return st.session_state.get(_OPEN, {}).get(name)


def close() -> None:
    st.session_state.pop(_OPEN, None)


def turn_to(page: str) -> None:
    """A dialog does not come back with a page that was left while it was open."""
    if st.session_state.get(_PAGE) != page:
        st.session_state[_PAGE] = page
        close()
