"""The time of each row of a table, from its columns, its header and the reading options."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from itertools import pairwise

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.core.values import Floats
from wildfire.io.ambiguity import ask
from wildfire.io.tabular.dates import DATE_ORDERS, is_skipped, parse_moment, parse_zone
from wildfire.io.tabular.table import Table, words
from wildfire.io.text import quoted

LIKELY_ZONES = ("America/Los_Angeles", "UTC", "UTC-08:00")

_TIME = r"\b(time|timestamp|datetime|period|valid|interval|utc|gmt)\b"
_NOT_A_TIME = r"^(?!.*\b(zone|offset|gust|peak|lead)\b)"
TIME_ROLES = {
    "time": (
        rf"{_NOT_A_TIME}(?!.*\bdate\b(?! time)).*\b(utc|gmt)\b",
        rf"{_NOT_A_TIME}.*{_TIME}",
    ),
    "date": (r"\bdate\b", r"^opr dt$"),
    "hour": (r"^(local |opr )?(hour|hr|he)\b(?! ahead)",),
    "year": (r"^(year|yr)$",),
    "month": (r"^(month|mo)$",),
    "day": (r"^(day|dy)$",),
    "minute": (r"^min(ute)?$",),
}
_HOUR_ENDING = r"\b(end|ending|he|utc period|opr hr|hour number)\b|^period$"
_YEAR_FIRST = re.compile(r"\d{4}")
_CLOCK_ONLY = re.compile(r"\d{1,2}(:\d\d){1,2}\D*|\d{1,2}\s?[ap]\.?m\.?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Times:
    seconds: Floats  # since 1970, one for each row
    zone: str  # how the times were read, in words
    zone_stated: bool  # by the file itself
    hour_ending: bool  # a row is labelled with the end of its interval
    notes: tuple[str, ...]


def has_times(table: Table) -> bool:
    return any(role in table for role in ("time", "date", "hour", "day"))


def read_times(table: Table) -> Times:
    texts, label, notes = _texts(table)
    moments, order_notes = _moments(table, texts)
    notes += order_notes
    hour_ending = re.search(_HOUR_ENDING, label) is not None or _counts_hours_from_one(table)
    if all(moment.tzinfo for moment in moments):
        seconds = np.array([moment.timestamp() for moment in moments])
        return Times(seconds, "as written on each row", True, hour_ending, notes)
    stated = _stated_zone(table, label)
    zone = stated or _chosen_zone(table)
    if zone is None:
        zone = PACIFIC
        notes += ("The times name no zone, so they are read as Pacific clock time (`time_zone`).",)
        if not hour_ending:
            _require_on_pacific_clock(table, moments)
    name = "Pacific" if zone is PACIFIC else str(zone)
    return Times(_localised(moments, zone), name, stated is not None, hour_ending, notes)


def _texts(table: Table) -> tuple[list[str], str, tuple[str, ...]]:
    """Each row's date and time as one text, the words of their column names, and any note."""
    clock_role = next((role for role in ("time", "hour") if role in table), None)
    label = " ".join(words(table.label(role)) for role in ("time", "hour", "date") if role in table)
    clocks = table.cells(clock_role) if clock_role else None
    if clocks and clock_role and not _is_clock(clocks[0]):
        return clocks, words(table.label(clock_role)), ()
    dates, notes = _dates(table)
    if clocks is None:
        return dates, label, notes
    minutes = table.cells("minute") if "minute" in table else ["0"] * len(clocks)
    texts = [
        f"{re.sub('[ T]00:00(:00)?$', '', date)} {_as_clock(clock, minute)}"
        for date, clock, minute in zip(dates, clocks, minutes, strict=True)
    ]
    return texts, label, notes


def _is_clock(cell: str) -> bool:
    return bool(_CLOCK_ONLY.fullmatch(cell) or re.fullmatch(r"\d{1,4}(\.0+)?", cell))


def _as_clock(clock: str, minute: str) -> str:
    if found := re.fullmatch(r"(\d{1,2})(\d\d)?(\.0+)?", clock):  # 18, or 1830
        return f"{found[1]}:{found[2] or minute.zfill(2)}"
    return clock


def _dates(table: Table) -> tuple[list[str], tuple[str, ...]]:
    if "date" in table:
        compact = r"^(\d{4})(\d\d)(\d\d)$"
        return [re.sub(compact, r"\1-\2-\3", cell) for cell in table.cells("date")], ()
    if all(role in table for role in ("year", "month", "day")):
        parts = zip(table.cells("year"), table.cells("month"), table.cells("day"), strict=True)
        return ["/".join(part) for part in parts], ()
    if "day" in table:
        return table.cells("day"), ()
    if found := re.search(r"(20\d\d)-?([01]\d)-?([0-3]\d)", table.where):
        date = "-".join(found.groups())
        return [date] * len(table.rows), (f"The date, {date}, is taken from the file's name.",)
    raise InputError(
        f"{table.place(0)}: the rows have no date. Write times such as 2025-01-07 18:00, add a "
        "`date` column, or put the date in the file's name."
    )


def _counts_hours_from_one(table: Table) -> bool:
    hours = set(table.cells("hour")) if "hour" in table and "time" not in table else set()
    return "24" in hours and "0" not in hours


def _moments(table: Table, texts: list[str]) -> tuple[list[datetime], tuple[str, ...]]:
    """Read under the order of day and month that the whole column allows."""
    orders = DATE_ORDERS[:1] if all(_YEAR_FIRST.match(text) for text in texts) else DATE_ORDERS
    readings = {order: [parse_moment(text, order) for text in texts] for order in orders}
    whole = {
        order: [moment for moment in moments if moment]
        for order, moments in readings.items()
        if all(moments)
    }
    if not whole:
        row = max(moments.index(None) for moments in readings.values())
        raise InputError(
            f"{table.place(row)}: {quoted(texts[row])} is not a date and time like the others. "
            "Write it as 2025-01-07 18:00."
        )
    first, *others = whole.values()
    if not others or others[0] == first:
        return first, ()
    if table.options.date_order:
        return whole[table.options.date_order], ()
    running = [order for order, moments in whole.items() if _runs_day_by_day(moments)]
    if len(running) == 1:
        return whole[running[0]], (f"Dates are read {running[0]}: only then do days follow on.",)
    row = next(row for row, moment in enumerate(first) if moment != others[0][row])
    raise ask(
        f"{table.place(row)}: {quoted(texts[row])} could be in {first[row]:%B} or in "
        f"{others[0][row]:%B}.",
        "date_order",
        DATE_ORDERS,
    )


def _runs_day_by_day(moments: list[datetime]) -> bool:
    days = sorted({moment.toordinal() for moment in moments})
    return all(later - earlier == 1 for earlier, later in pairwise(days))


def _stated_zone(table: Table, label: str) -> tzinfo | None:
    for role in ("time", "hour", "date"):
        name = table.label(role) if role in table else ""
        found = re.search(r"(utc|gmt)\s?[-+][\d:]+|[a-z]+/[a-z_]+(?=\)|$)", name[:200], re.I)
        if found and (zone := parse_zone(found[0])):
            return zone
    if re.search(r"\b(utc|gmt|z|zulu)\b", label):
        return UTC
    if label == "period" and re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d", table.cells("time")[0]):
        return UTC  # EIA's own spelling, to which it adds an offset for local times
    if re.search(r"\b(pacific|pt)\b", label):
        return PACIFIC
    # Open-Meteo applies one offset to a whole export, whatever its named zone does.
    offset = table.stated("utc offset seconds") or ""
    if re.fullmatch(r"-?[0-4]?\d{1,4}([.,]0+)?", offset):
        return timezone(timedelta(seconds=int(re.split("[.,]", offset)[0])))
    return parse_zone(table.stated("time ?zone") or "")


def _chosen_zone(table: Table) -> tzinfo | None:
    name = table.options.time_zone
    zone = parse_zone(name) if name else None
    if name and zone is None:
        raise ask(f"{table.where}: {quoted(name)} is not a time zone.", "time_zone", LIKELY_ZONES)
    return zone


def _require_on_pacific_clock(table: Table, moments: list[datetime]) -> None:
    for row, moment in enumerate(moments):
        if is_skipped(moment, PACIFIC):
            raise ask(
                f"{table.place(row)}: Pacific clocks skipped {moment:%Y-%m-%d %H:%M}, so the "
                "times must be in another zone.",
                "time_zone",
                LIKELY_ZONES[1:],
            )


def _localised(moments: list[datetime], zone: tzinfo) -> Floats:
    """When clocks go back an hour is written twice; the order of the rows tells them apart."""
    walls = [moment.replace(tzinfo=None) for moment in moments]
    rows = range(len(moments))
    seconds = np.empty(len(moments))
    previous = -np.inf
    for row in reversed(rows) if walls[0] > walls[-1] else rows:
        moment = moments[row].replace(tzinfo=moments[row].tzinfo or zone)
        early, late = moment.timestamp(), moment.replace(fold=1).timestamp()
        seconds[row] = previous = late if early <= previous <= late else early
    return seconds
