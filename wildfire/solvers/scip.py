"""The incremental linear program on SCIP's simplex solver."""

import math

import numpy as np
import pyscipopt
from pyscipopt import SCIP_LPPARAM

from wildfire.core.errors import SolverError
from wildfire.core.values import Floats, Ints
from wildfire.solvers.interface import FEASIBILITY, Entries, Optimum

_FAR = 1e6


class ScipProgram:
    """Its solves always run to the end, whatever time they are given."""

    def __init__(self) -> None:
        self._lp = pyscipopt.LP()
        self._lp.setRealParam(SCIP_LPPARAM.FEASTOL, FEASIBILITY)
        self._lp.setRealParam(SCIP_LPPARAM.DUALFEASTOL, FEASIBILITY)

    def _finite(self, bounds: Floats) -> list[float]:
        return np.clip(bounds, -self._lp.infinity(), self._lp.infinity()).tolist()

    def add_columns(self, cost: Floats, lower: Floats, upper: Floats, entries: Entries) -> None:
        bounds = self._finite(lower), self._finite(upper)
        for column in zip(entries.lists(), cost.tolist(), *bounds, strict=True):
            self._lp.addCol(*column)

    def add_rows(self, lower: Floats, upper: Floats, entries: Entries) -> None:
        self._lp.addRows(entries.lists(), self._finite(lower), self._finite(upper))

    def change_columns(self, columns: Ints, cost: Floats, lower: Floats, upper: Floats) -> None:
        changes = columns.tolist(), cost.tolist(), self._finite(lower), self._finite(upper)
        for column, price, low, high in zip(*changes, strict=True):
            self._lp.chgObj(column, price)
            self._lp.chgBound(column, low, high)

    def set_upper(self, rows: Ints, upper: Floats) -> None:
        # SCIP's simplex fails if a row that binds loses its only bound.
        for row, bound in zip(rows.tolist(), np.minimum(upper, _FAR).tolist(), strict=True):
            self._lp.chgSide(row, -self._lp.infinity(), bound)

    def delete_rows(self, rows: Ints) -> None:
        for row in reversed(rows.tolist()):
            self._lp.delRows(row, row)

    def solve(self, seconds: float = math.inf) -> Optimum | None:
        self._lp.solve()
        if not self._lp.isOptimal():
            raise SolverError("SCIP ended without an optimum.")
        return Optimum(np.array(self._lp.getPrimal()), np.array(self._lp.getDual()))
