"""The National Weather Service's forecasts and observations, laid out as a table of wind."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.io.text import plain, quoted

Reading = tuple[datetime, str, object]  # when, in which column, and the value

_COLUMNS = {
    "windGust": "gust",
    "windSpeed": "wind speed",
    "windDirection": "wind direction",
    "temperature": "temperature",
    "relativeHumidity": "relative humidity",
}
_UNITS = {"km_h-1": "km/h", "m_s-1": "m/s", "kt": "knots", "degC": "C", "degF": "F"}
_DURATION = re.compile(r"P(?:(\d{1,3})D)?(?:T(?:(\d{1,4})H)?(?:(\d{1,4})M)?(?:0S)?)?")
_SPEED_TEXT = re.compile(r"(?:[\d.]+ to )?([\d.]+) ?([a-zA-Z/]+)")
_HOUR = timedelta(hours=1)
_LONGEST_FORECAST_HOURS = 31 * 24


def is_nws(reply: dict[str, Any]) -> bool:
    first = _entries(reply)[0]
    return "periods" in first or ("windSpeed" in first and "windDirection" in first)


def nws_table(reply: dict[str, Any], where: str) -> tuple[list[list[object]], tuple[str, ...]]:
    """A header and a row for each time, and what the reader should know about them."""
    by_time: dict[datetime, dict[str, object]] = {}
    try:
        readings, note = _readings(_entries(reply), where)
        for time, column, value in readings:
            if value is not None:
                by_time.setdefault(time, {})[column] = value
            limits.require_at_most(len(by_time), limits.TABLE_ROWS, "times", where)
        times = sorted(by_time)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(
            f"{where}: a National Weather Service reply with a time or a value that is missing "
            "or damaged. Download it again."
        ) from None
    columns = list(dict.fromkeys(column for values in by_time.values() for column in values))
    if not any(column.startswith(("gust", "wind speed")) for column in columns):
        raise InputError(f"{where}: this National Weather Service reply holds no wind speeds.")
    rows = [[time.isoformat(), *map(by_time[time].get, columns)] for time in times]
    return [["time", *columns], *rows], (note,)


def nws_place(reply: dict[str, Any]) -> tuple[float, float] | None:
    """The middle of the forecast's cell, or the station."""
    try:
        shape = (reply.get("features") or [reply])[0]["geometry"]
        corners = shape["coordinates"]
        lons, lats = zip(*(corners[0] if shape["type"] == "Polygon" else [corners]), strict=True)
        return (min(lons) + max(lons)) / 2, (min(lats) + max(lats)) / 2
    except (LookupError, TypeError, ValueError, OverflowError):
        return None


def _entries(reply: dict[str, Any]) -> list[dict[str, Any]]:
    """The properties of each feature. As JSON-LD, a reply has no wrapping."""
    features = reply.get("features") or reply.get("@graph")
    entries = [
        one.get("properties", one) if isinstance(one, dict) else None
        for one in (features if isinstance(features, list) else [reply])
    ]
    return [entry if isinstance(entry, dict) else {} for entry in entries]


def _readings(entries: list[dict[str, Any]], where: str) -> tuple[Iterator[Reading], str]:
    first = entries[0]
    if "periods" in first:
        note = "A National Weather Service forecast; a range of speeds is read as its upper end."
        return _periods(first["periods"], where), note
    if "timestamp" in first:
        return _observations(entries), "National Weather Service observations."
    issued = f", issued {str(first['updateTime'])[:25]}" if "updateTime" in first else ""
    return _layers(first, where), f"A National Weather Service forecast{issued}."


def _layers(forecast: dict[str, Any], where: str) -> Iterator[Reading]:
    for name in filter(forecast.get, _COLUMNS):
        layer = forecast[name]
        for entry in layer["values"]:
            for end in _hour_ends(*_interval(entry["validTime"], where), where):
                yield end, _column(name, layer.get("uom")), entry["value"]


def _periods(periods: list[dict[str, Any]], where: str) -> Iterator[Reading]:
    for period in periods:
        start, end = (datetime.fromisoformat(period[key]) for key in ("startTime", "endTime"))
        for time in _hour_ends(start, end, where):
            yield from _quantities(period, time)


def _observations(entries: list[dict[str, Any]]) -> Iterator[Reading]:
    for entry in entries:
        time = datetime.fromisoformat(entry["timestamp"])
        yield time, "station", str(entry.get("station", "")).rpartition("/")[2]
        yield from _quantities(entry, time)


def _quantities(entry: dict[str, Any], time: datetime) -> Iterator[Reading]:
    """Each is a value with its unit's code, a number, or words such as `10 to 15 mph`."""
    for name in _COLUMNS:
        value, unit = entry.get(name), entry.get(f"{name}Unit")
        if isinstance(value, dict):
            known = (value[key] for key in ("maxValue", "value") if value.get(key) is not None)
            unit, value = value.get("unitCode"), next(known, None)
        elif isinstance(value, str) and (found := _SPEED_TEXT.fullmatch(plain(value[:60]))):
            value, unit = found.groups()
        yield time, _column(name, unit), value


def _column(name: str, unit_code: str | None) -> str:
    unit = (unit_code or "").rpartition(":")[2]
    return f"{_COLUMNS[name]} ({_UNITS.get(unit, unit)})" if unit else _COLUMNS[name]


def _interval(text: str, where: str) -> tuple[datetime, datetime]:
    first, _, last = text.partition("/")
    start = datetime.fromisoformat(first)
    if not last.startswith("P"):
        return start, datetime.fromisoformat(last)
    if not (found := _DURATION.fullmatch(last)):
        raise InputError(f"{where}: {quoted(last)} is not a duration such as PT3H.")
    days, hours, minutes = (int(part or 0) for part in found.groups())
    return start, start + timedelta(days=days, hours=hours, minutes=minutes)


def _hour_ends(start: datetime, end: datetime, where: str) -> list[datetime]:
    """A value holds from `start` to `end`, and a reading is timed at the end of its hour."""
    hours = -((start - end) // _HOUR)
    limits.require_at_most(hours, _LONGEST_FORECAST_HOURS, "hours in one forecast value", where)
    return [min(start + (hour + 1) * _HOUR, end) for hour in range(hours)]
