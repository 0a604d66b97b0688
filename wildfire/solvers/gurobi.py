"""The incremental linear program on Gurobi."""

import math
from typing import Any

import gurobipy
import numpy as np

from wildfire.core.errors import SolverError
from wildfire.core.values import Floats, Ints
from wildfire.solvers.highs import HighsProgram
from wildfire.solvers.interface import FEASIBILITY, Entries, Optimum
from wildfire.solvers.licence import try_gurobi

_DUAL_SIMPLEX = 1


class GurobiProgram:
    """`spare` gets every change too, and takes over as soon as the program outgrows the licence."""

    def __init__(self, environment: Any, spare: HighsProgram, instead: str) -> None:
        self._model = model = gurobipy.Model(env=environment)
        model.Params.Method, model.Params.Presolve = _DUAL_SIMPLEX, 0
        model.Params.FeasibilityTol = model.Params.OptimalityTol = FEASIBILITY
        self._columns: list[Any] = []
        self._rows: list[Any] = []
        self._spare, self._instead, self._licensed = spare, instead, True

    def add_columns(self, cost: Floats, lower: Floats, upper: Floats, entries: Entries) -> None:
        self._spare.add_columns(cost, lower, upper, entries)
        if not self._licensed:
            return
        terms = entries.lists(), cost.tolist(), lower.tolist(), upper.tolist()
        for pairs, price, low, high in zip(*terms, strict=True):
            column = gurobipy.Column([v for _, v in pairs], [self._rows[row] for row, _ in pairs])
            self._columns.append(self._model.addVar(low, high, price, column=column))
        self._model.update()

    def add_rows(self, lower: Floats, upper: Floats, entries: Entries) -> None:
        self._spare.add_rows(lower, upper, entries)
        if not self._licensed:
            return
        for pairs, low, high in zip(entries.lists(), lower.tolist(), upper.tolist(), strict=True):
            total = gurobipy.LinExpr([(value, self._columns[at]) for at, value in pairs])
            if -math.inf < low < high:  # a Gurobi row has one bound, so a variable holds the two
                total.add(self._model.addVar(low, high), -1.0)
                low = high = 0.0
            self._rows.append(self._model.addLConstr(total, "=" if low == high else "<", high))
        self._model.update()

    def change_columns(self, columns: Ints, cost: Floats, lower: Floats, upper: Floats) -> None:
        self._spare.change_columns(columns, cost, lower, upper)
        if self._licensed:
            changed = [self._columns[column] for column in columns]
            for name, values in {"Obj": cost, "LB": lower, "UB": upper}.items():
                self._model.setAttr(name, changed, values.astype(float).tolist())

    def set_upper(self, rows: Ints, upper: Floats) -> None:
        self._spare.set_upper(rows, upper)
        if self._licensed:
            self._model.setAttr("RHS", [self._rows[row] for row in rows], upper.tolist())

    def delete_rows(self, rows: Ints) -> None:
        self._spare.delete_rows(rows)
        if self._licensed:
            self._model.remove([self._rows.pop(row) for row in reversed(rows.tolist())])

    def solve(self, seconds: float = math.inf) -> Optimum | None:
        status = try_gurobi(lambda _: self._run(seconds), self._instead) if self._licensed else None
        if status is None:
            self._licensed = False
            return self._spare.solve(seconds)
        if status == gurobipy.GRB.TIME_LIMIT:
            return None
        if status != gurobipy.GRB.OPTIMAL:
            raise SolverError(f"Gurobi ended with the status {status}.")
        point = self._model.getAttr("X", self._columns)
        return Optimum(np.array(point), np.array(self._model.getAttr("Pi", self._rows)))

    def _run(self, seconds: float) -> int:
        self._model.Params.TimeLimit = seconds
        self._model.optimize()
        return self._model.Status
