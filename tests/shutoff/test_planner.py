"""The planner against a plain LP, and against trying every plan."""

import time
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.grid.cases import grid_of
from tests.shutoff.plain import least_of_every_plan, least_shed_mw, problem_of, random_problem
from wildfire.core.control import UNLIMITED, Control, Status
from wildfire.grid.network import as_given
from wildfire.grid.shutoff import greedy, planner, shed
from wildfire.grid.shutoff.budget import Budget, Effort, Meter
from wildfire.grid.shutoff.milp import ShutoffMilp
from wildfire.grid.shutoff.planner import plan_shutoff
from wildfire.grid.shutoff.ranking import one_stretch
from wildfire.grid.shutoff.shed import ShedPrograms
from wildfire.grid.shutoff.trials import Trials

pytestmark = pytest.mark.usefixtures("short_frontier")


@pytest.fixture
def no_enumeration(monkeypatch):
    monkeypatch.setattr(planner, "_MOST_ENUMERATED", 1)


@pytest.fixture
def as_if_large(monkeypatch, no_enumeration):
    monkeypatch.setattr(planner, "_MOST_BUS_HOURS", 0)


def plain_shed_mwh(problem, plan):
    by_hour = enumerate(plan.is_open[problem.period])
    grid, loading = problem.grid, problem.loading
    return sum(least_shed_mw(grid, loading, hour, problem.lines[out]) for hour, out in by_hour)


def three_towns():
    """One plant feeds towns of 10, 20 and 40 MW, each by its own line."""
    grid = grid_of([0, 10, 20, 40], [(0, town, 0.1, 100) for town in (1, 2, 3)], [(0, 100, 1)])
    return problem_of(grid, as_given(grid), [0, 1, 2], [30, 30, 40])


@pytest.mark.parametrize("seed", range(6))
def test_the_small_lp_equals_the_plain_one_whatever_it_solved_before(seed, monkeypatch):
    monkeypatch.setattr(shed, "_SOLVES_REMEMBERED", 2)
    problem = random_problem(seed, lines=12, buses=40, odd=seed % 2 == 1)
    programs, random = ShedPrograms(problem), np.random.default_rng(seed)
    for _ in range(6):
        is_open = random.random(12) < 0.4
        expected = least_shed_mw(problem.grid, problem.loading, 0, problem.lines[is_open])
        assert programs.solve(0, is_open).shed_mw.sum() == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_the_milp_proves_what_trying_every_set_finds(seed, no_enumeration, monkeypatch):
    monkeypatch.setattr(planner, "_MANY_LINES", 0 if seed < 2 else 50)
    problem = random_problem(seed, odd=seed % 2 == 1)
    found = plan_shutoff(problem, 0.6, UNLIMITED)
    assert found.status is Status.OPTIMAL and found.plan.risk_removed >= 0.6
    assert found.plan.shed_mwh == pytest.approx(least_of_every_plan(problem, 0.6), abs=1e-3)


@pytest.mark.parametrize("seed", range(2))
def test_hourly_risks_get_the_best_stretch_for_each_line(seed):
    problem = random_problem(seed, lines=3, hours=4)
    found = plan_shutoff(problem, 0.55, UNLIMITED)
    assert found.status is Status.OPTIMAL
    assert found.plan.shed_mwh == pytest.approx(least_of_every_plan(problem, 0.55), abs=1e-3)


@pytest.mark.parametrize(("seed", "lines", "hours"), [(1, 6, 1), (2, 6, 1), (3, 3, 4), (4, 3, 4)])
def test_a_large_problem_has_a_valid_bound_and_exact_figures(seed, lines, hours, as_if_large):
    problem = random_problem(seed, lines, hours)
    found, least = plan_shutoff(problem, 0.7, UNLIMITED), least_of_every_plan(problem, 0.7)
    assert found.bound_mwh - 1e-3 <= least <= found.plan.shed_mwh + 1e-3
    assert found.plan.shed_mwh <= found.riskiest_first[0.7].shed_mwh + 1e-3
    assert np.all(np.diff([plan.shed_mwh for plan in found.plans.values()]) >= -1e-3)
    for plan in (*found.plans.values(), found.riskiest_first[0.7]):
        assert np.array_equal(plan.is_open, one_stretch(plan.is_open))
        assert plan.shed_mwh == pytest.approx(plain_shed_mwh(problem, plan), abs=1e-3)


@pytest.mark.parametrize("control", [UNLIMITED, Control().within(0)], ids=["in time", "hurried"])
def test_a_chain_opens_the_free_lines_first_and_only_ever_adds(control, monkeypatch):
    """Each town has a safe feeder and a risky one, so most of the risk goes for nothing."""
    monkeypatch.setattr(greedy, "_LINES_FOR_EACH_AT_ONCE", 4)
    feeders = [(0, town, 0.1, 100) for town in range(1, 9) for _ in range(2)]
    grid = grid_of([0, *range(1, 9)], feeders, [(0, 100, 1)])
    problem = problem_of(grid, as_given(grid), range(16), [9, 1] * 8)
    chain = greedy.greedy_chain(Trials(ShedPrograms(problem)), 1.0, Budget(Meter(), control))
    assert max(step.removed for step in chain if step.shed_mwh < 1e-3) == pytest.approx(0.9)
    assert [round(step.shed_mwh) for step in chain[-8:]] == [1, 3, 6, 10, 15, 21, 28, 36]
    assert all((after.is_open >= before.is_open).all() for before, after in pairwise(chain))


def test_with_no_time_there_is_still_a_plan_and_no_claim_of_proof():
    problem = random_problem(5, lines=14, buses=20)
    found = plan_shutoff(problem, 0.9, Control().within(0))
    assert found.status is Status.TIME_LIMIT and found.plan.risk_removed >= 0.9
    assert found.bound_mwh < found.plan.shed_mwh <= found.riskiest_first[0.9].shed_mwh + 1e-3
    assert found.stopped_by_clock


@pytest.mark.parametrize("method", ["no_enumeration", "as_if_large"])
def test_a_slow_machine_finds_the_same_plans(method, request, monkeypatch):
    request.getfixturevalue(method)
    problem, effort = random_problem(3, lines=10, buses=30, hours=6), Effort(0.3, 0.3)
    usual = plan_shutoff(problem, 0.8, UNLIMITED, effort=effort)
    clock = time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: 100 * clock())
    slow = plan_shutoff(problem, 0.8, UNLIMITED, effort=effort)
    assert usual.status is Status.TIME_LIMIT and not slow.stopped_by_clock
    assert slow.bound_mwh == usual.bound_mwh and slow.plans.keys() == usual.plans.keys()
    assert all((slow.plans[at].is_open == usual.plans[at].is_open).all() for at in usual.plans)


@pytest.mark.parametrize("seed", range(3))
def test_a_longer_search_is_never_worse(seed, as_if_large):
    problem = random_problem(seed, lines=30, buses=40)
    usual, longer = (
        plan_shutoff(problem, 0.8, UNLIMITED, effort=Effort(0.1, total_s)) for total_s in (0.1, 0.6)
    )
    assert longer.plan.shed_mwh <= usual.plan.shed_mwh + 1e-6
    assert longer.bound_mwh >= usual.bound_mwh - 1e-6


@pytest.mark.parametrize("method", [None, "no_enumeration", "as_if_large"])
def test_holds_and_protection_are_obeyed(method, request):
    if method:
        request.getfixturevalue(method)
    first, third = np.array([True, False, False]), np.array([False, False, True])

    def outcome(share, **changes):
        found = plan_shutoff(replace(three_towns(), **changes), share, UNLIMITED)
        return round(found.target, 6), found.plan.shed_mw[0].round(3).tolist()

    assert outcome(0.3) == (0.3, [0, 10, 0, 0])
    assert outcome(0.3, held_in=first) == (0.3, [0, 0, 20, 0])
    assert outcome(0.3, held_out=third) == (0.3, [0, 0, 0, 40])
    assert outcome(0.6, protected=np.arange(4) == 2) == (0.6, [0, 10, 0, 40])
    assert outcome(0.9, protected=np.arange(4) == 2) == (0.7, [0, 10, 0, 40])
    assert outcome(0.9, held_in=third) == (0.6, [0, 10, 20, 0])


def test_a_line_with_no_risk_is_opened_only_where_that_saves_load():
    """The weak direct line limits the whole loop to 15 MW until it is opened."""
    loop = [(0, 1, 0.1, 10), (0, 2, 0.1, 100), (2, 1, 0.1, 100), (0, 3, 0.1, 100), (0, 4, 0.1, 9)]
    grid = grid_of([0, 60, 0, 5, 0], loop, [(0, 100, 1)])
    found = plan_shutoff(problem_of(grid, as_given(grid), [0, 3, 4], [0, 1, 0]), 1.0, UNLIMITED)
    assert found.plan.is_open[0].tolist() == [True, True, False]
    assert (found.plan.shed_mwh, found.riskiest_first[1].shed_mwh) == pytest.approx((5, 50))


def test_an_island_that_cannot_form_a_grid_is_dark():
    grid = grid_of([0, 10], [(0, 1, 0.1, 100)], [(0, 100, 1), (1, 50, 0)])
    problem = problem_of(grid, as_given(grid), [0], [1])
    solar = replace(problem, loading=replace(problem.loading, forms_grid=np.array([True, False])))
    assert plan_shutoff(problem, 1.0, UNLIMITED).plan.shed_mwh == pytest.approx(0)
    assert plan_shutoff(solar, 1.0, UNLIMITED).plan.shed_mwh == pytest.approx(10)


def test_a_listener_can_cancel_the_milp():
    def cancel(progress):
        if progress.stage.startswith("Bounding"):
            raise KeyboardInterrupt

    milp = ShutoffMilp(random_problem(5, lines=14, buses=20))
    with pytest.raises(KeyboardInterrupt):
        milp.solve(0.9, None, Budget(Meter(), Control(report=cancel)))
