"""HiGHS, SCIP and Gurobi, each given a program that cvxpy has compiled.

cvxpy's own interfaces report a time-out as infeasibility, a failure or a false solution, hide
Gurobi's licence errors, and cannot set branching priorities. So we call the solvers directly.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from wildfire.core.control import Control
from wildfire.core.errors import SolverError
from wildfire.core.values import Bools, Floats

# The paper's settings. The gap is closed as well, because answers are reported as proved.
GUROBI_TOLERANCES = {"FeasibilityTol": 1e-5, "OptimalityTol": 1e-5}
GUROBI_MIXED_INTEGER = {"MIQCPMethod": 1, "Aggregate": 0, "MIPFocus": 2, "MIPGap": 0}
GUROBI_CONTINUOUS = {"Method": 2, "ScaleFlag": 0}


@dataclass(frozen=True, eq=False)
class ConicForm:
    """Minimise `cost @ x`, where the slack `rhs - matrix @ x` lies in a product of cones.

    The slack's first `equalities` rows are zero and its next `inequalities` are not negative.
    The rest are second-order cones of the sizes in `cones`, each with its bounding row first.
    """

    cost: Floats
    matrix: sparse.csr_array
    rhs: Floats
    equalities: int
    inequalities: int
    cones: tuple[int, ...]
    lower: Floats
    upper: Floats
    integer: Bools
    branch_first: Bools

    @property
    def linear_rows(self) -> int:
        return self.equalities + self.inequalities

    def cone_rows(self) -> list[range]:
        """The rows of each cone, counted from the first row that is not linear."""
        ends = np.cumsum(self.cones, dtype=int)
        return [range(end - size, end) for size, end in zip(self.cones, ends, strict=True)]


@dataclass(frozen=True, eq=False)
class Ending:
    """How a solver stopped. A finished run with no point has proved that there is none."""

    finished: bool
    point: Floats | None = None  # the best feasible one
    bound: float = -math.inf  # on the cost, when not finished


def run_highs(form: ConicForm, control: Control) -> Ending:
    import highspy

    highs = highspy.Highs()
    highs.silent()
    highs.addVars(len(form.cost), form.lower, form.upper)
    columns = np.arange(len(form.cost))
    highs.changeColsCost(len(columns), columns, form.cost)
    if form.integer.any():
        highs.changeColsIntegrality(len(columns), columns, form.integer.astype(np.uint8))
    floor = np.where(np.arange(len(form.rhs)) < form.equalities, form.rhs, -np.inf)
    rows = form.matrix
    highs.addRows(len(floor), floor, form.rhs, rows.nnz, rows.indptr, rows.indices, rows.data)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", control.remaining_s)
    highs.run()

    status, info, codes = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
    if status == codes.kInfeasible:
        return Ending(finished=True)
    point = np.array(highs.getSolution().col_value)
    if status == codes.kOptimal:
        return Ending(True, point)
    if status != codes.kTimeLimit:
        raise SolverError(f"HiGHS ended with the status {highs.modelStatusToString(status)!r}.")
    feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
    bound = info.mip_dual_bound if form.integer.any() else -math.inf
    return Ending(False, point if feasible else None, bound)


def run_scip(form: ConicForm, control: Control) -> Ending:
    model, x = _solved_by_scip(form, control)
    status = model.getStatus()
    if status == "inforunbd":
        # Presolve cannot tell the two apart. With no cost, the program cannot be unbounded.
        model, _ = _solved_by_scip(replace(form, cost=np.zeros_like(form.cost)), control)
        status = model.getStatus()
        if status == "timelimit":
            return Ending(finished=False)
        status = {"optimal": "unbounded", "inforunbd": "infeasible"}.get(status, status)
    if status == "userinterrupt":
        raise KeyboardInterrupt
    if status == "infeasible":
        return Ending(finished=True)
    if status not in ("optimal", "timelimit"):
        raise SolverError(f"SCIP ended with the status {status!r}.")
    point = np.array([model.getVal(column) for column in x]) if model.getNSols() else None
    bound = model.getDualbound()
    return Ending(status != "timelimit", point, -math.inf if model.isInfinity(-bound) else bound)


def _solved_by_scip(form: ConicForm, control: Control) -> tuple[Any, list[Any]]:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    x = _scip_variables(model, form)
    slack = _scip_slacks(form, x)
    for row in slack[: form.equalities]:
        model.addCons(row == 0)
    for row in slack[form.equalities : form.linear_rows]:
        model.addCons(row >= 0)
    for rows in form.cone_rows():
        _add_scip_cone(model, [slack[form.linear_rows + row] for row in rows])
    # Outer approximation alone, as the paper asks of Gurobi; SCIP's NLP heuristics only cost time.
    model.setParam("nlp/disable", True)
    model.setParam("limits/time", min(control.remaining_s, model.infinity()))
    model.optimizeNogil()
    return model, x


def _scip_variables(model: Any, form: ConicForm) -> list[Any]:
    x = [
        model.addVar(vtype="I" if integer else "C", lb=lower, ub=upper, obj=cost)
        for integer, lower, upper, cost in zip(
            form.integer, form.lower, form.upper, form.cost, strict=True
        )
    ]
    for column in np.flatnonzero(form.branch_first):
        model.chgVarBranchPriority(x[column], 1)
    return x


def _scip_slacks(form: ConicForm, x: list[Any]) -> list[Any]:
    from pyscipopt import quicksum

    starts, columns, values = form.matrix.indptr, form.matrix.indices, form.matrix.data.tolist()
    return [
        rhs - quicksum(values[k] * x[columns[k]] for k in range(starts[row], starts[row + 1]))
        for row, rhs in enumerate(form.rhs.tolist())
    ]


def _add_scip_cone(model: Any, slacks: list[Any]) -> None:
    from pyscipopt import quicksum

    head, *tail = sides = [model.addVar(lb=None if row else 0) for row in range(len(slacks))]
    for side, slack in zip(sides, slacks, strict=True):
        model.addCons(side == slack)
        # If presolve substitutes these away, SCIP no longer sees that the constraint is convex.
        model.markDoNotAggrVar(side)
        model.markDoNotMultaggrVar(side)
    model.addCons(quicksum(side * side for side in tail) <= head * head)


def run_gurobi(form: ConicForm, control: Control, environment: Any) -> Ending:
    import gurobipy

    with gurobipy.Model(env=environment) as model:
        x = _fill_gurobi_model(model, form)
        method = GUROBI_MIXED_INTEGER if form.integer.any() else GUROBI_CONTINUOUS
        for name, value in (GUROBI_TOLERANCES | method).items():
            model.setParam(name, value)
        model.setParam("TimeLimit", control.remaining_s)
        _optimise_gurobi_model(model)
        point = np.array(x.X) if model.SolCount else None
        if model.Status != gurobipy.GRB.TIME_LIMIT:
            return Ending(True, point)
        return Ending(False, point, getattr(model, "ObjBound", -math.inf))


def _fill_gurobi_model(model: Any, form: ConicForm) -> Any:
    kinds = np.where(form.integer, "I", "C")
    x = model.addMVar(len(form.cost), form.lower, form.upper, form.cost, kinds)
    x.BranchPriority = form.branch_first.astype(int)
    linear = form.linear_rows
    senses = np.where(np.arange(linear) < form.equalities, "=", "<")
    model.addMConstr(form.matrix[:linear], x, senses, form.rhs[:linear])
    if form.cones:
        lower = np.full(sum(form.cones), -np.inf)
        lower[[rows.start for rows in form.cone_rows()]] = 0
        slack = model.addMVar(len(lower), lower)
        model.addConstr(slack == form.rhs[linear:] - form.matrix[linear:] @ x)
        sides = slack.tolist()
        for head, *tail in form.cone_rows():
            model.addConstr(sum(sides[row] ** 2 for row in tail) <= sides[head] ** 2)
    return x


def _optimise_gurobi_model(model: Any) -> None:
    from gurobipy import GRB

    model.optimize()
    if model.Status == GRB.INF_OR_UNBD:
        # Presolve cannot tell the two apart, and only infeasibility is an answer.
        model.setParam("DualReductions", 0)
        model.optimize()
    if model.Status == GRB.INTERRUPTED:
        raise KeyboardInterrupt
    if model.Status not in (GRB.OPTIMAL, GRB.INFEASIBLE, GRB.TIME_LIMIT):
        raise SolverError(f"Gurobi ended with the status {model.Status}.")
