"""The one table reader: finds the header among titles and notes, and the columns by meaning."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, chain, islice

from wildfire.core.errors import InputError
from wildfire.io.tabular.sheets import Row, Sheet
from wildfire.io.text import quoted
from wildfire.model.study import ReadOptions

_HEADER_WITHIN_ROWS = 100
_HEADER_WITHIN_CELLS = 3000
_SUMMARY = re.compile(r"((grand |sub)?totals?|sum|average|mean|max(imum)?|min(imum)?):?", re.I)
_REMARK = re.compile(r"#(?![A-Z/0]+[!?]?$)|```")  # but not a spreadsheet's #N/A
# Only a value that looks like a mark: "Missing hours: 3" is a count.
_NO_DATA = re.compile(
    r"(?:missing|no.?data|fill.?value)\D{0,120}?(?<![\w.-])((?:-\d+|9{2,}|[389]\d{3,4})(?:\.\d+)?)"
    r"(?![\d:/%-])",
    re.IGNORECASE,
)
_STATISTIC = re.compile(r"(Avg|Max|Min|Smp|Std|Tot|WVc|TMx|TMn|SMM)?")
_LONGEST_NAME_WORDS = 16  # anything longer is a sentence
_NUMERIC = re.compile(r"[-+−(]?[.,]?\d")


@dataclass(frozen=True)
class Layout:
    """A kind of table. Patterns are searched for in a column's `words`, the best one first."""

    kind: str
    roles: Mapping[str, Sequence[str]]
    needs: Mapping[str, Sequence[str]]  # what users call it: the roles, any one of which will do
    example: str  # a header that works

    def match(self, header: Sequence[str]) -> dict[str, int]:
        """The column of each role that is present. No column serves two roles."""
        names = [words(cell) for cell in header]
        names = [name if name.count(" ") < _LONGEST_NAME_WORDS else "" for name in names]
        found: dict[str, int] = {}
        for role, patterns in self.roles.items():
            hits = (
                position
                for pattern in patterns
                for position, name in enumerate(names)
                if position not in found.values() and re.search(pattern, name)
            )
            if (position := next(hits, None)) is not None:
                found[role] = position
        return found

    def missing(self, header: Sequence[str]) -> list[str]:
        found = self.match(header)
        return [name for name, roles in self.needs.items() if found.keys().isdisjoint(roles)]


@dataclass(frozen=True, eq=False)
class Table:
    where: str
    options: ReadOptions
    sheet: Sheet
    preamble: list[list[str]]  # the rows above the header, then any remarks below it
    header: list[str]  # with the units, if those had a row of their own
    columns: dict[str, int]  # by role
    rows: list[Row]
    notes: tuple[str, ...]
    choices: Mapping[str, tuple[str, ...]]  # by reading option: what was taken, then what else fits

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def label(self, role: str) -> str:
        return self.header[self.columns[role]]

    def cells(self, role: str) -> list[str]:
        column = self.columns[role]
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def place(self, row: int) -> str:
        return f"{self.where}, {self.sheet.row_word} {self.rows[row][0]}"

    def cite(self, row: int, role: str) -> str:
        """The start of a message about one cell."""
        return f"{self.place(row)}: {quoted(self.cells(role)[row])} in {quoted(self.label(role))}"

    def only(self, keep: Iterable[object]) -> "Table":
        return replace(self, rows=[row for row, kept in zip(self.rows, keep, strict=True) if kept])

    def noting(self, *notes: str) -> "Table":
        return replace(self, notes=(*self.notes, *notes))

    def offering(self, key: str, taken: str, others: Iterable[str]) -> "Table":
        return replace(self, choices={**self.choices, key: tuple(dict.fromkeys([taken, *others]))})

    def lonlat(self) -> tuple[float, float] | None:
        """The one place that the table is about, if its heading or its columns say."""
        try:
            lon, lat = (
                float((self.stated(role) or self.only_value(role)).replace(",", "."))
                for role in ("longitude", "latitude")
            )
        except ValueError:
            return None
        if "longitude" in self and re.search(r"\b(w|west)$", words(self.label("longitude"))):
            lon = -abs(lon)
        lon = lon - 360 if 180 < lon <= 360 else lon  # as weather models count it
        return (lon, lat) if abs(lon) <= 180 and abs(lat) <= 90 else None

    def only_value(self, role: str) -> str:
        """What every row has in this column, or nothing if they differ."""
        values = set(self.cells(role)) - {""} if role in self else set()
        return values.pop() if len(values) == 1 else ""

    def using(self, role: str, column: int) -> "Table":
        return self.with_roles({**self.columns, role: column})

    def with_roles(self, columns: dict[str, int]) -> "Table":
        return replace(self, columns=columns)

    @cached_property
    def no_data(self) -> frozenset[float]:
        """The values that a remark names as standing for a missing one."""
        lines = (" ".join(cells)[:300] for cells in self.preamble)
        return frozenset(float(found[1]) for found in map(_NO_DATA.search, lines) if found)

    def with_column(self, role: str, label: str, cells: Iterable[str]) -> "Table":
        """With one more column, made from the others."""
        width = len(self.header)
        rows = [
            (number, [*old[:width], *[""] * (width - len(old)), cell])
            for (number, old), cell in zip(self.rows, cells, strict=True)
        ]
        return replace(self, header=[*self.header, label], rows=rows).using(role, width)

    def stated(self, pattern: str) -> str | None:
        """A value above the header: after its name and a colon, beside it, or below it."""
        for cells, below in zip(self.preamble, [*self.preamble[1:], []], strict=False):
            for position, cell in enumerate(cells):
                name, _, value = cell.partition(":")
                if not re.fullmatch(pattern, words(name)):
                    continue
                if value.strip():
                    return value.strip()
                if len(cells) == len(below) and (len(cells) > 2 or _NUMERIC.match(below[0])):
                    return below[position]
                return next(iter(cells[position + 1 :]), None)
        return None


class NoTable(InputError):
    """No row of the file has the column names that are needed."""

    header: tuple[str, ...] = ()  # the row that looks most like one of column names
    first_line: str = ""


def words(label: str) -> str:
    """A column's name in plain lower-case words: `WindGust_10m (km/h)` is `wind gust 10m km h`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", label[:200])
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def find_table(
    sheets: Iterable[Sheet], layouts: Sequence[Layout], where: str, options: ReadOptions
) -> tuple[Layout, Table]:
    """The first header that fits one of the layouts, with the rows below it."""
    near_misses: list[tuple[Layout, Row, Sheet]] = []
    tops: list[list[Row]] = []
    for sheet in sheets:
        rows = iter(sheet.rows)
        top = list(islice(rows, _HEADER_WITHIN_ROWS))
        tops.append(top)
        cells_above = accumulate((len(cells) for _, cells in top), initial=0)
        searched = sum(count < _HEADER_WITHIN_CELLS for count in cells_above)
        for position, row in enumerate(top[:searched]):
            for layout in layouts if _may_be_header(row[1], sheet) else ():
                if not layout.missing(row[1]) and not _is_title(layout, top[position:]):
                    rest = list(chain(top[position:], rows))
                    return layout, _table(sheet, layout, top[:position], rest, where, options)
                if sheet.separator != " " and len(layout.missing(row[1])) < len(layout.needs):
                    near_misses.append((layout, row, sheet))
    error = _no_header(layouts, near_misses, where)
    error.header = next(filter(None, map(_likely_header, tops)), ())
    error.first_line = next((" ".join(top[0][1]) for top in tops if top), "")
    raise error


def _likely_header(rows: list[Row]) -> tuple[str, ...]:
    """The first row of words that has rows of as many cells below it, with numbers in them."""
    for at, (_, cells) in enumerate(rows):
        below = [other for _, other in rows[at + 1 : at + 4]]
        has_numbers = any(_NUMERIC.match(cell) for other in below for cell in other)
        is_aligned = len(cells) > 1 and all(len(other) == len(cells) for other in below)
        if is_aligned and has_numbers and not _NUMERIC.match(cells[0]):
            return tuple(cells)
    return ()


def _may_be_header(cells: list[str], sheet: Sheet) -> bool:
    # Split at spaces, a sentence or a row with some other separator would pass for a header.
    prose = sheet.separator == " " and any(re.search("[,;:|#]", cell) for cell in cells)
    return not prose and not any(re.fullmatch(r"[-+\d.,:/ ]{3,}", cell) for cell in cells[:2])


def _is_title(layout: Layout, rows: list[Row]) -> bool:
    """Whether a fuller header follows, as it does below a title or a row of group names.

    A remark that fills one cell may stand far above the header.
    """
    found = len(layout.match(rows[0][1]))
    below = rows[1:] if len(rows[0][1]) == 1 else rows[1:6]
    return any(
        not layout.missing(cells)
        and (len(layout.match(cells)), len(cells)) > (found, len(rows[0][1]))
        for _, cells in below
    )


def _table(
    sheet: Sheet,
    layout: Layout,
    above: list[Row],
    rows: list[Row],
    where: str,
    options: ReadOptions,
) -> Table:
    (_, header), *body = rows
    labels = header
    columns = layout.match(header)
    if len(body) > 2 and all(map(_STATISTIC.fullmatch, body[1][1])):
        del body[1]  # a data logger's, which repeats the ends of the columns' names
    if _is_unit_row(body, columns.values()):
        units = body.pop(0)[1] + [""] * len(header)
        labels = [f"{a} ({b})" if b else a for a, b in zip(header, units, strict=False)]
    data = [row for row in body if row[1] != header and not _is_aside(row[1])]
    while len(header) > 1 and data and len(data[-1][1]) == 1 and not _NUMERIC.match(data[-1][1][0]):
        data.pop()  # a footnote
    if not data:
        raise InputError(f"{where}: there is a header but no rows below it. Export it again.")
    left_out = len(body) - len(data)
    kept = {id(row) for row in data}
    asides = [row[1] for row in body if id(row) not in kept and row[1] != header]
    remarks = [cells for cells in asides if len(cells) == 1 or _REMARK.match(cells[0])]
    notes = [f"Left out {left_out:,} row(s) of totals or remarks."] if left_out else []
    about = [cells for _, cells in above] + remarks[:_HEADER_WITHIN_ROWS]
    table = Table(
        where, options, sheet, about, labels, columns, data, (*sheet.notes, *notes), sheet.choices
    )
    _require_aligned(table)
    return table


def _is_unit_row(body: list[Row], columns: Collection[int]) -> bool:
    has_numbers = [
        any(_NUMERIC.match(cell) for column, cell in enumerate(cells) if column in columns)
        for _, cells in body[:2]
    ]
    return has_numbers == [False, True]


def _is_aside(cells: list[str]) -> bool:
    first = next(cell for cell in (*cells, "#") if cell)
    return bool(_REMARK.match(first) or _SUMMARY.fullmatch(first))


def _require_aligned(table: Table) -> None:
    """A separator inside an unquoted value would move every later value into the wrong column."""
    if table.sheet.separator not in (",", " "):
        return
    for row, (_, cells) in enumerate(table.rows):
        if len(cells) > len(table.header) and _NUMERIC.match(cells[-1]):
            raise InputError(
                f"{table.place(row)}: {len(cells)} values under {len(table.header)} column names. "
                'Name every column, and quote values that hold the separator, such as "12,5".'
            )


def _no_header(
    layouts: Sequence[Layout], near_misses: list[tuple[Layout, Row, Sheet]], where: str
) -> NoTable:
    if not near_misses:
        examples = "; ".join(f"`{layout.example}` for {layout.kind}" for layout in layouts)
        return NoTable(f"{where}: found no row of column names such as {examples}.")
    layout, (number, header), sheet = max(
        near_misses, key=lambda miss: len(miss[0].match(miss[1][1]))
    )
    return NoTable(
        f"{where}, {sheet.row_word} {number}: no column for "
        f"{' or '.join(layout.missing(header))} among "
        f"{', '.join(quoted(cell) for cell in header[:12])}. A table of {layout.kind} needs names "
        f"such as `{layout.example}`."
    )
