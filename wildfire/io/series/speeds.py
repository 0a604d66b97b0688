"""The gusts and sustained speeds in a table of wind: which columns, and in which unit."""

import re
from dataclasses import dataclass

import numpy as np

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.geo import METRES_PER_MILE
from wildfire.core.values import Floats
from wildfire.io.ambiguity import ask
from wildfire.io.series import choosing
from wildfire.io.series.hourly import HOUR_S
from wildfire.io.tabular.numbers import is_blank, read_numbers, require_within
from wildfire.io.tabular.table import Table, words
from wildfire.io.text import listed, quoted

# Lower than a what-if may be: in a file of readings, 300 km/h is a faulty sensor or a typing slip.
STRONGEST_GUST_MPH = 180
# A gust over the sustained wind, for a file that has only the latter. It is a usual figure for
# open country; the true one runs from about 1.2 over water to 2 in rough terrain.
GUST_FACTOR = 1.5

MPH_PER = {
    "mph": 1.0,
    "km/h": 1000 / METRES_PER_MILE,
    "m/s": HOUR_S / METRES_PER_MILE,
    "knots": 1852 / METRES_PER_MILE,
}
_UNIT_WORDS = {
    "mph": r"mph|mi(les)? (per )?h(ou)?r?|mp h",
    "km/h": r"kmh|kph|kmph|(km|kilomet(er|re)s) (per )?h(ou)?r?",
    "m/s": r"ms(?: 1)?|mps|(m|met(er|re)s) (per )?s(ec|econd)?(?: 1)?",
    "knots": r"kn|kts?|knots?|sknt",
}
ANY_UNIT = "|".join(_UNIT_WORDS.values())
_OTHER_UNIT = r"\b(beaufort|bft|fps|(ft|feet|cm) (per )?(s|sec|second|min|minute))\b"
_TENTHS = r"\b(tenths?|0 1|1 10)\b"
_A_SPEED = (
    choosing.NOT_A_VALUE
    + r"(?!.*(direction|azimuth|\b(dir|drct|deg|degrees|time|vertical|min|minimum)\b)).*"
)
# A unit column's name lists no unit, or those that it may hold.
_UNITS = rf"(units?|uom)(( ({ANY_UNIT})){{2,5}})?$"
SPEED_ROLES = {
    "gust unit": (rf"^(wind )?gusts? (speed )?{_UNITS}",),
    "speed unit": (rf"^(wind ?|speed |wspd |ws )*{_UNITS}",),
    "gust": (
        _A_SPEED + r"(gust|\b((gst|wgst|wg)(\d+m?)?|wpgt|wsf5|wsmax|i?10fg|fg10)\b)",
        _A_SPEED
        + r"\b((peak|max|maximum) (wind ?)?(speed|spd|wind|ws)"
        + rf"|(speed|spd|ws|wind)( ({ANY_UNIT}))? (max|peak))\b",
    ),
    "speed": (
        _A_SPEED + r"(speed|\b((wspd|wi?ndspd|spd|ws)(\d+m?)?|si10|10si|sknt|velocity)\b)",
        rf"^(wind )?({ANY_UNIT})$|^(sfc )?wind( ?10 ?m)?( ({ANY_UNIT}))?$|^wind (ave|avg|mean)\b",
    ),
}
# Words that do not make a column another quantity, as a station's name or a height does.
_ORDINARY = (
    rf"{ANY_UNIT}|(wind)?(gusts?|speed)|wind|(gust|gst|wgst|wspd|spd|ws)(10m?)?|wpgt|peak|max|maximum|mean|avg"
    r"|ave|average|sustained|hourly|at|in|10( ?m)?|set 1d?|1$"
)


class NoReadings(InputError):
    """The rows hold no wind at all, as those of a station that is out of service do."""


@dataclass(frozen=True, eq=False)
class Speeds:
    gust_mph: Floats
    sustained_mph: Floats  # NaN where it is not given
    unit: str  # of the file
    gust_factor: float | None = None  # if the gusts were made from the sustained speed


def read_speeds(table: Table) -> tuple[Speeds, Table]:
    """The table comes back with notes of how they were read."""
    gusts, sustained, unused = _columns(table)
    taken = table.header[gusts[0] if gusts else sustained or 0]
    table = choosing.leaving(table, "speed_column", taken, unused)
    read = [_speeds(table.using("gust", column), "gust") for column in gusts]
    sustained_mph = np.full(len(table.rows), np.nan)
    if sustained is not None:
        read.append(_speeds(table.using("speed", sustained), "speed"))
        sustained_mph = read[-1][0]
    unit = read[0][1]
    notes: tuple[str, ...] = ()
    if table.options.wind_unit not in (None, *(unit for _, unit in read)):
        notes += (f"`wind_unit` ({table.options.wind_unit}) was not used: the file says {unit}.",)
    if not gusts:
        factor = table.options.gust_factor or GUST_FACTOR
        notes += (
            f"No gusts are given, so they are taken as {factor:g} times the sustained speed "
            "(`gust_factor`).",
        )
        gust_mph = np.minimum(factor * sustained_mph, limits.GUST_MPH)
        return Speeds(gust_mph, sustained_mph, unit, factor), table.noting(*notes)
    if table.options.gust_factor:
        notes += ("`gust_factor` was not used: the file gives its own gusts.",)
    if len(gusts) > 1:
        names = listed([quoted(table.header[column]) for column in gusts])
        notes += (f"A row's gust is the strongest of {names}.",)
    gust_mph = np.fmax.reduce([mph for mph, _ in read[: len(gusts)]])
    filled = np.isnan(gust_mph) & ~np.isnan(sustained_mph)
    if filled.any():
        notes += (f"{filled.sum():,} row(s) have no gust and take the sustained speed.",)
    gust_mph = np.where(filled, sustained_mph, gust_mph)
    return Speeds(gust_mph, sustained_mph, unit), table.noting(*notes)


def _columns(table: Table) -> tuple[list[int], int | None, list[int]]:
    """The columns of gusts, that of the sustained speed, and those that fit but are not used."""
    gusts = [at for tier in choosing.fitting(table, SPEED_ROLES["gust"], "gust") for at in tier]
    tiers = choosing.fitting(table, SPEED_ROLES["speed"], "speed")
    speeds = [at for tier in tiers for at in tier if at not in gusts and not _is_gust(table, at)]
    named = choosing.named_column(table, table.options.speed_column)
    if named is not None:
        rest = [at for at in gusts + speeds if at != named]
        return ([named], None, rest) if _is_gust(table, named) else ([], named, rest)
    if not gusts and not speeds:
        raise NoReadings(f"{table.where}: the column of gusts or speeds is empty. Fill it in.")
    chosen, steady = (_best(table, *pair) for pair in ((gusts, "gust"), (speeds, "speed")))
    if not chosen and (gusts or not steady):
        raise choosing.ask_which(table, gusts or speeds, "the wind's speed", "speed_column")
    sustained = steady[0] if steady else None
    if chosen and sustained is not None and not _has_unit(table, sustained, "speed"):
        sustained = None
    return chosen, sustained, [at for at in gusts + speeds if at not in (*chosen, sustained)]


def _is_gust(table: Table, column: int) -> bool:
    return any(re.search(one, words(table.header[column])) for one in SPEED_ROLES["gust"])


def _best(table: Table, columns: list[int], role: str) -> list[int]:
    """Of columns that are one quantity, those with a unit, if any has."""
    same = choosing.plainest(table, columns, _ORDINARY)
    stated = [at for at in same if stated_units(table.using(role, at), role)]
    return stated or same


def _has_unit(table: Table, column: int, role: str) -> bool:
    return bool(table.options.wind_unit or stated_units(table.using(role, column), role))


def _speeds(table: Table, role: str) -> tuple[Floats, str]:
    label = words(table.label(role))
    if other := re.search(_OTHER_UNIT, label):
        raise InputError(
            f"{table.where}: {quoted(table.label(role))} is in a unit that is not read "
            f"({other[0]}). Convert it to one of {listed(list(MPH_PER))}."
        )
    stated = stated_units(table, role)
    if len(stated) > 1:
        raise InputError(
            f"{table.where}: {quoted(table.label(role))} is marked as {' and as '.join(stated)}. "
            "Use one unit."
        )
    unit = stated[0] if stated else table.options.wind_unit
    if unit is None:
        row = next((row for row, cell in enumerate(table.cells(role)) if not is_blank(cell)), 0)
        raise ask(f"{table.cite(row, role)} has no unit.", "wind_unit", MPH_PER)
    cells = ["0" if cell.upper() == "CALM" else _split_unit(cell)[0] for cell in table.cells(role)]
    scale = 0.1 if re.search(_TENTHS, label) else 1.0
    mph = read_numbers(table, role, 999, cells) * scale * MPH_PER[unit]
    if np.isnan(mph).all():
        raise NoReadings(f"{table.where}: {quoted(table.label(role))} holds no speeds.")
    meaning = f"a possible wind in {unit} (0 to {STRONGEST_GUST_MPH / MPH_PER[unit]:.0f})"
    require_within(table, role, mph, range(STRONGEST_GUST_MPH), meaning)
    return mph, unit


def stated_units(table: Table, role: str) -> list[str]:
    """In the column's name, after its values or in a column of units; else above the header."""
    marks = {_split_unit(cell)[1] for cell in set(table.cells(role))} | {table.label(role)}
    stated = _units_in(marks)
    if f"{role} unit" in table:
        stated = list(dict.fromkeys(stated + _unit_column(table, f"{role} unit")))
    elif "speed unit" in table and not stated:
        stated = _unit_column(table, "speed unit")
    return stated or _units_in({table.stated("(wind |speed )*units?") or ""}) or _remarked(table)


def _remarked(table: Table) -> list[str]:
    """The one unit in the remarks about wind, such as "Wind speeds are in knots"."""
    lines = (" ".join(cells) for cells in table.preamble)
    about_wind = {line for line in lines if re.search(r"(?i)\bwinds?\b|speed|gust", line)}
    # "Gusts reached 60 mph" says nothing of the columns, and MS is Mississippi.
    units = _units_in({re.sub(r"\d ?[a-zA-Z/]+|\bMS\b", "", line) for line in about_wind})
    return units if len(units) == 1 else []


def _unit_column(table: Table, role: str) -> list[str]:
    cells = table.cells(role)
    marks = {cell for cell in set(cells) if not is_blank(cell)}
    unknown = [cells.index(mark) for mark in sorted(marks)[:50] if not _units_in({mark})]
    # A column named only `unit` may be of something else altogether.
    if unknown and (len(unknown) < len(marks) or words(table.label(role)) not in ("unit", "units")):
        raise InputError(f"{table.cite(min(unknown), role)} is not one of {listed(list(MPH_PER))}.")
    return _units_in(marks)


def _units_in(marks: set[str]) -> list[str]:
    return [
        unit
        for unit, spelling in _UNIT_WORDS.items()
        if any(re.search(rf"(\b|speed|gust)({spelling})\b", words(mark)) for mark in marks)
    ]


def _split_unit(cell: str) -> tuple[str, str]:
    found = re.fullmatch(r"([\d.,]+) ?([a-zA-Z/]{2,5})", cell)
    return (found[1], found[2]) if found and _units_in({found[2]}) else (cell, "")
