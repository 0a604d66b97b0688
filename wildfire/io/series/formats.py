"""Known formats of wind and demand, told by their signatures and laid out as plain tables."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate, chain, islice
from pathlib import Path

from wildfire.core.errors import InputError
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.series.areas import by_area
from wildfire.io.series.oasis import OASIS, oasis_sheet
from wildfire.io.series.stations import known_export, open_meteo_places, weather_stream
from wildfire.io.series.wide import upright
from wildfire.io.tabular.sheets import Row, Sheet, read_parts
from wildfire.io.tabular.table import Table, find_table
from wildfire.model.study import ReadOptions

_SIGNATURE_WITHIN_ROWS = 40
_SIGNATURE_WITHIN_CELLS = 3000


def series_sheets(path: Path, options: ReadOptions, may_be_demand: bool = True) -> Iterator[Sheet]:
    """As `read_sheets`. A file of no known format is left as it is."""
    parts = read_parts(path, options)
    if len(parts) > 1:
        yield oasis_sheet([_oasis_report(part, path.name, options, len(parts)) for part in parts])
        return
    questions: list[Ambiguity] = []
    for top, sheet in map(_peeked, upright(parts[0])):
        if _is_oasis(top):
            yield oasis_sheet([find_table([sheet], [OASIS], path.name, options)[1]])
        else:
            known = (
                weather_stream(top, sheet, path.name)
                or open_meteo_places(top, sheet)
                or known_export(top, sheet)
            )
            if known is None and may_be_demand:
                known, question = by_area(top, sheet, path.name, options)
                questions += [question] if question else []
            yield known or sheet
    if questions:  # reached only if the caller has found no table that it knows
        raise questions[0]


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
