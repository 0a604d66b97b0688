"""The JSON of weather and demand services, laid out as their CSV exports are."""

import re
from dataclasses import dataclass
from typing import Any

from wildfire.core.errors import InputError
from wildfire.io.tabular.nws import is_nws, nws_place, nws_table

_SIGNATURES = (
    r'"windSpeed"\s*:\s*\{\s*"(uom|unitCode|values?)"',
    r'"periods"\s*:\s*\[\s*\{[^\0]{0,2000}?"windSpeed"',
    r'"hourly_units"\s*:',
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
    return text.lstrip().startswith("{") and any(re.search(one, text) for one in _SIGNATURES)


def reply_table(reply: dict[str, Any], where: str) -> Reply:
    if isinstance(hourly := reply.get("hourly"), dict):
        keys = ("latitude", "longitude", "utc_offset_seconds")
        stated = {key: reply[key] for key in keys if key in reply}
        return Reply(_from_columns(hourly, _group(reply, "hourly_units")), stated)
    if is_nws(reply):
        rows, notes = nws_table(reply, where)
        place = zip(("longitude", "latitude"), nws_place(reply) or (), strict=False)
        return Reply(rows, dict(place), notes)
    if _is_records(reply.get("STATION")):
        return _synoptic(reply, where)
    records = reply.get("data") or _group(reply, "response").get("data", [])
    if _is_records(records):
        names = list(records[0])  # as from Meteostat and EIA
        return Reply([names, *([record.get(name) for name in names] for record in records)], {})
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


def _synoptic(reply: dict[str, Any], where: str) -> Reply:
    station, *others = reply["STATION"]
    if others:
        raise InputError(f"{where}: readings from several stations. Ask Synoptic for one.")
    columns, units = _group(station, "OBSERVATIONS"), _group(reply, "UNITS")
    by_column = {name: units.get(name.partition("_set_")[0], "") for name in columns}
    stated = {key: station[key] for key in ("LATITUDE", "LONGITUDE") if key in station}
    return Reply(_from_columns(columns, by_column), stated)
