"""The base dispatch, against closed forms and the plainly written program."""

from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import splu

from tests.grid import plain
from tests.grid.cases import INF, changed, grid_of, random_case
from wildfire.core.control import UNLIMITED, Status
from wildfire.core.errors import InputError
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.flows import power_flow
from wildfire.grid.network import Conditions, Links, Storage, as_given
from wildfire.grid.sweeps import Sweeps


def solved(grid, conditions=None):
    conditions = conditions or as_given(grid)
    secured = base_dispatch(grid, conditions)
    plain.assert_valid(grid, conditions, secured.dispatch)
    assert secured.status is Status.OPTIMAL
    assert secured.gap < 1e-5
    return secured.dispatch


def test_a_full_line_calls_on_the_dear_plant():
    # Two thirds of what bus 0 sends take the direct line, so it can send only 60.
    triangle = [(0, 2, 0.1, 40), (0, 1, 0.1, INF), (1, 2, 0.1, INF)]
    dispatch = solved(grid_of([0, 0, 100], triangle, [(0, 200, 10), (2, 200, 50)]))
    assert dispatch.generation_mw[0] == pytest.approx([60, 40])
    assert dispatch.flow_mw[0] == pytest.approx([40, 20, 20])


def test_each_island_serves_itself_or_sheds():
    grid = grid_of(
        [0, 30, 0, 20, 7], [(0, 1, 0.1, INF), (2, 3, 0.1, INF)], [(0, 99, 10), (2, 15, 20)]
    )
    dispatch = solved(grid)
    assert dispatch.shed_mw[0] == pytest.approx([0, 0, 0, 5, 7])
    assert dispatch.cost_per_hour == pytest.approx(300 + 300 + 12 * 10_000)


def test_a_dc_line_feeds_an_island_up_to_its_limit():
    link = Links(np.array([1]), np.array([0]), np.array([-25.0]), np.array([0.0]))
    dispatch = solved(grid_of([0, 40], [], [(0, 99, 10), (1, 99, 50)], links=link))
    assert dispatch.link_mw[0] == pytest.approx([-25])


def test_a_grid_with_no_generator_sheds_everything():
    assert solved(grid_of([3, 4], [(0, 1, 0.1, 10)], [])).cost_per_hour == pytest.approx(70_000)


def test_a_grid_with_nothing_on_it_costs_nothing():
    assert solved(grid_of([0, 0], [(0, 1, 0.1, 10)], [])).cost_per_hour == 0


def test_negative_load_is_spilled_only_where_it_cannot_go():
    dispatch = solved(grid_of([-30, 50], [(0, 1, 0.1, 20)], [(1, 99, 10)]))
    assert dispatch.spilled_mw[0] == pytest.approx([10, 0])
    assert dispatch.generation_mw[0] == pytest.approx([30])


def test_storage_carries_the_late_hours_round_to_the_first():
    battery = Storage(*(np.array([value]) for value in (0, 10.0, 50.0, 0.8, 1.0)))
    grid = grid_of([0], [], [(0, 50, 10), (0, 99, 100)], storage=battery)
    hours = Conditions(np.array([[70.0], [20.0]]), np.array([[50.0, 99.0]] * 2), np.full(2, INF))
    dispatch = solved(grid, hours)
    assert dispatch.discharge_mw[:, 0] == pytest.approx([8, 0])
    assert dispatch.charge_mw[:, 0] == pytest.approx([0, 12.5])
    assert dispatch.cost_per_hour == pytest.approx((500 + 1200 + 10 + 325) / 2)


def test_water_is_kept_for_the_dearest_hour():
    grid = grid_of([0], [], [(0, 40, 0), (0, 50, 10), (0, 99, 100)])
    available = np.tile(grid.generators.capacity_mw, (2, 1))
    hours = Conditions(np.array([[40.0], [90.0]]), available, np.array([30, INF, INF]))
    assert solved(grid, hours).generation_mw[:, 0] == pytest.approx([0, 30])


def test_a_phase_shifter_pushes_flow_onto_the_other_line():
    grid = grid_of([0, 100], [(0, 1, 0.1, INF), (0, 1, 0.1, INF)], [(0, 200, 10)])
    assert solved(changed(grid, "branches", shift_rad=[0.02, 0])).flow_mw[0] == pytest.approx(
        [40, 60]
    )


def test_a_loop_flow_that_nothing_can_remove_is_explained():
    grid = grid_of([0, 5], [(0, 1, 0.1, 10), (0, 1, 0.1, 10)], [(0, 200, 10)])
    grid = changed(grid, "branches", shift_rad=[0.2, 0])
    with pytest.raises(InputError, match="phase shifter"):
        base_dispatch(grid, as_given(grid))


def test_reactances_that_cancel_are_explained():
    grid = grid_of([0, 5], [(0, 1, 0.1, 10), (0, 1, -0.1, 10)], [(0, 200, 10)])
    with pytest.raises(InputError, match="negative reactances"):
        base_dispatch(grid, as_given(grid))


@pytest.mark.parametrize("capacity_mw", [300, 1e6])
def test_quadratic_costs_meet_at_one_marginal_price(capacity_mw):
    grid = grid_of([300], [], [(0, capacity_mw, 10), (0, capacity_mw, 20)])
    grid = changed(grid, "generators", cost_per_mw2h=[0.1, 0.15], cost_per_hour=[7, 8])
    assert solved(grid).cost_per_hour == pytest.approx(2000 + 4000 + 2000 + 1500 + 15, rel=2e-6)


@pytest.mark.parametrize("seed", range(5))
def test_quadratic_costs_on_a_network_match_a_quadratic_solver(seed):
    grid, _, _ = random_case(seed, buses=25, quadratic=True)
    grid = replace(grid, storage=Storage())
    plants, lines, load_mw, at = grid.generators, grid.branches, grid.buses.load_mw, np.eye(25)
    made, shed, angle = cp.Variable(len(plants.bus), nonneg=True), cp.Variable(25), cp.Variable(25)
    flow = (angle[lines.from_bus] - angle[lines.to_bus]) / lines.reactance_pu
    best = cp.Problem(
        cp.Minimize(
            plants.cost_per_mwh @ made + plants.cost_per_mw2h @ made**2 + 1e4 * cp.sum(shed)
        ),
        [
            made @ at[plants.bus] + shed - load_mw
            == flow @ (at[lines.from_bus] - at[lines.to_bus]),
            cp.abs(flow) <= np.minimum(lines.limit_mw, 1e4),
            made <= plants.capacity_mw,
            shed >= 0,
            shed <= load_mw,
        ],
    ).solve(cp.CLARABEL)
    assert solved(grid).cost_per_hour == pytest.approx(best, rel=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_storage_and_budgets_match_the_plain_program(seed):
    grid, conditions, _ = random_case(seed, buses=30, hours=6)
    expected = plain.secured_objective(grid, conditions)
    assert solved(grid, conditions).cost_per_hour == pytest.approx(expected, rel=1e-5)


def test_free_generation_over_several_congested_hours_is_proved():
    grid = grid_of([0, 100], [(0, 1, 0.1, 60)], [(0, 1e5, 0), (1, 1e5, 0)])
    hours = Conditions(np.array([[0.0, 100], [0, 90]]), np.full((2, 2), 1e5), np.full(2, INF))
    assert solved(grid, hours).cost_per_hour == 0


def test_a_deadline_does_not_cut_the_base_dispatch_short():
    grid, conditions, _ = random_case(0)
    late = base_dispatch(grid, conditions, UNLIMITED.within(0))
    assert late.status is Status.OPTIMAL
    assert late.objective == base_dispatch(grid, conditions).objective


def test_a_grid_is_factored_once():
    grid, _, _ = random_case(0)
    assert power_flow(grid) is power_flow(grid)


def test_many_solves_at_once_match_a_dense_solve_of_an_unsymmetric_matrix():
    random = np.random.default_rng(0)
    matrix = random.random((60, 60)) * (random.random((60, 60)) < 0.08) + 0.05 * np.eye(60)
    right = random.normal(size=(60, 5))
    found = Sweeps(splu(sparse.csc_array(matrix))).solve(right)
    assert found == pytest.approx(np.linalg.solve(matrix, right), rel=1e-7, abs=1e-7)
