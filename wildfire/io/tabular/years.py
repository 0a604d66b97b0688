"""Dates for files that give a month and a day but no year, as FARSITE's do."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime

from wildfire.core.errors import InputError
from wildfire.io.tabular.dates import parse_moment
from wildfire.io.text import quoted
from wildfire.model.files import LocalOptions, ReadOptions

_YEARS_TRIED = range(-4, 5)  # enough to reach a 29 February


def dated(
    days: Sequence[tuple[str, str]], options: ReadOptions, where: str, near: date | None = None
) -> list[date]:
    """Each month and day in the year that puts it nearest to the first.

    The first goes nearest to `near`, else to the study's start, else to today.
    """
    if near is None:
        today = datetime.now(UTC).date()
        near = (options.local_date if isinstance(options, LocalOptions) else None) or today
    first = _nearest(*days[0], near, where)
    known = {day: _nearest(*day, first, where) for day in set(days)}
    return [known[day] for day in days]


def year_note(year: int) -> str:
    return f"The file names no year, so {year} is assumed. A study gives it the year of its start."


def _nearest(month: str, day: str, near: date, where: str) -> date:
    month, day = (re.sub(r"\.0*$", "", number) for number in (month, day))
    moments = (parse_moment(f"{near.year + by}/{month}/{day}", "") for by in _YEARS_TRIED)
    dates = [moment.date() for moment in moments if moment]
    if not dates:
        raise InputError(f"{where}: month {quoted(month)}, day {quoted(day)} is not a date.")
    return min(dates, key=lambda one: abs(one - near))
