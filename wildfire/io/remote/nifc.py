"""Fire perimeters from the National Interagency Fire Center's ArcGIS services."""

import json
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io.gis.vector import is_cut_short
from wildfire.io.remote.web import DownloadError, Passing, Refused, Service, Web, json_object
from wildfire.io.tabular.dates import parse_moment
from wildfire.io.text import quoted

NIFC = Service(
    "NIFC",
    "WILDFIRE_NIFC_URL",
    "https://services3.arcgis.com/T4QMspbfLg3qTGWY/arcgis/rest/services",
)
PRESET_IDS = {
    "park": "2024-CABTU-013761",
    "palisades": "2025-CALFD-000738",
    "eaton": "2025-CALAC-009087",
}
FIRE_ID = re.compile(r"\d{4}-[A-Za-z0-9]{3,8}-[A-Za-z0-9]+")

_ALL = "WFIGS_Interagency_Perimeters"
_ACTIVE = "WFIGS_Interagency_Perimeters_Current"
_DAILY = "WFIGS_Daily_Perimeters_Public"
_LISTED_FIELDS = (
    "attr_UniqueFireIdentifier,poly_IncidentName,poly_GISAcres,attr_FireDiscoveryDateTime,"
    "attr_POOState,attr_POOCounty"
)
_MOST_PAGES = 50


@dataclass(frozen=True)
class Fire:
    id: str
    name: str
    acres: float | None
    discovered: datetime | None
    county: str
    state: str

    @property
    def label(self) -> str:
        """Enough to tell apart fires of one name."""
        parts = (
            self.name,
            ", ".join(filter(None, (self.county, self.state))),
            f"{self.discovered.astimezone(PACIFIC):%Y-%m-%d}" if self.discovered else "",
            f"{self.acres:,.0f} acres" if self.acres else "",
        )
        return " · ".join(filter(None, parts))

    def as_json(self) -> dict[str, Any]:
        return {**vars(self), "discovered": self.discovered and self.discovered.isoformat()}


def search(web: Web, name: str) -> list[Fire]:
    """Fires whose name holds these letters: California's first, then the largest."""
    letters = re.sub(r" FIRE$", "", " ".join(re.sub(r"[%\\]", " ", name).upper().split()))
    if not 2 <= len(letters) <= 60:
        raise InputError(f"{quoted(name)}: give 2 to 60 letters of a fire's name.")
    return _listed(web, _ALL, f"UPPER(poly_IncidentName) LIKE {_literal(f'%{letters}%')}")


def active(web: Web) -> list[Fire]:
    return _listed(web, _ACTIVE, "1=1")


def perimeter(web: Web, fire_id: str, progression: bool = False) -> bytes:
    """GeoJSON of the fire's latest perimeter, or of each day's."""
    query = {"where": f"attr_UniqueFireIdentifier={_literal(fire_id)}", "outFields": "*"}
    for layer in (_DAILY,) if progression else (_ALL, _ACTIVE):
        features = _features(web, layer, query)
        if any(feature.get("geometry") for feature in features):
            return json.dumps({"type": "FeatureCollection", "features": features}).encode()
    raise Refused(f"NIFC has no perimeter for the fire {quoted(fire_id)}.")


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _listed(web: Web, layer: str, where: str) -> list[Fire]:
    query = {"where": where, "outFields": _LISTED_FIELDS, "returnGeometry": "false"}
    records = [feature.get("properties") for feature in _features(web, layer, query)]
    fires = [_fire(record) for record in records if isinstance(record, dict)]
    largest = {fire.id: fire for fire in sorted(fires, key=lambda fire: fire.acres or 0) if fire.id}
    return sorted(largest.values(), key=lambda fire: (fire.state != "CA", -(fire.acres or 0)))


def _fire(record: dict[str, Any]) -> Fire:
    acres = record.get("poly_GISAcres")
    discovered = parse_moment(str(record.get("attr_FireDiscoveryDateTime")), "month-first")
    return Fire(
        id=str(record.get("attr_UniqueFireIdentifier") or ""),
        name=str(record.get("poly_IncidentName") or "Unnamed").strip().title(),
        acres=float(acres) if isinstance(acres, int | float) and 0 <= acres < 1e9 else None,
        discovered=discovered.astimezone(UTC) if discovered else None,
        county=str(record.get("attr_POOCounty") or ""),
        state=str(record.get("attr_POOState") or "").removeprefix("US-"),
    )


def _features(web: Web, layer: str, query: dict[str, str]) -> list[dict[str, Any]]:
    features: list[dict[str, Any]] = []
    fixed = {**query, "outSR": "4326", "f": "geojson", "orderByFields": "OBJECTID"}
    for _ in range(_MOST_PAGES):
        paged = {**fixed, "resultOffset": str(len(features))}
        page = web.get(NIFC, f"{layer}/FeatureServer/0/query", _page, paged)
        features += page["features"]
        if not is_cut_short(page):
            return features
        if not page["features"]:
            break
    raise DownloadError("NIFC's list did not come to an end. Search for a longer name.")


def _page(body: bytes) -> dict[str, Any]:
    """ArcGIS reports an error in the body of a reply whose status is 200."""
    reply = json_object(body)
    if "error" in reply:
        error = reply["error"] if isinstance(reply["error"], dict) else {}
        cause = f"reported an error: {str(error.get('message') or 'no reason given')[:200]}"
        if error.get("code") in (429, 500, 502, 503, 504):
            raise Passing(cause.rstrip("."))
        raise Refused(f"NIFC {cause.rstrip('.')}.")
    features = reply.get("features")
    if not isinstance(features, list) or not all(isinstance(one, dict) for one in features):
        raise Passing("sent a reply with no list of features")
    return reply
