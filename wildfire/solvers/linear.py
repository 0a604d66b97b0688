"""A linear program that gains and loses rows between warm-started solves, on any solver."""

import logging
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol

import highspy
import numpy as np

from wildfire.core.control import Solver
from wildfire.core.values import Floats, Ints

FEASIBILITY = 1e-8
_FAR = 1e6
_DEVEX = 1  # steepest-edge weights cost more to rebuild after new rows than they save


@dataclass(frozen=True, eq=False)
class Rows:
    """`Σ values · x[columns] ≤ upper`, one a row. Zeros pad the rows to one width."""

    columns: Ints
    values: Floats
    upper: Floats

    def __getitem__(self, chosen: Any) -> "Rows":
        return Rows(self.columns[chosen], self.values[chosen], self.upper[chosen])

    def __add__(self, more: "Rows") -> "Rows":
        return Rows(
            np.concatenate([self.columns, more.columns]),
            np.concatenate([self.values, more.values]),
            np.concatenate([self.upper, more.upper]),
        )

    def entries(self) -> list[list[tuple[int, float]]]:
        """The (column, value) pairs of each row."""
        return [
            [(column, value) for column, value in zip(columns, values, strict=True) if value]
            for columns, values in zip(self.columns.tolist(), self.values.tolist(), strict=True)
        ]


@dataclass(frozen=True, eq=False)
class Optimum:
    point: Floats
    prices: Floats  # of the rows: what one more unit of `upper` would gain


class LinearProgram(Protocol):
    """Maximise `gain @ x` between bounds on `x`, subject to the rows so far."""

    def add(self, rows: Rows) -> None: ...

    def delete(self, rows: Ints) -> None:
        """Remove these rows, given in rising order. Later rows move up."""

    def set_upper(self, rows: Ints, upper: Floats) -> None:
        """Change these rows' bounds. Infinity switches a row off."""

    def solve(self) -> Optimum | None:
        """None if the solver ended without an optimum, for whatever reason."""


def linear_program(
    gain: Floats, lower: Floats, upper: Floats, solver: Solver | None
) -> LinearProgram:
    """A program with no rows yet, on HiGHS unless another solver is named."""
    if solver == "scip":
        return _Scip(gain, lower, upper)
    if solver == "gurobi" and gurobi_environment():
        return _Gurobi(gain, lower, upper)
    return _Highs(gain, lower, upper)


class _Highs:
    def __init__(self, gain: Floats, lower: Floats, upper: Floats) -> None:
        highs: Any = highspy.Highs()  # its stubs lack changeRowsBounds
        self._highs = highs
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_scale_strategy", 0)
        highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        highs.setOptionValue("primal_feasibility_tolerance", FEASIBILITY)
        highs.setOptionValue("dual_feasibility_tolerance", FEASIBILITY)
        highs.addVars(len(gain), lower, upper)
        highs.changeColsCost(len(gain), np.arange(len(gain)), -gain)

    def add(self, rows: Rows) -> None:
        count, used = len(rows.upper), rows.values != 0
        widths = used.sum(axis=1)
        values = rows.values[used]
        starts, lower = widths.cumsum() - widths, np.full(count, -np.inf)
        self._highs.addRows(
            count, lower, rows.upper, len(values), starts, rows.columns[used], values
        )

    def delete(self, rows: Ints) -> None:
        self._highs.deleteRows(len(rows), rows)

    def set_upper(self, rows: Ints, upper: Floats) -> None:
        self._highs.changeRowsBounds(len(rows), rows, np.full(len(rows), -np.inf), upper)

    def solve(self) -> Optimum | None:
        for _attempt in ("warm", "cold"):
            self._highs.run()
            if self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                solution = self._highs.getSolution()
                return Optimum(np.array(solution.col_value), -np.array(solution.row_dual))
            self._highs.clearSolver()
        return None


class _Scip:
    def __init__(self, gain: Floats, lower: Floats, upper: Floats) -> None:
        import pyscipopt

        self._lp = lp = pyscipopt.LP()
        lp.setRealParam(pyscipopt.SCIP_LPPARAM.FEASTOL, FEASIBILITY)
        lp.setRealParam(pyscipopt.SCIP_LPPARAM.DUALFEASTOL, FEASIBILITY)
        for cost, low, high in zip(-gain, self._finite(lower), self._finite(upper), strict=True):
            lp.addCol([], cost, low, high)

    def _finite(self, bounds: Floats) -> list[float]:
        return np.clip(bounds, -self._lp.infinity(), self._lp.infinity()).tolist()

    def add(self, rows: Rows) -> None:
        lower = [-self._lp.infinity()] * len(rows.upper)
        self._lp.addRows(rows.entries(), lower, self._finite(rows.upper))

    def delete(self, rows: Ints) -> None:
        for row in reversed(rows.tolist()):
            self._lp.delRows(row, row)

    def set_upper(self, rows: Ints, upper: Floats) -> None:
        # SCIP's simplex fails if a row that binds loses its only bound.
        for row, bound in zip(rows.tolist(), np.minimum(upper, _FAR).tolist(), strict=True):
            self._lp.chgSide(row, -self._lp.infinity(), bound)

    def solve(self) -> Optimum | None:
        self._lp.solve()
        if not self._lp.isOptimal():
            return None
        return Optimum(np.array(self._lp.getPrimal()), -np.array(self._lp.getDual()))


class _Gurobi:
    """It hands its rows to HiGHS as soon as they outgrow the licence."""

    def __init__(self, gain: Floats, lower: Floats, upper: Floats) -> None:
        import gurobipy

        self._api = gurobipy
        self._model = gurobipy.Model(env=gurobi_environment())
        self._x = self._model.addMVar(len(gain), lower, upper, -gain).tolist()
        self._rows: list[Any] = []
        self._spare = _Highs(gain, lower, upper)
        self._refused = False

    def add(self, rows: Rows) -> None:
        self._spare.add(rows)
        for entries, upper in zip(rows.entries(), rows.upper.tolist(), strict=True):
            terms = self._api.LinExpr([(value, self._x[column]) for column, value in entries])
            self._rows.append(self._model.addLConstr(terms, "<", upper))
        self._model.update()

    def delete(self, rows: Ints) -> None:
        self._spare.delete(rows)
        self._model.remove([self._rows.pop(row) for row in reversed(rows.tolist())])

    def set_upper(self, rows: Ints, upper: Floats) -> None:
        self._spare.set_upper(rows, upper)
        self._model.setAttr("RHS", [self._rows[row] for row in rows], upper.tolist())

    def solve(self) -> Optimum | None:
        if self._refused:
            return self._spare.solve()
        model = self._model
        try:
            model.optimize()
        except self._api.GurobiError as error:
            if error.errno != self._api.GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise
            notice("A program is too large for this Gurobi licence, so HiGHS solves it.")
            self._refused = True
            return self._spare.solve()
        if model.Status != self._api.GRB.OPTIMAL:
            return None
        point, duals = model.getAttr("X", self._x), model.getAttr("Pi", self._rows)
        return Optimum(np.array(point), -np.array(duals))


@cache
def gurobi_environment() -> Any:
    """A licensed environment for simplex solves, or else None and a notice."""
    try:
        import gurobipy
    except ImportError:
        notice("Gurobi is not installed, so the fast engine uses HiGHS.")
        return None
    # A quiet environment keeps the licence banner off standard output.
    settings = {"OutputFlag": 0, "Method": 1, "Presolve": 0}
    tolerances = {"FeasibilityTol": FEASIBILITY, "OptimalityTol": FEASIBILITY}
    try:
        return gurobipy.Env(params=settings | tolerances)
    except gurobipy.GurobiError:
        notice("Gurobi found no valid licence, so the fast engine uses HiGHS.")
        return None


@cache
def notice(message: str) -> None:
    """Say this once, however many programs it applies to."""
    logging.getLogger("wildfire").warning(message)
