"""A result as GeoJSON for a GIS: one file a layer, in longitude and latitude."""

import json
from collections.abc import Iterator
from typing import Any

import shapely
from shapely.geometry import mapping

from wildfire.analyses.threat import layers as landscape_features
from wildfire.model.results import Result, SpreadResult
from wildfire.paper.fire.problem import Fire
from wildfire.paper.fire.reach import burnt_fronts
from wildfire.report import routes, tables
from wildfire.report.export.feature import Feature, load_lost
from wildfire.report.text import wording


def named_layers(result: SpreadResult) -> dict[str, list[Feature]]:
    """Each layer that has any feature, by name."""
    layers = landscape_features.layers(result) if result.whole_grid else {}
    if isinstance(result, Result) and not result.study.already_burning:
        layers |= {
            "lines": _lines(result),
            "ignitions": _ignitions(result),
            "fire-paths": _paths(result),
            "burnt-fronts": _fronts(result),
            "load-lost": load_lost(result, tables.recourse_by_hour(result, result.worst.fire)),
            "fuel-regions": _regions(result),
        }
    layers["perimeter"] = _perimeter(result)
    return {name: found for name, features in layers.items() if (found := list(features))}


def geojson_layers(result: SpreadResult) -> dict[str, bytes]:
    return {
        name: json.dumps(
            {"type": "FeatureCollection", "name": name, "features": [*map(_as_json, features)]},
            allow_nan=False,
        ).encode()
        for name, features in named_layers(result).items()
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
        yield routes.shape(grid, line), properties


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


def _regions(result: Result) -> Iterator[Feature]:
    for number, region in enumerate(result.problem.regions, 1):
        polygon = shapely.Polygon(result.plane.to_lonlat(region.vertices))
        yield polygon, {"region": number, "multiplier": round(float(region.multiplier), 4)}


def _perimeter(result: SpreadResult) -> Iterator[Feature]:
    for ring in result.perimeter:
        source = result.sources["perimeter"]
        yield shapely.Polygon(ring), {"provenance": source.provenance, "source": source.description}
