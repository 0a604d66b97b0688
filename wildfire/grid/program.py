"""A linear program that grows between solves, each of which starts from the last basis.

A row may be *elastic*: it can be broken at a penalty. That keeps the program feasible while columns
are still missing, and it caps the row's price, so that only cheap actions are asked for at first.
An elastic program is a relaxation, so its prices still prove lower bounds.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from wildfire.core.control import Solver
from wildfire.core.values import Floats, Ints
from wildfire.solvers.highs import column_generation
from wildfire.solvers.interface import NEGLIGIBLE, Entries
from wildfire.solvers.licence import notice
from wildfire.solvers.linear import linear_program

TOLERANCE_MW = 1e-6
UNCHANGED_MW = 1e-9
OVERLOAD_MW = 1e-5  # less than this above a limit is rounding
_PERTURBATION = 3e-6  # well above the solver's tolerance on costs, and far below any real one
_PENALTY_GROWTH = 10.0
_LARGEST_PENALTY = 1e9


def _flat(*values: ArrayLike) -> list[np.ndarray]:
    return [array.ravel() for array in np.broadcast_arrays(*values)]


class Program:
    """Minimizes. New rows, columns and entries are held back until the next `solve`.

    The solver breaks ties with tiny changes of cost, drawn afresh for each solve, and so wanders
    among equally good solutions. A `steady` program draws its own, once, and stays where it was.
    """

    def __init__(self, solver: Solver | None = None, steady: bool = False) -> None:
        self.values: Floats = np.zeros(0)
        self.prices: Floats = np.zeros(0)  # the cost of raising each row's bounds by one
        if solver == "scip":
            notice("The fast dispatch does not run on SCIP, so it uses HiGHS.")
            solver = "highs"
        self._solver = linear_program(solver, column_generation(perturb=not steady))
        self._columns = self._rows = 0
        self._perturbation, self._random = _PERTURBATION * steady, np.random.default_rng(0)
        self._new_columns: list[list[np.ndarray]] = []
        self._new_rows: list[list[np.ndarray]] = []
        self._new_entries: list[list[np.ndarray]] = []
        self._changes: list[list[np.ndarray]] = []
        self._slack: Ints = np.zeros(0, dtype=np.int64)
        self._penalty: Floats = np.zeros(0)

    def add_columns(self, cost: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Ints:
        self._new_columns.append(_flat(cost, lower, upper))
        first, self._columns = self._columns, self._columns + len(self._new_columns[-1][0])
        return np.arange(first, self._columns)

    def add_perturbed(
        self, cost: ArrayLike, lower: ArrayLike, upper: ArrayLike, sign: ArrayLike
    ) -> Ints:
        """Columns with costs perturbed up (`sign` 1) or down (-1), if the program is steady."""
        cost, lower, upper, sign = _flat(cost, lower, upper, sign)
        perturbation = self._perturbation * sign * (1 + self._random.random(len(cost)))
        return self.add_columns(cost + perturbation, lower, upper)

    @property
    def perturbation_error(self) -> float:
        """The most that perturbing costs down has taken off the last objective."""
        return 2 * self._perturbation * float(np.abs(self.values).sum())

    def add_rows(self, lower: ArrayLike, upper: ArrayLike) -> Ints:
        self._new_rows.append(_flat(lower, upper))
        first, self._rows = self._rows, self._rows + len(self._new_rows[-1][0])
        return np.arange(first, self._rows)

    def add_entries(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Each entry must be in a row or a column that is new since the last solve."""
        rows, columns, values = _flat(rows, columns, values)
        kept = np.abs(values) > NEGLIGIBLE
        self._new_entries.append([rows[kept], columns[kept], values[kept]])

    def change_columns(
        self, columns: Ints, cost: ArrayLike, lower: ArrayLike, upper: ArrayLike
    ) -> None:
        self._changes.append(_flat(columns, cost, lower, upper))

    def make_elastic(self, rows: Ints, penalty: float) -> None:
        penalties = np.full(2 * len(rows), penalty)
        slack = self.add_columns(penalties, 0.0, math.inf)
        self.add_entries(rows[:, None], slack.reshape(-1, 2), [1.0, -1.0])
        self._slack = np.concatenate([self._slack, slack])
        self._penalty = np.concatenate([self._penalty, penalties])

    def _slack_mw(self) -> Floats:
        return self.values[self._slack[self._slack < len(self.values)]]

    @property
    def broken(self) -> bool:
        return bool((self._slack_mw() > TOLERANCE_MW).any())

    @property
    def penalties(self) -> float:
        slack_mw = self._slack_mw()
        return float(slack_mw @ self._penalty[: len(slack_mw)])

    def raise_penalties(self) -> int:
        """Raise the penalty of each broken row, and count those that could still be raised."""
        (broken,) = np.nonzero(self._slack_mw() > TOLERANCE_MW)
        broken = broken[self._penalty[broken] < _LARGEST_PENALTY]
        self._penalty[broken] *= _PENALTY_GROWTH
        self.change_columns(self._slack[broken], self._penalty[broken], 0.0, math.inf)
        return len(broken)

    def solve(self, seconds: float = math.inf) -> bool:
        """Whether it was solved in time. If not, `values` and `prices` stay as they were."""
        self._flush()
        if not self._columns:
            return True
        if (optimum := self._solver.solve(seconds)) is not None:
            self.values, self.prices = optimum.point, optimum.prices
        return optimum is not None

    def _flush(self) -> None:
        cost, lower, upper = _drain(self._new_columns, 3)
        row_lower, row_upper = _drain(self._new_rows, 2)
        rows, columns, values = _drain(self._new_entries, 3)
        old_rows, old_columns = self._rows - len(row_lower), self._columns - len(cost)
        old = rows < old_rows
        by_column = sparse.csc_array(
            (values[old], (rows[old], columns[old] - old_columns)), shape=(old_rows, len(cost))
        )
        by_row = sparse.csr_array(
            (values[~old], (rows[~old] - old_rows, columns[~old])),
            shape=(len(row_lower), self._columns),
        )
        self._solver.add_columns(cost, lower, upper, Entries.of(by_column))
        self._solver.add_rows(row_lower, row_upper, Entries.of(by_row))
        changes = _drain(self._changes, 4)
        # Solvers refuse a column that is named twice, so only its last change is sent.
        last = len(changes[0]) - 1 - np.unique(changes[0][::-1], return_index=True)[1]
        self._solver.change_columns(*(values[last] for values in changes))


def _drain(parts: list[list[np.ndarray]], width: int) -> list[np.ndarray]:
    empty = [np.zeros(0, dtype=np.int64)] * width
    joined = [np.concatenate(column) for column in zip(empty, *parts, strict=True)]
    parts.clear()
    return joined
