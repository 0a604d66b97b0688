"""A column of numbers, with any decimal mark, grouping of thousands or way to write a minus."""

import math
import re

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.ambiguity import ask
from wildfire.io.tabular.table import Table, words

_BLANK = re.compile(
    r"|-+|[–—?]|n/?a|nan|null|none|m|missing|#[a-z/0]+[!?]?|-999+([.,]0+)?", re.IGNORECASE
)
# Most cells, which can be read in only one way.
_PLAIN = re.compile(r"(?!-999)-?\d{1,15}(\.(\d\d?|\d{4,20}))?", re.ASCII)
_WITH_SIDE = re.compile(r"(?P<before>[NSEW])? ?(?P<number>-?[\d.,]+) ?°? ?(?P<after>[NSEW])?", re.I)
_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d{{0,2}}([{group} '’]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)(e[-+]?\d+)?",
        re.IGNORECASE | re.ASCII,
    )
    for mark, group in ((".", ","), (",", "."))
}


def is_blank(cell: str) -> bool:
    return _BLANK.fullmatch(cell) is not None


def read_numbers(
    table: Table, role: str, largest: float = math.inf, cells: list[str] | None = None
) -> Floats:
    """NaN where a value is missing. `cells` replaces the column's text, if a caller tidied it.

    1,234 can be read in two ways. `largest` is the most that the column could hold, which may
    rule one of them out.
    """
    values = np.full(len(table.rows), np.nan)
    unsure: dict[int, dict[str, float]] = {}
    for row, cell in enumerate(cells or table.cells(role)):
        if _PLAIN.fullmatch(cell):
            values[row] = float(cell)
            continue
        if is_blank(cell):
            continue
        readings = _readings(cell)
        if not readings:
            raise InputError(f"{table.cite(row, role)} is not a number. Correct it or empty it.")
        values[row] = min(readings.values(), key=abs)
        if len(set(readings.values())) > 1:
            unsure[row] = readings
    if any(max(map(abs, readings.values())) <= largest for readings in unsure.values()):
        mark = _decimal_mark(table, role, next(iter(unsure)))
        for row, readings in unsure.items():
            values[row] = readings[mark]
    values[np.isin(values, list(table.no_data))] = np.nan
    return values


def read_degrees(table: Table, role: str, largest: float) -> Floats:
    """A latitude or longitude. West or south may be a letter on each value or in the name."""
    found = [_WITH_SIDE.fullmatch(cell) for cell in table.cells(role)]
    cells = [
        one["number"] if one else cell for one, cell in zip(found, table.cells(role), strict=True)
    ]
    sides = [(one["before"] or one["after"] or "").upper() if one else "" for one in found]
    degrees = read_numbers(table, role, largest, cells)
    is_named_so = re.search(r"\b(w|west|s|south)$", words(table.label(role))) is not None
    is_negative = [side in ("W", "S") if side else is_named_so for side in sides]
    return np.where(is_negative, -np.abs(degrees), degrees)


def require_within(table: Table, role: str, values: Floats, span: range, meaning: str) -> None:
    """Refuse the first value outside `span`, whose `stop` is allowed."""
    outside = np.flatnonzero((values < span.start) | (values > span.stop))
    if len(outside):
        raise InputError(
            f"{table.cite(int(outside[0]), role)} is not {meaning}. Correct it or empty it."
        )


def _readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark with which it is a number."""
    if len(cell) > 60:
        return {}
    text = cell.replace("−", "-").replace("–", "-")
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):
        text = "-" + text.strip("()-")
    readings = {
        mark: float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(mark, "."))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(text)
    }
    return {mark: value for mark, value in readings.items() if abs(value) < 1e30}


def _decimal_mark(table: Table, role: str, row: int) -> str:
    """The mark that other numbers show: those in the column, else those anywhere in the table."""
    everywhere = [cell for _, cells in table.rows[:2000] for cell in cells]
    for cells in (table.cells(role), everywhere):
        marks = {next(iter(found)) for found in map(_readings, cells) if len(found) == 1}
        if len(marks) == 1:
            return marks.pop()
    if table.options.decimal:
        return table.options.decimal
    if table.sheet.separator == ",":  # where the comma separates, the point is the decimal mark
        return "."
    either = " or ".join(f"{value:g}" for value in _readings(table.cells(role)[row]).values())
    raise ask(
        f"{table.cite(row, role)} could be {either or 'read in two ways'}: the decimal mark is "
        "not clear.",
        "decimal",
        _SPELLINGS,
    )
