"""Numbers, times and lines as people say them."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from string import ascii_uppercase

from wildfire.core.values import Subset
from wildfire.model.study import Study

VISIBLE_MW = 0.05  # less than this is a solver's rounding, and would print as zero


_EQUIPMENT = {"storage": "battery", "load": "load", "link": "DC line", "import": "import"}
_WORDS = "no one two three four five six seven eight nine ten eleven twelve"


def amount(value: float, unit: str) -> str:
    """`1,204 MWh` or `3.5 MW`."""
    digits = 1 if VISIBLE_MW <= abs(value) < 9.95 else 0
    return f"{round(value, digits) + 0:,.{digits}f} {unit}"


def dollars(value: float) -> str:
    sign = "−" if round(value) < 0 else ""
    return f"{sign}${abs(value):,.0f}"


def price(extra_cost: float) -> str:
    """Of a dispatch, by the hour."""
    return f"for {dollars(extra_cost)} an hour more" if extra_cost > 0.5 else "at no extra cost"


def number(count: int) -> str:
    """`five` or `744`."""
    words = _WORDS.split()
    return words[count] if count < len(words) else f"{count:,}"


def counted(count: int, noun: str, plural: str = "") -> str:
    """`one line`, `five hours` or `744 contingencies`."""
    return f"{number(count)} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int = 4) -> str:
    """`A, B and C`; past `most` items, the rest are counted."""
    names = list(items)
    if len(names) > most:
        names = [*names[: most - 1], counted(len(names) - most + 1, "other")]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def clock(study: Study, period: int) -> str:
    return minute(study, period)


def minute(study: Study, hours: float) -> str:
    """Local time; with the weekday if the time alone could be taken for another day's."""
    local = _local(study, hours)
    on_an_earlier_day = local.date() < study.clock(0).date()
    return local_time(local, with_weekday=study.hours > 24 or on_an_earlier_day)


def local_time(local: datetime, with_weekday: bool) -> str:
    """With its zone in the hour that the clocks repeat."""
    weekday = "%a " if with_weekday else ""
    comes_twice = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return local.strftime(f"{weekday}%H:%M{' %Z' if comes_twice else ''}")


def timestamp(study: Study, hours: float) -> str:
    return _local(study, hours).isoformat(timespec="minutes")


def tenths(hours: float) -> str:
    """Rounded down, like the minutes of a clock, so that a fire is never said to come later."""
    return f"{math.floor(10 * hours + 1e-9) / 10:.1f}"


def _local(study: Study, hours: float) -> datetime:
    return (study.start + timedelta(hours=hours)).astimezone(study.zone)


def hour(study: Study, period: int) -> str:
    """`hour 5 (23:00)`."""
    return f"hour {period} ({clock(study, period)})"


def moment(study: Study, period: int) -> str:
    """`23:00, five hours after ignition`."""
    start = "the start" if study.already_burning else "ignition"
    at_once = start if study.already_burning else "the moment of ignition"
    since = f"{counted(period, 'hour')} after {start}" if period else at_once
    return f"{clock(study, period)}, {since}"


def start_time(study: Study) -> str:
    start = study.clock(0)
    return f"{start.day} {start:%B %Y, %H:%M %Z}"


def picked(study: Study) -> Subset:
    """The user's own lines, if the paper's model answers for them."""
    lines = () if study.already_burning else study.lines.ids or ()
    return tuple(line for line in lines if line not in study.lines.hardened)


def letters_of(lines: Sequence[str]) -> dict[str, str]:
    return dict(zip(lines, ascii_uppercase, strict=False))


def caveat(study: Study) -> str:
    grid = "a synthetic grid" if study.files.grid is None else "a model of the grid"
    return f"Worst cases on {grid}, not forecasts"


def wind_name(study: Study) -> str:
    return "given" if study.wind.speed_mph or study.wind.from_deg else "forecast"


def at_most(ceiling_mwh: float) -> str:
    return amount(rounded_up(ceiling_mwh), "MWh")


def rounded_up(ceiling_mwh: float) -> float:
    """To the digits that are shown, since it is a bound."""
    steps = 1 if ceiling_mwh > 9 else 10
    return math.ceil(steps * (ceiling_mwh - 1e-3)) / steps


def joined(*sentences: str) -> str:
    """The sentences that are not empty, as one paragraph."""
    return " ".join(filter(None, sentences))


def spans(study: Study, hours: Sequence[int]) -> str:
    """`20:00–02:00`, to the end of the last hour; `09:00–11:00 and 15:00–18:00` with a gap."""
    if len(hours) == study.hours:
        return "every hour"
    starts = [hour for hour in hours if hour - 1 not in hours]
    ends = [hour + 1 for hour in hours if hour + 1 not in hours]
    if len(starts) > 2:
        between = f"{clock(study, starts[0])} and {clock(study, ends[-1])}"
        return f"{counted(len(hours), 'hour')} between {between}"
    stretches = zip(starts, ends, strict=True)
    return listed(f"{clock(study, start)}–{clock(study, end)}" for start, end in stretches)


def headcount(count: float, counted: str, is_estimate: bool) -> str:
    """`1,204 customers`; an estimate is rounded to two figures, as `about 91,000 people`."""
    if is_estimate:
        return f"about {float(f'{count:.2g}'):,.0f} {counted}"
    return f"{count:,.0f} {counted}"


def equipment(kind: str) -> str:
    """`gas plant` or `battery`."""
    return _EQUIPMENT.get(kind, f"{kind} plant".removeprefix("other "))


def plant(place: str, kind: str) -> str:
    return f"{place} {equipment(kind)}"


def measures(study: Study) -> str:
    """`two lines hardened and one fuel break`; empty if the study takes no such measure."""
    taken = (
        (len(study.lines.hardened), "line hardened", "lines hardened"),
        (len(study.lines.opened), "line held open", "lines held open"),
        (len(study.treatments), "fuel break", "fuel breaks"),
    )
    return listed(counted(*measure) for measure in taken if measure[0])
