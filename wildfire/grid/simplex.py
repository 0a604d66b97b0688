"""The solvers behind a growing program: HiGHS, or Gurobi as far as its licence goes."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from wildfire.core.control import Solver
from wildfire.core.errors import SolverError
from wildfire.core.values import Floats, Ints
from wildfire.solvers.linear import gurobi_environment, notice

NEGLIGIBLE = 1e-10  # smaller coefficients are dropped

Solution = tuple[Floats, Floats]  # the columns' values and the rows' prices

_ROUNDING = 1e-6
_PERTURBATION = "dual_simplex_cost_perturbation_multiplier"
# From the last basis; then, after numerical trouble, from nothing and with ever more care.
_ATTEMPTS: tuple[dict[str, Any], ...] = (
    {"solver": "simplex"},
    {_PERTURBATION: 1.0, "simplex_scale_strategy": 2},
    {"solver": "ipm"},
)


def simplex(solver: Solver | None) -> "Highs":
    if solver == "scip":
        notice("The fast dispatch does not run on SCIP, so it uses HiGHS.")
    return _Gurobi() if solver == "gurobi" and gurobi_environment() else Highs()


class Highs:
    def __init__(self) -> None:
        self._highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        # Coefficients are shares of a MW, so the program is well scaled as it stands.
        highs.setOptionValue("simplex_scale_strategy", 0)
        highs.setOptionValue("small_matrix_value", NEGLIGIBLE)

    def perturb(self, on: bool) -> None:
        self._highs.setOptionValue(_PERTURBATION, float(on))

    def add_columns(
        self, cost: Floats, lower: Floats, upper: Floats, entries: sparse.csc_array
    ) -> None:
        self._highs.addCols(len(cost), cost, lower, upper, *_packed(entries))

    def add_rows(self, lower: Floats, upper: Floats, entries: sparse.csr_array) -> None:
        self._highs.addRows(len(lower), lower, upper, *_packed(entries))

    def change_columns(self, columns: Ints, cost: Floats, lower: Floats, upper: Floats) -> None:
        if len(columns):
            self._highs.changeColsCost(len(columns), columns, cost)
            self._highs.changeColsBounds(len(columns), columns, lower, upper)

    def solve(self, seconds: float) -> Solution | None:
        """None if the time ran out."""
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)  # over all its solves
        for options in _ATTEMPTS:
            for name, value in options.items():
                highs.setOptionValue(name, value)
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kTimeLimit:
                return None
            if status == highspy.HighsModelStatus.kOptimal or self._as_good_as_optimal():
                solution = highs.getSolution()
                return np.array(solution.col_value), np.array(solution.row_dual)
            highs.clearSolver()
        raise SolverError(f"HiGHS ended with: {highs.modelStatusToString(status)}.")

    def _as_good_as_optimal(self) -> bool:
        """HiGHS says "unknown" of a vertex that misses its tolerances by a rounding error."""
        info, solution = self._highs.getInfo(), self._highs.getSolution()
        errors = info.max_primal_infeasibility, info.max_dual_infeasibility
        return (
            self._highs.getModelStatus() == highspy.HighsModelStatus.kUnknown
            and solution.value_valid
            and solution.dual_valid
            and all(0 <= error <= _ROUNDING for error in errors)
        )


def _packed(entries: sparse.csr_array | sparse.csc_array) -> tuple[int, Ints, Ints, Floats]:
    return entries.nnz, entries.indptr[:-1], entries.indices, entries.data


class _Gurobi(Highs):
    """HiGHS holds the program, and takes over as soon as it outgrows the licence."""

    def __init__(self) -> None:
        super().__init__()
        self._licensed = True
        self._basis: tuple[Ints, Ints, Ints] | None = None

    def solve(self, seconds: float) -> Solution | None:
        import gurobipy

        if self._licensed:
            try:
                with gurobipy.Model(env=gurobi_environment()) as model:
                    return self._solve_in(model, seconds)
            except gurobipy.GurobiError as error:
                if error.errno != gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
                    raise
                notice("A program is too large for this Gurobi licence, so HiGHS solves it.")
                self._licensed = False
        return super().solve(seconds)

    def _solve_in(self, model: Any, seconds: float) -> Solution | None:
        from gurobipy import GRB

        lp = self._highs.getLp()
        packed, shape = lp.a_matrix_, (lp.num_row_, lp.num_col_)
        by_row = packed.format_ == highspy.MatrixFormat.kRowwise
        layout = sparse.csr_array if by_row else sparse.csc_array
        matrix = layout((packed.value_, packed.index_, packed.start_), shape=shape)
        columns = model.addMVar(lp.num_col_, lp.col_lower_, lp.col_upper_, lp.col_cost_)
        sums = model.addMVar(lp.num_row_, lp.row_lower_, lp.row_upper_)
        rows = model.addConstr(sparse.csr_array(matrix) @ columns == sums)
        if self._basis is not None:
            model.update()
            columns.VBasis = _padded(self._basis[0], lp.num_col_, GRB.NONBASIC_LOWER)
            sums.VBasis = _padded(self._basis[1], lp.num_row_, GRB.BASIC)
            rows.CBasis = _padded(self._basis[2], lp.num_row_, GRB.NONBASIC_LOWER)
        model.Params.TimeLimit = seconds
        model.optimize()
        if model.Status == GRB.TIME_LIMIT:
            return None
        if model.Status != GRB.OPTIMAL:
            raise SolverError(f"Gurobi ended with status {model.Status}.")
        self._basis = columns.VBasis, sums.VBasis, rows.CBasis
        return columns.X, rows.Pi


def _padded(statuses: Ints, length: int, status: int) -> Ints:
    return np.pad(statuses, (0, length - len(statuses)), constant_values=status)
