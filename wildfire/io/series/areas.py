"""Tables with a column for each area or each fuel, and none that is called demand."""

import re
from dataclasses import replace
from datetime import timedelta

import numpy as np

from wildfire.core.errors import InputError
from wildfire.io.ambiguity import Ambiguity, ask
from wildfire.io.series.choosing import ALL
from wildfire.io.tabular.dates import parse_moment
from wildfire.io.tabular.numbers import read_numbers
from wildfire.io.tabular.sheets import Row, Sheet
from wildfire.io.tabular.table import Layout, Table, find_table, words
from wildfire.io.tabular.times import TIME_ROLES
from wildfire.io.tabular.zones import LOCAL_STANDARD
from wildfire.io.text import listed, quoted
from wildfire.model.study import ReadOptions

TIMED = Layout("demand by area", TIME_ROLES, {"the time": ("time", "hour")}, "time,1,2,3")
_NUMBERED_AREA = r"((area|zone|region) ?)\w{1,3}( [kmg]w)?|\d{1,4}( 0)?"
_FUEL = (
    r"\b(solar|(rt)?pv|csp|wind|geothermal|biomass|biogas|hydro|nuclear|coal|gas|thermal|imports"
    r"|renewables|batteries)\b"
)
_OTHER_KIND = (
    r"demand|load|speed|gust|\b(dir|direction|deg|from|lat|latitude|bus|temp\w*)\b"
    r"|^(?=.*wind).*\b([uvxy]|eastward|northward|zonal|meridional|spd|drct)\b"
)
_DEMAND_WORDS = r"demand|\bloads?(?![a-z])|consumption|\b[kmg]wh?\b|watt"
_PERIODS_A_DAY = (24, 48, 96, 288)


def by_area(
    top: list[Row], sheet: Sheet, where: str, options: ReadOptions
) -> tuple[Sheet, Ambiguity | None]:
    """A table of demand from the areas' sum; else the sheet, and any question about it."""
    for position, (number, header) in enumerate(top):
        if sheet.separator == " " or TIMED.missing(header):
            continue
        timed = set(TIMED.match(header).values())
        names = {at: words(name) for at, name in enumerate(header) if at not in timed}
        is_named = options.demand_column and words(options.demand_column) in names.values()
        if is_named or any(re.search(_OTHER_KIND, name) for name in names.values()):
            break
        if sum(bool(re.search(_FUEL, name)) for name in names.values()) > 1:
            raise InputError(
                f"{where}, {sheet.row_word} {number}: hourly output by kind of plant, with no "
                "demand. Give a table of demand; it may have `solar` and `wind` columns as well."
            )
        below = [cells for _, cells in top[position + 1 :]]
        numbered = [at for at, name in names.items() if re.fullmatch(_NUMBERED_AREA, name)]
        parts = [at for at in names if at in numbered or _has_numbers(below, at)]
        if below and parts and (parts == numbered or len(parts) > 1):
            sheet = replace(sheet, rows=list(sheet.rows))
            table = find_table([sheet], [TIMED], where, options)[1]
            if table.header[: len(header)] != header:
                break
            has_fuel = any(re.search(_FUEL, names[at]) for at in parts)
            are_areas = parts == numbered or (_has_periods(table) and not has_fuel)
            if summed := _summed(table, parts, are_areas or options.demand_column == ALL):
                return summed, None
            return sheet, _question(table, parts)
    return sheet, None


def speaks_of_demand(where: str, rows: list[list[str]]) -> bool:
    """Whether a file's name or its first rows say demand, load or a unit of power."""
    texts = [where, *(cell for cells in rows for cell in cells)]
    return any(re.search(_DEMAND_WORDS, words(text)) for text in texts)


def _question(table: Table, parts: list[int]) -> Ambiguity:
    names = [table.header[at] for at in parts]
    cause = (
        f"{table.where}: no column is named as demand or as wind. If "
        f"{listed([quoted(name) for name in names], 6)} are demands, pick one or add them all up."
    )
    return ask(cause, "demand_column", [ALL, *names])


def _has_periods(table: Table) -> bool:
    is_dated = all(role in table for role in ("time", "year", "month", "day"))
    return is_dated and words(table.label("time")) == "period"


def _has_numbers(rows: list[list[str]], column: int) -> bool:
    return any(
        re.fullmatch(r"[-+(]?[\d.][-+)\d., eE]*", cell)
        for row in rows
        for cell in row[column : column + 1]
    )


def _summed(table: Table, parts: list[int], are_areas: bool) -> Sheet | None:
    """Columns with other names are taken for areas only if one is the total of the rest."""
    try:
        values = np.array([read_numbers(table.using("area", at), "area") for at in parts])
    except InputError:
        if are_areas:
            raise
        return None
    names = [quoted(table.header[at]) for at in parts]
    whole = values.sum(axis=0)
    known = np.isfinite(whole) & (whole > 0)
    totals = [
        at
        for at, part in enumerate(values)
        if len(parts) > 2 and known.any() and np.allclose(2 * part[known], whole[known], rtol=2e-3)
    ]
    if totals:
        whole, note = values[totals[0]], f"{names[totals[0]]} is the total of the other columns"
    elif are_areas:
        note = f"The areas {listed(names)} are added up"
    else:
        return None
    note += ", and is" if totals else ", and the sum is"
    unit = re.search(r"\b[kmg]w(?=h?\b)", words(" ".join(table.header[at] for at in parts)))
    header, stamps, usual_zone = _stamps(table)
    rows = [(0, [*header, f"total demand ({unit[0]})" if unit else "total demand"])] + [
        (number, [*stamp, f"{mw:.4f}"])
        for (number, _), stamp, mw in zip(table.rows, stamps, whole, strict=True)
    ]
    notes = (*table.notes, f"{note} shared among all the buses by their load.")
    used = {*parts, *table.columns.values()}
    if others := [quoted(name) for at, name in enumerate(table.header) if name and at not in used]:
        notes += (f"Not used: {listed(others, 6)}.",)
    above = [(0, cells) for cells in table.preamble]
    return replace(table.sheet, rows=above + rows, notes=notes, usual_zone=usual_zone)


def _stamps(table: Table) -> tuple[list[str], list[tuple[str, ...]], str]:
    """The names and cells of the time columns, with a day's numbered periods as clock times."""
    roles = [role for role in TIME_ROLES if role in table]
    if not _has_periods(table):
        cells = list(zip(*map(table.cells, roles), strict=True))
        return [table.label(role) for role in roles], cells, ""
    periods = read_numbers(table, "time")
    count = 24 if periods.max() <= 24 else periods.max()
    if count not in _PERIODS_A_DAY or periods.min() < 1:
        raise InputError(
            f"{table.where}: periods must run from 1 to one of {listed(_PERIODS_A_DAY)} each day."
        )
    dates = zip(*map(table.cells, ("year", "month", "day")), strict=True)
    stamps: list[tuple[str, ...]] = []
    for date, period in zip(map("-".join, dates), periods, strict=True):
        day = parse_moment(date, "month-first")
        stamps.append((str(day + timedelta(days=(period - 1) / count)) if day else date,))
    # A year of equal days has no clock changes.
    return ["time"], stamps, LOCAL_STANDARD if len(stamps) >= 360 * count else ""
