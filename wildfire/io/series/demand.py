"""A table of the whole system's demand, with solar and wind output if it has them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from wildfire.california.profiles import Demand
from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.ambiguity import ask
from wildfire.io.series import choosing
from wildfire.io.series.formats import series_sheets
from wildfire.io.series.hourly import HOUR_S, Readings
from wildfire.io.series.valid_times import by_valid_time
from wildfire.io.tabular.numbers import is_blank, read_numbers, require_within
from wildfire.io.tabular.table import Layout, Table, find_table, words
from wildfire.io.tabular.times import TIME_ROLES, Times, read_times
from wildfire.io.text import listed, quoted
from wildfire.model.study import ReadOptions

_LARGEST_MW = 2_000_000
_MW_PER = {"kW": 1e-3, "MW": 1.0, "GW": 1e3}
_CALIFORNIA = ("CAL", "CISO", "CA ISO-TAC")  # the codes of the state and of CAISO
_POWER = (
    choosing.NOT_A_VALUE
    + r"(?!.*\b(price|cost|lmp|percent|pu|mvar|reactive|curtail\w*|capacity|time)\b)"
    + r"(?!.*\b(load|demand) (zone|area|region|name|units?)$)"
)
_ACTUAL = _POWER + r"(?!.*\b(forecast\w*|response|net|ahead|shed)\b).*"
_UNNAMED = r"^(total )?[kmg]wh?$|^total\b|^value$"
_ORDINARY = r"demand|load|total|system|current|actual|hourly|adjusted|[kmg]wh?|in"

DEMAND = Layout(
    "demand",
    {
        "demand": (
            _ACTUAL + r"\b(demand|load)\b.*\badjusted\b",
            _ACTUAL + r"\b(demand|load)\b",
            _UNNAMED,
            _POWER + r"(?!.*\bnet\b).*(\b(demand|load) forecast\b|\bforecast\w* (demand|load)\b)",
        ),
        "solar": (_POWER + r"(?!.*(forecast|radia)).*\b(solar|pv|sun)\b",),
        "wind": (_POWER + r"(?!.*\b(forecast|speed|gusts?|dir|direction|mph)\b).*\bwind\b",),
        "area": (
            r"^(subba|sub region|(load|tac) (area|zone)( name)?)$",
            r"^(respondent|balancing authority|ba|ba code|(region|area|zone)( code| name| id)?)$",
            r"^((bus|node|feeder|substation)( ?(id|name|no|number))?|name)$",
        ),
        "series": (r"^type$",),
        "unit": (r"^((value|demand|load) )?(units?|uom)$",),
        **TIME_ROLES,
    },
    {"the demand": ("demand",), "the time": ("time", "date", "hour", "day")},
    "time,demand_mw,solar_mw,wind_mw",
)


@dataclass(frozen=True, eq=False)
class DemandSeries:
    """Readings are timed at the end of the interval that they stand for."""

    total_mw: Readings
    solar_mw: Readings | None
    wind_mw: Readings | None
    times: Times
    notes: tuple[str, ...]
    choices: Mapping[str, tuple[str, ...]]  # as a table's

    def hours(self, start: datetime, count: int) -> Demand:
        """The mean of each hour. Hour t begins t hours after `start`."""
        ends = self.total_mw.covering(start, count)
        solar, wind = (
            hourly_means(part, part.covering(start, count)) if part else None
            for part in (self.solar_mw, self.wind_mw)
        )
        return Demand(hourly_means(self.total_mw, ends), solar, wind)


def hourly_means(readings: Readings, hour_ends: Floats) -> Floats:
    return np.array([readings.within(end).mean() for end in hour_ends])


def demand_layout(options: ReadOptions) -> Layout:
    return choosing.with_named(DEMAND, demand=options.demand_column)


def read_demand(path: Path, options: ReadOptions) -> DemandSeries:
    sheets = series_sheets(path, options, "demand")
    return demand_from(find_table(sheets, [demand_layout(options)], path.name, options)[1])


def demand_from(table: Table) -> DemandSeries:
    table = _one_series(by_valid_time(table))
    columns, unused = _demand_columns(table)
    table = table.using("demand", columns[0])
    table = choosing.leaving(table, "demand_column", table.label("demand"), unused)
    if len(columns) > 1:
        table = table.offering("demand_column", choosing.ALL, (table.header[at] for at in columns))
    given = [not is_blank(cell) for cell in table.cells("demand")]
    if not all(given):
        table = table.only(given).noting(f"Left out {given.count(False):,} row(s) with no demand.")
    if not table.rows:
        raise InputError(f"{table.where}: the column of demand is empty. Fill it in.")
    times = read_times(table)
    ends = times.seconds if times.hour_ending else times.interval_ends
    parts = [_megawatts(table.using("demand", at), "demand", times) for at in columns]
    total_mw = np.sum(parts, axis=0)
    positive = np.where(total_mw > 0, total_mw, -1)
    require_within(table, "demand", positive, range(_LARGEST_MW), "a system's demand")
    total = _by_time(table, "demand", ends, total_mw, times)
    if not len(total.seconds):
        raise InputError(f"{table.where}: at no time is there a row for every area.")
    (solar, solar_notes), (wind, wind_notes) = (
        _output(table, role, ends, times) for role in ("solar", "wind")
    )
    names = listed([quoted(table.header[at]) for at in columns])
    names = f"the sum of {names}" if len(columns) > 1 else names
    notes = (
        *table.notes,
        *times.notes,
        f"Demand is {names}, in {_unit(table, 'demand')}; each "
        f"time marks the {'end' if times.hour_ending else 'start'} of its interval.",
        *total.gap_notes(),
        *solar_notes,
        *wind_notes,
    )
    return DemandSeries(total, solar, wind, times, notes, table.choices)


def is_of_eia(table: Table) -> bool:
    """Whether its rows have EIA's codes for demand, its forecast, generation or interchange."""
    return bool(choosing.distinct(table, "series").keys() & {"d", "df", "ng", "ti"})


def _one_series(table: Table) -> Table:
    """EIA's long files stack areas, and demand with forecasts and generation."""
    kinds = choosing.distinct(table, "series").keys()
    if kinds & {"d", "df"}:
        kind = "d" if "d" in kinds else "df"
        table = table.only(words(cell) == kind for cell in table.cells("series"))
        table = table.noting(f"The rows of type {kind.upper()} are read.")
    elif kinds & {"ng", "ti"}:
        raise InputError(f"{table.where}: EIA's generation or interchange, with no demand (D).")
    if _adds_areas(table):
        areas = sorted(choosing.distinct(table, "area").values())
        table = table.noting(f"The areas are added up: {listed(areas)}.")
        return table.offering("area", choosing.ALL, areas)
    return choosing.narrowed(table, "area", usual=_CALIFORNIA, may_add=True)


def _adds_areas(table: Table) -> bool:
    return "area" in table and (table.options.area or "").lower() == choosing.ALL


def _demand_columns(table: Table) -> tuple[list[int], list[int]]:
    """The columns whose sum is the demand, and others that might have been."""
    tiers = choosing.fitting(table, DEMAND.roles["demand"], "demand")
    named = choosing.named_column(table, table.options.demand_column)
    if named is not None or not tiers:
        chosen = [table.columns["demand"] if named is None else named]
    elif table.options.demand_column == choosing.ALL:
        chosen = tiers[0]
    else:
        same = choosing.plainest(table, tiers[0], _ORDINARY)
        if len({tuple(table.using("demand", at).cells("demand")) for at in same}) != 1:
            what = "the demand, or a part of it"
            raise choosing.ask_which(table, tiers[0], what, "demand_column", choosing.ALL)
        chosen = same[:1]
        _require_evidence(table.using("demand", same[0]))
    forecasts = [at for at, name in enumerate(table.header) if "forecast" in name.lower()]
    return chosen, [at for tier in (*tiers, forecasts) for at in tier if at not in chosen]


def _require_evidence(table: Table) -> None:
    """`MW`, `value` or `total` could be of anything that the other columns speak of."""
    label = table.label("demand")
    other = re.search(
        r"\b(fuel\w*|generation|generator|plant|price|lmp|outage|interchange|flow|sales|cost)\b",
        " ".join(map(words, table.header)),
    )
    if other and re.search(_UNNAMED, words(label)):
        cause = f"{table.where}: {quoted(label)} may be {other[0]} rather than demand."
        raise ask(cause, "demand_column", [label])


def _unit(table: Table, role: str) -> str:
    """In its own name, that of the demand, a column of units or a line above the header."""
    marks = [mark for mark in choosing.distinct(table, "unit").values() if not is_blank(mark)]
    named = _unit_in(table.label(role)) or _unit_in(table.label("demand"))
    if not named and (len(marks) > 1 or not all(map(_unit_in, marks))):
        raise InputError(
            f"{table.where}: the rows are in {listed([quoted(mark) for mark in marks])}. Use one "
            f"of {listed(list(_MW_PER))} throughout."
        )
    stated = _unit_in(marks[0] if marks else table.stated("units?") or "")
    return named or stated or _remarked_unit(table) or "MW"


def _remarked_unit(table: Table) -> str | None:
    """The one unit in remarks such as "All values are in kW". "A 40 kW array" names none."""
    lines = (words(" ".join(cells)) for cells in table.preamble)
    units = {_unit_in(re.sub(r"\d+ ?[a-z]+", "", line)) for line in lines} - {None}
    return units.pop() if len(units) == 1 else None


def _unit_in(text: str) -> str | None:
    found = re.search(r"\b([kmg])(wh?\b|(ilo|ega|iga)watt)", words(text))
    return next((unit for unit in _MW_PER if found and unit[0].lower() == found[1]), None)


def _megawatts(table: Table, role: str, times: Times) -> Floats:
    """Energy in each quarter of an hour is four times as much power."""
    if "%" in table.label(role):
        raise InputError(f"{table.where}: {quoted(table.label(role))} is a share. Give it in MW.")
    said = words(f"{table.label(role)} {table.only_value('unit')}")
    is_energy = re.search(r"\b[kmg]wh\b|watt ?hours?\b", said)
    per_hour = HOUR_S / times.interval_s if is_energy else 1.0
    return read_numbers(table, role) * _MW_PER[_unit(table, role)] * per_hour


def _output(
    table: Table, role: str, ends: Floats, times: Times
) -> tuple[Readings | None, tuple[str, ...]]:
    """Plants draw a little power when idle, which is reported as negative output."""
    columns = next(iter(choosing.fitting(table, DEMAND.roles[role], role)), [])
    if not columns:
        return None, (f"No {role} output is given, so it is modelled.",)
    ordinary = rf"{role}|pv|output|generation|net|from|{_ORDINARY}"
    column = (choosing.plainest(table, columns, ordinary) or columns)[0]
    table = table.using(role, column)
    output_mw = _megawatts(table, role, times)
    require_within(table, role, np.abs(output_mw), range(_LARGEST_MW), f"a system's {role} output")
    notes: tuple[str, ...] = ()
    if others := [quoted(table.header[at]) for at in columns if at != column]:
        notes += (f"The {role} output is {quoted(table.label(role))}, not {listed(others, 6)}.",)
    if negative := int((output_mw < 0).sum()):
        notes += (f"{negative:,} negative {role} value(s) are set to zero.",)
    output = _by_time(table, role, ends, np.maximum(output_mw, 0), times)
    return output if len(output.seconds) else None, notes


def _by_time(table: Table, role: str, ends: Floats, mw: Floats, times: Times) -> Readings:
    """Added over areas if that was asked for; a time that lacks an area then has no reading."""
    where = table.where if role == "demand" else f"{table.where} ({role})"
    areas = [*map(words, table.cells("area"))] if _adds_areas(table) else [""] * len(ends)
    names, area_of = np.unique(areas, return_inverse=True)
    order = np.lexsort((area_of, ends))
    repeats = (np.diff(ends[order]) == 0) & (np.diff(area_of[order]) == 0)
    clashes = repeats & (np.diff(mw[order]) != 0)
    if role == "demand" and clashes.any():
        raise InputError(
            f"{table.cite(int(order[clashes.argmax() + 1]), role)} is a second demand for the "
            "same time. Keep one row for each time, or name each row's `area`."
        )
    rows = order[np.append(True, ~repeats)]
    seconds, time_of, counts = np.unique(ends[rows], return_inverse=True, return_counts=True)
    sums = np.where(counts == len(names), np.bincount(time_of, mw[rows]), np.nan)
    return Readings.known(where, seconds, sums, times.local)
