"""A table of wind readings, as hourly gusts and the directions that they blow from."""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.geo import METRES_PER_MILE, wind_compass, wind_vectors
from wildfire.core.values import Floats
from wildfire.io.ambiguity import ask
from wildfire.io.series.air import AIR_ROLES, humidity_percent, temperature_c
from wildfire.io.series.choosing import narrowed
from wildfire.io.series.formats import series_sheets
from wildfire.io.series.hourly import HOUR_S, Readings
from wildfire.io.tabular.numbers import is_blank, read_numbers, require_within
from wildfire.io.tabular.table import Layout, Table, find_table, words
from wildfire.io.tabular.times import TIME_ROLES, Times, has_times, read_times
from wildfire.io.text import quoted
from wildfire.model.study import ReadOptions

# Lower than a what-if may be: in a file of readings, 300 km/h is a faulty sensor or a typing slip.
STRONGEST_GUST_MPH = 180

MPH_PER = {
    "mph": 1.0,
    "km/h": 1000 / METRES_PER_MILE,
    "m/s": HOUR_S / METRES_PER_MILE,
    "knots": 1852 / METRES_PER_MILE,
}
_UNIT_WORDS = {
    "mph": r"mph|mi(les)? (per )?h(ou)?r?|mp h",
    "km/h": r"kmh|kph|kmph|(km|kilomet(er|re)s) (per )?h(ou)?r?",
    "m/s": r"ms|mps|(m|met(er|re)s) (per )?s(ec|econd)?",
    "knots": r"kn|kts?|knots?|sknt",
}
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
_NO_BEARING = ("CALM", "VRB", "VAR", "VARIABLE")
_BLOWS_TO = r"^(wind )?(to|towards?)\b|\b(dir|direction|blows|blowing) (to|towards?)( deg\w*)?$"
_NOT_DIRECTION = r"^(?!.*\b(dir|direction|deg|degrees|time)\b).*"

WIND = Layout(
    "wind",
    {
        "gust": (_NOT_DIRECTION + r"(gust|\b(gst|wgst|wsf5)\b)", r"\bpeak wind speed\b"),
        "speed": (
            _NOT_DIRECTION + r"speed 10 ?m\b",
            _NOT_DIRECTION + r"(speed|\b(wspd|spd|ws|sknt|velocity)\b)",
            rf"^(wind )?({'|'.join(_UNIT_WORDS.values())})$|^wind$",
        ),
        "direction": (
            r"direction 10 ?m\b",
            r"^(?!.*\b(peak|gust|cardinal)\b).*(direction|\b(dir|direc|wdir|winddir|wd|drct|bearing)\b)",
            r"direction|\bfrom deg|^(wind |blows |blowing )?(from|to|towards?)\b|\bcompass\b",
            r"^(wind )?deg(rees)?$",
        ),
        "station": (r"^(station|station id|stid)$",),
        **TIME_ROLES,
        **AIR_ROLES,
    },
    {"the gust or speed": ("gust", "speed"), "the direction": ("direction",)},
    "time,gust_mph,from_deg",
)


@dataclass(frozen=True, eq=False)
class WindSeries:
    gust_mph: Readings
    heading: Readings  # the gust as a vector, so that directions average through north
    times: Times | None  # None for a constant wind
    unit: str  # of the file
    lonlat: tuple[float, float] | None  # of the station, if the file says
    notes: tuple[str, ...]
    sustained_mph: Readings  # these three are empty if the file does not have them
    humidity_percent: Readings
    temperature_c: Readings

    @property
    def hours(self) -> int:
        return self.gust_mph.span_hours

    @property
    def peak_mph(self) -> float:
        return float(self.gust_mph.values.max())

    def steps(self, start: datetime, count: int) -> tuple[Floats, Floats]:
        """Gust and direction by step. Step t takes the hour that ends t + 1 hours after `start`."""
        return self.at(self.gust_mph.covering(start, count) if self.times else np.zeros(count))

    def means(self, readings: Readings, start: datetime, count: int) -> Floats:
        """Sustained speed, humidity or temperature by step; NaN where the file does not say."""
        hour_ends = start.timestamp() + HOUR_S * np.arange(1.0, count + 1)
        return readings.means(hour_ends if self.times else np.zeros(count))

    def at(self, hour_ends: Floats) -> tuple[Floats, Floats]:
        gusts = np.array([self.gust_mph.within(end).max() for end in hour_ends])
        headings = np.array([self.heading.within(end).mean(axis=0) for end in hour_ends])
        return gusts, wind_compass(headings)[1].round(6) % 360


def read_wind(path: Path, options: ReadOptions) -> WindSeries:
    return wind_from(find_table(series_sheets(path, options), [WIND], path.name, options)[1])


def wind_from(table: Table) -> WindSeries:
    table = narrowed(table, "station")
    gust_mph, unit, speed_notes = _gusts(table)
    from_deg, direction_notes = _directions(table)
    times = _times(table)
    seconds = times.seconds if times else np.zeros(1)
    gusts = Readings.known(table.where, seconds, gust_mph)
    # A calm still has the direction that was written beside it.
    heading = Readings.known(table.where, seconds, wind_vectors(np.fmax(gust_mph, 0.01), from_deg))
    notes = table.notes + speed_notes + direction_notes
    if times is None:
        notes += ("One row: the wind is the same at every hour.",)
    else:
        notes += times.notes + gusts.gap_notes()
    if len(gusts.hour_ends) < len(gusts.seconds):
        notes += ("Each hour takes its strongest gust and its mean direction.",)
    others = (_sustained(table), humidity_percent(table), temperature_c(table))
    known = (Readings.known(table.where, seconds, values) for values in others)
    return WindSeries(gusts, heading, times, unit, _station_place(table), notes, *known)


def _times(table: Table) -> Times | None:
    if len(table.rows) == 1:
        return None
    if not has_times(table):
        raise InputError(
            f"{table.where}: {len(table.rows):,} rows but no column for the time. Add one named "
            "`time`, or keep one row for a constant wind."
        )
    return read_times(table)


def _sustained(table: Table) -> Floats:
    given = "speed" in table and not all(map(is_blank, table.cells("speed")))
    if given and (_stated_units(table, "speed") or table.options.wind_unit):
        return _speeds(table, "speed")[0]
    return np.full(len(table.rows), np.nan)


def _gusts(table: Table) -> tuple[Floats, str, tuple[str, ...]]:
    """Gusts in mph and the file's unit. The sustained speed serves where no gust is given."""
    roles = [
        role
        for role in ("gust", "speed")
        if role in table and not all(map(is_blank, table.cells(role)))
    ]
    if not roles:
        raise InputError(f"{table.where}: the column of gusts or speeds is empty. Fill it in.")
    gust_mph, unit = _speeds(table, roles[0])
    if roles[0] == "speed":
        return gust_mph, unit, ("No gusts are given, so the sustained speed is used; it is lower.",)
    if len(roles) == 1 or not (_stated_units(table, "speed") or table.options.wind_unit):
        return gust_mph, unit, ()
    sustained_mph, _ = _speeds(table, "speed")
    filled = np.isnan(gust_mph) & ~np.isnan(sustained_mph)
    note = f"{filled.sum():,} row(s) have no gust and take the sustained speed."
    return np.where(filled, sustained_mph, gust_mph), unit, (note,) if filled.any() else ()


def _speeds(table: Table, role: str) -> tuple[Floats, str]:
    stated = _stated_units(table, role)
    if len(stated) > 1:
        raise InputError(
            f"{table.where}: {quoted(table.label(role))} is marked as {' and as '.join(stated)}. "
            "Use one unit."
        )
    unit = stated[0] if stated else table.options.wind_unit
    if unit is None:
        row = next(row for row, cell in enumerate(table.cells(role)) if not is_blank(cell))
        raise ask(f"{table.cite(row, role)} has no unit.", "wind_unit", MPH_PER)
    cells = ["0" if cell.upper() == "CALM" else _split_unit(cell)[0] for cell in table.cells(role)]
    mph = read_numbers(table, role, 999, cells) * MPH_PER[unit]
    if np.isnan(mph).all():
        raise InputError(f"{table.where}: {quoted(table.label(role))} holds no speeds.")
    meaning = f"a possible wind in {unit} (0 to {STRONGEST_GUST_MPH / MPH_PER[unit]:.0f})"
    require_within(table, role, mph, range(STRONGEST_GUST_MPH), meaning)
    return mph, unit


def _stated_units(table: Table, role: str) -> list[str]:
    """Units in the column's name or after its values, else in a line such as `Units: mph`."""
    marks = {_split_unit(cell)[1] for cell in table.cells(role)} | {table.label(role)}
    return _units_in(marks) or _units_in({table.stated("(wind |speed )*units?") or ""})


def _units_in(marks: set[str]) -> list[str]:
    return [
        unit
        for unit, spelling in _UNIT_WORDS.items()
        if any(re.search(rf"(\b|speed|gust)({spelling})\b", words(mark)) for mark in marks)
    ]


def _split_unit(cell: str) -> tuple[str, str]:
    found = re.fullmatch(r"([\d.,]+) ?([a-zA-Z/]{2,5})", cell)
    return (found[1], found[2]) if found and _units_in({found[2]}) else (cell, "")


def _directions(table: Table) -> tuple[Floats, tuple[str, ...]]:
    label = words(table.label("direction"))
    cells = [_as_degrees(cell) for cell in table.cells("direction")]
    degrees = read_numbers(table, "direction", 999, cells)
    if re.search(r"\brad(ians?)?\b", label):
        degrees = np.degrees(degrees).round(2)
    require_within(table, "direction", degrees, range(360), "a direction (0 to 360, or N, NNE, …)")
    unknown = int(np.isnan(degrees).sum())
    if unknown == len(degrees):
        raise InputError(f"{table.where}: the column of directions is empty. Fill it in.")
    notes = (f"{unknown:,} row(s) have no direction and follow their neighbours.",) * bool(unknown)
    if re.search(_BLOWS_TO, label):
        return degrees + 180, (*notes, "Directions are read as where the wind blows to.")
    return degrees, notes


def _as_degrees(cell: str) -> str:
    point = re.sub(r"ORTH|OUTH|AST|EST|[ -]", "", cell.upper())
    if point in _POINTS:
        return str(22.5 * _POINTS.index(point))
    return "" if point in _NO_BEARING else cell.removesuffix("°").strip()


def _station_place(table: Table) -> tuple[float, float] | None:
    try:
        lon, lat = (
            float((table.stated(name) or "").replace(",", "."))
            for name in ("longitude", "latitude")
        )
    except ValueError:
        return None
    return (lon, lat) if abs(lon) <= 180 and abs(lat) <= 90 else None
