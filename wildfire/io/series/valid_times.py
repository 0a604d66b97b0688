"""A forecast's rows by the time for which each is valid, and not that at which it was issued."""

import re
from datetime import UTC, datetime, timedelta

import numpy as np

from wildfire.io.tabular.dates import DATE_ORDERS, parse_moment
from wildfire.io.tabular.table import Table, words
from wildfire.io.tabular.times import TIME_ROLES, read_times
from wildfire.io.text import quoted

_VALID = r"^(?!.*\b(until|to|end)\b).*\b(valid|validity|target|verif\w*)(time|date\w*)?\b"
_ISSUED = r"\b(issued?|issuance|init\w*|run\w*|ref|reference|reftime|cycle|base|analysis|vintage)\b"
_LEAD = (
    r"^(step|lead( ?time)?|horizon|fxx|fhr|fhour|tau|f(ore)?ca?st (hour|hr|step|period|lead))"
    r"( (h|hrs?|hours?))?$"
)
_OTHER_TIME = r"\b(forecast|fcst|obs\w*)\b.*\b(time|datetime|timestamp)\b|^(time|timestamp)$"
_DURATION = re.compile(r"(?:(\d{1,3}) days?,? ?)?(?:(\d{1,3}):(\d\d)(?::[\d.]+)?)?")
_HOURS = re.compile(r"[f+]?(\d{1,3}(?:[.,]\d+)?) ?(?:h|hrs?|hours?)?", re.IGNORECASE)
_SERIES_ROLES = ("station", "longitude", "latitude", "area", "series")


def by_valid_time(table: Table) -> Table:
    """Where several runs forecast the same time, the latest run is kept."""
    stamps = [at for at in range(len(table.header)) if _holds_times(table, at)]
    valid, issued = _named(table, _VALID, stamps), _named(table, _ISSUED, stamps)
    taken = table.columns.get("time", table.columns.get("date"))
    unexplained = [at for at in stamps if at != issued and _named(table, _VALID, [at]) is None]
    plain = taken if taken in unexplained else None  # such as `time`, which could be either
    leads = _leads(table)

    if valid is not None:
        issued = plain if issued is None else issued
        table = _timed_by(table, valid)
        if plain is not None:
            table = table.noting(f"The times are those of {quoted(table.label('time'))}.")
    elif leads and issued is not None and taken in (None, issued):
        table = _with_leads(_timed_by(table, issued), leads)
    elif leads and plain is not None and issued is None:
        if _is_time_of_issue(table, leads):
            issued, table = plain, _with_leads(_timed_by(table, plain), leads)
        elif any(leads):
            table = table.noting(
                f"Warning: {quoted(table.header[plain])} is read as the time for which each row "
                "is valid. If it is when the forecast was issued, name it `issue_time`."
            )
    elif plain is not None:
        table = _warning_of_rivals(table, plain, unexplained)
    return table if issued is None else _latest_runs(table, issued)


def _holds_times(table: Table, column: int) -> bool:
    first = next((cells[column] for _, cells in table.rows[:20] if any(cells[column:][:1])), "")
    is_clock_time = ":" in first or re.fullmatch(r"\d{10,14}|\S+T\d\dZ?", first)
    return bool(is_clock_time) and any(parse_moment(first, order) for order in DATE_ORDERS)


def _named(table: Table, pattern: str, stamps: list[int]) -> int | None:
    """Of two such columns, that in UTC goes first."""
    fits = [at for at in stamps if re.search(pattern, words(table.header[at]))]
    return min(fits, key=lambda at: "utc" not in table.header[at].lower(), default=None)


def _timed_by(table: Table, column: int) -> Table:
    others = {role: at for role, at in table.columns.items() if role not in TIME_ROLES}
    zone = {"zone": table.columns["zone"]} if "zone" in table else {}
    return table.with_roles({**others, **zone, "time": column})


def _leads(table: Table) -> list[timedelta]:
    """How far ahead each row looks, if a column says so for every row."""
    for at, name in enumerate(table.header):
        if re.search(_LEAD, words(name)):
            leads = [_lead(cell) for cell in table.using("lead", at).cells("lead")]
            if None not in leads:
                return [lead for lead in leads if lead is not None]
    return []


def _lead(cell: str) -> timedelta | None:
    if hours := _HOURS.fullmatch(cell):
        return timedelta(hours=float(hours[1].replace(",", ".")))
    if cell and (found := _DURATION.fullmatch(cell)):
        days, whole_hours, minutes = (int(part or 0) for part in found.groups())
        return timedelta(days=days, hours=whole_hours, minutes=minutes)
    return None


def _is_time_of_issue(table: Table, leads: list[timedelta]) -> bool:
    """One time with several leads can only be that at which they were all issued."""
    times = table.cells("time" if "time" in table else "date")
    return len(set(zip(times, leads, strict=True))) > len(set(times))


def _with_leads(table: Table, leads: list[timedelta]) -> Table:
    issued = read_times(table)
    cells = [
        (datetime.fromtimestamp(second, UTC) + lead).isoformat()
        for second, lead in zip(issued.seconds, leads, strict=True)
    ]
    note = f"Each row is timed by {quoted(table.label('time'))} plus its lead time."
    return table.with_column("time", "valid time", cells).noting(note, *issued.notes)


def _warning_of_rivals(table: Table, taken: int, stamps: list[int]) -> Table:
    for at in stamps:
        rival = table.using("time", at)
        if at != taken and re.search(_OTHER_TIME, words(table.header[at])):
            is_zoned = re.search(r"utc|gmt|local", table.header[at] + table.header[taken], re.I)
            if not is_zoned and rival.cells("time") != table.using("time", taken).cells("time"):
                return table.noting(
                    f"Warning: the times are those of {quoted(table.header[taken])}, and "
                    f"{quoted(table.header[at])} differs. Name the right one `valid_time`."
                )
    return table


def _latest_runs(table: Table, issued: int) -> Table:
    runs = _timed_by(table, issued)
    if len(set(runs.cells("time")) - {""}) < 2 or "" in runs.cells("time"):
        return table
    roles = [role for role in (*TIME_ROLES, *_SERIES_ROLES) if role in table]
    keys = list(zip(*map(table.cells, roles), strict=True))
    if len(set(keys)) == len(keys):
        return table
    seconds = read_times(runs).seconds
    latest = {keys[row]: seconds[row] for row in np.argsort(seconds)}
    kept = [latest[key] == second for key, second in zip(keys, seconds, strict=True)]
    note = f"Left out {kept.count(False):,} row(s) for times that a later run also forecasts."
    return table if all(kept) else table.only(kept).noting(note)
