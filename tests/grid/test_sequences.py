"""Sequences of outages: their shed without redispatch, its quick estimate, and its ceiling."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from tests.grid import plain, plain_response
from tests.grid.cases import INF, changed, free_case, fuelled, grid_of, random_case, steady
from wildfire.grid import worst_outages
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.network import Storage
from wildfire.grid.recourse import shed_table
from wildfire.grid.responder import Responder
from wildfire.grid.sequences import Sequences
from wildfire.grid.spot_checks import SpotChecked


def sequences_of(grid, conditions, lines, rules="redispatch"):
    dispatch = base_dispatch(grid, conditions).dispatch
    return Sequences(Responder(grid, conditions, dispatch, lines, rules))


def at_once(seed, **options):
    """A case, what drops at once in it, and each hour's outage."""
    grid, conditions, lines = free_case(seed, **options)
    grid = changed(grid, "generators", min_mw=0 * grid.generators.min_mw)
    sequences = sequences_of(grid, conditions, lines, "shed_only")
    periods = np.random.default_rng(seed).integers(0, conditions.hours + 1, len(lines))
    out = [tuple(np.array(lines)[periods <= hour].tolist()) for hour in range(conditions.hours)]
    dispatch = sequences.responder.resources.dispatch
    return (grid, conditions, dispatch), sequences.at_once_mw(periods), out


@pytest.mark.parametrize(
    ("seed", "buses", "count"), [*((seed, 14, 6) for seed in range(10)), (0, 400, 150)]
)
def test_what_drops_at_once_is_the_papers_recourse(seed, buses, count):
    case, found_mw, out = at_once(seed, buses=buses, count=count)
    expected = [plain.least_shed(*case, lost, hour) for hour, lost in enumerate(out)]
    assert found_mw == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("seed", range(10))
def test_so_it_is_with_dc_lines_shifters_and_second_islands(seed):
    case, found_mw, out = at_once(seed, buses=14, count=5, odd=True)
    table = shed_table(*case, filter(None, out))
    expected = [table[lost][hour].shed_mw if lost else 0 for hour, lost in enumerate(out)]
    assert found_mw == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("rules", ["redispatch", "shed_only"])
@pytest.mark.parametrize("seed", range(8))
def test_the_islands_bound_the_shed_and_the_buses_add_up_to_it(seed, rules):
    grid, conditions, lines = random_case(seed, buses=14, count=7, odd=seed % 2)
    sequences = sequences_of(grid, conditions, lines, rules)
    periods = np.random.default_rng(seed).integers(0, conditions.hours + 1, len(lines))
    shed_mw = sequences.shed_mw(periods)
    assert (sequences.screen().islands.floor_mw(periods) <= shed_mw + 1e-3).all()
    by_bus_mw = [sum(hour.by_bus.values()) for hour in sequences.recourse(periods)]
    assert by_bus_mw == pytest.approx(shed_mw)


@pytest.mark.parametrize(
    ("kind", "capacity_mw", "causes"),
    [
        ("gas", 0, {"cut_off"}),
        ("gas", 50, {"short_of_supply"}),
        ("gas", 300, {"waiting_for_plant"}),
        ("wind", 300, {"no_grid_forming"}),
        ("hydro", 100, {"out_of_energy"}),
    ],
)
def test_the_estimate_and_the_cause_follow_an_islands_plant(kind, capacity_mw, causes):
    grid = grid_of([0, 80], [(0, 1, 0.1, INF)], [(0, 500, 10), (1, capacity_mw, 90)])
    grid, budget_mwh = (
        fuelled(grid, "other", kind),
        np.array([INF, 200 if kind == "hydro" else INF]),
    )
    sequences = sequences_of(grid, replace(steady(grid, 6), budget_mwh=budget_mwh), ["1"])
    periods = np.array([1])
    assert sequences.screen().shed_mw(periods) == pytest.approx(sequences.shed_mw(periods))
    assert {
        cause for hour in sequences.recourse(periods) for cause in hour.cause.values()
    } == causes


def test_the_moves_are_the_least_and_stopped_charging_is_no_shed():
    """Bus 2's battery charges in the first hour, when the cheap plant has power to spare."""
    battery = Storage(*map(np.array, ([2], [30.0], [30.0], [1.0], [0.0])))
    plants = [(0, 130, 10), (0, 500, 50), (1, 500, 90)]
    lines = [(0, 1, 0.1, 100), (0, 1, 0.1, 80), (0, 2, 0.1, INF)]
    grid = grid_of([0, 100, 0], lines, plants, storage=battery)
    conditions = replace(steady(grid, 2), load_mw=np.array([[0, 100, 0], [0, 160, 0.0]]))
    first, _ = sequences_of(grid, conditions, ["1", "3"]).recourse(np.array([0, 0]))
    assert (first.shed_mw, first.interrupted_charging_mw) == (0, pytest.approx(30))
    moves = [(move.bus, move.kind, move.change_mw) for move in first.corrections]
    assert moves == [(0, "other", -50), (2, "storage", 30), (1, "other", 20)]


@pytest.mark.parametrize(("rules", "local_mw"), [("shed_only", 0), ("redispatch", 30)])
def test_the_estimate_learns_an_overload_and_follows_it_to_other_outages(rules, local_mw):
    # Three circuits of 45 MW feed 100 MW at bus 1, and 20 MW beyond it.
    circuits = [(0, 1, 0.1, 45)] * 3
    grid = grid_of([0, 100, 20], [*circuits, (1, 2, 0.1, INF)], [(0, 500, 10), (1, 30, 90)])
    sequences = sequences_of(grid, steady(grid, 1), ["1", "2", "4"], rules)
    one, two, with_spur = np.array([[0, 1, 1], [0, 0, 1], [0, 0, 0]])
    assert sequences.screen().shed_mw(with_spur) == pytest.approx([20])
    assert sequences.shed_mw(two) == pytest.approx([75 - local_mw])
    assert sequences.shed_mw(one) == pytest.approx([30 - local_mw])
    assert sequences.screen().shed_mw(with_spur) == pytest.approx([75 - local_mw], abs=3)
    assert sequences.recourse(two)[0].cause == {1: "overload"}
    assert sequences.load_behind_mw(with_spur, np.arange(3)) == pytest.approx([0, 0, 20])


def test_the_ceiling_is_the_worst_subset_even_where_more_outages_shed_less():
    paradoxes = 0
    for seed in range(40, 48):
        grid, conditions, lines = free_case(seed, hours=1, count=4)
        responder = sequences_of(grid, conditions, lines).responder
        subsets = (np.array(lines)[list(out)] for out in product((True, False), repeat=4))
        every_mw = [plain_response.free_shed(grid, conditions, out, 0) for out in subsets]
        found = worst_outages.bound(responder, np.zeros(4, dtype=int), np.ones(4, dtype=int))
        assert found.unconditional
        assert found.shed_mwh == pytest.approx(max(every_mw) - every_mw[-1], abs=2e-3)
        paradoxes += max(every_mw) > every_mw[0] + 0.1
    assert paradoxes


def test_with_too_many_subsets_the_ceiling_climbs_and_says_that_it_is_conditional(monkeypatch):
    paths = [(0, 1, 0.2, 200), (0, 2, 0.3, 30), (2, 1, 0.3, 30), (0, 1, 0.6, 200)]
    grid = grid_of([0, 100, 0], paths, [(0, 300, 20)])
    responder = sequences_of(grid, steady(grid, 1), ["1", "2", "3"]).responder
    hours = np.zeros(3, dtype=int), np.ones(3, dtype=int)
    for solves, shed_mwh in ((7, 40), (5, 0)):
        monkeypatch.setattr(worst_outages, "_SOLVES_TIMES_BUSES", 300 * solves)
        found = worst_outages.bound(responder, *hours)
        assert (found.shed_mwh, found.unconditional) == (pytest.approx(shed_mwh), False)


def test_where_hours_affect_each_other_a_later_trip_can_be_the_worst():
    """The town's plant needs two hours to start, and its load is highest in the last two."""
    grid = grid_of([0, 80], [(0, 1, 0.1, INF)], [(0, 500, 10), (1, 300, 90)])
    grid = fuelled(grid, "other", "gas")
    conditions = replace(steady(grid, 5), load_mw=np.outer([10, 10, 10, 80, 80], [0, 1.0]))
    responder = sequences_of(grid, conditions, ["1"]).responder
    found = worst_outages.bound(responder, np.array([0]), np.array([5]))
    assert found.unconditional and found.shed_mw == pytest.approx([0, 0, 0, 80, 80])


@pytest.mark.parametrize(("limit_mw", "overload_mw"), [(INF, 0), (70, 30)])
def test_spot_checks_spare_solves_only_while_islands_explain_the_shed(
    limit_mw, overload_mw, monkeypatch
):
    """Two circuits feed 100 MW at bus 1, and a spur feeds 20 MW beyond it."""
    monkeypatch.setattr("wildfire.grid.spot_checks._FEWEST_BUSES", 0)
    circuits, hours = [(0, 1, 0.1, limit_mw)] * 2, 30
    grid = grid_of([0, 100, 20], [*circuits, (1, 2, 0.1, INF)], [(0, 500, 10)])
    sequences = sequences_of(grid, steady(grid, hours), ["1", "3"])
    # The spur goes out ever later; then it and one circuit go out at once.
    fires = [*([hours, spur] for spur in range(hours)), [0, 0]]
    checked, solved = SpotChecked(sequences), []
    exactly = sequences.shed_mw
    monkeypatch.setattr(sequences, "shed_mw", lambda one: solved.append(tuple(one)) or exactly(one))
    for periods in fires:
        checked.add(np.array(periods))
    expected = [*(20 * (hours - spur) for spur in range(hours)), (20 + overload_mw) * hours]
    assert checked.shed_mw.sum(axis=1) == pytest.approx(expected)
    assert len(set(solved)) == (len(fires) if overload_mw else 12)


def test_the_estimate_counts_a_batterys_scheduled_energy_once():
    """The main island needs its battery in the evening, and has just enough for that."""
    battery = Storage(*map(np.array, ([0], [60.0], [60.0], [1.0], [0.0])))
    lines = [(0, 1, 0.1, INF), (1, 2, 0.1, INF)]
    grid = grid_of([0, 100, 0], lines, [(0, 100, 10)], storage=battery)
    load_mw = np.outer([40, 120, 120, 120], [0, 1.0, 0])
    sequences = sequences_of(grid, replace(steady(grid, 4), load_mw=load_mw), ["2"])
    assert sequences.screen().shed_mw(np.array([1])) == pytest.approx([0] * 4, abs=1e-4)
