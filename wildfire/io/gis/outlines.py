"""From a map file's features to valid polygons in degrees, each with its fire and its time."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
import pyproj
import shapely

from wildfire.core.errors import InputError
from wildfire.core.geo import ACRES_PER_SQUARE_MILE, METRES_PER_MILE
from wildfire.core.values import Floats
from wildfire.io.gis.attributes import field, fields_of, parts_of
from wildfire.io.gis.crs import to_lonlat
from wildfire.io.gis.gis_files import Feature, Layer
from wildfire.io.gis.outline_times import TIME_FIELDS, OutlineTimes, moment_of, times_of
from wildfire.io.gis.stamps import stamped
from wildfire.model.study import ReadOptions

# Fields of NIFC, FIRIS, CAL FIRE, MTBS, FEDS and GeoMAC files, best first.
# Shapefiles cut names short.
_NAME_FIELDS = (
    "(poly|attr)?(incidentna(me?)?|incid(name)?)", "mission", "firename|fire|incident",
    r"\w*(fire|incident|event)(name|nm)",
)  # fmt: skip
_ID_FIELDS = (
    "(attr)?uniquefire(identifier)?|attruniqu|uniqfireid", "eventid|mtbsid", "fireid", "mergeid",
    "(fire)?year",
)  # fmt: skip
_START_FIELDS = ("(attr)?firediscoverydate(time)?", "alarmdate|igdate|ignitiondate|startdate")
# Any other attribute that might tell fires or times apart.
_MAY_TELL_APART = re.compile(
    "fire(?!.*(area|len|size))|incid|event|date|time|day|year|hour|elapsed"
)
_VOLTAGE = r"\w*(volt\w*|kv)"
_MOST_CROSSINGS = 20_000


@dataclass(frozen=True, eq=False)
class Outline:
    shape: shapely.Geometry
    fire: str  # "" if no field names a fire
    fire_id: str
    label: str  # the feature's or its layer's name, which need not be a fire's
    times: OutlineTimes
    ignition: tuple[float, float] | None  # longitude, latitude
    discovered: datetime | None
    repaired: bool
    unread: dict[str, str]  # attributes that might name another fire or time

    @property
    def observed(self) -> str:
        """Sorts by time; "" if unknown."""
        return f"{self.times.listed:%Y-%m-%d %H:%M:%S}" if self.times.listed else ""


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
    if not any(_polygons(feature.shape) for feature in features) and are_rings(features):
        layers = [replace(layer, features=list(map(_closed, layer.features))) for layer in layers]
        notes.append("The file has no polygons, so its closed lines are taken as the outline.")
    outlines: list[Outline] = []
    for layer in layers:
        found, conversion = _layer_outlines(layer, options, where)
        outlines += found
        notes += conversion
    if not outlines:
        raise InputError(
            f"{where}: no polygon among its {len(features):,} feature(s). A perimeter is an area, "
            f"not points or open lines. {' '.join(notes)}".strip()
        )
    empty = sum(feature.shape is None or feature.shape.is_empty for feature in features)
    notes += [f"Skipped {empty:,} feature(s) with no geometry."] if empty else []
    other = len(features) - len(outlines) - empty
    notes += [f"Skipped {other:,} feature(s) with no area, such as points."] if other else []
    return outlines, tuple(dict.fromkeys(notes))


def _layer_outlines(
    layer: Layer, options: ReadOptions, where: str
) -> tuple[list[Outline], tuple[str, ...]]:
    areas = [(feature, parts) for feature in layer.features if (parts := _polygons(feature.shape))]
    if not areas:
        return [], ()
    shapes = shapely.force_2d([shapely.MultiPolygon(parts) for _, parts in areas])
    xy = shapely.get_coordinates(shapes)
    if not np.isfinite(xy).all():
        raise InputError(f"{where}: some coordinates are not numbers. Export the file again.")
    lonlat, notes = to_lonlat(xy, layer.crs, options.crs, where)
    shapes = shapely.set_coordinates(shapes, lonlat)
    attributes = [fields_of(feature.properties) for feature, _ in areas]
    attributes, timing = stamped(attributes, list(shapes), options, where)
    notes += timing
    outlines = [
        _outline(shape, fields, layer.name, where)
        for shape, fields in zip(shapes, attributes, strict=True)
    ]
    return [outline for outline in _timed(outlines, attributes) if outline.shape.area > 0], notes


def _timed(outlines: list[Outline], attributes: list[dict[str, str]]) -> list[Outline]:
    """An outline's time depends on the other outlines of its fire."""
    by_fire = defaultdict(list)
    for index, outline in enumerate(outlines):
        by_fire[outline.fire, outline.fire_id].append(index)
    timed = list(outlines)
    for indices in by_fire.values():
        found = times_of([outlines[at].shape for at in indices], [attributes[at] for at in indices])
        for index, times in zip(indices, found, strict=True):
            unread = _unread(attributes[index], is_timed=times.listed is not None)
            timed[index] = replace(outlines[index], times=times, unread=unread)
    return timed


def _unread(fields: dict[str, str], is_timed: bool) -> dict[str, str]:
    known = "|".join((*_NAME_FIELDS, *_ID_FIELDS, *(TIME_FIELDS if is_timed else ())))
    return {
        key: value
        for key, value in fields.items()
        if _MAY_TELL_APART.search(key) and not re.fullmatch(known, key)
    }


def _polygons(shape: shapely.Geometry | None) -> list[shapely.Polygon]:
    return parts_of(shape, shapely.Polygon)


def are_rings(features: list[Feature]) -> bool:
    """Whether lines stand for outlines. A loop here and there among power lines does not."""
    lines = [line for one in features for line in parts_of(one.shape, shapely.LineString)]
    if any(field(fields_of(one.properties), _VOLTAGE) for one in features[:100]):
        return False
    closed = [line for line in lines if line.is_closed]
    return sum(line.length for line in closed) > sum(line.length for line in lines) / 2


def _closed(feature: Feature) -> Feature:
    lines = parts_of(feature.shape, shapely.LineString)
    rings = [line.coords for line in lines if line.is_closed and len(line.coords) > 3]
    areas = shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings])
    return replace(feature, shape=areas) if rings else feature


def _outline(shape: shapely.Geometry, fields: dict[str, str], layer: str, where: str) -> Outline:
    """With no time yet."""
    is_valid = shape.is_valid
    return Outline(
        shape=shape if is_valid else _repaired(shape, where),
        fire=_fire_name(field(fields, *_NAME_FIELDS)),
        fire_id=field(fields, *_ID_FIELDS).removesuffix(".0"),
        label=field(fields, "name") or layer,
        times=OutlineTimes(),
        ignition=_ignition(fields),
        discovered=moment_of(field(fields, *_START_FIELDS)),
        repaired=not is_valid,
        unread={},
    )


def _fire_name(text: str) -> str:
    """`CA-LFD-PALISADES-N57B` (a flight), `PALISADES FIRE` and `Palisades` are one fire."""
    name = re.sub(r"^[A-Z]{2}-[A-Z]{3}-(.+?)(-N\w{2,5})?$", r"\1", text)
    return re.sub(r"(^| )fire$", "", name.lower()).title()


def _ignition(fields: dict[str, str]) -> tuple[float, float] | None:
    try:
        lon, lat = (float(field(fields, f"(attr)?initial{axis}itude")) for axis in ("long", "lat"))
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
