"""pydeck maps that work offline. Each object of a pickable layer has a `tip`, shown as text."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import pydeck as pdk
import streamlit as st
from pydeck.bindings.json_tools import serialize
from pydeck.types import String

from wildfire.geo import Box
from wildfire.report import palette
from wildfire.ui import basemap, controls, state, window
from wildfire.ui.overlay import Overlay, Picture, rgba
from wildfire.ui.served import file_url

HEIGHT = 440
_PIXELS = String("pixels")
_TOOLTIP = {
    "text": "{tip}",
    "style": {"background": "#1f2933", "color": "#fff", "fontSize": "14px", "borderRadius": "4px"},
}
LETTERING = {
    "font_family": String("Helvetica, Arial, sans-serif"),
    "character_set": String("auto"),
    "font_settings": {"fontSize": 26},  # glyphs drawn near their final size stay crisp
    "background": True,
    "background_border_radius": 3,
}

# Called with a clicked layer's id and object. An overlay's object is its GeoJSON feature.
OnClick = Callable[[str, dict[str, Any]], None]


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
) -> None:
    """`layers` between the land and the place names, with `bounds` in view at about `width`."""
    width, height = window.wider(width), window.taller(height)
    tiles = state.desk().preferences.tiles
    # Streamlit's selection is read-only, and reports a second click on an object as it does a
    # click on nothing. Renaming the clicked layer clears it, so that every click is a first.
    clicks: Counter[str] = st.session_state.setdefault(f"{key}-clicks", Counter())
    for layer in layers:
        layer.id = f"{layer.id}#{clicks[layer.id]}"
    below = [layer for layer in layers if layer.type != "TextLayer"]
    above = [layer for layer in layers if layer.type == "TextLayer"]
    deck = _Deck(
        [
            _features("land", file_url(basemap.land(not tiles))),
            *below,
            _place_names(bounds),
            *above,
        ],
        initial_view_state=_view(bounds, width, height),
        tooltip=_TOOLTIP,
        **({"map_style": "light_no_labels"} if tiles else {"map_provider": None}),
    )

    def clicked() -> None:
        for renamed, objects in st.session_state[key].selection.objects.items():
            layer_id = renamed.rpartition("#")[0]
            clicks[layer_id] += 1
            if on_click:
                controls.attempt(on_click, layer_id, objects[0])

    st.pydeck_chart(deck, height=height, key=key, on_select=clicked if on_click else "ignore")


def shapes(layer_id: str, overlays: Sequence[Overlay]) -> list[pdk.Layer]:
    """Layers for overlays. Those with a tip can be clicked, and report `layer_id`."""
    drawn = [overlay for overlay in overlays if not overlay.text and overlay.geometry]
    silent = [overlay.feature() for overlay in drawn if not overlay.tip]
    tipped = [overlay.feature() for overlay in drawn if overlay.tip]
    written = [overlay.feature() for overlay in overlays if overlay.text]
    dashes = {
        "extensions": [{"@@type": "PathStyleExtension", "dash": True, "highPrecisionDash": True}],
        "get_dash_array": "properties.dashed ? [7, 5] : [0, 0]",
    }
    layers = [
        _features(f"{layer_id}-silent", silent, **dashes),
        _features(layer_id, tipped, pickable=True),
        pdk.Layer(
            "TextLayer",
            written,
            id=f"{layer_id}-text",
            get_position="geometry.coordinates",
            get_text="properties.text",
            get_color="properties.stroke",
            get_size=14,
            get_background_color=[255, 255, 255, 235],
            background_padding=[4, 1],
            font_weight=700,
            **LETTERING,
        ),
    ]
    return [layer for layer in layers if layer.data]


def targets(layer_id: str, overlays: Sequence[Overlay]) -> pdk.Layer:
    """Overlays that can be hovered and clicked, but are unseen until then: for thin lines."""
    return _features(
        layer_id,
        [overlay.feature() for overlay in overlays],
        get_line_color=[0, 0, 0, 0],
        get_fill_color=[0, 0, 0, 0],
        pickable=True,
        auto_highlight=True,
        highlight_color=rgba(palette.PICKED, 0.25),
    )


def picture(layer_id: str, image: Picture) -> pdk.Layer:
    layer = pdk.Layer(
        "BitmapLayer",
        id=layer_id,
        bounds=list(image.bounds),
        texture_parameters={"minFilter": "nearest", "magFilter": "nearest"},
    )
    layer.image = file_url(image.png, ".png")  # pydeck would take it for a local file
    return layer


def _features(layer_id: str, data: str | list[dict[str, Any]], **options: Any) -> pdk.Layer:
    style = {
        "get_line_color": "properties.stroke",
        "get_fill_color": "geometry.type == 'Point' ? properties.stroke : properties.fill",
        "get_line_width": "geometry.type == 'Point' ? 0 : properties.width",
        "get_point_radius": "properties.width",
        "line_width_units": _PIXELS,
        "point_radius_units": _PIXELS,
        "line_cap_rounded": True,
    }
    return pdk.Layer("GeoJsonLayer", data, id=layer_id, **style | options)


def _place_names(bounds: Box) -> pdk.Layer:
    return pdk.Layer(
        "TextLayer",
        file_url(basemap.places(bounds)),
        id="places",
        get_position="at",
        get_text="name",
        get_size=12,
        get_background_color=rgba(palette.LAND, 0.6),
        background_padding=[1, 0],
        get_color=rgba(palette.LABEL),
        extensions=[{"@@type": "CollisionFilterExtension"}],
        get_collision_priority="1000 - rank",
        collision_test_props={"sizeScale": 2},
        **LETTERING,
    )


def mercator_y(lat: float) -> float:
    """Northing on a web map, in the units of longitude."""
    return math.degrees(math.asinh(math.tan(math.radians(lat))))


def latitude_at(northing: float) -> float:
    return math.degrees(math.atan(math.sinh(math.radians(northing))))


def _view(bounds: Box, width: int, height: int) -> pdk.ViewState:
    west, south, east, north = bounds
    low, high = mercator_y(south), mercator_y(north)
    pixels_per_degree = min(width / max(east - west, 1e-3), height / max(high - low, 1e-3))
    latitude = latitude_at((low + high) / 2)
    zoom = math.log2(pixels_per_degree * 360 / 512)
    return pdk.ViewState(longitude=(west + east) / 2, latitude=latitude, zoom=zoom, max_pitch=0)
