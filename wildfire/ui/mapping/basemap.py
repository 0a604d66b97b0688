"""Land, counties and place names from the bundled data, so that no map needs a network."""

import html
import os
from functools import cache, lru_cache

import numpy as np
import pydeck as pdk
import shapely
from numpy.typing import ArrayLike
from pydeck.types import String

from wildfire.california import bundled
from wildfire.core.geo import Box
from wildfire.core.values import Floats
from wildfire.report import palette
from wildfire.report.overlay import Overlay, rgba
from wildfire.ui.mapping import deck_layers
from wildfire.ui.mapping.served import as_json, file_url

CALIFORNIA: Box = (-124.5, 32.5, -114.1, 42.05)
_NATIONAL_MAP = "https://basemap.nationalmap.gov/arcgis/rest/services/USGSTopo/MapServer/tile"
_OWN_TILES = os.environ.get("WILDFIRE_TILES_URL")
TILES = {
    "url": _OWN_TILES or _NATIONAL_MAP + "/{z}/{y}/{x}",
    "attribution": html.escape(
        os.environ.get("WILDFIRE_TILES_CREDIT") or ("" if _OWN_TILES else "USGS The National Map")
    ),
}
WORLD_PX = 512  # the equator's length at deck.gl's zoom 0

# Beyond the neighbouring states, which would otherwise be drawn as sea.
_INLAND = shapely.box(-114, 32, -98, 49).union(shapely.box(-122, 42.5, -98, 49))
_NAME_PX = 12
_LETTER_PX, _GAP_PX, _ROW_PX = 6, 20, 20  # the room that a name takes
_STATEWIDE_ZOOM = 6.5
_STATEWIDE_POPULATION = 85_000
_MOST_NAMES = 120


def northing(lat: ArrayLike) -> Floats:
    """Height on a web map, in the units of longitude."""
    return np.degrees(np.arcsinh(np.tan(np.radians(lat))))


def latitude(height: ArrayLike) -> Floats:
    return np.degrees(np.arctan(np.sinh(np.radians(height))))


def tile_style() -> str:
    """The address of a style that puts the tiles under a pydeck map, paled so that lines show."""
    source = {"type": "raster", "tiles": [TILES["url"]], "tileSize": 256, "maxzoom": 16}
    layers = [
        {"id": "paper", "type": "background", "paint": {"background-color": palette.LAND}},
        {"id": "tiles", "type": "raster", "source": "tiles", "paint": {"raster-opacity": 0.6}},
    ]
    sources = {"tiles": {**source, "attribution": TILES["attribution"]}}
    return file_url(as_json({"version": 8, "sources": sources, "layers": layers}))


def land_layers(over_tiles: bool) -> list[pdk.Layer]:
    fill = [] if over_tiles else [deck_layers.areas("land", file_url(land()))]
    return [*fill, deck_layers.segments("borders", file_url(_border_rows()))]


def name_layers(lon: float, lat: float, zoom: float) -> list[pdk.Layer]:
    """Names that fit this view and shrink on zooming out. The state also gets a closer set."""
    closer = [3] if zoom < _STATEWIDE_ZOOM else []
    return [
        deck_layers.words(
            f"places-{level}",
            file_url(_name_rows(lon, lat, zoom, level)),
            get_size=_NAME_PX / 2 ** (zoom + level),
            size_units=String("common"),
            size_max_pixels=_NAME_PX,
            font_weight=400,
            get_color=rgba(palette.LABEL),
            background=not level,
            background_padding=[0, 0],
            get_background_color=rgba(palette.LAND, 0.6),
        )
        for level in (0, *closer)
    ]


@cache
def land() -> bytes:
    """GeoJSON areas."""
    outlines = bundled.outlines()
    fills = [(shape, palette.NEIGHBOUR) for shape in (_INLAND, *outlines.neighbours.values())]
    fills.append((outlines.state, palette.LAND))
    return as_json([Overlay(shape, colour, 0, fill=1).feature() for shape, colour in fills])


@cache
def borders() -> list[Overlay]:
    """A border that two counties share is drawn once."""
    outlines = bundled.outlines()
    inland = shapely.union_all(shapely.boundary([*outlines.counties.values()]))
    inland = shapely.line_merge(inland.difference(outlines.state.boundary)).simplify(0.002)
    return [Overlay(inland, palette.COUNTY, 1), Overlay(outlines.state.boundary, palette.COAST, 1)]


@cache
def places() -> bytes:
    """Every place, largest first."""
    return _places(list(range(len(bundled.places().name))))


@cache
def _border_rows() -> bytes:
    return as_json(deck_layers.stroke_rows(borders()))


@lru_cache(maxsize=32)
def _name_rows(lon: float, lat: float, zoom: float, level: int) -> bytes:
    shown = _fitting(lon, lat, zoom)
    if level:
        shown = _fitting(lon, lat, zoom + level, shown, reach_px=np.inf)[len(shown) :]
    return _places(shown)


def _fitting(
    lon: float, lat: float, zoom: float, first: list[int] | None = None, reach_px: float = 700
) -> list[int]:
    """The largest places near a view's centre whose names keep clear of each other."""
    lons, lats = bundled.places().lonlat.T
    degrees = np.column_stack([lons - lon, northing(lats) - northing(lat)])
    pixels = degrees * WORLD_PX * 2**zoom / 360
    room_px = np.array([len(name) * _LETTER_PX + _GAP_PX for name in bundled.places().name]) / 2
    row_px = _ROW_PX if zoom < _STATEWIDE_ZOOM else 2.5 * _ROW_PX  # close up, lines matter more
    shown = list(first or ())
    large = bundled.places().population >= (_STATEWIDE_POPULATION if zoom < _STATEWIDE_ZOOM else 0)
    for place in np.flatnonzero(large & (np.abs(pixels).max(axis=1) < reach_px)).tolist():
        across, up = np.abs(pixels[shown] - pixels[place]).T
        crowded = ((across < room_px[shown] + room_px[place]) & (up < row_px)).any()
        if not crowded and len(shown) < _MOST_NAMES:
            shown.append(place)
    return shown


def _places(numbers: list[int]) -> bytes:
    known = bundled.places()
    return as_json([{"text": known.name[n], "at": known.lonlat[n].tolist()} for n in numbers])
