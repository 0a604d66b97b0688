"""The routes of lines from a map file, each with the attributes that say which line it is."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.gis.attributes import field, fields_of, parts_of
from wildfire.io.gis.crs import to_lonlat
from wildfire.io.gis.gis_files import Feature, Layer
from wildfire.io.gis.vector import read_layers
from wildfire.io.text import listed, quoted
from wildfire.model.study import ReadOptions

TOLERANCE_M = 20
METRES_PER_DEGREE = 111_700  # its most, so that a tolerance in degrees is never exceeded

_ID = "(i|id|no?|nr|nu|num|numb|number)?"  # shapefiles cut names at ten letters
_ROW = ("branchrow",)
_MAYBE_ROW = "branch(id|no|num|number)?"  # or a utility's own number, so the buses go first
_FROM = (f"(f|fr|from)(bus|node){_ID}|(bus|node){_ID}from|fromnum(ber)?|busnum", "from|bus0|ibus")
_TO = (f"(t|to)(bus|node){_ID}|(bus|node){_ID}to|tonum(ber)?|busnum1", "to|bus1|jbus")
_CIRCUIT = ("(line)?(circuit|ckt)(id|no|num|number)?",)
HOW_TO_NAME = "Give each route `branch_row`, or `from_bus` and `to_bus`, as numbered in the case."


@dataclass(frozen=True, eq=False)
class Route:
    branch_row: int | None  # from 1
    buses: tuple[int, int] | None  # by number, the lesser first
    circuit: str
    parts: tuple[Floats, ...]  # longitude and latitude, thinned


@dataclass(frozen=True, eq=False)
class RouteFile:
    where: str
    routes: list[Route]
    notes: tuple[str, ...]


def names_a_branch(feature: Feature) -> bool:
    return _identity(feature)[:2] != (None, None)


def read_routes(path: Path, options: ReadOptions) -> RouteFile:
    return routes_from(read_layers(path, options.encoding), options, path.name)


def routes_from(layers: list[Layer], options: ReadOptions, where: str) -> RouteFile:
    notes = [note for layer in layers for note in layer.notes]
    found: list[Route] = []
    for layer in layers:
        own, conversion = _layer_routes(layer, options, where)
        found += own
        notes += conversion
    features = [feature for layer in layers for feature in layer.features]
    if not found:
        raise InputError(f"{where}: no line among its {len(features):,} feature(s), so no route.")
    routes = [route for route in found if route.branch_row is not None or route.buses]
    if not routes:
        names = dict.fromkeys(quoted(key) for one in features[:100] for key in one.properties)
        raise InputError(
            f"{where}: its lines do not say which branches they are (attributes: "
            f"{listed(list(names)) or 'none'}). {HOW_TO_NAME}"
        )
    if nameless := len(found) - len(routes):
        notes.append(f"Skipped {nameless:,} line(s) that name no branch. {HOW_TO_NAME}")
    if other := len(features) - len(found):
        notes.append(f"Skipped {other:,} feature(s) that are not lines.")
    notes.append(f"Routes are thinned to within {TOLERANCE_M} m.")
    return RouteFile(where, routes, tuple(dict.fromkeys(notes)))


def _layer_routes(
    layer: Layer, options: ReadOptions, where: str
) -> tuple[list[Route], tuple[str, ...]]:
    drawn = [(f, parts) for f in layer.features if (parts := parts_of(f.shape, shapely.LineString))]
    if not drawn:
        return [], ()
    xy, part = shapely.get_coordinates(
        [line for _, lines in drawn for line in lines], return_index=True
    )
    if not np.isfinite(xy).all():
        raise InputError(f"{where}: some coordinates are not numbers. Export the file again.")
    lonlat, notes = to_lonlat(xy, layer.crs, options.crs, where)
    thinned = iter(_thinned(lonlat, part))
    routes = [
        Route(*_identity(feature), tuple(next(thinned) for _ in lines)) for feature, lines in drawn
    ]
    return routes, notes


def _thinned(lonlat: Floats, part: np.ndarray) -> list[Floats]:
    # Rounding to five decimals, which keeps saved runs small, takes up to 1 m of the tolerance.
    tolerance_deg = (TOLERANCE_M - 1) / METRES_PER_DEGREE
    lines = shapely.simplify(
        shapely.linestrings(lonlat, indices=part), tolerance_deg, preserve_topology=False
    )
    points = shapely.get_coordinates(lines).round(5)
    return np.split(points, np.cumsum(shapely.get_num_coordinates(lines))[:-1])


def _identity(feature: Feature) -> tuple[int | None, tuple[int, int] | None, str]:
    fields = fields_of(feature.properties)
    row, start, end = (_whole(field(fields, *names)) for names in (_ROW, _FROM, _TO))
    buses = None if start is None or end is None else (min(start, end), max(start, end))
    if row is None and buses is None:
        row = _whole(field(fields, _MAYBE_ROW))
    return row, buses, circuit_name(field(fields, *_CIRCUIT))


def circuit_name(text: str) -> str:
    return text.removesuffix(".0").lstrip("0").upper()


def _whole(text: str) -> int | None:
    number = re.fullmatch(r"([0-9]{1,15})(\.0*)?", text)
    return int(number[1]) if number else None
