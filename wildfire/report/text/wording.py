"""Numbers, times and lines as people say them."""

from collections.abc import Iterable, Sequence
from string import ascii_uppercase

from wildfire.model.results import Result
from wildfire.model.study import Study

VISIBLE_MW = 0.05  # less than this is a solver's rounding, and would print as zero

SET_NAMES = {"ball": "Ball set", "inner-product": "Inner-product set"}

_WORDS = "no one two three four five six seven eight nine ten eleven twelve"


def amount(value: float, unit: str) -> str:
    """`1,204 MWh` or `3.5 MW`."""
    digits = 1 if VISIBLE_MW <= abs(value) < 9.95 else 0
    return f"{round(value, digits) + 0:,.{digits}f} {unit}"


def dollars(value: float) -> str:
    return f"{'−' * (round(value) < 0)}${abs(value):,.0f}"


def counted(number: int, noun: str, plural: str = "") -> str:
    """`one line`, `five hours` or `744 contingencies`."""
    words = _WORDS.split()
    said = words[number] if number < len(words) else f"{number:,}"
    return f"{said} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int = 4) -> str:
    """`A, B and C`; past `most` items, the rest are counted."""
    names = list(items)
    if len(names) > most:
        names = [*names[: most - 1], counted(len(names) - most + 1, "other")]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def clock(study: Study, period: int) -> str:
    """The study's local time; with the weekday if the study is long enough to meet that time twice."""
    return f"{study.clock(period):{'%a %H:%M' if study.hours > 24 else '%H:%M'}}"


def hour(study: Study, period: int) -> str:
    """`hour 5 (23:00)`."""
    return f"hour {period} ({clock(study, period)})"


def moment(study: Study, period: int) -> str:
    """`23:00, five hours after ignition`."""
    since = f"{counted(period, 'hour')} after ignition" if period else "the moment of ignition"
    return f"{clock(study, period)}, {since}"


def start_time(study: Study) -> str:
    start = study.clock(0)
    return f"{start.day} {start:%B %Y, %H:%M %Z}"


def letters(result: Result) -> dict[str, str]:
    """A letter for each line at risk: short enough for a map, an axis or a voice."""
    return dict(zip(result.lines, ascii_uppercase, strict=False))


def lettered(result: Result, lines: Sequence[str]) -> str:
    """`A+C`."""
    return "+".join(letters(result)[line] for line in lines)


def lines_phrase(result: Result, lines: Sequence[str]) -> str:
    """One line by its name, all of them by their number, and any others by their letters."""
    if len(lines) == 1:
        return result.grid.line_name(lines[0])
    if len(lines) == len(result.lines):
        return "both lines" if len(lines) == 2 else f"all {counted(len(lines), 'line')}"
    return f"lines {listed((letters(result)[line] for line in lines), most=len(lines))}"


def subset_label(result: Result, lines: Sequence[str]) -> str:
    """For a menu: `A: Chico – Paradise #12`, `Lines A and C` or `All five lines`."""
    phrase = lines_phrase(result, lines)
    return f"{lettered(result, lines)}: {phrase}" if len(lines) == 1 else capitalized(phrase)
