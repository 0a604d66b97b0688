"""From a map file's features to valid polygons in degrees, each with its fire and its time."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pyproj
import shapely

from wildfire.core.errors import InputError
from wildfire.core.geo import ACRES_PER_SQUARE_MILE, METRES_PER_MILE
from wildfire.core.values import Floats
from wildfire.io.gis.crs import to_lonlat
from wildfire.io.gis.gis_files import Feature, Layer
from wildfire.io.tabular.dates import parse_moment
from wildfire.io.text import plain
from wildfire.model.study import ReadOptions

# Fields of NIFC, FIRIS, CAL FIRE and GeoMAC files, best first. Shapefiles cut names short.
_NAME_FIELDS = (r"(poly|attr)?(incidentna(me)?|incid)", "mission", r"firename|fire|incident")
_TIME_FIELDS = (r"(poly)?datec(urrent|urren)?", r"perimeterdatetime|perdattime|datetime|when|date")
_MOST_CROSSINGS = 20_000


@dataclass(frozen=True, eq=False)
class Outline:
    shape: shapely.Geometry
    fire: str  # "" if no field names a fire
    fire_id: str
    label: str  # the feature's or its layer's name, which need not be a fire's
    observed: str  # sorts by time; "" if unknown
    ignition: tuple[float, float] | None  # longitude, latitude
    discovered: datetime | None
    repaired: bool


def acres(shape: shapely.Geometry) -> float:
    """The area on the ellipsoid of a shape in degrees."""
    area_m2, _ = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(shapely.orient_polygons(shape))
    return area_m2 / METRES_PER_MILE**2 * ACRES_PER_SQUARE_MILE


def outlines_of(
    layers: list[Layer], options: ReadOptions, where: str
) -> tuple[list[Outline], tuple[str, ...]]:
    """Every area in every layer, and notes on what was left out or converted."""
    notes = [note for layer in layers for note in layer.notes]
    features = [feature for layer in layers for feature in layer.features]
    if not any(_polygons(feature.shape) for feature in features):
        layers = [replace(layer, features=list(map(_closed, layer.features))) for layer in layers]
        notes.append("The file has no polygons, so its closed lines are taken as the outline.")
    outlines: list[Outline] = []
    for layer in layers:
        found, system = _layer_outlines(layer, options, where)
        outlines += found
        notes += [f"Converted to degrees from {system}."] if system else []
    if not outlines:
        raise InputError(
            f"{where}: no polygon among its {len(features):,} feature(s). A perimeter is an area, "
            f"not points or open lines. {' '.join(notes[:-1])}".strip()
        )
    empty = sum(feature.shape is None or feature.shape.is_empty for feature in features)
    notes += [f"Skipped {empty:,} feature(s) with no geometry."] if empty else []
    other = len(features) - len(outlines) - empty
    notes += [f"Skipped {other:,} feature(s) with no area, such as points."] if other else []
    return outlines, tuple(dict.fromkeys(notes))


def _layer_outlines(
    layer: Layer, options: ReadOptions, where: str
) -> tuple[list[Outline], str | None]:
    areas = [(feature, parts) for feature in layer.features if (parts := _polygons(feature.shape))]
    if not areas:
        return [], None
    shapes = shapely.force_2d([shapely.MultiPolygon(parts) for _, parts in areas])
    xy = shapely.get_coordinates(shapes)
    if not np.isfinite(xy).all():
        raise InputError(f"{where}: some coordinates are not numbers. Export the file again.")
    lonlat, system = to_lonlat(xy, layer.crs, options.crs, where)
    shapes = shapely.set_coordinates(shapes, lonlat)
    outlines = [
        _outline(shape, feature.properties, layer.name, where)
        for shape, (feature, _) in zip(shapes, areas, strict=True)
    ]
    return [outline for outline in outlines if outline.shape.area > 0], system


def _parts(shape: shapely.Geometry | None) -> list[shapely.Geometry]:
    if shape is None or shape.is_empty:
        return []
    if not hasattr(shape, "geoms"):
        return [shape]
    return [part for child in shapely.get_parts(shape) for part in _parts(child)]


def _polygons(shape: shapely.Geometry | None) -> list[shapely.Polygon]:
    return [part for part in _parts(shape) if isinstance(part, shapely.Polygon)]


def _closed(feature: Feature) -> Feature:
    lines = [part for part in _parts(feature.shape) if isinstance(part, shapely.LineString)]
    rings = [line.coords for line in lines if line.is_closed and len(line.coords) > 3]
    areas = shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings])
    return replace(feature, shape=areas) if rings else feature


def _outline(
    shape: shapely.Geometry, properties: dict[str, Any], layer: str, where: str
) -> Outline:
    fields = {
        re.sub("[^a-z]", "", str(key).lower()): plain(str(value)[:200])
        for key, value in properties.items()
        if str(value).strip().lower() not in ("", "none", "nan", "na", "null", "<null>")
    }
    observed = _moment(_field(fields, *_TIME_FIELDS))
    is_valid = shape.is_valid
    return Outline(
        shape=shape if is_valid else _repaired(shape, where),
        fire=_fire_name(_field(fields, *_NAME_FIELDS)),
        fire_id=_field(fields, "(attr)?uniquefireidentifier|attruniqu", "(fire)?year"),
        label=_field(fields, "name") or layer,
        observed=f"{observed:%Y-%m-%d %H:%M:%S}" if observed else "",
        ignition=_ignition(fields),
        discovered=_moment(_field(fields, "(attr)?firediscoverydate(time)?", "alarmdate")),
        repaired=not is_valid,
    )


def _field(fields: dict[str, str], *patterns: str) -> str:
    hits = (fields[key] for pattern in patterns for key in fields if re.fullmatch(pattern, key))
    return next(hits, "")


def _fire_name(text: str) -> str:
    """`CA-LFD-PALISADES-N57B` (a flight), `PALISADES FIRE` and `Palisades` are one fire."""
    name = re.sub(r"^[A-Z]{2}-[A-Z]{3}-(.+?)(-N\w{2,5})?$", r"\1", text)
    return re.sub(r"(^| )fire$", "", name.lower()).title()


def _moment(text: str) -> datetime | None:
    moment = parse_moment(text, "month-first")
    return moment.astimezone(UTC) if moment and moment.tzinfo else moment


def _ignition(fields: dict[str, str]) -> tuple[float, float] | None:
    try:
        lon, lat = (float(_field(fields, f"(attr)?initial{axis}itude")) for axis in ("long", "lat"))
    except ValueError:
        return None
    return (lon, lat) if abs(lon) <= 180 and abs(lat) <= 90 else None


def _repaired(shape: shapely.Geometry, where: str) -> shapely.Geometry:
    """By its linework, which sorts outlines from holes however the file listed them."""
    if _crossings(shape) > _MOST_CROSSINGS:
        raise InputError(
            f"{where}: an outline crosses itself more than {_MOST_CROSSINGS:,} times, so its "
            "points are probably out of order. Repair it in a GIS."
        )
    try:
        return shapely.union_all(_polygons(shapely.make_valid(shape)) + _overlaps(shape))
    except shapely.errors.GEOSException:
        raise InputError(f"{where}: an outline is beyond repair. Mend it in a GIS.") from None


def _overlaps(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """Ground that two parts share, which repair would cancel. A part within another is a hole."""
    parts = shapely.make_valid(shapely.get_parts(shape), method="structure", keep_collapsed=False)
    first, second = shapely.STRtree(parts).query(parts, predicate="intersects")
    first, second = parts[first[first < second]], parts[second[first < second]]
    shared = shapely.intersection(first, second)
    partly = shapely.area(shared) < 0.99 * np.minimum(shapely.area(first), shapely.area(second))
    return [polygon for overlap in shared[partly] for polygon in _polygons(overlap)]


def _crossings(shape: shapely.Geometry) -> float:
    """Estimated from a sample of edges, since repair takes time for every crossing."""
    rings = shapely.get_rings(shapely.get_parts(shape))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    ends: Floats = np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]
    edges = shapely.linestrings(ends)
    tree, sample = shapely.STRtree(edges), edges[:: max(1, len(edges) // 500)]
    estimate = 0.0
    for edge in sample:
        estimate += len(tree.query(edge, predicate="crosses")) * len(edges) / len(sample) / 2
        if estimate > _MOST_CROSSINGS:
            break
    return estimate
