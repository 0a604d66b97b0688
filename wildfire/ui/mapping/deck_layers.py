"""Overlays as pydeck layers.

Only deck.gl's plainest layers are used. Without a graphics card, as on a remote desktop, each
kind of layer takes a second or two to compile, and paths take four times as long as bare segments.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pydeck as pdk
import shapely
from pydeck.types import String

from wildfire.core.values import Floats
from wildfire.report import palette
from wildfire.report.overlay import Overlay, rgba
from wildfire.ui.mapping.overlay import Picture
from wildfire.ui.mapping.served import as_json, file_url

Rows = list[dict[str, Any]]

_DASHES = 120  # at most, along one line
_LEAST_DASH_DEG = 0.006
_INLINE_BYTES = 40_000


def shapes(layer_id: str, overlays: Sequence[Overlay]) -> list[pdk.Layer]:
    """Areas, strokes, dots and words. A click on one with a tip reports its `properties.id`."""
    drawn = [overlay for overlay in overlays if overlay.geometry and not overlay.text]
    layers = [words(f"{layer_id}-words", [_word(overlay) for overlay in overlays if overlay.text])]
    for pickable in (True, False):
        group = [overlay for overlay in drawn if bool(overlay.tip) == pickable]
        name = layer_id if pickable else f"{layer_id}-plain"
        points = [overlay for overlay in group if shapely.get_dimensions(overlay.geometry) == 0]
        layers += [
            areas(name, _data([o.feature() for o in group if o.fill]), pickable=pickable),
            segments(f"{name}-strokes", _data(stroke_rows(group)), pickable=pickable),
            dots(f"{name}-dots", _data([*_dot_rows(points)]), pickable=pickable),
        ]
    order = ["GeoJsonLayer", "LineLayer", "ScatterplotLayer", "TextLayer"]
    return sorted((layer for layer in layers if layer.data), key=lambda one: order.index(one.type))


def targets(layer_id: str, overlays: Sequence[Overlay]) -> pdk.Layer:
    """Areas, or wide strokes for thin lines, that are unseen until the pointer is over them."""
    unseen = {
        "pickable": True,
        "auto_highlight": True,
        "highlight_color": rgba(palette.PICKED, 0.25),
    }
    if any(overlay.fill for overlay in overlays):
        features = _data([overlay.feature() for overlay in overlays])
        return areas(layer_id, features, get_fill_color=[0, 0, 0, 0], **unseen)
    return segments(layer_id, _data(stroke_rows(overlays)), get_color=[0, 0, 0, 0], **unseen)


def areas(layer_id: str, features: str | Rows, **options: Any) -> pdk.Layer:
    style = {"get_fill_color": "properties.fill", "stroked": False}
    return pdk.Layer("GeoJsonLayer", features, id=layer_id, **style | options)


def segments(layer_id: str, rows: str | Rows, **options: Any) -> pdk.Layer:
    """Rows have two `ends`, a `colour` and a `width` in pixels."""
    style = {
        "get_source_position": "ends[0]",
        "get_target_position": "ends[1]",
        "get_color": "colour",
        "get_width": "width",
    }
    return pdk.Layer("LineLayer", rows, id=layer_id, **style | options)


def dots(layer_id: str, rows: str | Rows, **options: Any) -> pdk.Layer:
    """Rows have a place `at`, a `colour` and a `radius` in pixels."""
    style = {"get_position": "at", "get_fill_color": "colour", "get_radius": "radius"}
    pixels = String("pixels")
    return pdk.Layer("ScatterplotLayer", rows, id=layer_id, radius_units=pixels, **style | options)


def words(layer_id: str, rows: str | Rows, **options: Any) -> pdk.Layer:
    """Rows have a place `at`, a `text` and a `colour`."""
    style = {
        "get_position": "at",
        "get_text": "text",
        "get_color": "colour",
        "get_size": 14,
        "font_weight": 700,
        "font_family": String("Helvetica, Arial, sans-serif"),
        "character_set": String("auto"),
        "font_settings": {"fontSize": 26},  # glyphs drawn near their final size stay crisp
        "background": True,
        "background_border_radius": 3,
        "background_padding": [4, 1],
        "get_background_color": [255, 255, 255, 235],
    }
    return pdk.Layer("TextLayer", rows, id=layer_id, **style | options)


def picture(layer_id: str, image: Picture) -> pdk.Layer:
    layer = pdk.Layer(
        "BitmapLayer",
        id=layer_id,
        bounds=list(image.bounds),
        texture_parameters={"minFilter": "nearest", "magFilter": "nearest"},
    )
    layer.image = file_url(image.png, ".png")  # pydeck would take it for a local file
    return layer


def stroke_rows(overlays: Sequence[Overlay]) -> Rows:
    rows = []
    for overlay in overlays:
        dimensions = shapely.get_dimensions(overlay.geometry)
        if dimensions > 0 and overlay.width_px:
            style = {"colour": rgba(overlay.colour), "width": overlay.width_px, **_hover(overlay)}
            stroke = overlay.geometry.boundary if dimensions == 2 else overlay.geometry
            rows += [
                {"ends": ends, **style}
                for part in shapely.get_parts(stroke)
                for ends in _pairs(part, overlay.dashed).round(5).tolist()
            ]
    return rows


def _pairs(line: shapely.Geometry, dashed: bool) -> Floats:
    if dashed:
        dashes = int(np.clip(line.length / _LEAST_DASH_DEG / 2, 2, _DASHES))
        line = shapely.line_interpolate_point(line, np.linspace(0, 1, 2 * dashes), normalized=True)
    points = shapely.get_coordinates(line)
    return np.stack([points[:-1], points[1:]], axis=1)[:: 2 if dashed else 1]


def _dot_rows(overlays: Sequence[Overlay]) -> Iterator[dict[str, Any]]:
    for overlay in overlays:
        style = {"colour": rgba(overlay.colour), "radius": overlay.width_px, **_hover(overlay)}
        for at in shapely.get_coordinates(overlay.geometry).tolist():
            yield {"at": at, **style}


def _word(overlay: Overlay) -> dict[str, Any]:
    at = shapely.get_coordinates(overlay.geometry)[0].tolist()
    return {"at": at, "text": overlay.words["text"], "colour": rgba(overlay.colour)}


def _hover(overlay: Overlay) -> dict[str, Any]:
    return {"properties": overlay.words} if overlay.tip else {}


def _data(rows: Rows) -> str | Rows:
    """Streamlit's parser is slow, so the browser fetches anything large for itself."""
    content = as_json(rows)
    return file_url(content) if len(content) > _INLINE_BYTES else rows
