"""Outlines' times that are kept in several fields, or that are not the clock times they look like.

Each becomes one field, in UTC, which `outline_times` then takes before any other.
"""

import re
from collections import defaultdict
from datetime import UTC, date, datetime, time, timedelta
from statistics import median

import shapely

from wildfire.core.errors import InputError
from wildfire.core.geo import zone_at
from wildfire.io.gis.attributes import field
from wildfire.io.gis.outline_times import stated_zone
from wildfire.io.tabular.dates import parse_moment, parse_zone
from wildfire.io.tabular.years import dated, year_note
from wildfire.io.tabular.zones import chosen_zone, zone_name
from wildfire.io.text import quoted
from wildfire.model.files import ReadOptions

Fields = dict[str, str]

ELAPSED_MINUTES = r"elapsedmi(n\w*)?"  # since FARSITE's simulation began
_STAMP = "perimeterdatetime"
_WITH_ZONE = re.compile(r"(?:t|(?:date)?time(?:stamp)?)(utc|gmt|[pm][sd]t)|(utc)(?:time)?")
_SLASHED = re.compile(r"^(\d\d?)([/-])(\d\d?)(?=\2\d{2,4}\b)")
_CLOCK_PARTS = ("year", "month", "day", "hour", "minute")
_OF_FEDS = r"fireid|mergeid|farea|fperim|flinelen|npixels|nnewpix\w*|meanfrp"
_OVERPASS = timedelta(hours=1, minutes=30)  # VIIRS passes this long after solar noon and midnight
_MINUTES_PER_DEGREE = 4


def stamped(
    attributes: list[Fields], shapes: list[shapely.Geometry], options: ReadOptions, where: str
) -> tuple[list[Fields], tuple[str, ...]]:
    """One layer's attributes with their times put plainly, and notes on what was assumed."""
    attributes, order_notes = _in_date_order(attributes, options)
    if all(map(has_clock_parts, attributes)):
        moments, notes = _from_clock_parts(attributes, shapes[0], options, where)
        attributes = [_without(fields, _CLOCK_PARTS) for fields in attributes]
    elif all(map(_is_half_day, attributes)):
        moments = _overpasses(attributes, shapes)
        notes = (
            "FEDS stamps each satellite overpass as local noon or midnight. The overpasses are "
            "taken at 13:30 and 01:30 solar time, and shown in UTC.",
        )
    else:
        moments, notes = [_named_with_zone(fields) for fields in attributes], ()
    timed = [
        {_STAMP: moment.isoformat(), **fields} if moment else fields
        for fields, moment in zip(attributes, moments, strict=True)
    ]
    return timed, order_notes + notes


def _in_date_order(
    attributes: list[Fields], options: ReadOptions
) -> tuple[list[Fields], tuple[str, ...]]:
    """With dates such as 05/10/2019 month first, as American agencies write them."""
    found = (_SLASHED.match(value) for fields in attributes for value in fields.values())
    pairs = [(int(one[1]), int(one[3])) for one in found if one]
    is_day_first = any(first > 12 for first, _ in pairs)
    if not (is_day_first or any(second > 12 for _, second in pairs)):
        is_day_first = options.date_order == "day-first"
        if options.date_order is None and any(first != second for first, second in pairs):
            note = "Dates are read month first, but could be day first (`date_order`)."
            return attributes, (f"Warning: {note}",)
    if not is_day_first:
        return attributes, ()
    return [
        {key: _SLASHED.sub(r"\3\2\1", value) for key, value in fields.items()}
        for fields in attributes
    ], ()


def has_clock_parts(fields: Fields) -> bool:
    """Whether `hour` is a time of day, because the day is given beside it."""
    has_date = fields.keys() >= {"month", "day"} or ":" not in fields.get("date", ":")
    return "hour" in fields and has_date


def _without(fields: Fields, names: tuple[str, ...]) -> Fields:
    return {key: value for key, value in fields.items() if key not in names}


def _named_with_zone(fields: Fields) -> datetime | None:
    """The time in a field such as `time_utc`."""
    for name, value in fields.items():
        if (found := _WITH_ZONE.fullmatch(name)) and (moment := parse_moment(value, "month-first")):
            return moment.replace(tzinfo=moment.tzinfo or parse_zone(found[1] or found[2]))
    return None


def _from_clock_parts(
    attributes: list[Fields], shape: shapely.Geometry, options: ReadOptions, where: str
) -> tuple[list[datetime | None], tuple[str, ...]]:
    """FARSITE writes the local clock, as 1430 for half past two, and names no year."""
    lon, lat = shapely.get_coordinates(shape)[0].tolist()
    stated = stated_zone(attributes[0])
    zone = stated or chosen_zone(options, where) or zone_at(lon, lat)
    assumption = (
        f"The times name no zone, so they are read as {zone_name(zone)} clock time (`time_zone`), "
        "and shown in UTC."
    )
    notes: tuple[str, ...] = () if stated else (assumption,)
    days = [_stated_day(fields) for fields in attributes]
    if None in days:
        months_and_days = [(one.get("month", ""), one.get("day", "")) for one in attributes]
        days = [*dated(months_and_days, options, where, _day_asked_for(options))]
        notes += (year_note(min(filter(None, days)).year),)
    hours = [_whole(fields["hour"], where) for fields in attributes]
    has_minutes = max(hours) > 24 or bool(field(attributes[0], ELAPSED_MINUTES, "firetype"))
    moments: list[datetime | None] = []
    for fields, day, number in zip(attributes, filter(None, days), hours, strict=True):
        hour, minute = divmod(number, 100) if has_minutes else (number, 0)
        minute = minute or _whole(fields.get("minute", "0"), where)
        if hour > 24 or minute > 59:
            raise InputError(f"{where}: {quoted(fields['hour'])} in `Hour` is not a time of day.")
        moments.append(datetime.combine(day, time(), zone) + timedelta(hours=hour, minutes=minute))
    return moments, notes


def _stated_day(fields: Fields) -> date | None:
    parts = "/".join(fields.get(name, "").removesuffix(".0") for name in _CLOCK_PARTS[:3])
    moment = parse_moment(fields.get("date") or parts, "month-first")
    return moment.date() if moment else None


def _day_asked_for(options: ReadOptions) -> date | None:
    asked = options.observed or ""
    year = re.search(r"\b(19|20)\d\d\b", asked)
    moment = parse_moment(asked[:10], options.date_order or "month-first")
    return moment.date() if moment else date(int(year[0]), 7, 1) if year else None


def _whole(text: str, where: str) -> int:
    if not (found := re.fullmatch(r"(\d{1,2}):?(\d\d)?(:00|\.0*)?", text)):
        raise InputError(f"{where}: {quoted(text)} is not a time of day, such as 14 or 1430.")
    return int(found[1] + (found[2] or ""))


def _is_half_day(fields: Fields) -> bool:
    """NASA's Fire Events Data Suite has a field `t`, which is always noon or midnight."""
    moment = parse_moment(fields.get("t", ""), "month-first")
    return bool(moment and moment.time() in (time(0), time(12)) and field(fields, _OF_FEDS))


def _overpasses(attributes: list[Fields], shapes: list[shapely.Geometry]) -> list[datetime | None]:
    """One longitude serves all of a fire, so that the pieces of one overpass share their time."""
    fires = [field(fields, "fireid", "mergeid") for fields in attributes]
    wests = defaultdict(list)
    for fire, shape in zip(fires, shapes, strict=True):
        wests[fire].append(shape.bounds[0])
    behind_utc = {
        fire: timedelta(minutes=round(-_MINUTES_PER_DEGREE * median(lons)))
        for fire, lons in wests.items()
    }
    solar = (parse_moment(fields["t"], "month-first") for fields in attributes)
    return [
        moment and moment.replace(tzinfo=UTC) + _OVERPASS + behind_utc[fire]
        for moment, fire in zip(solar, fires, strict=True)
    ]
