"""A Leaflet map of the whole grid, for the first page. Its browser side is assets/quick-map.js.

A pydeck map first loads 3 MB of script and compiles its shaders, which takes many seconds on a
machine with no graphics card. This map needs neither.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Literal

import streamlit as st

from wildfire.core.geo import Box
from wildfire.report.overlay import Overlay
from wildfire.ui.mapping import leaflet_base
from wildfire.ui.mapping.overlay import Picture
from wildfire.ui.mapping.served import as_json, file_url
from wildfire.ui.runtime import state
from wildfire.ui.widgets import window

Side = Literal["left", "right"]

_SCRIPT = (leaflet_base.ASSETS / "quick-map.js").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Tag:
    """A name on a coloured plate, to one side of a place."""

    at: tuple[float, float]
    text: str
    colour: str
    side: Side
    id: str
    tip: str


@dataclass(frozen=True)
class Click:
    """`id` is that of the overlay or tag, and is empty for the ground, a line or a plant."""

    id: str
    lon: float
    lat: float


def show(
    key: str,
    bounds: Box,
    *,
    ground: bytes,
    lines: bytes,
    plants: bytes | None,
    overlays: Sequence[Overlay],
    tags: Sequence[Tag],
    picture: Picture | None,
    on_click: Callable[[Click], None],
    height: int,
) -> None:
    """`ground` holds unseen GeoJSON areas with tips. `lines` and `plants` are grid_layers' rows."""
    scripts, styles = leaflet_base.files()
    height = window.taller(height)
    scene = {
        "scripts": scripts,
        "styles": styles,
        "base": leaflet_base.setup(),
        "bounds": bounds,
        "height": height,
        "picture": picture and [file_url(picture.png, ".png"), picture.bounds],
        "ground": file_url(ground),
        "lines": file_url(lines),
        "plants": plants and file_url(plants),
        "overlays": file_url(as_json([one.feature() for one in overlays if one.geometry])),
        "tags": [asdict(tag) for tag in tags],
    }

    def clicked() -> None:
        if click := state.peek(key).get("click"):
            on_click(Click(**click))

    component = st.components.v2.component("quick_map", js=_SCRIPT, isolate_styles=False)
    # In anything but a list, Streamlit would load pandas to look for tables.
    component(key=key, data=[scene], height=height, on_click_change=clicked)
