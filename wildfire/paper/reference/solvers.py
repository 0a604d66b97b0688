"""One way to solve a cvxpy problem, in which a time-out gives bounds and nothing more."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from wildfire.core.control import Control, Solver, Status
from wildfire.paper.reference.backends import ConicForm, Ending, run_gurobi, run_highs, run_scip
from wildfire.solvers.licence import notice, try_gurobi


@dataclass(frozen=True)
class Outcome:
    """With no `value`, `OPTIMAL` means infeasible and `TIME_LIMIT` means nothing found yet."""

    status: Status
    value: float | None  # of the feasible solution that the problem's variables now hold
    bound: float  # proved: no solution is better; infinite if nothing is known
    solver: Solver | None  # None if the time was up before any solver started


@dataclass(frozen=True)
class ModelSize:
    """A program as the solver gets it. Bounds on single variables are not constraints."""

    binary: int
    variables: int
    conic: int
    constraints: int


def solve(
    problem: cp.Problem, control: Control, branch_first: cp.Variable | None = None
) -> Outcome:
    """Solve a linear or second-order cone program, with or without integers.

    Unless `control` names a solver, Gurobi is used if its licence allows, and otherwise HiGHS for
    a linear program and SCIP for a conic one.
    """
    sense = 1 if isinstance(problem.objective, cp.Minimize) else -1
    if control.expired:
        return Outcome(Status.TIME_LIMIT, None, -sense * math.inf, None)
    data, chain, inverse = problem.get_problem_data(cp.SCIP)
    form = _conic_form(data, branch_first)
    solver, ending = _run(form, control)
    value = None
    if ending.point is not None:
        point = np.where(form.integer, ending.point.round(), ending.point)
        found = {"status": cp.OPTIMAL, "primal": point, "value": form.cost @ point}
        problem.unpack_results(found | {"solve_time": None, "num_iters": None}, chain, inverse)
        value = float(problem.objective.value)
    if ending.finished:
        return Outcome(Status.OPTIMAL, value, sense * math.inf if value is None else value, solver)
    bound = sense * (ending.bound + float(inverse[-1][cp.settings.OFFSET]))
    return Outcome(Status.TIME_LIMIT, value, bound, solver)


def size_of(problem: cp.Problem) -> ModelSize:
    form = _conic_form(problem.get_problem_data(cp.SCIP)[0], None)
    cones = len(form.cones)
    return ModelSize(int(form.integer.sum()), len(form.cost), cones, form.linear_rows + cones)


def _run(form: ConicForm, control: Control) -> tuple[Solver, Ending]:
    if control.solver in (None, "gurobi"):
        instead = "the reference engine uses SCIP and HiGHS"
        if ending := try_gurobi(partial(run_gurobi, form, control), instead):
            return "gurobi", ending
    if form.cones and control.solver == "highs":
        notice("HiGHS cannot solve cones, so the reference engine uses SCIP for the fire.")
    if form.cones or control.solver == "scip":
        return "scip", run_scip(form, control)
    return "highs", run_highs(form, control)


def _conic_form(data: dict[str, Any], branch_first: cp.Variable | None) -> ConicForm:
    columns = np.arange(len(data["c"]))
    binary = np.isin(columns, list(data["bool_vars_idx"]))
    lower = -np.inf if data["lower_bounds"] is None else data["lower_bounds"]
    upper = np.inf if data["upper_bounds"] is None else data["upper_bounds"]
    first = np.zeros(len(columns), dtype=bool)
    if branch_first is not None:
        start = data["param_prob"].var_id_to_col[branch_first.id]
        first[start : start + branch_first.size] = True
    return ConicForm(
        cost=data["c"],
        matrix=sparse.csr_array(data["A"]),
        rhs=data["b"],
        equalities=data["dims"].zero,
        inequalities=data["dims"].nonneg,
        cones=tuple(data["dims"].soc),
        lower=np.where(binary, np.maximum(lower, 0), lower),
        upper=np.where(binary, np.minimum(upper, 1), upper),
        integer=binary | np.isin(columns, list(data["int_vars_idx"])),
        branch_first=first,
    )
