"""A table of the whole system's demand, with solar and wind output if it has them."""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from wildfire.california.profiles import Demand
from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.series.choosing import narrowed
from wildfire.io.series.formats import series_sheets
from wildfire.io.series.hourly import HOUR_S, Readings
from wildfire.io.series.wide import upright as upright
from wildfire.io.tabular.numbers import is_blank, read_numbers, require_within
from wildfire.io.tabular.table import Layout, Table, find_table, words
from wildfire.io.tabular.times import TIME_ROLES, Times, read_times
from wildfire.io.text import quoted
from wildfire.model.study import ReadOptions

_LARGEST_MW = 2_000_000
_MW_PER = {"kW": 1e-3, "MW": 1.0, "GW": 1e3}
_CALIFORNIA = ("CAL", "CISO")  # EIA's codes for the state and for CAISO
_ACTUAL = r"^(?!.*\b(forecast|response|net|ahead|shed)\b).*"

DEMAND = Layout(
    "demand",
    {
        "demand": (
            _ACTUAL + r"\b(demand|load)\b.*\badjusted\b",
            _ACTUAL + r"\b(demand|load)\b",
            r"^(total )?[kmg]wh?$|^total\b|^value$",
            r"^(demand|load) forecast\b|^forecast (demand|load)\b",
        ),
        "solar": (r"^(?!.*forecast).*\b(solar|pv|sun)\b",),
        "wind": (r"^(?!.*\b(forecast|speed|gusts?|dir|direction)\b).*\bwind\b",),
        "area": (r"^(respondent|balancing authority|ba|ba code|region|region code)$",),
        "series": (r"^type$",),
        **TIME_ROLES,
    },
    {"the demand": ("demand",), "the time": ("time", "date", "hour")},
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


def read_demand(path: Path, options: ReadOptions) -> DemandSeries:
    sheets = series_sheets(path, options)
    return demand_from(find_table(sheets, [DEMAND], path.name, options)[1])


def demand_from(table: Table) -> DemandSeries:
    table = _one_series(table)
    table = table.only(not is_blank(cell) for cell in table.cells("demand"))
    if not table.rows:
        raise InputError(f"{table.where}: the column of demand is empty. Fill it in.")
    times = read_times(table)
    ends = _interval_ends(times)
    total_mw = _megawatts(table, "demand")
    positive = np.where(total_mw > 0, total_mw, -1)
    require_within(table, "demand", positive, range(_LARGEST_MW), "a system's demand")
    _require_one_value_a_time(table, ends, total_mw)
    total = Readings.known(table.where, ends, total_mw)
    (solar, solar_notes), (wind, wind_notes) = (
        _output(table, role, ends) for role in ("solar", "wind")
    )
    edge = "end" if times.hour_ending else "start"
    notes = (
        *table.notes,
        *times.notes,
        f"Demand is {quoted(table.label('demand'))}, in {_unit(table, 'demand')}; each "
        f"time marks the {edge} of its interval.",
        *total.gap_notes(),
        *solar_notes,
        *wind_notes,
    )
    return DemandSeries(total, solar, wind, times, notes)


def _one_series(table: Table) -> Table:
    """EIA's long files stack areas, and demand with forecasts and generation."""
    if "series" in table and "D" in table.cells("series"):
        table = table.only(cell == "D" for cell in table.cells("series"))
    return narrowed(table, "area", usual=_CALIFORNIA)


def _interval_ends(times: Times) -> Floats:
    if times.hour_ending:
        return times.seconds
    spacings = np.diff(np.unique(times.seconds))
    return times.seconds + float(spacings.min(initial=HOUR_S))


def _unit(table: Table, role: str) -> str:
    labels = f"{words(table.label(role))} {words(table.label('demand'))}"
    found = re.search(r"\b([kmg]w)h?\b", labels)
    return next(unit for unit in _MW_PER if unit.lower() == (found[1] if found else "mw"))


def _megawatts(table: Table, role: str) -> Floats:
    return read_numbers(table, role) * _MW_PER[_unit(table, role)]


def _output(table: Table, role: str, ends: Floats) -> tuple[Readings | None, tuple[str, ...]]:
    """Plants draw a little power when idle, which is reported as negative output."""
    output_mw = _megawatts(table, role) if role in table else np.full(len(ends), np.nan)
    if np.isnan(output_mw).all():
        return None, (f"No {role} output is given, so it is modelled.",)
    require_within(table, role, np.abs(output_mw), range(_LARGEST_MW), f"a system's {role} output")
    negative = int((output_mw < 0).sum())
    notes = (f"{negative:,} negative {role} value(s) are set to zero.",) if negative else ()
    return Readings.known(f"{table.where} ({role})", ends, np.maximum(output_mw, 0)), notes


def _require_one_value_a_time(table: Table, ends: Floats, total_mw: Floats) -> None:
    order = np.argsort(ends, kind="stable")
    clashes = (np.diff(ends[order]) == 0) & (np.diff(total_mw[order]) != 0)
    if clashes.any():
        row = int(order[clashes.argmax() + 1])
        raise InputError(
            f"{table.cite(row, 'demand')} is a second demand for the same time. Keep one row for "
            "each time, with the total of the whole system."
        )
