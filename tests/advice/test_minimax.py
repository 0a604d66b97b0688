"""The dispatch secured against the worst of several fires."""

from dataclasses import replace

import numpy as np
import pytest

from tests.advice import plainly
from tests.grid import plain
from tests.grid.cases import free_case, random_case
from wildfire.core.control import UNLIMITED, Status
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.minimax import MinimaxDispatch
from wildfire.grid.network import Storage
from wildfire.grid.opening import Operation
from wildfire.grid.responder import Responder


def cheapest(grid, conditions):
    return Operation(grid, conditions, base_dispatch(grid, conditions).dispatch)


@pytest.mark.parametrize("seed", range(10))
def test_batteries_start_from_the_same_charge_and_stopped_charging_costs_nothing(seed):
    grid, conditions, lines = random_case(seed, hours=6, count=5)
    before, fire = cheapest(grid, conditions), np.random.default_rng(seed).integers(2, 6, 5)
    program = MinimaxDispatch(before, lines, 0.05, first_trip=2)
    program.add_fire(fire)
    found = program.solve(UNLIMITED)
    start_mwh = found.dispatch.starting_charge_mwh(grid.storage.efficiency)
    assert start_mwh == pytest.approx(before.dispatch.stored_mwh[-1], abs=1e-5)
    assert (found.dispatch.stored_mwh[-1] >= start_mwh - 1e-5).all()
    shed_mw = Responder(grid, conditions, found.dispatch, lines, "shed_only").shed_mw(fire)
    achieved = found.dispatch.cost_per_hour + 0.05 * plain.SHED * shed_mw.mean()
    assert found.status is Status.OPTIMAL and achieved == pytest.approx(found.objective, rel=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_it_equals_a_plain_program_after_each_fire_is_added(seed):
    grid, conditions, lines = random_case(seed, count=5)
    grid = replace(grid, storage=Storage())
    fires = np.random.default_rng(seed).integers(conditions.hours + 1, size=(3, len(lines)))
    chance = (0.002, 0.05, 1.0)[seed % 3]
    program = MinimaxDispatch(cheapest(grid, conditions), lines, chance)
    for count, periods in enumerate(fires, 1):
        program.add_fire(periods)
        found = program.solve(UNLIMITED)
        expected = plainly.minimax_objective(grid, conditions, lines, fires[:count], chance)
        assert found.status is Status.OPTIMAL
        assert found.objective == pytest.approx(expected, rel=1e-4, abs=1e-3)
        assert found.bound <= expected + 1e-6 * max(1, expected)

    plain.assert_valid(grid, conditions, found.dispatch)
    sequences = Responder(grid, conditions, found.dispatch, lines, "shed_only")
    worst_mwh = max(sequences.shed_mw(periods).sum() for periods in fires)
    achieved = found.dispatch.cost_per_hour + chance * plain.SHED * worst_mwh / conditions.hours
    assert achieved == pytest.approx(expected, rel=1e-4, abs=1e-3)


def test_with_no_time_it_keeps_the_cheapest_dispatch_and_its_true_objective():
    grid, conditions, lines = free_case(1, count=5)
    base, fire = base_dispatch(grid, conditions), np.zeros(len(lines), dtype=int)
    program = MinimaxDispatch(Operation(grid, conditions, base.dispatch), lines, 0.05)
    program.add_fire(fire)
    found = program.solve(UNLIMITED.within(0))
    hours = range(conditions.hours)
    shed_mw = np.mean([plain.least_shed(grid, conditions, base.dispatch, lines, t) for t in hours])
    assert (found.dispatch, found.status) == (base.dispatch, Status.TIME_LIMIT)
    assert found.objective == pytest.approx(base.objective + 0.05 * plain.SHED * shed_mw)
