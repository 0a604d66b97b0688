"""A table, as the pages, the terminal, the briefing and the CSV files all show it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

Cell = str | int | float | None


@dataclass(frozen=True)
class Table:
    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]]

    @classmethod
    def of(cls, columns: Iterable[str], rows: Iterable[Sequence[Cell]]) -> "Table":
        """Floats are rounded to two decimals, which is finer than any input here."""
        return cls(tuple(columns), [tuple(map(_tidy, row)) for row in rows])

    def first(self, count: int) -> "Table":
        return Table(self.columns, self.rows[:count])

    def only(self, *columns: str) -> "Table":
        places = [self.columns.index(column) for column in columns]
        return Table(columns, [tuple(row[place] for place in places) for row in self.rows])

    def by_column(self) -> dict[str, list[Cell]]:
        return {name: [row[i] for row in self.rows] for i, name in enumerate(self.columns)}


def _tidy(cell: Cell) -> Cell:
    return round(float(cell), 2) + 0.0 if isinstance(cell, float) else cell


def shown(cell: Cell) -> str:
    """A cell as people read it: whole numbers, but for fractions under ten."""
    if isinstance(cell, int | float):
        digits = 1 if 0 < abs(cell) < 10 and cell % 1 else 0
        return f"{cell:,.{digits}f}"
    return "–" if cell is None else cell
