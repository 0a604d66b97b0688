"""The JSON of weather and demand services, laid out as their CSV exports are."""

import re
from dataclasses import dataclass
from datetime import timedelta, timezone
from typing import Any

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.io.tabular.nws import is_nws, nws_place, nws_table

_MOST_NAMES = 200  # records that each have names of their own would make a vast, empty table
_SIGNATURES = (
    r'"windSpeed"\s*:\s*\{\s*"(uom|unitCode|values?)"',
    r'"periods"\s*:\s*\[\s*\{[^\0]{0,2000}?"windSpeed"',
    r'"hourly(_units)?"\s*:\s*\{',
    r'"STATION"\s*:\s*\[',
    r'"data"\s*:\s*\[\s*\{\s*"(time|period)"',
)


@dataclass(frozen=True)
class Reply:
    rows: list[list[object]]  # the header first
    stated: dict[str, object]  # what an export says above its header
    notes: tuple[str, ...] = ()


def is_series_reply(text: str) -> bool:
    """Whether this is JSON of wind or demand. A forecast has an outline, but is no perimeter."""
    return is_json(text) and any(re.search(one, text) for one in _SIGNATURES)


def is_json(text: str) -> bool:
    """Whether it opens as an object does, or as a list of them."""
    return re.match(r"\s*(\[\s*)?\{", text) is not None


def reply_table(reply: dict[str, Any] | list[Any], where: str) -> Reply:
    if isinstance(reply, list):
        return _listed_reply(reply, where)
    if isinstance(hourly := reply.get("hourly"), dict):
        keys = ("latitude", "longitude", "utc_offset_seconds")
        stated = {key: reply[key] for key in keys if key in reply}
        return Reply(_from_columns(hourly, _group(reply, "hourly_units")), stated)
    if is_nws(reply):
        rows, notes = nws_table(reply, where)
        place = zip(("longitude", "latitude"), nws_place(reply) or (), strict=False)
        return Reply(rows, dict(place), notes)
    if _is_records(reply.get("STATION")):
        return _synoptic(reply)
    records = reply.get("data") or _group(reply, "response").get("data", [])
    if _is_records(records):
        return _from_records(records)  # as from Meteostat and EIA
    if "forecastGridData" in _group(reply, "properties"):
        raise InputError(
            f"{where}: this National Weather Service reply only points to the forecast. Give the "
            "file at its `forecastGridData` address."
        )
    raise InputError(
        f"{where}: this JSON is not an hourly reply of Open-Meteo, the National Weather Service, "
        "Synoptic, Meteostat or EIA. Give a CSV file."
    )


def _group(reply: dict[str, Any], key: str) -> dict[str, Any]:
    return reply[key] if isinstance(reply.get(key), dict) else {}


def _is_records(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(one, dict) for one in value)


def _from_columns(columns: dict[str, Any], units: dict[str, Any]) -> list[list[object]]:
    lists = {name: values for name, values in columns.items() if isinstance(values, list)}
    header: list[object] = [f"{name} ({units.get(name, '')})" for name in lists]
    return [header, *map(list, zip(*lists.values(), strict=False))]


def _from_records(records: list[dict[str, Any]]) -> Reply:
    names = list(dict.fromkeys(name for record in records for name in record))[:_MOST_NAMES]
    return Reply([[*names], *([record.get(name) for name in names] for record in records)], {})


def _listed_reply(entries: list[Any], where: str) -> Reply:
    """Open-Meteo's reply for several places, in the order asked; or else one record a row."""
    if not _is_records(entries):
        raise InputError(f"{where}: this JSON list holds something other than records. Give a CSV.")
    if not all(isinstance(entry.get("hourly"), dict) for entry in entries):
        return _from_records(entries)
    limits.require_at_most(len(entries), limits.WIND_STATIONS, "stations", where)
    return _stacked(
        {
            str(entry.get("location_id", number)): reply_table(entry, where)
            for number, entry in enumerate(entries)
        }
    )


def _stacked(stations: dict[str, Reply]) -> Reply:
    """One table of several stations, in which every row says what its station stated."""
    if len(stations) == 1:
        return next(iter(stations.values()))
    records = []
    for name, reply in stations.items():
        about = {"station": name, **{key.lower(): value for key, value in reply.stated.items()}}
        if "utc_offset_seconds" in about:
            about["time zone"] = offset_name(about.pop("utc_offset_seconds"))
        header, *rows = reply.rows
        records += [about | dict(zip(map(str, header), row, strict=True)) for row in rows]
    return _from_records(records)


def offset_name(seconds: object) -> str:
    """Such as `UTC-07:00`. What is no offset is left as it is, for the reader to ask about."""
    whole = re.sub(r"[.,]0{1,2}$|[ ,.](?=\d{3}\b)", "", str(seconds)).replace("−", "-")
    try:
        return str(timezone(timedelta(seconds=int(whole))))
    except (ValueError, OverflowError):
        return str(seconds)


def _synoptic(reply: dict[str, Any]) -> Reply:
    units, stations = _group(reply, "UNITS"), {}
    for number, station in enumerate(reply["STATION"], 1):
        columns = _group(station, "OBSERVATIONS")
        by_column = {name: units.get(name.partition("_set_")[0], "") for name in columns}
        stated = {key: station[key] for key in ("LATITUDE", "LONGITUDE") if key in station}
        stations[str(station.get("STID", number))] = Reply(
            _from_columns(columns, by_column), stated
        )
    return _stacked(stations)
