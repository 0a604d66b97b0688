"""The time of each row of a table, from its columns, its header and the reading options."""

import re
from dataclasses import dataclass
from datetime import datetime, tzinfo
from itertools import pairwise

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.ambiguity import ask
from wildfire.io.tabular.dates import DATE_ORDERS, is_skipped, parse_moment
from wildfire.io.tabular.table import Table, words
from wildfire.io.tabular.zones import (
    OFFSET_NAME,
    local_zone,
    unused_option,
    zone_from,
    zone_name,
    zone_of,
)
from wildfire.io.text import quoted

_TIME = r"\b(time|timestamp|datetime|period|valid|interval|utc|gmt)\b"
_NOT_A_TIME = (
    r"^(?!.*\b"
    r"(zone|offset|gust|peak|lead|issued?|created|updated?|published|init|run|reference)\b)"
)
TIME_ROLES = {
    "time": (
        rf"{_NOT_A_TIME}(?!.*\bdate\b(?! time)).*\b(utc|gmt)\b",
        rf"{_NOT_A_TIME}.*{_TIME}",
        r"^dt( iso)?$",
    ),
    "date": (rf"{_NOT_A_TIME}.*\bdate\b", r"^opr dt$", r"\bdate\b"),
    "hour": (r"^(local |opr )?(hour|hr|he)\b(?! ahead)",),
    "year": (r"^(year|yr)$",),
    "month": (r"^(month|mo|mth|mon)$",),
    "day": (r"^(day|dy)$",),
    "minute": (r"^(min|minute|mn)$",),
    "zone": (rf"^(time ?zone|tz|tz cd|{OFFSET_NAME}|utc offset seconds)$",),
}
_HOUR_ENDING = r"\b(end|ending|he|utc period|opr hr|hour number)\b|^period$"
_TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d(:\d\d)?( ?[AP]M)?$")
_WHOLE = re.compile(r"\d{1,4}(\.0+|(\.\d{1,15})?[eE]\+?0?\d)")
_YEAR_FIRST = re.compile(r"\d{4}")
_CLOCK_ONLY = re.compile(r"\d{1,2}(:\d\d){1,2}\D*|\d{1,2}\s?[ap]\.?m\.?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Times:
    seconds: Floats  # since 1970, one for each row
    zone: str  # how the times were read, in words
    zone_stated: bool  # by the file itself
    hour_ending: bool  # a row is labelled with the end of its interval
    hour_beginning: bool  # or, in so many words, with its start
    local: tzinfo  # in which to show them
    notes: tuple[str, ...]

    @property
    def interval_s(self) -> float:
        """The usual time between rows, up to an hour."""
        spacings = np.diff(np.unique(self.seconds))
        return (
            min(float(np.percentile(spacings, 50, method="lower")), 3600) if len(spacings) else 3600
        )

    @property
    def interval_ends(self) -> Floats:
        """For rows that are timed at the start of their interval."""
        return self.seconds + float(np.diff(np.unique(self.seconds)).min(initial=3600))


def has_times(table: Table) -> bool:
    return any(role in table for role in ("time", "date", "hour", "day"))


def is_timed(table: Table) -> bool:
    """Whether it begins with dates or times, rather than with durations such as `Min Up Time`."""
    cells = [cell for role in ("time", "date") if role in table for cell in table.cells(role)[:5]]
    dated = any(":" in cell or parse_moment(cell, order) for cell in cells for order in DATE_ORDERS)
    return dated or "day" in table


def read_times(table: Table) -> Times:
    texts, labels, notes = _texts(table)
    moments, order_notes = _moments(table, texts)
    notes += order_notes
    label = words(" ".join(labels))
    ending = re.search(_HOUR_ENDING, label) is not None or _counts_hours_from_one(table)
    beginning = re.search(r"\b(start|starting|begin|beginning)\b", label) is not None
    local = local_zone(table)
    if not re.search(r"\b(utc|gmt)\b", label):  # beside which a zone is that of another column
        moments = _with_zone_column(table, moments)
    if all(moment.tzinfo for moment in moments):
        seconds = _localised(moments, local)
        notes += unused_option(table, moments[0])
        return Times(seconds, "as written on each row", True, ending, beginning, local, notes)
    zone = zone_of(table, labels, moments[0])
    if zone.is_guess and not ending:
        _require_on_the_clock(table, moments, zone.clock)
    seconds, name = _localised(moments, zone.clock), zone_name(zone.clock)
    if ending:
        _part_the_hours_that_end_at_two(seconds, zone.clock)
    return Times(seconds, name, zone.stated, ending, beginning, local, notes + zone.notes)


def _texts(table: Table) -> tuple[list[str], list[str], tuple[str, ...]]:
    """Each row's date and time as one text, the names of their columns, and any note."""
    clock_role = next((role for role in ("time", "hour") if role in table), None)
    labels = [table.label(role) for role in ("time", "hour", "date") if role in table]
    clocks = _whole(table.cells(clock_role)) if clock_role else None
    if clocks and clock_role and not _is_clock(clocks[0]):
        return clocks, [table.label(clock_role)], ()
    dates, notes = _dates(table)
    if clocks is None:
        return dates, labels, notes
    if any(re.fullmatch(r"\d{3,4}", clock) for clock in clocks):  # then 30 is half past midnight
        clocks = [clock.zfill(4) if clock.isdigit() else clock for clock in clocks]
    minutes = _whole(table.cells("minute")) if "minute" in table else ["0"] * len(clocks)
    texts = [
        f"{_TIME_OF_DAY.sub('', date)} {_as_clock(clock, minute)}"
        for date, clock, minute in zip(dates, clocks, minutes, strict=True)
    ]
    if notes and len(clocks) > 1 and clocks[-1] == "00:00" and clocks[-2].startswith("23:"):
        texts[-1] = f"{dates[-1]} 24:00"  # CAISO closes a day's file with the next midnight
    return texts, labels, notes


def _with_zone_column(table: Table, moments: list[datetime]) -> list[datetime]:
    if "zone" not in table:
        return moments
    zoned = []
    for row, (moment, cell) in enumerate(zip(moments, table.cells("zone"), strict=True)):
        zone = moment.tzinfo or zone_from(cell)
        if cell and zone is None and not table.options.time_zone:
            raise ask(f"{table.cite(row, 'zone')} is not a known time zone.", "time_zone", ["UTC"])
        zoned.append(moment.replace(tzinfo=zone))
    return zoned


def _whole(cells: list[str]) -> list[str]:
    """Some programs write the hour 13 as 13.0 or 1.3E+01."""
    return [f"{float(cell):.12g}" if _WHOLE.fullmatch(cell) else cell for cell in cells]


def _is_clock(cell: str) -> bool:
    return bool(_CLOCK_ONLY.fullmatch(cell) or re.fullmatch(r"\d{1,4}", cell))


def _as_clock(clock: str, minute: str) -> str:
    if found := re.fullmatch(r"(\d{1,2})(\d\d)?", clock):  # 18, or 1830
        return f"{found[1]}:{found[2] or minute.zfill(2)}"
    return clock


def _dates(table: Table) -> tuple[list[str], tuple[str, ...]]:
    if "date" in table:
        return [_spelled_out(cell) for cell in table.cells("date")], ()
    if all(role in table for role in ("year", "month", "day")):
        parts = zip(*(_whole(table.cells(role)) for role in ("year", "month", "day")), strict=True)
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


def _spelled_out(date: str) -> str:
    """A day that is one number, as 20250107 or a spreadsheet's 45664, in the usual form."""
    day = parse_moment(date, "") if re.fullmatch(r"(\d{5}|\d{8})(\.0+)?", date) else None
    return f"{day:%Y-%m-%d}" if day else date


def _counts_hours_from_one(table: Table) -> bool:
    hours = set(_whole(table.cells("hour"))) if "hour" in table and "time" not in table else set()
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
    if order := _order_in_header(table) or table.options.date_order:
        return whole[order], ()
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


def _order_in_header(table: Table) -> str | None:
    """As in `Date (MM/DD/YYYY)`."""
    labels = words(" ".join(table.label(role) for role in ("date", "time") if role in table))
    if re.search(r"\bdd? mm? yy", labels):
        return "day-first"
    return "month-first" if re.search(r"\bmm? dd? yy", labels) else None


def _runs_day_by_day(moments: list[datetime]) -> bool:
    days = sorted({moment.toordinal() for moment in moments})
    return all(later - earlier == 1 for earlier, later in pairwise(days))


def _require_on_the_clock(table: Table, moments: list[datetime], zone: tzinfo) -> None:
    for row, moment in enumerate(moments):
        if is_skipped(moment, zone):
            winter = f"{moment.replace(tzinfo=zone):%z}"
            raise ask(
                f"{table.place(row)}: {zone_name(zone)} clocks skipped {moment:%Y-%m-%d %H:%M}, "
                "so the times must be in another zone.",
                "time_zone",
                ("UTC", f"UTC{winter[:3]}:{winter[3:5]}"),
            )


def _part_the_hours_that_end_at_two(seconds: Floats, zone: tzinfo) -> None:
    """When clocks go back, operators write "hour ending 2" twice, an hour apart."""
    for row in np.flatnonzero((np.diff(seconds)[:-1] == 7200) & (np.diff(seconds)[1:] == 0)) + 1:
        if datetime.fromtimestamp(seconds[row] - 3600, zone).fold:
            seconds[row] -= 3600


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
