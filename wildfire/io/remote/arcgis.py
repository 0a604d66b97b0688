"""ArcGIS servers, which report an error in the body of a reply whose status is 200."""

import re
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import shapely

from wildfire.io.gis.vector import is_cut_short
from wildfire.io.remote.web import DownloadError, Passing, Refused, Service, Web, json_object

_MOST_PAGES = 50


@dataclass(frozen=True, eq=False)
class Record:
    attributes: dict[str, Any]  # by their names in capitals, since servers differ in case
    shape: shapely.Geometry | None  # in longitude and latitude


def features(
    web: Web, service: Service, layer: str, query: dict[str, str], tries: int | None = None
) -> list[dict[str, Any]]:
    """Every page of a feature service's answer, as GeoJSON features in degrees."""
    found = _pages(web, service, f"{layer}/FeatureServer/0", {**query, "f": "geojson"}, tries)
    return [one for one in found if isinstance(one.get("properties"), dict)]


def records(web: Web, service: Service, layer: str, query: dict[str, str]) -> list[Record]:
    """Every page of the points or areas of the layer at this path, asked for in Esri's JSON."""
    try:
        return [
            Record(
                {name.upper(): value for name, value in one["attributes"].items()},
                _shape(one.get("geometry") or {}),
            )
            for one in _pages(web, service, layer, {**query, "f": "json"})
        ]
    except DownloadError:
        raise
    except (shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError):
        raise DownloadError(f"{service.name} sent features that cannot be read.") from None


def description(web: Web, service: Service, path: str) -> dict[str, Any]:
    """What a service or one of its layers says of itself."""
    return web.get(service, path, partial(_reply, service), {"f": "json"})


def require_no_error(reply: dict[str, Any], service: Service) -> None:
    if "error" not in reply:
        return
    error = reply["error"] if isinstance(reply["error"], dict) else {}
    cause = f"reported an error: {str(error.get('message') or 'no reason given')[:200]}".rstrip(".")
    asked = re.search(r"retry after (\d{1,6}) sec", str(error.get("details")), re.IGNORECASE)
    if asked or error.get("code") in (429, 500, 502, 503, 504):
        raise Passing(cause, float(asked[1]) if asked else 0.0)
    raise Refused(f"{service.name} {cause}.")


def _pages(
    web: Web, service: Service, layer: str, query: dict[str, str], tries: int | None = None
) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = []
    fixed = {"orderByFields": "OBJECTID", **query, "outSR": "4326"}
    for _ in range(_MOST_PAGES):
        paged = {**fixed, "resultOffset": str(len(found))}
        page = web.get(service, f"{layer}/query", partial(_page, service), paged, tries)
        found += page["features"]
        if not is_cut_short(page):
            return found
        if not page["features"]:
            break
    raise DownloadError(f"{service.name}'s list did not come to an end.")


def _reply(service: Service, body: bytes) -> dict[str, Any]:
    reply = json_object(body)
    require_no_error(reply, service)
    return reply


def _page(service: Service, body: bytes) -> dict[str, Any]:
    reply = _reply(service, body)
    found = reply.get("features")
    if not isinstance(found, list) or not all(isinstance(one, dict) for one in found):
        raise Passing("sent a reply with no list of features")
    return reply


def _shape(geometry: dict[str, Any]) -> shapely.Geometry | None:
    if "rings" in geometry:
        return _area([ring for ring in geometry["rings"] if len(ring) > 3])
    if geometry.get("x") in (None, "NaN"):
        return None
    return shapely.Point(geometry["x"], geometry["y"])


def _area(rings: list[list[list[float]]]) -> shapely.Geometry:
    """Clockwise rings are outlines. Each other ring is a hole in the least outline about it."""
    filled = np.array([shapely.Polygon([point[:2] for point in ring]) for ring in rings])
    is_hole = shapely.is_ccw(shapely.get_exterior_ring(filled))
    filled = shapely.make_valid(filled, method="structure", keep_collapsed=False)
    outlines, holes = filled[~is_hole], filled[is_hole]
    cut: list[list[shapely.Geometry]] = [[] for _ in outlines]
    tree = shapely.STRtree(outlines)
    for hole in holes:
        about = tree.query(hole.point_on_surface(), predicate="within")
        if larger := [index for index in about if outlines[index].area > hole.area]:
            cut[min(larger, key=lambda index: outlines[index].area)].append(hole)
    return shapely.union_all(shapely.difference(outlines, [shapely.union_all(own) for own in cut]))
