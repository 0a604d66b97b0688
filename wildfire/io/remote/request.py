"""What every client gives: a request for one study, and its answer."""

import csv
import io
import json
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import shapely

from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.web import Web
from wildfire.model.study import ReadOptions

T = TypeVar("T")


@dataclass(frozen=True)
class Download:
    name: str
    content: bytes = field(repr=False)
    credit: Credit


@dataclass(frozen=True)
class Answer:
    files: dict[str, Download]  # by role in a study's `files`
    missing: tuple[str, ...] = ()  # optional files that did not come; they are asked for next time


@dataclass(frozen=True)
class Request:
    key: str  # names the latest answer in the cache
    send: Callable[[Web], Answer]
    changes: bool = False  # the answer may be newer tomorrow, so it is always fetched


def read_reply(reader: Callable[[Path, ReadOptions], T], name: str, content: bytes) -> T:
    """Read a reply as a user's file of that name would be read."""
    with tempfile.TemporaryDirectory(prefix="wildfire-") as folder:
        Path(folder, name).write_bytes(content)
        return reader(Path(folder, name), ReadOptions())


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    table = io.StringIO()
    csv.writer(table).writerows([header, *rows])
    return table.getvalue().encode()


def as_geojson(
    features: Iterable[tuple[shapely.Geometry | None, dict[str, Any]]], **members: str
) -> bytes:
    """From each feature's shape and attributes."""
    listed = [
        {"type": "Feature", "properties": fields, "geometry": _geometry(shape)}
        for shape, fields in features
    ]
    return json.dumps({"type": "FeatureCollection", **members, "features": listed}).encode()


def _geometry(shape: shapely.Geometry | None) -> dict[str, Any] | None:
    return shape.__geo_interface__ if shape else None


def shape_of(feature: dict[str, Any]) -> shapely.Geometry | None:
    """A GeoJSON feature's geometry, made valid. None if it is missing, empty or malformed."""
    shape = shapely.from_geojson(json.dumps(feature.get("geometry")), on_invalid="ignore")
    return shapely.make_valid(shape) if shape else None
