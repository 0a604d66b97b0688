"""What every solver's incremental linear program takes and gives."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Protocol, Self

import numpy as np
from scipy import sparse

from wildfire.core.values import Floats, Ints

FEASIBILITY = 1e-8
NEGLIGIBLE = 1e-10  # smaller coefficients are dropped


class Entries(NamedTuple):
    """The coefficients of new rows, or of new columns, packed one after another.

    A scipy matrix takes longer to build than a small program takes to solve again.
    """

    starts: Ints
    indices: Ints
    values: Floats

    @classmethod
    def of(cls, matrix: sparse.csr_array | sparse.csc_array) -> Self:
        return cls(matrix.indptr[:-1], matrix.indices, matrix.data)

    @classmethod
    def none(cls, count: int) -> Self:
        return cls(np.zeros(count, int), np.zeros(0, int), np.zeros(0))

    def lists(self) -> list[list[tuple[int, float]]]:
        """The (index, value) pairs of each."""
        pairs = list(zip(self.indices.tolist(), self.values.tolist(), strict=True))
        return [pairs[start:end] for start, end in pairwise([*self.starts.tolist(), len(pairs)])]


@dataclass(frozen=True, eq=False)
class Optimum:
    point: Floats
    prices: Floats  # the cost of raising each row's bounds by one


class LinearProgram(Protocol):
    """Minimises `cost @ x`. It changes between solves, each of which starts from the last basis."""

    def add_columns(self, cost: Floats, lower: Floats, upper: Floats, entries: Entries) -> None: ...

    def add_rows(self, lower: Floats, upper: Floats, entries: Entries) -> None: ...

    def change_columns(self, columns: Ints, cost: Floats, lower: Floats, upper: Floats) -> None: ...

    def set_upper(self, rows: Ints, upper: Floats) -> None:
        """Change the bounds of rows that have no lower one. Infinity switches a row off."""

    def delete_rows(self, rows: Ints) -> None:
        """Remove these rows, given in rising order. Later rows move up."""

    def solve(self, seconds: float = math.inf) -> Optimum | None:
        """None if the time ran out. It raises SolverError if there is no optimum to be had."""
