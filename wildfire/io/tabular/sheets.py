"""A file as rows of text, in each of the ways that it might be a table."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.io.archive import is_zip, open_zip
from wildfire.io.tabular.replies import Reply, is_json, reply_table
from wildfire.io.text import decode, parse_json, plain, read_bytes
from wildfire.io.unread import refuse_unread
from wildfire.model.study import ReadOptions

Row = tuple[int, list[str]]  # its number in the file, and its cells

MAX_COLUMNS = 2_000
_SEPARATORS = ("\t", ";", "|", ",")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".wxs", ".wnd", ".fw13")
OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    rows: Iterable[Row]  # read lazily, without the empty ones
    separator: str = ""  # none in a workbook
    row_word: str = "line"  # what a row's number counts
    notes: tuple[str, ...] = ()
    usual_zone: str = ""  # of a known format whose times name none
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # as a table's
    text: str = ""  # all of a text file, for the formats that are not tables


def read_sheets(path: Path, options: ReadOptions) -> Iterator[Sheet]:
    """Each sheet of a workbook, or text split at each separator, likeliest first."""
    sheets, *others = read_parts(path, options)
    if others:
        raise _not_one_table(path.name, len(others) + 1)
    return sheets


def read_parts(path: Path, options: ReadOptions) -> list[Iterator[Sheet]]:
    """The sheets of each table in an archive, or of the file itself."""
    content = read_bytes(path)
    if content.startswith(OLD_EXCEL_MARK):
        raise InputError(
            f"{path.name}: an old or password-protected Excel file. Save it as .xlsx or CSV."
        )
    refuse_unread(content, path.name)
    if is_workbook(content):
        return [_workbook_sheets(content, path.name)]
    parts = _zipped_tables(content, path.name) if is_zip(content) else [content]
    return [text_sheets(part, path.name, options) for part in parts]


def is_workbook(content: bytes) -> bool:
    return is_zip(content) and b"xl/workbook" in content


def _zipped_tables(content: bytes, where: str) -> list[bytes]:
    with open_zip(content, where, limits.FILE_BYTES) as archive:
        names = [name for name in archive.namelist() if "__MACOSX" not in name]
        tables = [name for name in names if name.lower().endswith(_TABLE_SUFFIXES)]
        if not tables:
            raise _not_one_table(where, 0)
        return [archive.read(name) for name in tables]


def _not_one_table(where: str, count: int) -> InputError:
    return InputError(f"{where}: the archive holds {count} CSV files. Give one CSV or .xlsx file.")


def text_sheets(content: bytes, where: str, options: ReadOptions) -> Iterator[Sheet]:
    decoded = decode(content, where, options.encoding)
    text = decoded.text
    if not text.strip():
        raise InputError(f"{where}: the file is empty. Export or save it again.")
    if is_json(text):
        yield _reply_sheet(reply_table(parse_json(text, where), where), where)
        return
    limits.require_at_most(text.count("\n"), limits.TABLE_ROWS, "lines", where)
    lines = text[:200_000].split("\n")
    spread = {mark: sum(mark in line for line in lines) for mark in _SEPARATORS}
    likely = sorted((mark for mark in spread if spread[mark]), key=lambda mark: -spread[mark])
    for separator in (*likely, " ") if likely else (",", " "):
        yield Sheet(_split(text, separator, where), separator, notes=decoded.notes, text=text)


def _split(text: str, separator: str, where: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if row := _tidy(cells, where):
                yield number, row
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{where}, line {number}: a cell is far too long. Look for a quote that is not closed."
        ) from None


def _tidy(cells: list[str], where: str) -> list[str]:
    """Plain cells, without the empty ones at the end of the row."""
    while cells and not plain(cells[-1]):
        cells.pop()
    limits.require_at_most(len(cells), MAX_COLUMNS, "columns", where)
    return [_unquoted(cell) for cell in cells]


def _unquoted(cell: str) -> str:
    cell = plain(cell)
    return cell[1:-1].strip() if len(cell) > 1 and cell[0] == cell[-1] == "'" else cell


def _workbook_sheets(content: bytes, where: str) -> Iterator[Sheet]:
    import openpyxl

    _require_modest_workbook(content, where)
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
    except Exception:  # openpyxl has no error type of its own for a damaged file
        raise _damaged_workbook(where) from None
    for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
        notes = (f"Read from the sheet “{sheet.title}”.",) if len(book.worksheets) > 1 else ()
        yield Sheet(_workbook_rows(sheet, where), row_word="row", notes=notes)


def _require_modest_workbook(content: bytes, where: str) -> None:
    with open_zip(content, where, limits.FILE_BYTES) as archive:
        for member in archive.infolist():
            part = archive.read(member)
            limits.require_at_most(part.count(b"<row"), limits.TABLE_ROWS, "rows", where)
            if b"<!ENTITY" in part:
                raise _damaged_workbook(where)


def _workbook_rows(sheet: Any, where: str) -> Iterator[Row]:
    sheet.reset_dimensions()  # some writers state a wrong size
    try:
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            limits.require_at_most(number, limits.TABLE_ROWS, "rows", where)
            if row := _tidy([_as_text(value) for value in values], where):
                yield number, row
    except InputError:
        raise
    except Exception:
        raise _damaged_workbook(where) from None


def _damaged_workbook(where: str) -> InputError:
    return InputError(f"{where}: the workbook is damaged. Save it again as .xlsx or CSV.")


def _as_text(value: object) -> str:
    if isinstance(value, datetime):  # spreadsheets store 18:00 as 17:59:59.999
        return (value + timedelta(seconds=0.5)).isoformat(sep=" ", timespec="seconds")
    if isinstance(value, time):
        return value.isoformat(timespec="seconds")
    if isinstance(value, float):
        # A fourth decimal keeps a stored 1.234 from being taken for a thousand.
        return re.sub(r"\.\d{3}$", r"\g<0>0", repr(value))
    return "" if value is None else str(value)


def _reply_sheet(reply: Reply, where: str) -> Sheet:
    limits.require_at_most(len(reply.rows), limits.TABLE_ROWS, "rows", where)
    above = [(0, [f"{name}: {_as_text(value)}"]) for name, value in reply.stated.items()]
    rows = [
        (number, _tidy([_as_text(value) for value in values], where))
        for number, values in enumerate(reply.rows)
    ]
    return Sheet([row for row in above + rows if row[1]], row_word="entry", notes=reply.notes)
