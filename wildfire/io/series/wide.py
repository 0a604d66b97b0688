"""CAISO's download of a day's demand, which has a column for each time."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import chain, islice, zip_longest

from wildfire.io.tabular.dates import parse_moment
from wildfire.io.tabular.sheets import Row, Sheet

_CLOCK = re.compile(r"\d\d?:\d\d(:00)?")


def upright(sheets: Iterable[Sheet]) -> Iterator[Sheet]:
    """The same sheets, with CAISO's wide download (a column for each time) turned on its side."""
    for sheet in sheets:
        rows = iter(sheet.rows)
        top = list(islice(rows, 20))
        for position, (_, cells) in enumerate(top):
            if found := _wide_day(cells):
                yield replace(sheet, rows=_transposed(top[position:], *found), row_word="column")
        yield replace(sheet, rows=chain(top, rows))


def _wide_day(cells: list[str]) -> tuple[int, datetime] | None:
    """In a row of times of day, the position of the cell that has the date, and that date."""
    if sum(bool(_CLOCK.fullmatch(cell)) for cell in cells) < 12:
        return None
    for position, cell in enumerate(cells):
        found = re.search(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}", cell)
        if found and (day := parse_moment(found[0], "month-first")):
            return position, day
    return None


def _transposed(rows: list[Row], names_at: int, day: datetime) -> list[Row]:
    columns = list(zip_longest(*(cells for _, cells in rows), fillvalue=""))
    table = [(names_at + 1, ["time (Pacific)", *columns[names_at][1:]])]
    for position, (clock, *values) in enumerate(columns):
        beside = (column[0] for column in columns[max(position - 1, 0) : position + 2])
        is_closing = re.match("0?0:00", clock) and any(one.startswith("23:") for one in beside)
        date = day + timedelta(days=1 if is_closing else 0)
        if _CLOCK.fullmatch(clock):
            table.append((position + 1, [f"{date:%Y-%m-%d} {clock}", *values]))
    return table
