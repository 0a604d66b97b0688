"""A map layer as GeoJSON, in longitude and latitude."""

import json
from collections.abc import Iterable
from typing import Any

import shapely
from shapely.geometry import mapping

from wildfire.report.section import Feature


def geojson_bytes(name: str, features: Iterable[Feature]) -> bytes:
    layer = {"type": "FeatureCollection", "name": name, "features": [*map(_as_json, features)]}
    return json.dumps(layer, allow_nan=False).encode()


def _as_json(feature: Feature) -> dict[str, Any]:
    shape, properties = feature
    geometry = None if shape is None else mapping(shapely.orient_polygons(shape))
    return {"type": "Feature", "properties": properties, "geometry": geometry}
