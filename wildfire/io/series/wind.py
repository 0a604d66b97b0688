"""A table of wind readings, as hourly gusts and the directions that they blow from."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.geo import wind_compass, wind_vectors
from wildfire.core.values import Floats
from wildfire.io.series import choosing
from wildfire.io.series.air import AIR_ROLES, humidity_percent, temperature_c
from wildfire.io.series.components import COMPONENT_ROLES, with_speed_and_direction
from wildfire.io.series.formats import series_sheets
from wildfire.io.series.hourly import HOUR_S, Readings
from wildfire.io.series.speeds import SPEED_ROLES, NoReadings, read_speeds
from wildfire.io.series.valid_times import by_valid_time
from wildfire.io.tabular.numbers import read_numbers, require_within
from wildfire.io.tabular.table import Layout, Table, find_table, words
from wildfire.io.tabular.times import TIME_ROLES, Times, has_times, read_times
from wildfire.io.tabular.zones import local_zone
from wildfire.model.study import ReadOptions

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
_NO_BEARING = ("CALM", "VRB", "VAR", "VARIABLE")
_BLOWS_TO = r"^(wind )?(to|towards?)\b|\b(dir|direction|blows|blowing) (to|towards?)( deg\w*)?$"
_TENS = r"\b(tens|10 ?s|deg(rees)? 10|x ?10|10 deg(rees)?)\b(?! m\b)"
_A_DIRECTION = (
    r"(direction|azimuth|\b(\d+ ?)?(dir|direc|wdir|winddir|wnddir|wd|drct|bearing)(\d+m?)?\b)"
)
_ORDINARY = (
    r"(wind)?(direction|dir)|wind|azimuth|direc|(wdir|winddir|dir|wd)(10m?)?|drct|bearing|from|deg|degrees|true|mean"
    r"|avg|average|hourly|at|in|10( ?m)?|set 1d?|0 (to )?360"
)

WIND = Layout(
    "wind",
    {
        **COMPONENT_ROLES,
        **SPEED_ROLES,
        "direction": (
            choosing.NOT_A_VALUE
            + r"(?!.*(gust|\b(peak|max|cardinal|sun|solar|wave)\b)).*"
            + _A_DIRECTION,
            choosing.NOT_A_VALUE + r"(?!.*\b(sun|solar|wave)\b).*" + _A_DIRECTION,
            r"\bfrom deg|^(wind |blows |blowing )?(from|to|towards?)\b(?! (bus|node))|\bcompass\b",
            r"^(wind )?deg(rees)?$",
        ),
        "station": (
            r"^((weather )?station|stn|sta|site)( ?(id|name|no|number|code))?$|^(stid|icao)$",
            r"^(location|point)( ?(id|name|no|number))?$",
        ),
        "longitude": (
            r"^(station )?(lon|long|lng|longitude)( x| dd| deg\w*)?( e| east| w| west)?$",
        ),
        "latitude": (r"^(station )?(lat|latitude)( y| dd| deg\w*)?( n| north)?$",),
        **TIME_ROLES,
        **AIR_ROLES,
    },
    {
        "the gust or speed": ("gust", "speed", "eastward"),
        "the direction": ("direction", "northward"),
    },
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
    choices: Mapping[str, tuple[str, ...]]  # as a table's
    gust_factor: float | None  # if the gusts were made from the sustained speed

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


def wind_layout(options: ReadOptions) -> Layout:
    return choosing.with_named(WIND, speed=options.speed_column, direction=options.direction_column)


def read_wind(path: Path, options: ReadOptions) -> WindSeries:
    """The wind of one station. `wind_field` reads a file that may have several."""
    return wind_from(wind_table(path, options))


def wind_table(path: Path, options: ReadOptions) -> Table:
    sheets = series_sheets(path, options, "wind")
    return plain_wind(find_table(sheets, [wind_layout(options)], path.name, options)[1])


def plain_wind(table: Table) -> Table:
    """With a speed and a direction in each row, at the time for which they hold."""
    return with_speed_and_direction(by_valid_time(table))


def wind_from(table: Table, may_be_constant: bool = True) -> WindSeries:
    """A table of one row is a wind that never changes, if it may be."""
    table = choosing.narrowed(with_station(table), "station")
    speeds, table = read_speeds(table)
    table = _with_direction(table)
    from_deg, direction_notes = _directions(table)
    times = None if may_be_constant and len(table.rows) == 1 else _times(table)
    seconds = np.zeros(1)
    if times:
        seconds = times.interval_ends if times.hour_beginning else times.seconds
    # A calm still has the direction that was written beside it.
    vectors = wind_vectors(np.fmax(speeds.gust_mph, 0.01), from_deg)
    others = (speeds.sustained_mph, humidity_percent(table), temperature_c(table))
    gusts, heading, sustained, humidity, temperature = (
        Readings.known(table.where, seconds, values, local_zone(table))
        for values in (speeds.gust_mph, vectors, *others)
    )
    notes = table.notes + direction_notes
    if times is None:
        notes += ("One row: the wind is the same at every hour.",)
    else:
        notes += times.notes + gusts.gap_notes() + _repeat_notes(table, seconds, vectors)
    if len(gusts.hour_ends) < len(gusts.seconds):
        notes += ("Each hour takes its strongest gust and its mean direction.",)
    return WindSeries(
        gusts, heading, times, speeds.unit, table.lonlat(), notes, sustained, humidity, temperature,
        table.choices, speeds.gust_factor,
    )  # fmt: skip


def _times(table: Table) -> Times:
    if not has_times(table):
        raise InputError(
            f"{table.where}: {len(table.rows):,} rows but no column for the time. Add one named "
            "`time`, or keep one row for a constant wind."
        )
    return read_times(table)


def with_station(table: Table) -> Table:
    """Where most times come again, the place or another column tells the stations apart."""
    if len(choosing.distinct(table, "station")) > 1:
        return table
    roles = [role for role in TIME_ROLES if role in table]
    stamps = list(zip(*map(table.cells, roles), strict=True)) or [()] * len(table.rows)
    distinct = len(set(stamps))
    if distinct > 0.75 * len(stamps):
        return table
    candidates = [_named_by_place(table)] if "longitude" in table and "latitude" in table else []
    if has_times(table):
        unused = sorted(set(range(len(table.header))) - set(table.columns.values()))
        candidates += [table.using("station", column) for column in unused]
    for candidate in candidates:
        names = candidate.cells("station")
        is_few = 1 < len(set(names)) <= 2 * len(stamps) / distinct
        if is_few and len(set(zip(names, stamps, strict=True))) >= 0.99 * len(stamps):
            return candidate
    return table


def _named_by_place(table: Table) -> Table:
    """Grid points have no names, so each is called by its latitude and longitude."""
    places = zip(table.cells("latitude"), table.cells("longitude"), strict=True)
    names = [f"{_with_side(lat, 'NS')} {_with_side(lon, 'EW')}".strip() for lat, lon in places]
    return table.with_column("station", "place", names)


def _with_side(degrees: str, sides: str) -> str:
    return degrees and degrees.lstrip("-") + sides[degrees.startswith("-")]


def _repeat_notes(table: Table, seconds: Floats, vectors: Floats) -> tuple[str, ...]:
    """Two records joined end to end are not one wind; a time written twice in a row may be."""
    rows = np.flatnonzero(np.isfinite(vectors).all(axis=1))
    rows = rows[np.argsort(seconds[rows], kind="stable")]
    clashes = (np.diff(seconds[rows]) == 0) & np.diff(vectors[rows], axis=0).any(axis=1)
    apart = clashes & (np.diff(rows) > 1)
    if apart.sum() > len(rows) / 4:
        raise InputError(
            f"{table.place(int(rows[apart.argmax() + 1]))}: the times start again with other "
            "readings, as if from several stations. Keep one, or add a `station` column."
        )
    note = f"{clashes.sum():,} row(s) give another reading for a time that already has one."
    return (note,) if clashes.any() else ()


def _with_direction(table: Table) -> Table:
    tiers = choosing.fitting(table, WIND.roles["direction"], "direction")
    column = choosing.named_column(table, table.options.direction_column)
    if column is None:
        if not tiers:
            raise NoReadings(f"{table.where}: the column of directions is empty. Fill it in.")
        if not (same := choosing.plainest(table, tiers[0], _ORDINARY)):
            raise choosing.ask_which(table, tiers[0], "the wind's direction", "direction_column")
        column = same[0]
    unused = [at for tier in tiers for at in tier if at != column]
    table = table.using("direction", column)
    return choosing.leaving(table, "direction_column", table.label("direction"), unused)


def _directions(table: Table) -> tuple[Floats, tuple[str, ...]]:
    notes: tuple[str, ...] = ()
    label = words(table.label("direction"))
    cells = [_as_degrees(cell) for cell in table.cells("direction")]
    degrees = read_numbers(table, "direction", 999, cells)
    if re.search(r"\brad(ians?)?\b", label):
        degrees = np.degrees(degrees).round(2)
    elif re.search(_TENS, label):
        degrees = np.where(degrees == 99, np.nan, 10 * degrees)  # 99 is a variable wind
        notes += ("Directions are in tens of degrees.",)
    elif np.isfinite(degrees).sum() >= 48 and np.nanmax(degrees) <= 36:
        notes += ("No direction is above 36°. If they are tens, name the column `dir (10s deg)`.",)
    require_within(table, "direction", degrees, range(360), "a direction (0 to 360, or N, NNE, …)")
    unknown = int(np.isnan(degrees).sum())
    if unknown == len(degrees):
        raise NoReadings(f"{table.where}: the column of directions is empty. Fill it in.")
    if unknown:
        notes += (f"{unknown:,} row(s) have no direction and follow their neighbours.",)
    if re.search(_BLOWS_TO, label):
        return degrees + 180, (*notes, "Directions are read as where the wind blows to.")
    return degrees, notes


def _as_degrees(cell: str) -> str:
    point = re.sub(r"ORTH|OUTH|AST|EST|[ -]", "", cell.upper())
    if point in _POINTS:
        return str(22.5 * _POINTS.index(point))
    return "" if point in _NO_BEARING else cell.removesuffix("°").strip()
