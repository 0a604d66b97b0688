"""Both ways of choosing lines."""

from itertools import combinations

import pytest

from tests.grid import plain
from tests.grid.cases import INF, grid_of, random_case
from wildfire.core.errors import InputError
from wildfire.grid.choice import joint_choice, single_line_shed
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.network import as_given
from wildfire.grid.recourse import shed_table


def dispatched(grid, conditions=None):
    conditions = conditions or as_given(grid)
    return grid, conditions, base_dispatch(grid, conditions).dispatch


def star(feeders, limit_mw=INF):
    """A plant at bus 0, and for each (load, circuits) a bus fed by that many parallel lines."""
    branches = [
        (0, bus, 0.1, limit_mw)
        for bus, (_, circuits) in enumerate(feeders, 1)
        for _ in range(circuits)
    ]
    return dispatched(grid_of([0, *(load for load, _ in feeders)], branches, [(0, 999, 10)]))


def test_single_line_shed_matches_the_plain_program():
    grid, conditions, dispatch = dispatched(*random_case(3, hours=2)[:2])
    expected = {
        line: sum(plain.least_shed(grid, conditions, dispatch, (line,), hour) for hour in range(2))
        for line in grid.branches.id
    }
    assert max(expected.values()) > 0
    found = single_line_shed(grid, conditions, dispatch, grid.branches.id)
    assert found == pytest.approx(expected, abs=1e-4)


def test_lines_that_shed_nothing_alone_are_chosen_together():
    case = star([(10, 2), (90, 3), (50, 2), (30, 2)])
    lines = case[0].branches.id
    assert set(single_line_shed(*case, lines).values()) == {0}
    assert joint_choice(*case, lines, 2) == ("6", "7")
    assert joint_choice(*case, lines, 5) == ("3", "4", "5", "6", "7")


def test_a_swap_finds_an_overload_that_no_cut_shows():
    case = star([(5, 2), (200, 4)], limit_mw=70)
    chosen = joint_choice(*case, case[0].branches.id, 3)
    assert shed_table(*case, [chosen])[chosen][0].shed_mw == pytest.approx(130)


@pytest.mark.parametrize("count", [1, 2, 3, 4, 9])
def test_the_count_is_met_even_when_nothing_is_shed(count):
    assert len(set(joint_choice(*star([(10, 6)]), ("4", "2", "1", "3"), count))) == min(count, 4)


def test_no_candidates_give_no_lines():
    assert joint_choice(*star([(10, 2)]), (), 5) == ()
    assert single_line_shed(*star([(10, 2)]), ()) == {}


@pytest.mark.parametrize("seed", range(4))
def test_the_joint_choice_is_repeatable_and_near_the_best(seed):
    case = dispatched(*random_case(seed, buses=10, hours=2)[:2])
    lines = case[0].branches.id
    chosen = joint_choice(*case, lines, 2)
    table = shed_table(*case, list(combinations(lines, 2)))
    shed_mwh = {subset: sum(lost.shed_mw for lost in hours) for subset, hours in table.items()}
    assert shed_mwh[chosen] >= 0.8 * max(shed_mwh.values())
    assert joint_choice(*case, lines, 2) == chosen


def test_an_unknown_candidate_is_named():
    with pytest.raises(InputError, match="id 12"):
        joint_choice(*star([(10, 2)]), ("1", "12"), 1)
