"""What to ask of each public service for one study."""

import csv
import hashlib
import io
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from functools import partial
from typing import Any

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io.archive import open_zip
from wildfire.io.remote import downloads, nifc
from wildfire.io.remote.web import Passing, Refused, Service, Web, json_object
from wildfire.io.series.demand import DEMAND
from wildfire.io.store.uploads import safe_name
from wildfire.io.tabular.dates import is_skipped, parse_moment
from wildfire.io.tabular.sheets import text_sheets
from wildfire.io.tabular.table import find_table
from wildfire.model.study import ReadOptions, Study

GITHUB = Service(
    "GitHub",
    "WILDFIRE_CATS_URL",
    "https://raw.githubusercontent.com/WISPO-POP/CATS-CaliforniaTestSystem/"
    "4f040db0950ce5937273b71a5c21c22c27887402",
)
USGS = Service(
    "USGS",
    "WILDFIRE_WFPI_URL",
    "https://edcintl.cr.usgs.gov/downloads/sciweb1/shared/firedanger/download-tool/"
    "source_rasters/wfpi-forecast-1",
)
OPEN_METEO = Service("Open-Meteo", "WILDFIRE_OPEN_METEO_URL", "https://archive-api.open-meteo.com")
CAISO = Service("CAISO", "WILDFIRE_CAISO_URL", "https://www.caiso.com/outlook/history")

_WFPI_DAYS_BACK = 3
_DEMAND_HOURS = 72  # at least, so that a study can be lengthened without another download


@dataclass(frozen=True)
class Answer:
    files: dict[str, tuple[str, bytes]]  # a name and content for each role in a study's `files`
    credit: str


@dataclass(frozen=True)
class Request:
    key: str  # the same key gets the same answer, so it names the answer in the cache
    send: Callable[[Web], Answer]
    changes: bool = False  # the answer may be newer tomorrow, so it is always fetched


def grid_request(_study: Study) -> Request:
    def send(web: Web) -> Answer:
        files = {
            role: (path.rpartition("/")[2], web.get(GITHUB, path, partial(_pinned, sha256)))
            for role, (path, sha256) in downloads.CATS_FILES.items()
        }
        return Answer(files, downloads.CATS.description)

    return Request("California Test System", send)


def _pinned(sha256: str, body: bytes) -> bytes:
    if hashlib.sha256(body).hexdigest() != sha256:
        raise Passing("sent a file whose checksum is not the published one")
    return body


def perimeter_request(study: Study) -> Request:
    if study.preset is None:
        raise InputError("This study is not of a bundled fire. Find its perimeter by name.")
    return replace(fire_request(nifc.PRESET_IDS[study.preset]), changes=False)


def fire_request(fire_id: str, progression: bool = False) -> Request:
    def send(web: Web) -> Answer:
        content = nifc.perimeter(web, fire_id, progression)
        credit = f"NIFC's WFIGS perimeter of fire {fire_id}, downloaded on {_today()}"
        return Answer({"perimeter": (safe_name(f"nifc-{fire_id}.geojson"), content)}, credit)

    return Request(f"NIFC {fire_id} {progression}", send, changes=True)


def fuel_request(study: Study) -> Request:
    wanted = study.clock(0).date()

    def send(web: Web) -> Answer:
        for day in (wanted - timedelta(days=back) for back in range(_WFPI_DAYS_BACK + 1)):
            for prefix in ("", "emodis-"):
                name = f"{prefix}wfpi-forecast-1_data_{day:%Y%m%d}_{day:%Y%m%d}.zip"
                try:
                    content = web.get(USGS, name, _whole_zip)
                except Refused:
                    continue
                instead = "" if day == wanted else f" (none was published for {wanted})"
                credit = f"The USGS Wildland Fire Potential Index for {day}{instead}"
                return Answer({"fuel": (name, content)}, credit)
        raise Refused(f"USGS has no WFPI for {wanted} or the {_WFPI_DAYS_BACK} days before.")

    return Request(f"WFPI {wanted}", send, changes=wanted >= _today() - timedelta(days=1))


def _whole_zip(body: bytes) -> bytes:
    try:
        with open_zip(body, USGS.name):
            return body
    except InputError:
        raise Passing("sent an archive that is cut short or damaged") from None


def wind_request(study: Study) -> Request:
    first = study.start.date()
    last = min((study.start + timedelta(hours=limits.PERIODS)).date(), _today())
    lat, lon = f"{study.ignition.lat:.2f}", f"{study.ignition.lon:.2f}"
    query = {
        "latitude": lat,
        "longitude": lon,
        "start_date": str(first),
        "end_date": str(max(first, last)),
        "hourly": "wind_speed_10m,wind_direction_10m,wind_gusts_10m",
        "wind_speed_unit": "ms",
        "timezone": "GMT",
    }

    def send(web: Web) -> Answer:
        reply, model = _era5(web, query, study), "ERA5 reanalysis"
        if reply is None:
            reply, model = web.get(OPEN_METEO, "v1/archive", json_object, query), "weather archive"
        hours = {key: reply.get(key) for key in ("latitude", "longitude", "hourly_units", "hourly")}
        content = json.dumps({**hours, "utc_offset_seconds": reply.get("utc_offset_seconds", 0)})
        credit = f"Open-Meteo's {model} at {lat}, {lon} (CC BY 4.0)"
        return Answer({"wind": (f"open-meteo-{first}.json", content.encode())}, credit)

    return Request(f"Open-Meteo {lat} {lon} {first} {last}", send)


def _era5(web: Web, query: dict[str, str], study: Study) -> dict[str, Any] | None:
    """The paper's source, unless it is refused or lacks the study's hours: it runs days behind."""
    try:
        reply = web.get(OPEN_METEO, "v1/archive", json_object, {**query, "models": "era5"})
        gusts = reply["hourly"]["wind_gusts_10m"][study.start.hour :][: study.hours]
    except (Refused, LookupError, TypeError):
        return None
    return reply if gusts and None not in gusts else None


def demand_request(study: Study) -> Request:
    first, needed = study.clock(0).date(), study.clock(study.hours).date()
    last = max(needed, min(study.clock(_DEMAND_HOURS).date(), _today()))

    def send(web: Web) -> Answer:
        rows: list[list[str]] = []
        for day in (first + timedelta(days=on) for on in range((last - first).days + 1)):
            try:
                rows += _caiso_day(web, day)
            except Refused:
                if day <= needed:
                    raise Refused(f"CAISO has no demand for {day}.") from None
                break
        table = io.StringIO()
        csv.writer(table).writerows([["time (Pacific)", "demand_mw", "solar_mw", "wind_mw"], *rows])
        credit = "CAISO's demand, solar and wind output; it serves most, not all, of California"
        return Answer({"demand": (f"caiso-{first}.csv", table.getvalue().encode())}, credit)

    return Request(f"CAISO {first} {last}", send)


def _caiso_day(web: Web, day: date) -> list[list[str]]:
    def table(name: str, *roles: str) -> dict[datetime, list[str]]:
        return web.get(CAISO, f"{day:%Y%m%d}/{name}.csv", partial(_caiso_columns, day, roles))

    demand = table("demand", "demand")
    try:
        output = table("fuelsource", "solar", "wind")
    except Refused:
        output = {}
    return [[str(time), *cells, *output.get(time, ["", ""])] for time, cells in demand.items()]


def _caiso_columns(day: date, roles: tuple[str, ...], body: bytes) -> dict[datetime, list[str]]:
    layout = replace(DEMAND, needs={role: (role,) for role in ("time", *roles)})
    try:
        sheets = text_sheets(body, CAISO.name, ReadOptions())
        _, table = find_table(sheets, [layout], CAISO.name, ReadOptions())
    except InputError:
        raise Passing("sent something other than its table") from None
    times = [parse_moment(f"{day} {clock}", "month-first") for clock in table.cells("time")]
    if not any(time and (time.hour, time.minute) == (23, 55) for time in times):
        raise Passing(f"sent only part of {day}")
    rows: dict[datetime, list[str]] = {}
    for time, *cells in zip(times, *map(table.cells, roles), strict=True):
        # The first 00:00 is this day's. A day has 288 rows even when the clocks skip an hour.
        if time and time.date() == day and not is_skipped(time, PACIFIC):
            rows.setdefault(time, cells)
    return rows


def _today() -> date:
    return datetime.now(UTC).date()
