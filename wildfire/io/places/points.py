"""A table or a map of places, as one table with a point for each row."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.gis.crs import LONLAT, to_lonlat
from wildfire.io.gis.gis_files import Layer
from wildfire.io.gis.vector import read_layers
from wildfire.io.kinds import family_of
from wildfire.io.tabular.numbers import is_blank, read_numbers
from wildfire.io.tabular.sheets import Sheet, read_sheets
from wildfire.io.tabular.table import Layout, Table, find_table, words
from wildfire.io.text import listed, plain, quoted
from wildfire.model.study import ReadOptions

# The Census Bureau calls a block's interior point INTPTLAT and INTPTLON.
PLACE_ROLES = {
    "lat": (r"^lat(itude)?\b", r"\blat(itude)?\b", r"^intptlat", r"^((point )?y|northing)\b"),
    "lon": (
        r"^(lon|lng|long|longitude)\b",
        r"\b(lon|lng|longitude)\b",
        r"^intptlon",
        r"^((point )?x|easting)\b",
    ),
}
PLACE_NEEDS = {"the latitude": ("lat",), "the longitude": ("lon",)}

_NAMED_ROWS = 5


def read_points(path: Path, layout: Layout, options: ReadOptions) -> tuple[Table, Floats]:
    """The rows that have a place, and each one's longitude and latitude."""
    family = family_of(path)
    if family == "map":
        return points_from_layers(read_layers(path, options.encoding), layout, options, path.name)
    if family != "table":
        raise InputError(
            f"{path.name}: not a table or a map of {layout.kind}. Give a map of points, or a table "
            f"with columns such as `{layout.example}`."
        )
    _, table = find_table(read_sheets(path, options), [layout], path.name, options)
    return points_from_table(table)


def points_from_table(table: Table) -> tuple[Table, Floats]:
    in_degrees = "lat" in words(table.label("lat"))
    largest = 360 if in_degrees else np.inf
    xy = np.column_stack([read_numbers(table, role, largest) for role in ("lon", "lat")])
    table, xy = _placed(table, xy)
    beyond = (np.abs(xy) > (180, 90)).any(axis=1)
    if in_degrees and 0 < beyond.sum() <= len(xy) / 2:
        row = int(beyond.argmax())
        role = "lat" if abs(xy[row, 1]) > 90 else "lon"
        raise InputError(f"{table.cite(row, role)} is out of range for degrees. Correct it.")
    lonlat, notes = to_lonlat(xy, LONLAT, table.options.crs, table.where)
    return table.noting(*notes), lonlat


def points_from_layers(
    layers: list[Layer], layout: Layout, options: ReadOptions, where: str
) -> tuple[Table, Floats]:
    """An area, such as a building or a census block, counts at one point inside it."""
    table = _attribute_table(layers, layout, options, where)
    has_shapes = any(feature.shape for layer in layers for feature in layer.features)
    missing = [
        name for name in layout.missing(table.header) if not (has_shapes and name in PLACE_NEEDS)
    ]
    if missing:
        found = listed([quoted(name) for name in table.header]) or "no attributes"
        raise InputError(
            f"{where}: no attribute for {' or '.join(missing)}; its features have {found}. A map "
            f"of {layout.kind} needs names such as `{layout.example}`."
        )
    if not has_shapes:
        return points_from_table(table)
    places = []
    for layer in layers:
        xy = np.array([_point_in(feature.shape) for feature in layer.features]).reshape(-1, 2)
        known = np.isfinite(xy).all(axis=1) & xy.any(axis=1)
        if known.any():
            xy[known], notes = to_lonlat(xy[known], layer.crs, options.crs, where)
            table = table.noting(*notes)
        places.append(xy)
    return _placed(table, np.concatenate(places))


def _attribute_table(
    layers: list[Layer], layout: Layout, options: ReadOptions, where: str
) -> Table:
    """A role may go by another name in each layer, so each layer is matched by itself."""
    count = sum(len(layer.features) for layer in layers)
    limits.require_at_most(count, limits.TABLE_ROWS, "features", where)
    if count == 0:
        raise InputError(f"{where}: the map has no features. Export it again.")
    header: list[str] = []
    labels: dict[str, str] = {}
    values: list[dict[str, str]] = []
    for layer in layers:
        keys = list(dict.fromkeys(key for one in layer.features for key in one.properties))
        by_role = {role: keys[at] for role, at in layout.match(list(map(str, keys))).items()}
        header += map(str, keys)
        labels = by_role | labels
        values += [
            {role: _as_text(feature.properties.get(key)) for role, key in by_role.items()}
            for feature in layer.features
        ]
    header = list(dict.fromkeys([*labels.values(), *header]))
    rows = [(at, [row.get(role, "") for role in labels]) for at, row in enumerate(values, 1)]
    columns = {role: at for at, role in enumerate(labels)}
    notes = tuple(note for layer in layers for note in layer.notes)
    sheet = Sheet([], separator=",", row_word="feature")  # numbers in a map have a decimal point
    return Table(where, options, sheet, [], header, columns, rows, notes, {})


def _as_text(value: object) -> str:
    text = "" if value is None else plain(str(value)[:200])
    return "" if is_blank(text) else text


def _point_in(shape: shapely.Geometry | None) -> tuple[float, float]:
    if shape is None or shape.is_empty or not np.isfinite(shapely.get_coordinates(shape)).all():
        return np.nan, np.nan
    point = shape.point_on_surface()
    return point.x, point.y


def _placed(table: Table, xy: Floats) -> tuple[Table, Floats]:
    has_place = np.asarray(np.isfinite(xy).all(axis=1) & xy.any(axis=1))  # 0, 0 stands for unknown
    word = table.sheet.row_word
    if not has_place.any():
        raise InputError(f"{table.where}: no {word} has both a latitude and a longitude. Add them.")
    if lacking := [number for number, _ in table.only(~has_place).rows]:
        which = f"{word} {listed(lacking, _NAMED_ROWS)}"
        table = table.noting(f"Warning: {len(lacking):,} with no place were left out ({which}).")
    table = replace(table, notes=tuple(dict.fromkeys(table.notes)))
    return table.only(has_place), xy[has_place]
