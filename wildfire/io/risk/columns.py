"""What time each column of a risk table is for, and which column each hour of a study takes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Literal

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.values import Floats, Ints
from wildfire.io.ambiguity import ask
from wildfire.io.tabular.dates import DATE_ORDERS, parse_moment
from wildfire.io.tabular.table import words
from wildfire.io.text import quoted

_DATED = re.compile(
    r"(?<!\d)((19|20)\d{6}(\d\d){0,2}(?!\d)|\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[- ][a-z]{3}[- ]\d\d"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* \d\d?,? \d{4}"
    r"|^4\d{4}(\.\d+)?$).*",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"(?:\D*[ _])?(\d\d?):00(?::00)?")
_NUMBERED = re.compile(
    r"(?:(?:risk|wfpi) ?)?(?P<unit>h|hr|he|hour|t|period|d|day)? ?(?P<number>\d{1,3})(?: risk)?"
)
_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)


@dataclass(frozen=True)
class Times:
    """One entry for each column: a date and time, an hour of the clock, or a running number."""

    kind: Literal["dates", "clock", "hours", "days"]
    moments: tuple[datetime, ...] = ()
    numbers: tuple[int, ...] = ()


def names_a_time(label: str) -> bool:
    return any(_moment(label, order) for order in DATE_ORDERS) or bool(
        _CLOCK.fullmatch(label) or _NUMBERED.fullmatch(words(label))
    )


def _moment(label: str, order: str) -> datetime | None:
    found = _DATED.search(label[:80])
    if found is None:
        return None
    compact = re.sub(r"^(\d{8})[_ T](\d\d(\d\d)?)$", r"\1\2", found[0])
    return parse_moment(compact.replace("_", " "), order)


def times_of(labels: Sequence[str], date_order: str | None, where: str) -> Times:
    readings = {
        order: tuple(moment for label in labels if (moment := _moment(label, order)))
        for order in DATE_ORDERS
    }
    whole = {order: found for order, found in readings.items() if len(found) == len(labels)}
    if len(set(whole.values())) > 1 and date_order not in whole:
        raise ask(
            f"{where}: the date {quoted(labels[0])} could have its day or its month first.",
            "date_order",
            DATE_ORDERS,
        )
    if whole:
        return Times("dates", moments=whole.get(date_order or "") or next(iter(whole.values())))
    clocks = [int(found[1]) % 24 for label in labels if (found := _CLOCK.fullmatch(label))]
    if len(clocks) == len(labels):
        return Times("clock", numbers=tuple(clocks))
    numbered = [found for label in labels if (found := _NUMBERED.fullmatch(words(label)))]
    are_days = {found["unit"] in ("d", "day") for found in numbered}
    if len(numbered) < len(labels) or len(are_days) > 1:
        raise InputError(
            f"{where}: the columns from {quoted(labels[0])} to {quoted(labels[-1])} name their "
            "times in different ways. Name them all as dates, all as hours, or all as days."
        )
    numbers = tuple(int(found["number"]) for found in numbered)
    return Times("days" if are_days.pop() else "hours", numbers=numbers)


def column_of_each_hour(times: Times, clock: Sequence[datetime]) -> tuple[Ints, Floats]:
    """The column of each hour, or -1, and the share of that column's time that the hour is."""
    if times.kind == "dates":
        return _by_date(times.moments, clock)
    if times.kind == "clock":
        wanted = [moment.hour for moment in clock]
    elif times.kind == "hours":
        wanted = [min(times.numbers) + hour for hour in range(len(clock))]
    else:
        wanted = [min(times.numbers) + (now.date() - clock[0].date()).days for now in clock]
    column = {number: position for position, number in enumerate(times.numbers)}
    share = 1 / 24 if times.kind == "days" else 1.0
    return np.array([column.get(number, -1) for number in wanted]), np.full(len(clock), share)


def _by_date(moments: Sequence[datetime], clock: Sequence[datetime]) -> tuple[Ints, Floats]:
    """Times with no zone are on the study's clock. A column lasts for the columns' spacing."""
    has_zone = all(moment.tzinfo for moment in moments)
    starts = [moment if has_zone else moment.replace(tzinfo=None) for moment in moments]
    gaps = [later - earlier for earlier, later in pairwise(sorted(set(starts)))]
    is_daily = not any(moment.hour or moment.minute for moment in moments)
    span = _DAY if is_daily else min(gaps, default=_HOUR)
    hours = [now if has_zone else now.replace(tzinfo=None) for now in clock]
    columns = [
        next((at for at, start in enumerate(starts) if start <= now < start + span), -1)
        for now in hours
    ]
    return np.array(columns), np.full(len(clock), min(_HOUR / span, 1.0))
