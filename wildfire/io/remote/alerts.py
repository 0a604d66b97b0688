"""The National Weather Service's Red Flag Warnings and Fire Weather Watches."""

import re
from contextlib import suppress
from typing import Any

import shapely

from wildfire.california import bundled
from wildfire.core.errors import InputError
from wildfire.io.places.red_flags import EVENTS, is_in_force
from wildfire.io.remote import clock, downloads, freshness
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.nws import NWS
from wildfire.io.remote.request import Answer, Download, Request, as_geojson, shape_of
from wildfire.io.remote.web import DownloadError, Passing, Web, json_object
from wildfire.model.study import Study

_KEPT_FIELDS = ("event", "areaDesc", "senderName", "sent", "effective", "onset", "ends", "expires")
_ZONE = re.compile(r"zones/(fire|forecast|county)/[A-Z]{3}\d{3}$")
_TOLERANCE_DEG = 0.002  # about 200 m


def request(study: Study) -> Request:
    if not freshness.is_ahead(study):
        raise InputError("Only current warnings can be had, and this study's hours are over.")
    lon, lat = study.ignition.lon, study.ignition.lat
    if bundled.on_land(lon, lat):
        where, place = {"area": "CA"}, "in California"
    else:
        where, place = {"point": f"{round(lat, 4)},{round(lon, 4)}"}, f"at {lat:.2f}, {lon:.2f}"

    def send(web: Web) -> Answer:
        alerts = web.get(NWS, "alerts/active", _alerts, {**where, "event": ",".join(EVENTS)})
        zones = _Zones(web)
        parts = [part for alert in alerts for part in _placed(alert, zones)]
        fetched = clock.now()
        credit = Credit(
            credit=f"The National Weather Service's fire-weather warnings and watches {place}: "
            f"{len(alerts) or 'none'} as of {clock.stamp(fetched)}",
            is_forecast=True,
            fetched=fetched,
        )
        content = as_geojson(parts, title=f"Alerts {place}")  # so that empty lists differ by place
        return Answer({"red_flags": Download("red-flag-warnings.geojson", content, credit)})

    return Request(f"Red flags {place}", send, changes=True)


class _Zones:
    """The outlines of the Service's zones, which are seldom redrawn. Each is kept for the month."""

    def __init__(self, web: Web) -> None:
        self._web = web
        self._is_failing = False  # after one failure, the other zones are tried only once

    def outline(self, address: object) -> shapely.Geometry | None:
        """Only the path of the address is used, so that a mirror is not left."""
        if not (found := _ZONE.search(str(address))):
            return None
        key = f"Weather Service {found[0]} {clock.today():%Y-%m}"
        if path := downloads.kept(key).get("red_flags"):
            return shapely.from_geojson(path.read_bytes())
        try:
            outline = self._web.get(NWS, found[0], _zone, tries=1 if self._is_failing else None)
        except DownloadError:
            self._is_failing = True
            return None
        with suppress(OSError):
            credit = Credit(credit=f"The National Weather Service's {found[0]}")
            path = downloads.keep("zone.geojson", shapely.to_geojson(outline).encode(), credit)
            downloads.remember(key, {"red_flags": path})
        return outline


def _placed(
    alert: dict[str, Any], zones: _Zones
) -> list[tuple[shapely.Geometry | None, dict[str, Any]]]:
    """The alert with its area; and again with none, if some of its zones did not come."""
    record = alert["properties"]
    fields = {name: record.get(name) for name in _KEPT_FIELDS}
    if own := shape_of(alert):
        return [(own, fields)]
    addresses = record.get("affectedZones")
    outlines = [zones.outline(one) for one in addresses] if isinstance(addresses, list) else []
    known = [outline for outline in outlines if outline]
    parts = [(shapely.union_all(known), fields)] if known else []
    return parts if known and len(known) == len(outlines) else [*parts, (None, fields)]


def _alerts(body: bytes) -> list[dict[str, Any]]:
    alerts = json_object(body).get("features")
    is_listed = isinstance(alerts, list) and all(
        isinstance(one, dict) and isinstance(one.get("properties"), dict) for one in alerts
    )
    if alerts is None or not is_listed:
        raise Passing("sent a reply with no list of warnings")
    return [alert for alert in alerts if is_in_force(alert["properties"])]


def _zone(body: bytes) -> shapely.Geometry:
    if not (outline := shape_of(json_object(body))):
        raise Passing("sent a zone with no outline")
    return shapely.simplify(outline, _TOLERANCE_DEG)
