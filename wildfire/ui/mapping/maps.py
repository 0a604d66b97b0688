"""pydeck maps that work offline. Each object of a pickable layer has a `tip`, shown as text."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import pydeck as pdk
import streamlit as st
from pydeck.bindings.json_tools import serialize

from wildfire.core.geo import Box
from wildfire.ui.mapping import basemap
from wildfire.ui.runtime import state
from wildfire.ui.widgets import controls, reports, window

HEIGHT = 440
_TOOLTIP = {
    "text": "{tip}",
    "style": {"background": "#1f2933", "color": "#fff", "fontSize": "14px", "borderRadius": "4px"},
}

OnClick = Callable[[str, dict[str, Any]], None]  # gets the clicked layer's id and object


class _Deck(pdk.Deck):
    def to_json(self) -> str:
        """pydeck's own indented JSON is several times larger, and slower to write and read."""
        return serialize(self, compact=True)


def show(
    layers: Sequence[pdk.Layer],
    bounds: Box,
    *,
    key: str,
    on_click: OnClick | None = None,
    height: int = HEIGHT,
    width: int = 600,
    grows: bool = True,
) -> None:
    """`layers` over the land, with `bounds` in view. Sizes are as in a 1280 × 720 window.

    The map `grows` taller with the window, unless it has to match a chart beside it.
    """
    width, height = window.wider(width), window.taller(height) if grows else height
    view = fitted_view(bounds, width, height)
    tiles = state.browser().preferences.tiles
    # Streamlit's selection is read-only, and reports a second click on an object as it does a
    # click on nothing. Renaming the clicked layer clears it, so that every click is a first.
    clicks: Counter[str] = state.tab().setdefault(f"{key}-clicks", Counter())
    for layer in layers:
        layer.id = f"{layer.id}#{clicks[layer.id]}"
    words = [layer for layer in layers if layer.type == "TextLayer"]
    below = [layer for layer in layers if layer.type != "TextLayer"]
    names = basemap.name_layers(view.longitude, view.latitude, view.zoom)
    deck = _Deck(
        [*basemap.land_layers(tiles), *below, *names, *words],
        initial_view_state=view,
        # Zooming on a double click would hold every click back for 300 ms, in case of a second.
        views=[pdk.View("MapView", {"doubleClickZoom": on_click is None})],
        tooltip=_TOOLTIP,
        **({"map_style": basemap.tile_style()} if tiles else {"map_provider": None}),
    )

    heard = reports.of_session()

    def clicked() -> None:
        selected = dict(state.peek(key).selection.objects)
        if not heard.is_news(key, selected):
            return
        for renamed, objects in selected.items():
            layer_id = renamed.rpartition("#")[0]
            clicks[layer_id] += 1
            if on_click:
                controls.attempt(on_click, layer_id, objects[0])

    st.pydeck_chart(deck, height=height, key=key, on_select=clicked if on_click else "ignore")


def fitted_view(bounds: Box, width: int, height: int) -> pdk.ViewState:
    west, south, east, north = bounds
    low, high = basemap.northing([south, north])
    pixels_per_degree = min(width / max(east - west, 1e-3), height / max(high - low, 1e-3))
    return pdk.ViewState(
        longitude=(west + east) / 2,
        latitude=float(basemap.latitude((low + high) / 2)),
        zoom=math.log2(pixels_per_degree * 360 / basemap.WORLD_PX),
        max_pitch=0,
    )
