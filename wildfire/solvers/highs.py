"""The incremental linear program on HiGHS."""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from wildfire.core.errors import SolverError
from wildfire.core.values import Floats, Ints
from wildfire.solvers.interface import FEASIBILITY, NEGLIGIBLE, Entries, Optimum

_ROUNDING = 1e-6
_DEVEX = 1
_PERTURBATION = "dual_simplex_cost_perturbation_multiplier"
# Coefficients are near 1 in every program here, so they are well scaled as they stand.
_OPTIONS = {"output_flag": False, "presolve": "off", "simplex_scale_strategy": 0}


@dataclass(frozen=True)
class Tuning:
    """HiGHS's options for one kind of program."""

    options: dict[str, Any]
    attempts: tuple[dict[str, Any], ...]  # the first from the last basis, the rest from nothing


# Small programs that are often infeasible. Steepest-edge weights cost more to rebuild after new
# rows than they save.
CUTTING_PLANES = Tuning(
    {
        "simplex_dual_edge_weight_strategy": _DEVEX,
        "primal_feasibility_tolerance": FEASIBILITY,
        "dual_feasibility_tolerance": FEASIBILITY,
    },
    attempts=({}, {}),
)


def column_generation(perturb: bool) -> Tuning:
    """For programs that are always feasible, so that a failure calls for ever more care."""
    return Tuning(
        {"small_matrix_value": NEGLIGIBLE, _PERTURBATION: float(perturb)},
        attempts=(
            {"solver": "simplex"},
            {_PERTURBATION: 1.0, "simplex_scale_strategy": 2},
            {"solver": "ipm"},
        ),
    )


class HighsProgram:
    def __init__(self, tuning: Tuning) -> None:
        self._highs: Any = highspy.Highs()  # its stubs lack changeRowsBounds
        self._attempts, self._timed = tuning.attempts, False
        self._set(_OPTIONS | tuning.options)

    def _set(self, options: dict[str, Any]) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def add_columns(self, cost: Floats, lower: Floats, upper: Floats, entries: Entries) -> None:
        self._highs.addCols(len(cost), cost, lower, upper, len(entries.values), *entries)

    def add_rows(self, lower: Floats, upper: Floats, entries: Entries) -> None:
        self._highs.addRows(len(lower), lower, upper, len(entries.values), *entries)

    def change_columns(self, columns: Ints, cost: Floats, lower: Floats, upper: Floats) -> None:
        if len(columns):
            self._highs.changeColsCost(len(columns), columns, cost)
            self._highs.changeColsBounds(len(columns), columns, lower, upper)

    def set_upper(self, rows: Ints, upper: Floats) -> None:
        self._highs.changeRowsBounds(len(rows), rows, np.full(len(rows), -np.inf), upper)

    def delete_rows(self, rows: Ints) -> None:
        self._highs.deleteRows(len(rows), rows)

    def solve(self, seconds: float = math.inf) -> Optimum | None:
        highs = self._highs
        if self._timed or seconds < math.inf:
            self._timed = True
            highs.setOptionValue("time_limit", highs.getRunTime() + seconds)  # over all its solves
        for options in self._attempts:
            self._set(options)
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal or self._as_good_as_optimal():
                solution = highs.getSolution()
                return Optimum(np.array(solution.col_value), np.array(solution.row_dual))
            if status == highspy.HighsModelStatus.kTimeLimit:
                return None
            highs.clearSolver()
        raise SolverError(f"HiGHS ended with: {highs.modelStatusToString(status)}.")

    def size_and_pivots(self) -> tuple[int, int]:
        """The nonzeros and the last solve's pivots, which measure its work without a clock."""
        return self._highs.getNumNz(), max(self._highs.getInfo().simplex_iteration_count, 0)

    def _as_good_as_optimal(self) -> bool:
        """HiGHS says "unknown" of a vertex that misses its tolerances by a rounding error."""
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kUnknown:
            return False
        info, solution = self._highs.getInfo(), self._highs.getSolution()
        errors = info.max_primal_infeasibility, info.max_dual_infeasibility
        valid = solution.value_valid and solution.dual_valid
        return valid and all(0 <= error <= _ROUNDING for error in errors)
