"""Shed after an outage: how much, where and why."""

import numpy as np
import pytest

from tests.grid import plain
from tests.grid.cases import INF, changed, grid_of, random_case
from wildfire.core.errors import InputError
from wildfire.core.values import subsets
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.network import Conditions, Links, Storage, as_given
from wildfire.grid.recourse import shed_table
from wildfire.grid.solution import Recourse


def after(grid, *lines, conditions=None):
    conditions = conditions or as_given(grid)
    dispatch = base_dispatch(grid, conditions).dispatch
    return shed_table(grid, conditions, dispatch, [lines])[lines][0]


def chain(load_mw, plants, **parts):
    branches = [(bus, bus + 1, 0.1, INF) for bus in range(len(load_mw) - 1)]
    return grid_of(load_mw, branches, plants, **parts)


def test_nothing_lost_is_exactly_nothing():
    assert (
        after(grid_of([0, 50], [(0, 1, 0.1, 50), (0, 1, 0.3, 50)], [(0, 99, 10)]), "1")
        == Recourse()
    )


def test_an_island_loses_what_it_imported():
    lost = after(chain([0, 5, 0, 20, 10], [(0, 99, 10)]), "3")
    assert lost.by_bus == pytest.approx({3: 20, 4: 10})
    assert (lost.islanded, lost.overloaded) == ((3, 4), ())


def test_an_idle_plant_cannot_start_up_to_save_its_island():
    grid = chain([0, 0, 0, 30], [(0, 99, 10), (3, 12, 0), (3, 99, 50)])
    assert after(grid, "3").shed_mw == pytest.approx(18)


def test_an_overload_names_the_line_that_forces_it():
    lost = after(grid_of([0, 100], [(0, 1, 0.1, 70), (0, 1, 0.1, 60)], [(0, 200, 10)]), "1")
    assert lost.by_bus == pytest.approx({1: 40})
    assert (lost.islanded, lost.overloaded) == ((), ("2",))


def test_lost_supply_is_shed_nearest_the_outage():
    lost = after(chain([0, 30, 30, 30, 30], [(0, 20, 0), (4, 200, 10)]), "1")
    assert lost.by_bus == pytest.approx({1: 20})
    assert (lost.islanded, lost.overloaded) == ((), ())


def test_losing_a_second_line_can_shed_less():
    """Braess: the weak line limits the transfer until it goes too."""
    grid = grid_of([0, 90], [(0, 1, 0.01, INF), (0, 1, 0.1, 10), (0, 1, 0.1, INF)], [(0, 99, 10)])
    assert after(grid, "1").shed_mw == pytest.approx(70)
    assert after(grid, "1", "2") == Recourse()


def test_interrupted_charging_counts_as_shed_but_leaves_no_place_dark():
    battery = Storage(*(np.array([value]) for value in (2, 10.0, 50.0, 1.0, 0.0)))
    grid = chain([0, 0, 0], [(0, 50, 10), (0, 99, 100)], storage=battery)
    load_mw = np.array([[20.0, 0, 0], [70.0, 0, 0]])
    hours = Conditions(load_mw, np.array([[50.0, 99.0]] * 2), np.full(2, INF))
    lost = after(grid, "2", conditions=hours)
    assert (lost.shed_mw, lost.interrupted_charging_mw) == pytest.approx((10, 10))
    assert not lost.by_bus


def test_load_that_the_dispatch_already_shed_is_not_counted_again():
    grid = grid_of([0, 0, 50], [(0, 1, 0.1, INF), (1, 2, 0.1, 30)], [(0, 99, 10)])
    assert after(grid, "2").shed_mw == pytest.approx(30)


def test_a_shunt_in_a_dead_island_is_shed():
    grid = changed(chain([0, 0, 10], [(0, 99, 10)]), "buses", shunt_mw=[0, 0, 2])
    assert after(grid, "2").shed_mw == pytest.approx(12)


def test_negative_load_in_an_island_is_curtailed():
    assert after(chain([40, 0, -15], [(0, 99, 10)]), "2").by_bus == pytest.approx({0: 15})


def test_a_dc_line_is_turned_up_to_feed_an_island():
    link = Links(np.array([0]), np.array([2]), np.array([0.0]), np.array([25.0]))
    assert after(chain([0, 0, 40], [(0, 99, 10)], links=link), "2").shed_mw == pytest.approx(15)


def test_an_outage_reaches_across_a_dc_line():
    link = Links(np.array([2]), np.array([3]), np.array([0.0]), np.array([50.0]))
    branches = [(0, 1, 0.1, INF), (1, 2, 0.1, INF)]
    grid = grid_of([0, 0, 0, 40], branches, [(0, 99, 10)], links=link)
    assert after(grid, "2").by_bus == pytest.approx({3: 40})


def test_a_phase_shifter_in_a_dead_island_leaves_a_solution():
    # With the load gone, the loop alone would put 50 MW on a line rated 10.
    branches = [(0, 1, 0.1, INF), (1, 2, 0.1, 10), (1, 2, 0.1, INF)]
    grid = changed(
        grid_of([0, 0, 100], branches, [(0, 200, 10)]), "branches", shift_rad=[0, 0.1, 0]
    )
    assert after(grid, "1").shed_mw == pytest.approx(100)


@pytest.mark.parametrize("seed", range(6))
def test_every_subset_matches_the_plain_program(seed):
    grid, conditions, lines = random_case(seed, buses=20, hours=2, count=4)
    dispatch = base_dispatch(grid, conditions).dispatch
    for subset, hours in shed_table(grid, conditions, dispatch, subsets(lines)).items():
        for hour, lost in enumerate(hours):
            expected = plain.least_shed(grid, conditions, dispatch, subset, hour)
            assert lost.shed_mw == pytest.approx(expected, abs=1e-4)
            parts_mw = [*lost.by_bus.values(), lost.interrupted_charging_mw]
            assert sum(parts_mw) == pytest.approx(lost.shed_mw, abs=1e-5)
            assert set(lost.islanded) <= set(lost.by_bus)


def test_an_unknown_line_is_named():
    with pytest.raises(InputError, match="no line in service with the id 77"):
        after(chain([0, 1], [(0, 9, 1)]), "77")
