"""Known formats of wind and demand, told by their signatures and laid out as plain tables."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate, chain, islice
from pathlib import Path
from typing import Literal

from wildfire.core.errors import InputError
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.series.areas import TIMED, by_area, speaks_of_demand
from wildfire.io.series.fire_weather import farsite_wind, fw13_wind
from wildfire.io.series.oasis import OASIS, oasis_sheet
from wildfire.io.series.stations import known_export, open_meteo_places, with_station_line
from wildfire.io.series.wide import upright
from wildfire.io.tabular.dates import parse_moment
from wildfire.io.tabular.sheets import Row, Sheet, read_parts
from wildfire.io.tabular.table import Table, find_table, words
from wildfire.model.study import ReadOptions

_SIGNATURE_WITHIN_ROWS = 40
_SIGNATURE_WITHIN_CELLS = 3000
_INDEX_NAME = r"(index|unnamed 0|level 0|t|ts|ds)?"


def series_sheets(
    path: Path, options: ReadOptions, given_as: Literal["wind", "demand", None] = None
) -> Iterator[Sheet]:
    """As `read_sheets`. A file of no known format is left as it is."""
    parts = read_parts(path, options)
    if len(parts) > 1:
        yield oasis_sheet([_oasis_report(part, path.name, options, len(parts)) for part in parts])
        return
    questions: list[Ambiguity] = []
    for top, sheet in map(_peeked, upright(parts[0])):
        if _is_oasis(top):
            yield oasis_sheet([find_table([sheet], [OASIS], path.name, options)[1]])
        elif known := _known_format(top, sheet, path.name, options):
            yield known
        else:
            top, sheet = _peeked(_with_index_named(top, with_station_line(top, sheet)))
            if given_as != "wind":
                sheet, question = by_area(top, sheet, path.name, options)
                is_likely = given_as or speaks_of_demand(path.name, [cells for _, cells in top])
                questions += [question] if question and is_likely else []
            yield sheet
    if questions:  # reached only if the caller has found no table that it knows
        raise questions[0]


def _known_format(top: list[Row], sheet: Sheet, where: str, options: ReadOptions) -> Sheet | None:
    return (
        farsite_wind(top, sheet, where, options)
        or fw13_wind(sheet, where)
        or open_meteo_places(top, sheet)
        or known_export(top, sheet)
    )


def _with_index_named(top: list[Row], sheet: Sheet) -> Sheet:
    """pandas writes each row's time in a first column with no name, and with its UTC offset."""
    for position, (number, header) in enumerate(top):
        if len(header) < 2 or not re.fullmatch(_INDEX_NAME, words(header[0])):
            continue
        firsts = (cells[0] for _, cells in top[position + 1 : position + 3])  # one may be of units
        moments = (parse_moment(cell, "month-first") for cell in firsts if ":" in cell)
        moment = next(filter(None, moments), None)
        if moment and (moment.tzinfo or TIMED.missing(header)):
            named = (number, ["time", *header[1:]])
            return replace(sheet, rows=(named if row[0] == number else row for row in sheet.rows))
        if moment:
            break
    return sheet


def _peeked(sheet: Sheet) -> tuple[list[Row], Sheet]:
    rows = iter(sheet.rows)
    top = list(islice(rows, _SIGNATURE_WITHIN_ROWS))
    cells_above = accumulate((len(cells) for _, cells in top), initial=0)
    searched = sum(count < _SIGNATURE_WITHIN_CELLS for count in cells_above)
    return top[:searched], replace(sheet, rows=chain(top, rows))


def _is_oasis(top: list[Row]) -> bool:
    return any(not OASIS.missing(cells) for _, cells in top)


def _oasis_report(sheets: Iterable[Sheet], where: str, options: ReadOptions, count: int) -> Table:
    for top, sheet in map(_peeked, sheets):
        if _is_oasis(top):
            return find_table([sheet], [OASIS], where, options)[1]
    raise InputError(f"{where}: the archive holds {count} CSV files. Give one CSV or .xlsx file.")
