"""The lines to harden against known fires."""

import numpy as np
import pytest

from tests.advice import plainly
from tests.grid.cases import INF, free_case, grid_of
from wildfire.core.control import UNLIMITED
from wildfire.grid import hardening
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.network import as_given
from wildfire.grid.responder import Responder
from wildfire.grid.sequences import Sequences


def planner_for(grid, conditions, lines, fires, costs):
    dispatch = base_dispatch(grid, conditions).dispatch
    planner = hardening.Planner(Sequences(Responder(grid, conditions, dispatch, lines)), costs)
    planner.fires += list(fires)
    return planner, dispatch


@pytest.mark.parametrize("seed", range(6))
def test_it_equals_brute_force_in_lines_and_in_miles(seed):
    grid, conditions, lines = free_case(seed, buses=9, hours=2, count=6)
    random = np.random.default_rng(seed)
    fires = random.integers(conditions.hours + 1, size=(3, len(lines)))
    costs = random.uniform(0.3, 2, len(lines)) if seed % 2 else np.ones(len(lines))
    planner, dispatch = planner_for(grid, conditions, lines, fires, costs)
    worst_mwh = plainly.worst_by_plan(grid, conditions, dispatch, lines, fires)
    cost_of = dict(zip(lines, costs, strict=True))
    for budget in (1, 2, 3, 4):
        plan, exhaustive = planner.best(budget, [], UNLIMITED)
        within = [mwh for one, mwh in worst_mwh.items() if sum(map(cost_of.get, one)) <= budget]
        assert exhaustive and costs[list(plan)].sum() <= budget
        assert worst_mwh[frozenset(lines[at] for at in plan)] == pytest.approx(
            min(within), abs=2e-3
        )
        assert planner.shed_mwh(plan) == pytest.approx(min(within), abs=2e-3)


@pytest.mark.parametrize(
    ("budget", "hardened", "shed_mwh"),
    [(1, {0}, 165), (2, {5, 6}, 115), (3, {2, 3, 4}, 75), (5, {2, 3, 4, 5, 6}, 15)],
)
def test_the_search_alone_finds_lines_in_series(monkeypatch, budget, hardened, shed_mwh):
    """Spurs of 10 and 5 MW, 100 MW at the end of three lines, and 60 MW at the end of two."""
    monkeypatch.setattr(hardening, "_MOST_LISTED", 0)
    ends = [(0, 1), (0, 2), (0, 3), (3, 4), (4, 5), (0, 6), (6, 7), (0, 8)]
    load_mw = [0, 10, 5, 0, 0, 100, 0, 60, 0]
    grid = grid_of(load_mw, [(*pair, 0.1, INF) for pair in ends], [(8, 500, 10)])
    lines = grid.branches.id[:-1]
    fires = np.zeros((1, len(lines)), dtype=int)
    planner, _ = planner_for(grid, as_given(grid), lines, fires, np.ones(len(lines)))
    plan, exhaustive = planner.best(budget, [], UNLIMITED)
    assert (plan, exhaustive) == (hardened, False)
    assert planner.shed_mwh(plan) == pytest.approx(shed_mwh)
