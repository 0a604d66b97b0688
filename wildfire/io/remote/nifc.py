"""Fire perimeters from the National Interagency Fire Center's ArcGIS services."""

import json
import logging
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

import shapely

from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io.gis.outline_times import OutlineTimes, in_utc
from wildfire.io.remote import arcgis, clock, downloads, nifc_times
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.request import Answer, Download, Request, shape_of
from wildfire.io.remote.web import DownloadError, NothingFound, Service, Web
from wildfire.io.store.uploads import safe_name
from wildfire.io.tabular.dates import parse_moment
from wildfire.io.text import listed, quoted
from wildfire.model.study import Study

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
LEAST_UNMAPPED_ACRES = 10  # dispatchers report hundreds of smaller fires, which are soon out
FIRE_ID = re.compile(r"\d{4}-[A-Za-z0-9]{3,8}-[A-Za-z0-9]+")
COVERAGE = "NIFC's layers cover 2000 to 2019, part of 2020, and every mapped fire from about 2021."

_ALL = "WFIGS_Interagency_Perimeters"
_ACTIVE = "WFIGS_Interagency_Perimeters_Current"
_INCIDENTS = "WFIGS_Incident_Locations_Current"
_DAILY = "WFIGS_Daily_Perimeters_Public"
_GEOMAC = {year: f"Historic_Geomac_Perimeters_{year}" for year in range(2000, 2019)} | {
    2019: "Historic_GeoMAC_Perimeters_2019"
}
_LISTED_FIELDS = (
    "attr_UniqueFireIdentifier,poly_IncidentName,poly_GISAcres,attr_FireDiscoveryDateTime,"
    "attr_POOState,attr_POOCounty,attr_PercentContained,attr_InitialLongitude,attr_InitialLatitude"
)
_INCIDENT_FIELDS = (
    "UniqueFireIdentifier,IncidentName,IncidentSize,FireDiscoveryDateTime,POOState,POOCounty,"
    "PercentContained"
)
_GEOMAC_FIELDS = "uniquefireidentifier,incidentname,gisacres,perimeterdatetime"
_WILDFIRES = "IncidentTypeCategory IN ('WF','CX')"  # fires and complexes, not prescribed burns
# How far a vertex may be moved, in degrees: about 10 m, and 200 m for a map of the whole state.
_STUDY_OFFSET, _MAP_OFFSET = "0.0001", "0.002"
_LAYERS_AT_ONCE = 4


@dataclass(frozen=True)
class Fire:
    id: str
    name: str
    acres: float | None
    discovered: datetime | None  # before 2020, when it was first mapped
    county: str
    state: str
    percent_contained: float | None = None
    outline: shapely.Geometry | None = field(default=None, compare=False)  # if it is burning
    origin: tuple[float, float] | None = None  # longitude and latitude, if they are reported
    is_burning: bool = False

    @property
    def facts(self) -> str:
        """Enough to tell apart fires of one name."""
        parts = (
            ", ".join(filter(None, (self.county, self.state))),
            f"{self.discovered.astimezone(PACIFIC):%Y-%m-%d}" if self.discovered else "",
            f"{self.acres:,.0f} acres" if self.acres else "",
            f"{self.percent_contained:.0f}% contained"
            if self.is_burning and self.percent_contained is not None
            else "",
            "no outline yet" if self.is_burning and self.outline is None else "",
        )
        return " · ".join(filter(None, parts))

    @property
    def label(self) -> str:
        return " · ".join(filter(None, (self.name, self.facts)))

    def as_json(self) -> dict[str, Any]:
        values = {key: value for key, value in vars(self).items() if key != "outline"}
        values |= {"has_outline": self.outline is not None} if self.is_burning else {}
        return {**values, "discovered": self.discovered and self.discovered.isoformat()}


def search(web: Web, name: str) -> list[Fire]:
    """Fires whose name holds these letters: California's first, then the largest."""
    letters = re.sub(r" FIRE$", "", " ".join(re.sub(r"[%\\]", " ", name).upper().split()))
    if not 2 <= len(letters) <= 60:
        raise InputError(f"{quoted(name)}: give 2 to 60 letters of a fire's name.")
    like = f"LIKE {_literal(f'%{letters}%')}"
    query = {"where": f"UPPER(poly_IncidentName) {like}", "outFields": _LISTED_FIELDS}
    recent = arcgis.features(web, NIFC, _ALL, {**query, "returnGeometry": "false"})
    return _ranked([*map(_fire, recent), *_before_2020(web, f"UPPER(incidentname) {like}")])


def active(web: Web) -> list[Fire]:
    """The wildfires that are burning, each with a rough outline if it has been mapped."""
    where = f"attr_{_WILDFIRES}"
    query = {"where": where, "outFields": _LISTED_FIELDS, "maxAllowableOffset": _MAP_OFFSET}
    mapped = [_fire(feature) for feature in arcgis.features(web, NIFC, _ACTIVE, query)]
    outlined = {fire.id for fire in mapped if fire.outline}
    reported = [fire for fire in _reported(web) if fire.id not in outlined]
    mapped = [fire for fire in mapped if fire.outline or fire.id not in outlined]
    return [replace(fire, is_burning=True) for fire in _ranked([*mapped, *reported])]


def _reported(web: Web) -> list[Fire]:
    """A fire is reported as a point hours before it is mapped."""
    query = {"where": _WILDFIRES, "outFields": _INCIDENT_FIELDS}
    try:
        incidents = arcgis.features(web, NIFC, _INCIDENTS, query, tries=1)
    except DownloadError as error:
        message = "Fires that have no outline yet may be missing from the list. %s"
        logging.getLogger("wildfire").warning(message, error)
        return []
    fires = []
    for incident in incidents:
        record = {f"attr_{name}": value for name, value in incident["properties"].items()}
        record["poly_IncidentName"] = record.get("attr_IncidentName")
        record["poly_GISAcres"] = record.get("attr_IncidentSize")
        point = shape_of(incident)
        origin = (point.x, point.y) if isinstance(point, shapely.Point) else None
        fires.append(replace(_fire({"properties": record}), origin=origin))
    return [fire for fire in fires if (fire.acres or 0) >= LEAST_UNMAPPED_ACRES]


def request(study: Study) -> Request:
    if study.preset is None:
        raise InputError("This study is not of a bundled fire. Find its perimeter by name.")
    return replace(fire_request(PRESET_IDS[study.preset]), changes=False)


def fire_request(fire_id: str, progression: bool = False, burning: bool = False) -> Request:
    """The fire's latest perimeter, or each day's."""
    year = int(fire_id[:4]) if fire_id[:4].isdecimal() else 0
    layers = [_DAILY] if progression else [_ACTIVE, _ALL] if burning else [_ALL, _ACTIVE]
    if year in _GEOMAC:
        layers.insert(0, _GEOMAC[year])
    key = f"NIFC {fire_id} {progression}"

    def send(web: Web) -> Answer:
        for layer in layers:
            if not (features := _perimeters(web, layer, fire_id)):
                continue
            if burning:
                features = nifc_times.as_burning(features, partial(_history, web, fire_id, key))
            else:
                features = nifc_times.as_past(features)
            content = json.dumps({"type": "FeatureCollection", "features": features}).encode()
            name = safe_name(f"nifc-{fire_id}.geojson")
            return Answer({"perimeter": Download(name, content, _credit(fire_id, layer, features))})
        hint = " Its daily layer has few fires before 2023." if progression else ""
        raise NothingFound(f"NIFC has no perimeter for the fire {quoted(fire_id)}.{hint}")

    return Request(key, send, changes=True)


def _perimeters(
    web: Web, layer: str, fire_id: str, tries: int | None = None
) -> list[dict[str, Any]]:
    key = "uniquefireidentifier" if layer in _GEOMAC.values() else "attr_UniqueFireIdentifier"
    query = {
        "where": f"{key}={_literal(fire_id)}",
        "outFields": "*",
        "maxAllowableOffset": _STUDY_OFFSET,
        **({"orderByFields": "BurnPeriod,OBJECTID"} if layer == _DAILY else {}),
    }
    return [one for one in arcgis.features(web, NIFC, layer, query, tries) if one.get("geometry")]


def _history(web: Web, fire_id: str, key: str) -> list[dict[str, Any]]:
    """The fire's outlines in the last download and in the daily layer, as far as they come."""
    earlier = []
    if path := downloads.kept(key).get("perimeter"):
        earlier += json.loads(path.read_bytes())["features"]
    with suppress(DownloadError):  # without them the outline is only taken to be older
        earlier += _perimeters(web, _DAILY, fire_id, tries=1)
    return earlier


def _credit(fire_id: str, layer: str, features: list[dict[str, Any]]) -> Credit:
    dated = [(in_utc(one.listed), one) for one in nifc_times.times(features) if one.listed]
    days = sorted({clock.day_of(moment) for moment, _ in dated})
    issued, last = max(dated, key=lambda pair: pair[0], default=(None, OutlineTimes()))
    notes = []
    if len(days) > 1 or (days and layer == _DAILY):
        span = (days[-1] - days[0]).days + 1
        notes.append(f"NIFC has outlines for {len(days)} of the {span} days from {days[0]}.")
    if layer in _GEOMAC.values():
        notes.append("GeoMAC gives no time or place of ignition; its first outline stands in.")
    archive = "GeoMAC" if layer in _GEOMAC.values() else "WFIGS"
    return Credit(
        credit=f"NIFC's {archive} perimeter of fire {fire_id}, {nifc_times.in_words(last)}",
        notes=tuple(notes),
        issued=issued,
        fetched=clock.now(),
        fire_id=fire_id,
    )


def _before_2020(web: Web, where: str) -> list[Fire]:
    """GeoMAC has a layer for each year, and in it a row for each time that a fire was mapped."""
    query = {"where": where, "outFields": _GEOMAC_FIELDS, "returnGeometry": "false"}
    refused = []

    def rows(year: int) -> list[dict[str, Any]]:
        try:
            return arcgis.features(web, NIFC, _GEOMAC[year], query)
        except DownloadError:
            refused.append(str(year))
            return []

    with ThreadPoolExecutor(_LAYERS_AT_ONCE) as pool:
        records = [row["properties"] for year in pool.map(rows, _GEOMAC) for row in year]
    if refused:
        message = "NIFC did not answer for %s, so the fires of that time are not listed."
        logging.getLogger("wildfire").warning(message, listed(sorted(refused)))
    return [_old_fire(record) for record in records]


def _ranked(rows: list[Fire]) -> list[Fire]:
    """Each fire once, at its largest and with its earliest date."""
    fires: dict[str, Fire] = {}
    for row in sorted((row for row in rows if row.id), key=lambda row: row.acres or 0):
        dates = filter(None, (row.discovered, fires.get(row.id, row).discovered))
        origin = row.origin or fires.get(row.id, row).origin
        fires[row.id] = replace(row, discovered=min(dates, default=None), origin=origin)
    return sorted(fires.values(), key=lambda fire: (fire.state != "CA", -(fire.acres or 0)))


def _fire(feature: dict[str, Any]) -> Fire:
    record = feature["properties"]
    lon, lat = record.get("attr_InitialLongitude"), record.get("attr_InitialLatitude")
    is_placed = isinstance(lon, int | float) and isinstance(lat, int | float) and abs(lat) <= 90
    return Fire(
        id=str(record.get("attr_UniqueFireIdentifier") or ""),
        name=str(record.get("poly_IncidentName") or "Unnamed").strip().title(),
        acres=_amount(record.get("poly_GISAcres")),
        discovered=_moment(record.get("attr_FireDiscoveryDateTime")),
        county=str(record.get("attr_POOCounty") or ""),
        state=str(record.get("attr_POOState") or "").removeprefix("US-"),
        percent_contained=_amount(record.get("attr_PercentContained")),
        outline=shape_of(feature),
        origin=(lon, lat) if is_placed else None,
    )


def _old_fire(record: dict[str, Any]) -> Fire:
    fire_id = str(record.get("uniquefireidentifier") or "")
    return Fire(
        id=fire_id,
        name=str(record.get("incidentname") or "Unnamed").strip().title(),
        acres=_amount(record.get("gisacres")),
        discovered=_moment(record.get("perimeterdatetime")),
        county="",
        state=fire_id[5:7].upper(),  # the id is year-unit-number, and a unit begins with its state
    )


def _amount(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) and 0 <= value < 1e9 else None


def _moment(value: object) -> datetime | None:
    moment = parse_moment(str(value), "month-first")
    return moment and moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
