"""The National Weather Service's gridded forecast, which reaches about a week ahead."""

import re
from datetime import UTC, datetime
from typing import Any

from wildfire.core.geo import Box
from wildfire.io.remote.web import Passing, Refused, Service, Web, json_object
from wildfire.model.study import Place

NWS = Service("The National Weather Service", "WILDFIRE_NWS_URL", "https://api.weather.gov")
SUSTAINED = "windSpeed"

_CONTIGUOUS_STATES: Box = (-125.0, 24.5, -66.9, 49.4)


def serves(place: Place) -> bool:
    """Whether a forecast is to be expected there. Alaska's and Hawaii's are still asked for."""
    west, south, east, north = _CONTIGUOUS_STATES
    return west <= place.lon <= east and south <= place.lat <= north


def forecast(web: Web, place: Place) -> tuple[dict[str, Any], datetime]:
    """The forecast for the cell that holds this place, and when it was issued."""
    cell = web.get(NWS, f"points/{round(place.lat, 4)},{round(place.lon, 4)}", _cell)
    return web.get(NWS, cell, _forecast)


def _cell(body: bytes) -> str:
    """Only the path of the address that it gives, so that a mirror is not left."""
    point = json_object(body).get("properties")
    address = point.get("forecastGridData") if isinstance(point, dict) else None
    if not (found := re.search(r"gridpoints/\w+/\d+,\d+$", str(address))):
        raise Refused(f"{NWS.name} has no forecast for this place.")
    return found[0]


def _forecast(body: bytes) -> tuple[dict[str, Any], datetime]:
    reply = json_object(body)
    try:
        return reply, datetime.fromisoformat(reply["properties"]["updateTime"]).astimezone(UTC)
    except (LookupError, TypeError, ValueError):
        raise Passing("sent a forecast with no time of issue") from None
