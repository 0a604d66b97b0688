"""Each solver, for real: its optimum, its proof of infeasibility and its time-out."""

import importlib.util
import math

import cvxpy as cp
import numpy as np
import pytest

from wildfire.core.control import Control, Status
from wildfire.core.errors import SolverError
from wildfire.paper.reference.solvers import solve

needs_gurobi = pytest.mark.skipif(not importlib.util.find_spec("gurobipy"), reason="no gurobipy")
SOLVERS = pytest.mark.parametrize(
    "solver", ["highs", "scip", pytest.param("gurobi", marks=needs_gurobi)]
)


class Stopwatch(Control):
    """Gives the solver `deadline` seconds, however long it took to build the model."""

    expired = False
    remaining_s = property(lambda self: self.deadline)


def covering(size):
    x = cp.Variable(size)
    return cp.Problem(cp.Minimize(cp.sum(x)), [x >= 1])


def unit_ball():
    x, lit = cp.Variable(4), cp.Variable(boolean=True)
    return cp.Problem(cp.Maximize(cp.sum(x) - lit), [cp.norm(x) <= lit])


def market_split(slack):
    """A small integer program that takes any solver hours. With slack, solutions are easy."""
    weights = np.random.default_rng(0).integers(0, 100, (7, 60))
    x = cp.Variable(60, boolean=True)
    miss = weights @ x - weights.sum(axis=1) // 2
    if slack:
        return cp.Problem(cp.Maximize(5 - cp.norm1(miss)))
    return cp.Problem(cp.Minimize(5 + x[0]), [miss == 0])


@SOLVERS
def test_an_optimum_comes_with_its_point_and_prints_nothing(solver, capfd):
    x = cp.Variable(2, bounds=[0, 2])
    problem = cp.Problem(cp.Maximize(7 + 2 * x[0] + x[1]), [cp.sum(x) <= 3])
    outcome = solve(problem, Control(solver=solver))
    assert (outcome.status, outcome.solver) == (Status.OPTIMAL, solver)
    assert [outcome.value, outcome.bound, *x.value] == pytest.approx([12, 12, 2, 1])
    assert capfd.readouterr().out == ""


@SOLVERS
def test_a_false_row_without_coefficients_is_infeasible(solver):
    x = cp.Variable(nonneg=True)
    outcome = solve(cp.Problem(cp.Minimize(x), [0 * x >= 1]), Control(solver=solver))
    assert (outcome.status, outcome.value, outcome.bound) == (Status.OPTIMAL, None, math.inf)


@pytest.mark.parametrize("feasible", [False, True])
def test_scip_tells_an_infeasible_program_from_an_unbounded_one(feasible):
    """Its presolve stops at the variable that can fall for ever, and says that it is either."""
    free, x = cp.Variable(), cp.Variable(3, boolean=True)
    pairs = [x[0] + x[1] == 1, x[1] + x[2] == 1, x[0] + x[2] == 1 + feasible]
    problem = cp.Problem(cp.Minimize(free), [*pairs, free <= x[0]])
    if feasible:
        with pytest.raises(SolverError, match="'unbounded'"):
            solve(problem, Control(solver="scip"))
    else:
        outcome = solve(problem, Control(solver="scip"))
        assert (outcome.status, outcome.value, outcome.bound) == (Status.OPTIMAL, None, math.inf)


@SOLVERS
def test_a_time_out_with_no_solution_is_not_infeasibility(solver):
    outcome = solve(market_split(slack=False), Stopwatch(solver=solver, deadline=0.2))
    assert (outcome.status, outcome.value) == (Status.TIME_LIMIT, None)
    assert outcome.bound <= 6


@SOLVERS
def test_a_time_out_leaves_a_valid_bound_and_only_a_true_solution(solver):
    problem = market_split(slack=True)
    outcome = solve(problem, Stopwatch(solver=solver, deadline=0.5))
    assert outcome.status == Status.TIME_LIMIT
    assert outcome.bound >= 5 - 1e-6
    assert outcome.value is None or outcome.value == problem.objective.value < 5


@SOLVERS
def test_a_linear_program_that_is_cut_short_claims_no_false_bound(solver):
    rng, x = np.random.default_rng(0), cp.Variable(150, nonneg=True)
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [rng.uniform(size=(150, 150)) @ x >= 1])
    outcome = solve(problem, Stopwatch(solver=solver, deadline=0.0))
    assert (outcome.status, outcome.value) == (Status.TIME_LIMIT, None)
    assert outcome.bound <= solve(problem, Control(solver="highs")).value


def test_no_solver_starts_after_the_deadline():
    outcome = solve(unit_ball(), Control().within(0))
    assert (outcome.status, outcome.bound, outcome.solver) == (Status.TIME_LIMIT, math.inf, None)


def test_highs_hands_cones_to_scip_and_says_so_once(caplog):
    outcomes = [solve(unit_ball(), Control(solver="highs")) for _ in range(2)]
    assert [outcome.solver for outcome in outcomes] == ["scip", "scip"]
    assert outcomes[0].value == pytest.approx(1, abs=1e-4)
    assert len(caplog.messages) == 1 and "HiGHS cannot solve cones" in caplog.text


@needs_gurobi
def test_gurobi_is_used_exactly_when_its_licence_allows(caplog):
    small = solve(unit_ball(), Control())
    assert (small.solver, small.value, caplog.text) == ("gurobi", pytest.approx(1, abs=1e-4), "")
    large = solve(covering(3000), Control())
    assert large.value == pytest.approx(3000)
    assert (large.solver == "highs") == ("too large for this Gurobi licence" in caplog.text)


def test_without_gurobi_the_open_solvers_stand_in(without_gurobi, caplog):
    used = [solve(model, Control(solver="gurobi")).solver for model in (covering(2), unit_ball())]
    assert used == ["highs", "scip"]
    assert len(caplog.messages) == 1 and "Gurobi is not installed" in caplog.text
