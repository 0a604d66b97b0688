"""A user's own risk of each line, from a table or from PowerModelsWildfire's `mpc.branch_risk`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import islice
from pathlib import Path

import numpy as np

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.values import Floats, Ints
from wildfire.grid.network import Grid
from wildfire.io.kinds import family_of
from wildfire.io.risk import matching
from wildfire.io.risk.branch_risk import branch_risks
from wildfire.io.risk.columns import column_of_each_hour, names_a_time, times_of
from wildfire.io.tabular.numbers import read_numbers
from wildfire.io.tabular.sheets import MAX_COLUMNS, Sheet, read_sheets
from wildfire.io.tabular.table import Layout, Table, find_table, words
from wildfire.io.text import listed, quoted
from wildfire.model.study import ReadOptions

_END = r"^({0}) ?(bus)?( ?(number|num|no|id))?$|^bus ?({0})$"
_LINE_ROLES = {
    "row": (r"^(branch|line) ?row$", r"^(branch|line)( ?(id|no|number|num))?$", r"^row$"),
    "from": (_END.format("from|f|fr"),),
    "to": (_END.format("to|t"),),
    "circuit": (r"^(circuit|ckt)( id)?$",),
    "name": (r"^uid$", r"^id$", r"^((branch|line) )?name$"),
}
_TIME_MARK = "risk at "
_RISK_ROLES = {
    "risk": (r"^(power )?risk$", r"^(?!risk at |base |.*\brank).*\b(risk|wfpi)\b"),
    "timed": (f"^{_TIME_MARK}",),
    "time": (r"^(date|time|date ?time|timestamp|hour|day|period)$",),
}
RISK = Layout(
    "risks",
    _LINE_ROLES | _RISK_ROLES,
    {"the branch": ("row", "from", "name"), "its risk": ("risk", "timed")},
    "branch_row,risk",
)
_NAMES = Layout(
    "lines", _LINE_ROLES, {"name": ("name",), "from": ("from",), "to": ("to",)}, "uid,from,to"
)
_COMPANIONS_TRIED = 20


@dataclass(frozen=True, eq=False)
class RiskTable:
    where: str
    lines: tuple[str, ...]  # ids in the grid
    overall: Floats | None  # the column that names no time
    labels: tuple[str, ...]  # of the columns for hours or days
    timed: Floats  # (labels, lines)
    date_order: str | None = None
    notes: tuple[str, ...] = ()

    def only(self, column: str) -> "RiskTable":
        """With just the column whose name holds this text, such as a date."""
        wanted = words(column).replace(" ", "")
        names = [words(label).replace(" ", "") for label in self.labels]
        found = [at for at, name in enumerate(names) if name == wanted]
        found = found or [at for at, name in enumerate(names) if wanted in name]
        if not self.labels:
            raise InputError(f"{self.where} has one risk for each line, and no {quoted(column)}.")
        if len(found) != 1:
            raise InputError(
                f"{self.where}: {len(found)} of its columns for hours or days match "
                f"{quoted(column)}. Name one of them: {listed(self.labels, 3)}."
            )
        return replace(self, overall=self.timed[found[0]], labels=(), timed=self.timed[:0])

    def summed(self) -> tuple[Floats, tuple[str, ...]]:
        """One risk for each line, with notes."""
        if self.overall is not None:
            return self.overall, self.notes
        note = f"Each line's risk is summed over the columns {self._span()}."
        return self.timed.sum(axis=0), (*self.notes, note)

    def by_period(self, clock: Sequence[datetime]) -> tuple[Floats, Ints]:
        """The risk as (periods, lines), and the period of each of these hours."""
        if not self.labels:
            return self.summed()[0][None], np.zeros(len(clock), dtype=np.int64)
        times = times_of(self.labels, self.date_order, self.where)
        column, share = column_of_each_hour(times, clock)
        if (column < 0).any():
            lacking = clock[int(column.argmin())]
            raise InputError(
                f"{self.where} has no column for {lacking:%Y-%m-%d %H:%M}, which is "
                f"in the study. Its columns run {self._span()}. Change the study's start or hours, "
                "or choose one column for the whole study."
            )
        starts = np.diff(column, prepend=-1) != 0
        period = np.cumsum(starts) - 1
        return self.timed[column[starts]] * np.bincount(period, share)[:, None], period

    def _span(self) -> str:
        return f"from {quoted(self.labels[0])} to {quoted(self.labels[-1])}"


def read_risk(path: Path, grid: Grid, options: ReadOptions, column: str | None = None) -> RiskTable:
    """`column` names the one column to use: one of several risks, or of the hours or days."""
    family = family_of(path)
    if family == "grid":
        ids, risk, said = branch_risks(path, grid, options)
        found = RiskTable(path.name, ids, risk, (), np.zeros((0, len(ids))), notes=said)
        return found.only(column) if column else found
    if family != "table":
        raise InputError(f"{path.name}: not a table of risks. Give CSV, .xlsx or a MATPOWER case.")
    table = risk_rows(path, options)
    plain, others = (_fitting(table, pattern) for pattern in _RISK_ROLES["risk"])
    if column and (named := [at for at in others if words(table.header[at]) == words(column)]):
        return _from_table(table.using("risk", named[0]), path, grid, with_times=False)
    if not (plain or column) and len(others) > 1:
        raise InputError(
            f"{path.name}: {listed([quoted(table.header[at]) for at in others])} could each be the "
            "risk. Name one with `--risk-column` or `shutoff.risk_column`."
        )
    found = _from_table(table, path, grid)
    return found.only(column) if column else found


def _fitting(table: Table, pattern: str) -> list[int]:
    return [at for at, label in enumerate(table.header) if re.search(pattern, words(label))]


def _from_table(table: Table, path: Path, grid: Grid, with_times: bool = True) -> RiskTable:
    if "time" in table and "risk" in table and len(set(table.cells("time"))) > 1:
        return _from_long(table, path, grid)
    lines, notes = _lines(table, path, grid)
    timed = _fitting(table, f"^{_TIME_MARK}") if with_times else []
    labels = [table.header[at].removeprefix(_TIME_MARK) for at in timed]
    table = replace(table, header=[label.removeprefix(_TIME_MARK) for label in table.header])
    values = np.array([_risks(table.using("timed", at), "timed") for at in timed])
    kept = _in_service(lines)
    return RiskTable(
        path.name,
        tuple(filter(None, lines)),
        _risks(table, "risk")[kept] if "risk" in table else None,
        tuple(labels),
        values.reshape(len(timed), len(lines))[:, kept],
        table.options.date_order,
        (*table.notes, *notes),
    )


def risk_rows(path: Path, options: ReadOptions) -> Table:
    sheets = map(_with_times_marked, read_sheets(path, options))
    return find_table(sheets, [RISK], path.name, options)[1]


def risk_columns(table: Table) -> dict[str, Floats]:
    """Every column of risks, by its name in the file."""
    shown = replace(table, header=[label.removeprefix(_TIME_MARK) for label in table.header])
    return {
        shown.header[at]: _risks(shown.using("risk", at), "risk")
        for at, label in enumerate(table.header)
        if label.startswith(_TIME_MARK) or at == table.columns.get("risk")
    }


def _with_times_marked(sheet: Sheet) -> Sheet:
    """A header may hold bare dates or numbers, which the table reader would take for data."""

    def marked(cells: list[str]) -> list[str]:
        if not RISK.match(cells).keys() & {"row", "from", "name"}:
            return cells
        return [_TIME_MARK + cell if names_a_time(cell) else cell for cell in cells]

    rows = (
        (number, cells if cells[0].isdecimal() else marked(cells)) for number, cells in sheet.rows
    )
    return replace(sheet, rows=rows)


def _risks(table: Table, role: str) -> Floats:
    values = read_numbers(table, role)
    if np.isnan(values).any():
        raise InputError(
            f"{table.place(int(np.isnan(values).argmax()))}: the risk in "
            f"{quoted(table.label(role))} is missing. Write 0 for a line that has no risk."
        )
    if (values < 0).any():
        raise InputError(
            f"{table.cite(int((values < 0).argmax()), role)} is negative. A risk is 0 or more."
        )
    return values


def _in_service(lines: Sequence[str | None]) -> list[int]:
    return [row for row, line in enumerate(lines) if line is not None]


def _lines(table: Table, path: Path, grid: Grid) -> tuple[list[str | None], tuple[str, ...]]:
    lines, notes = _matched(table, path, grid)
    first_row: dict[str, int] = {}
    for row, line in enumerate(lines):
        if line is not None and first_row.setdefault(line, row) != row:
            raise InputError(
                f"{table.place(row)}: branch {line} is listed already, on "
                f"{table.sheet.row_word} {table.rows[first_row[line]][0]}. Keep one of the two."
            )
    if idle := [table.rows[row][0] for row, line in enumerate(lines) if line is None]:
        notes += (f"Left out {table.sheet.row_word} {listed(idle)}: the branch is out of service.",)
    return lines, notes


def _matched(table: Table, path: Path, grid: Grid) -> tuple[list[str | None], tuple[str, ...]]:
    has_buses = "from" in table and "to" in table
    if "row" in table and (not has_buses or words(table.label("row")).endswith("row")):
        lines = matching.by_row(table.cells("row"), grid, table.place)
        if has_buses:
            _require_same_buses(table, lines, grid)
        return lines, ()
    if has_buses:
        circuits = table.cells("circuit") if "circuit" in table else [""] * len(table.rows)
        return matching.by_buses(_ends(table), circuits, grid, table.place)
    if "name" not in table:
        raise InputError(
            f"{table.where}: there is a column for the from bus, but none for the to bus."
        )
    if words(table.label("name")) == "id":
        return matching.by_row(table.cells("name"), grid, table.place), ()
    return _by_name(table, path, grid)


def _ends(table: Table) -> list[tuple[str, str]]:
    return list(zip(table.cells("from"), table.cells("to"), strict=True))


def _require_same_buses(table: Table, lines: Sequence[str | None], grid: Grid) -> None:
    pairs = matching.bus_pairs(grid)
    for row, (line, ends) in enumerate(zip(lines, _ends(table), strict=True)):
        if line is not None and all(ends) and pairs[line] != set(map(matching.whole_number, ends)):
            buses = " and ".join(sorted(pairs[line]))
            raise InputError(
                f"{table.place(row)}: branch {line} joins buses {buses} "
                f"in this grid, not {quoted(ends[0])} and {quoted(ends[1])}. Is the table for "
                "another case?"
            )


def _by_name(table: Table, path: Path, grid: Grid) -> tuple[list[str | None], tuple[str, ...]]:
    """A case has no names for its lines, so a table in the same folder must give their buses."""
    names = table.cells("name")
    for companion in _companions(path, table.options):
        if set(names) <= set(companion.cells("name")):
            no_circuits = [""] * len(companion.rows)
            lines, _ = matching.by_buses(_ends(companion), no_circuits, grid, companion.place)
            line_of = dict(zip(companion.cells("name"), lines, strict=True))
            note = f"The buses of the lines that it names are taken from {companion.where}."
            return [line_of[name] for name in names], (note,)
    raise InputError(
        f"{table.cite(0, 'name')} is a name, and a case has no names for its branches. Add a "
        "`branch_row` column, or `from_bus` and `to_bus`, or keep the file in one folder with a "
        "table that has both the names and the buses."
    )


def _companions(path: Path, options: ReadOptions) -> Iterator[Table]:
    others = (other for other in sorted(path.parent.glob("*.csv")) if other != path)
    for other in islice(others, _COMPANIONS_TRIED):
        try:
            yield find_table(read_sheets(other, options), [_NAMES], other.name, options)[1]
        except InputError:
            continue


def _from_long(table: Table, path: Path, grid: Grid) -> RiskTable:
    """One row for each line and time."""
    stamps = table.cells("time")
    prefix = "day " if words(table.label("time")) == "day" else ""
    by_time = {}
    notes: tuple[str, ...] = ()
    for stamp in dict.fromkeys(stamps):
        part = table.only(other == stamp for other in stamps)
        if not names_a_time(stamp):
            raise InputError(f"{part.cite(0, 'time')} is not a date, a time or an hour's number.")
        lines, notes = _lines(part, path, grid)
        by_time[stamp] = dict(zip(lines, _risks(part, "risk").tolist(), strict=True))
        limits.require_at_most(len(by_time), MAX_COLUMNS, "different times", table.where)
    every = tuple(dict.fromkeys(line for risks in by_time.values() for line in risks if line))
    for stamp, risks in by_time.items():
        if missing := [line for line in every if line not in risks]:
            raise InputError(
                f"{table.where}: there is no row for branch {missing[0]} at {quoted(stamp)}. "
                "Write 0 for a time at which a line has no risk."
            )
    labels = tuple(prefix + stamp if stamp.isdecimal() else stamp for stamp in by_time)
    timed = np.array([[risks[line] for line in every] for risks in by_time.values()])
    order = table.options.date_order
    return RiskTable(path.name, every, None, labels, timed, order, (*table.notes, *notes))
