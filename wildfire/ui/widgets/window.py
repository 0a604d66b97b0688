"""Sizes are given for a 1280 × 720 window, and grow with the real one."""

from pathlib import Path

import streamlit as st

_WIDTH, _HEIGHT = 1280, 720
_MOST_WIDTH, _MOST_HEIGHT = 1760, 1200  # past which the page no longer grows
_MARGINS = 275  # the sidebar and the page's padding
_ASSETS = Path(__file__).parents[1] / "assets"
_SCRIPT = (_ASSETS / "window.js").read_text(encoding="utf-8")
_PRESS_SCRIPT = (_ASSETS / "press.js").read_text(encoding="utf-8")


def measure() -> None:
    """Have the browser report its size, and rerun the page, whenever that changes."""
    probe = st.components.v2.component("window", js=_SCRIPT)
    probe(key="window", data=_size(), on_size_change=lambda: None)


def accept_slow_presses() -> None:
    """Have a press on a map count as a click, however long it lasts."""
    st.components.v2.component("press", js=_PRESS_SCRIPT)(key="press")


def wider(width: int) -> int:
    return round(width * (min(max(_size()[0], 900), _MOST_WIDTH) - _MARGINS) / (_WIDTH - _MARGINS))


def taller(height: int) -> int:
    return height + min(max(_size()[1], _HEIGHT), _MOST_HEIGHT) - _HEIGHT


def _size() -> list[int]:
    return st.session_state.get("window", {}).get("size") or [_WIDTH, _HEIGHT]
