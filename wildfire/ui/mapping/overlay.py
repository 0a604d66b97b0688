"""A picture on a map, and a map's legend."""

import html
from collections.abc import Iterable
from dataclasses import dataclass

import streamlit as st

from wildfire.core.geo import Box
from wildfire.report.overlay import Key, Overlay


@dataclass(frozen=True)
class Picture:
    """A PNG in Web Mercator that fills `bounds`."""

    png: bytes
    bounds: Box
    keys: tuple[Key, ...] = ()  # for the legend


def legend(entries: Iterable[Key | Overlay | str]) -> None:
    """Each label once; entries without one are left out. A string heads the entries after it."""
    groups: list[dict[str, str]] = [{}]
    for entry in entries:
        if isinstance(entry, str):
            groups.append({entry: f"<b>{html.escape(entry)}</b>"})
        elif entry.label:
            groups[-1][entry.label] = _item(entry.key if isinstance(entry, Overlay) else entry)
    rows = "".join(f"<div>{''.join(group.values())}</div>" for group in groups if group)
    st.html(f'<div class="legend">{rows}</div>')


def _item(key: Key) -> str:
    paint = ",".join(key.colours)
    paint = f"linear-gradient(90deg,{paint})" if key.swatch == "ramp" else paint
    swatch = f'<i class="{key.swatch}" style="--colour:{paint}"></i>'
    return f"<span>{swatch}{html.escape(key.label)}</span>"
