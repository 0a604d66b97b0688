"""The shed in a sequence of outages, and its quick estimate, against the plain program."""

import numpy as np
import pytest

from tests.grid import plain
from tests.grid.cases import INF, grid_of, random_case
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.network import as_given
from wildfire.grid.recourse import shed_table
from wildfire.grid.sequences import Sequences


def sequence(seed, **options):
    grid, conditions, lines = random_case(seed, **options)
    dispatch = base_dispatch(grid, conditions).dispatch
    periods = np.random.default_rng(seed).integers(0, conditions.hours + 1, len(lines))
    out = [tuple(np.array(lines)[periods <= hour].tolist()) for hour in range(conditions.hours)]
    return (grid, conditions, dispatch), Sequences(grid, conditions, dispatch, lines), periods, out


@pytest.mark.parametrize(
    ("seed", "buses", "count"),
    [*((seed, 14, 6) for seed in range(10)), (0, 400, 150), (1, 400, 150)],
)
def test_the_shed_is_the_plain_programs_and_the_islands_bound_it(seed, buses, count):
    case, sequences, periods, out = sequence(seed, buses=buses, count=count)
    expected = [plain.least_shed(*case, lost, hour) for hour, lost in enumerate(out)]
    assert sequences.shed_mw(periods) == pytest.approx(expected, abs=1e-3)
    assert (sequences.screen().islanded_mw(periods) <= np.add(expected, 1e-3)).all()
    for hour in sequences.recourse(periods):
        assert sum(hour.by_bus.values()) == pytest.approx(hour.shed_mw)


@pytest.mark.parametrize("seed", range(10))
def test_dc_lines_shifters_and_second_islands_shed_as_in_the_general_recourse(seed):
    case, sequences, periods, out = sequence(seed, buses=14, count=5, odd=True)
    table = shed_table(*case, filter(None, out))
    expected = [table[lost][hour].shed_mw if lost else 0 for hour, lost in enumerate(out)]
    assert sequences.shed_mw(periods) == pytest.approx(expected, abs=1e-3)


def test_the_estimate_learns_an_overload_and_follows_it_to_other_outages():
    # Three circuits of 45 MW feed 100 MW at bus 1, and 20 MW beyond it.
    circuits = [(0, 1, 0.1, 45)] * 3
    grid = grid_of([0, 100, 20], [*circuits, (1, 2, 0.1, INF)], [(0, 500, 10)])
    dispatch = base_dispatch(grid, as_given(grid)).dispatch
    sequences = Sequences(grid, as_given(grid), dispatch, ["1", "2", "4"])
    one, two, with_spur = np.array([[0, 1, 1], [0, 0, 1], [0, 0, 0]])
    assert sequences.screen().shed_mw(with_spur) == pytest.approx([20])
    assert sequences.shed_mw(two) == pytest.approx([75])
    assert sequences.screen().shed_mw(with_spur) == pytest.approx([75])
    assert sequences.shed_mw(one) == pytest.approx([30])
    assert sequences.load_behind_mw(with_spur, np.arange(3)) == pytest.approx([0, 0, 20])
