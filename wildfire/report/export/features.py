"""A result as GeoJSON for a GIS: one file a layer, in longitude and latitude."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapely.geometry import mapping

from wildfire.fire.problem import Fire
from wildfire.fire.reach import burnt_fronts
from wildfire.model.results import Result
from wildfire.report import tables
from wildfire.report.text import wording

Feature = tuple[shapely.Geometry | None, dict[str, Any]]


def geojson_layers(result: Result) -> dict[str, bytes]:
    """Each layer that has any feature, by name."""
    layers = {
        "lines": _lines(result),
        "ignitions": _ignitions(result),
        "fire-paths": _paths(result),
        "burnt-fronts": _fronts(result),
        "load-lost": _load_lost(result),
        "fuel-regions": _regions(result),
        "perimeter": _perimeter(result),
    }
    found = {name: [*map(_as_json, features)] for name, features in layers.items()}
    return {
        name: json.dumps(
            {"type": "FeatureCollection", "name": name, "features": features}, allow_nan=False
        ).encode()
        for name, features in found.items()
        if features
    }


def _as_json(feature: Feature) -> dict[str, Any]:
    shape, properties = feature
    geometry = None if shape is None else mapping(shapely.orient_polygons(shape))
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _time(result: Result, period: int | None) -> str | None:
    return None if period is None else result.study.clock(period).isoformat()


def _fires(result: Result) -> dict[str, Fire]:
    exact = result.rothermel.worst if result.rothermel else None
    return {"worst case": result.worst.fire, **({"rothermel": exact} if exact else {})}


def _lines(result: Result) -> Iterator[Feature]:
    grid, outage_period = result.grid, result.worst.fire.outage_period
    for line, letter in wording.letters(result).items():
        properties = {
            "line": line,
            "letter": letter,
            "name": grid.line_name(line),
            "kv": float(grid.line_kv[grid.line_position[line]]),
            "no_sooner_than_hour": result.min_time[(line,)].earliest,
            "outage_hour": outage_period.get(line),
            "outage_time": _time(result, outage_period.get(line)),
        }
        yield shapely.LineString(grid.line_ends(line)), properties


def _ignitions(result: Result) -> Iterator[Feature]:
    for name, fire in _fires(result).items():
        point = shapely.Point(result.plane.to_lonlat(fire.ignition))
        yield point, {"fire": name, "study": result.study.name, "time": _time(result, 0)}


def _paths(result: Result) -> Iterator[Feature]:
    """One vertex an hour. A fire lit on a line has a path of no length, which is left out."""
    for name, fire in _fires(result).items():
        for line, hour in fire.outage_period.items():
            if hour:
                properties = {"fire": name, "line": line, "outage_hour": hour}
                yield shapely.LineString(result.plane.to_lonlat(fire.paths[line])), properties


def _fronts(result: Result) -> Iterator[Feature]:
    for hour, front in enumerate(burnt_fronts(result.problem, result.worst.fire)):
        if front.area:
            outline = result.plane.shape_to_lonlat(front.simplify(0.002))
            valid = shapely.make_valid(outline, method="structure", keep_collapsed=False)
            shape = shapely.MultiPolygon(list(shapely.get_parts(valid)))
            yield shape, {"hour": hour, "time": _time(result, hour)}


def _load_lost(result: Result) -> Iterator[Feature]:
    for hours in tables.blackouts_by_place(result, result.worst.fire):
        (first, place), shed_mw = hours[0], [dark.shed_mw for _, dark in hours]
        lonlat = result.grid.bus_lonlat[place.bus]
        properties = {
            "name": place.name,
            "cause": place.cause,
            "from_hour": first,
            "from_time": _time(result, first),
            "peak_mw": round(max(shed_mw), 2),
            "lost_mwh": round(sum(shed_mw), 2),
        }
        yield shapely.Point(lonlat) if np.isfinite(lonlat).all() else None, properties


def _regions(result: Result) -> Iterator[Feature]:
    for number, region in enumerate(result.problem.regions, 1):
        polygon = shapely.Polygon(result.plane.to_lonlat(region.vertices))
        yield polygon, {"region": number, "multiplier": round(float(region.multiplier), 4)}


def _perimeter(result: Result) -> Iterator[Feature]:
    for ring in result.perimeter:
        source = result.sources["perimeter"]
        yield shapely.Polygon(ring), {"provenance": source.provenance, "source": source.description}
