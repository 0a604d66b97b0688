"""Shapefiles and GeoPackages, through GDAL.

GDAL picks its driver by content, and some drivers follow links. So it sees only a copy, alone in
a new folder under a fixed name, of a file that has been checked to be what it claims.
"""

import re
import shutil
import sqlite3
import struct
import tempfile
import warnings
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.io.text import quoted, read_bytes, read_text, require_file

SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
SQLITE_MARK = b"SQLite format 3\x00"
SIDECARS = (".shx", ".dbf", ".prj", ".cpg")

_VERTEX_BYTES = 32  # x, y, height and measure
_SPATIAL_INDEX = re.compile(
    r'create virtual table ("[^"]*"|\w+) using rtree\s?\([\w\s,"]*\)', re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Feature:
    shape: shapely.Geometry | None
    properties: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    crs: str | None  # as the file states it
    features: list[Feature]
    notes: tuple[str, ...] = ()


def read_shapefile(path: Path) -> Layer:
    _require_whole(path)
    parts = {
        file.suffix.lower(): file
        for file in sorted(path.parent.iterdir())
        if file.stem.lower() == path.stem.lower() and file.suffix.lower() in SIDECARS
    }
    with tempfile.TemporaryDirectory(prefix="wildfire-") as folder:
        copy = Path(shutil.copyfile(path, Path(folder, "layer.shp")))
        for suffix in parts.keys() - {".prj"}:
            require_file(parts[suffix])
            shutil.copyfile(parts[suffix], copy.with_suffix(suffix))
        (layer,) = _through_gdal(copy, path.name)
    absent = {
        ".shx": "There is no .shx file, so the index was rebuilt.",
        ".dbf": "There is no .dbf file, so the shapes have no names or dates.",
    }
    return replace(
        layer,
        name=path.stem,
        crs=read_text(parts[".prj"]).strip() or None if ".prj" in parts else None,
        notes=tuple(note for suffix, note in absent.items() if suffix not in parts),
    )


def read_geopackage(path: Path) -> list[Layer]:
    with tempfile.TemporaryDirectory(prefix="wildfire-") as folder:
        copy = Path(shutil.copyfile(path, Path(folder, "layers.gpkg")))
        _require_plain_tables(copy, path.name)
        return _through_gdal(copy, path.name)


def _require_whole(path: Path) -> None:
    head, size = read_bytes(path, 100), path.stat().st_size
    if len(head) < 100 or 2 * struct.unpack(">i", head[24:28])[0] > size:
        raise InputError(f"{path.name}: the shapefile is cut short. Copy or download it again.")
    if path.suffix.lower() == ".shx":
        raise InputError(f"{path.name}: this is one part of a shapefile. Give the .shp with it.")
    limits.require_at_most(size // _VERTEX_BYTES, limits.PERIMETER_VERTICES, "vertices", path.name)


def _require_plain_tables(path: Path, where: str) -> None:
    """A view runs a query of the author's choosing, and a virtual table can read other files."""
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro&immutable=1", uri=True)) as database:
            schema = database.execute("SELECT name, sql FROM sqlite_master").fetchall()
    except (sqlite3.Error, UnicodeError):
        schema = []
    for name, sql in schema:
        text = "" if sql is None else str(sql)
        is_plain = re.match(r"create (table|(unique )?index|trigger)\s|$", text, re.IGNORECASE)
        if not (is_plain or _SPATIAL_INDEX.fullmatch(text)):
            raise InputError(
                f"{where}: {quoted(name)} is a view or a virtual table, which is not read. "
                "Export the layer that you need to a new GeoPackage."
            )
    if "gpkg_contents" not in (name for name, _ in schema):
        raise InputError(f"{where}: not a GeoPackage, or a damaged one. Export it again.")


def _through_gdal(path: Path, where: str) -> list[Layer]:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": not path.with_suffix(".shx").exists()})
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(invalid="ignore"):
            names = [name for name, kind in pyogrio.list_layers(path) if kind]
            return [_layer(path, name) for name in names or [0]]
    except (DataSourceError, DataLayerError, shapely.errors.ShapelyError, ValueError, LookupError):
        raise InputError(f"{where}: the file is damaged or empty. Export it again.") from None


def _layer(path: Path, name: str | int) -> Layer:
    from pyogrio import raw

    meta, _, wkb, columns = raw.read(path, layer=name, force_2d=True, datetime_as_string=True)
    shapes = [] if wkb is None else shapely.from_wkb(wkb, on_invalid="fix")
    features = [
        Feature(
            shape, {key: column[row] for key, column in zip(meta["fields"], columns, strict=True)}
        )
        for row, shape in enumerate(shapes)
    ]
    stated = meta["crs"] if meta["crs"] and "undefined" not in meta["crs"][:40].lower() else None
    return Layer(str(name), stated, features)
