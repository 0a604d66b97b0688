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
from wildfire.io.gis.attributes import field, fields_of, parts_of
from wildfire.io.gis.crs import to_lonlat
from wildfire.io.gis.gis_files import Feature, Layer
from wildfire.io.tabular.dates import parse_moment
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
_TIME_FIELDS = (
    "perimeterd(ate(time)?)?|perdattime", "(poly)?datec(ur(r|ren|rent)?)?",
    "(poly)?polyg(ondatetime)?|datetime|timestamp|when", "date", "t|time",
)  # fmt: skip
_START_FIELDS = ("(attr)?firediscoverydate(time)?", "alarmdate|igdate|ignitiondate|startdate")
# Any other attribute that might tell fires or times apart.
_MAY_TELL_APART = re.compile("fire(?!.*(area|len|size))|incid|event|date|time|day|year")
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
    unread: dict[str, str]  # attributes that might name another fire or time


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
        found, conversion = _layer_outlines(layer, options, where)
        outlines += found
        notes += conversion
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
    outlines = [
        _outline(shape, feature.properties, layer.name, where)
        for shape, (feature, _) in zip(shapes, areas, strict=True)
    ]
    return [outline for outline in outlines if outline.shape.area > 0], notes


def _polygons(shape: shapely.Geometry | None) -> list[shapely.Polygon]:
    return parts_of(shape, shapely.Polygon)


def _closed(feature: Feature) -> Feature:
    lines = parts_of(feature.shape, shapely.LineString)
    rings = [line.coords for line in lines if line.is_closed and len(line.coords) > 3]
    areas = shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings])
    return replace(feature, shape=areas) if rings else feature


def _outline(
    shape: shapely.Geometry, properties: dict[str, Any], layer: str, where: str
) -> Outline:
    fields = fields_of(properties)
    observed, discovered = _observed(fields), _moment(field(fields, *_START_FIELDS))
    is_valid = shape.is_valid
    known = "|".join((*_NAME_FIELDS, *_ID_FIELDS, *_TIME_FIELDS * bool(observed)))
    return Outline(
        shape=shape if is_valid else _repaired(shape, where),
        fire=_fire_name(field(fields, *_NAME_FIELDS)),
        fire_id=field(fields, *_ID_FIELDS).removesuffix(".0"),
        label=field(fields, "name") or layer,
        observed=f"{observed:%Y-%m-%d %H:%M:%S}" if observed else "",
        ignition=_ignition(fields),
        discovered=discovered,
        repaired=not is_valid,
        unread={
            key: value
            for key, value in fields.items()
            if _MAY_TELL_APART.search(key) and not re.fullmatch(known, key)
        },
    )


def _observed(fields: dict[str, str]) -> datetime | None:
    moments = (_moment(field(fields, pattern)) for pattern in _TIME_FIELDS)
    moment = next(filter(None, moments), None)
    # GeoMAC's older files keep the time of day apart, as 2130.
    clock = re.fullmatch(r"([01]?\d|2[0-3]):?([0-5]\d)(:\d\d|\.0)?", fields.get("time", ""))
    if moment and clock and not (moment.hour or moment.minute):
        return moment.replace(hour=int(clock[1]), minute=int(clock[2]))
    return moment


def _fire_name(text: str) -> str:
    """`CA-LFD-PALISADES-N57B` (a flight), `PALISADES FIRE` and `Palisades` are one fire."""
    name = re.sub(r"^[A-Z]{2}-[A-Z]{3}-(.+?)(-N\w{2,5})?$", r"\1", text)
    return re.sub(r"(^| )fire$", "", name.lower()).title()


def _moment(text: str) -> datetime | None:
    moment = parse_moment(text, "month-first")
    return moment.astimezone(UTC) if moment and moment.tzinfo else moment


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
