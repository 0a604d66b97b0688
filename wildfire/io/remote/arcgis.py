"""ArcGIS servers, which report an error in the body of a reply whose status is 200."""

import re
from functools import partial
from typing import Any

from wildfire.io.gis.vector import is_cut_short
from wildfire.io.remote.web import DownloadError, Passing, Refused, Service, Web, json_object

_MOST_PAGES = 50


def features(
    web: Web, service: Service, layer: str, query: dict[str, str], tries: int | None = None
) -> list[dict[str, Any]]:
    """Every page of a layer's answer, as GeoJSON features in degrees."""
    found: list[dict[str, Any]] = []
    fixed = {"orderByFields": "OBJECTID", **query, "outSR": "4326", "f": "geojson"}
    for _ in range(_MOST_PAGES):
        paged = {**fixed, "resultOffset": str(len(found))}
        page = web.get(
            service, f"{layer}/FeatureServer/0/query", partial(_page, service), paged, tries
        )
        found += page["features"]
        if not is_cut_short(page):
            return [one for one in found if isinstance(one.get("properties"), dict)]
        if not page["features"]:
            break
    raise DownloadError(f"{service.name}'s list did not come to an end. Search for a longer name.")


def require_no_error(reply: dict[str, Any], service: Service) -> None:
    if "error" not in reply:
        return
    error = reply["error"] if isinstance(reply["error"], dict) else {}
    cause = f"reported an error: {str(error.get('message') or 'no reason given')[:200]}".rstrip(".")
    asked = re.search(r"retry after (\d{1,6}) sec", str(error.get("details")), re.IGNORECASE)
    if asked or error.get("code") in (429, 500, 502, 503, 504):
        raise Passing(cause, float(asked[1]) if asked else 0.0)
    raise Refused(f"{service.name} {cause}.")


def _page(service: Service, body: bytes) -> dict[str, Any]:
    reply = json_object(body)
    require_no_error(reply, service)
    found = reply.get("features")
    if not isinstance(found, list) or not all(isinstance(one, dict) for one in found):
        raise Passing("sent a reply with no list of features")
    return reply
