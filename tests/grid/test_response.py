"""The operators' response, against a plain program and against answers worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

from tests.grid import plain_response
from tests.grid.cases import INF, changed, free_case, fuelled, grid_of, random_case, steady
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.network import Storage
from wildfire.grid.responder import Responder


def responder(grid, conditions, lines, *rules):
    return Responder(grid, conditions, base_dispatch(grid, conditions).dispatch, lines, *rules)


@pytest.mark.parametrize(
    ("seed", "buses", "count"),
    [*((seed, 14, 6) for seed in range(16)), (0, 300, 100), (1, 300, 40)],
)
def test_free_generators_shed_what_the_plain_program_does(seed, buses, count):
    grid, conditions, lines = free_case(seed, buses=buses, count=count, odd=seed % 2)
    dispatch = base_dispatch(grid, conditions).dispatch
    out = np.random.default_rng(seed).random((conditions.hours, count)) < 0.5
    expected = [
        plain_response.free_shed(grid, conditions, np.array(lines)[now].tolist(), hour)
        for hour, now in enumerate(out)
    ]
    net_mw = np.maximum(expected - dispatch.shed_mw.sum(axis=1), 0)
    found = Responder(grid, conditions, dispatch, lines).shed_while(out)
    assert found == pytest.approx(net_mw, abs=2e-3)


@pytest.mark.parametrize("seed", range(10))
def test_stored_energy_and_ramps_bind_as_in_a_plain_program(seed):
    """The test keeps its own books of charge and water, from the outputs alone."""
    grid, conditions, lines = random_case(seed, buses=14, hours=6, count=5)
    plants, storage = grid.generators, grid.storage
    grid = changed(grid, "generators", ramp_mw_per_h=np.full(len(plants.bus), 7.0))
    dispatch = base_dispatch(grid, conditions).dispatch
    operators = Responder(grid, conditions, dispatch, lines)
    resources, periods = operators.resources, np.random.default_rng(seed).integers(0, 4, 5)
    last, water = dispatch.generation_mw[0], conditions.budget_mwh
    stored = dispatch.stored_mwh[-1]
    for situation, response in operators.course(operators.out_by_hour(periods)):
        hour = situation.hour
        most = np.minimum(np.maximum(last + 7, dispatch.generation_mw[hour]), water)
        most = np.minimum(most, conditions.available_mw[hour]).clip(min=0)
        charging = (dispatch.charge_mw - dispatch.discharge_mw)[hour].clip(min=0)
        charging = np.minimum(charging, (storage.energy_mwh - stored) / storage.efficiency)
        giving = np.minimum(storage.power_mw, stored) * storage.efficiency
        supplies = [*zip(plants.bus, 0 * most, most, strict=True)]
        supplies += zip(storage.bus, -charging.clip(min=0), giving.clip(min=0), strict=True)
        if (periods <= hour).any():
            out = np.array(lines)[periods <= hour].tolist()
            least = plain_response.least_shed(grid, conditions.load_mw[hour], supplies, out)
            net_mw = max(0, least - dispatch.shed_mw[hour].sum())
            assert response.shed_mw == pytest.approx(net_mw, abs=2e-3)
        output = response.output_mw(resources.schedule_mw[hour])
        last, given = output[resources.plants], output[resources.batteries]
        assert (last <= most + 1e-6).all() and (given <= giving + 1e-6).all()
        water = water - last
        stored = stored - np.where(
            given > 0, given / storage.efficiency, given * storage.efficiency
        )


def town(kind, capacity_mw=100, **parts):
    """A town of 80 MW at the end of one line, with a dear plant of its own."""
    plants = [(0, 500, 10), (1, capacity_mw, 90)]
    return fuelled(grid_of([0, 80], [(0, 1, 0.1, INF)], plants, **parts), "other", kind)


def town_shed(grid, *rules, hours=6, **conditions):
    operators = responder(grid, replace(steady(grid, hours), **conditions), ["1"], *rules)
    return operators.shed_mw(np.array([1]))


@pytest.mark.parametrize(
    ("kind", "capacity_mw", "shed_mw"),
    [
        ("other", 100, [0, 0, 0, 0, 0, 0]),
        ("gas", 50, [0, 30, 30, 30, 30, 30]),
        ("gas", 300, [0, 80, 80, 0, 0, 0]),
        ("biomass", 100, [0, 80, 80, 80, 80, 30]),
        ("nuclear", 100, [0, 80, 80, 80, 80, 80]),
        ("solar", 100, [0, 80, 80, 80, 80, 80]),
    ],
)
def test_an_island_waits_for_its_plant(kind, capacity_mw, shed_mw):
    assert town_shed(town(kind, capacity_mw)) == pytest.approx(shed_mw)


def test_a_stated_ramp_binds_unless_the_switching_is_planned():
    grid = changed(town("other"), "generators", ramp_mw_per_h=[0, 25])
    assert town_shed(grid) == pytest.approx([0, 55, 30, 5, 0, 0])
    assert town_shed(grid, "planned") == pytest.approx([0] * 6)
    assert town_shed(grid, "shed_only") == pytest.approx([0, 80, 80, 80, 80, 80])


def test_hydro_gives_only_the_water_that_it_has():
    budget_mwh = np.array([INF, 200])
    assert town_shed(town("hydro"), budget_mwh=budget_mwh) == pytest.approx([0, 0, 0, 40, 80, 80])


def test_solar_serves_an_island_while_a_battery_keeps_it_alive():
    battery = Storage(*map(np.array, ([1], [40.0], [100.0], [1.0], [0.0])))
    grid = town("solar", 50, storage=battery)
    conditions = steady(grid, 6)
    dispatch = base_dispatch(grid, conditions).dispatch
    idle = np.zeros((6, 1))
    full = replace(dispatch, charge_mw=idle, discharge_mw=idle, stored_mwh=idle + 70)
    shed_mw = Responder(grid, conditions, full, ["1"]).shed_mw(np.array([1]))
    assert shed_mw == pytest.approx([0, 0, 0, 20, 80, 80])


def test_the_emergency_rating_holds_only_in_the_hour_of_a_trip():
    grid = grid_of([0, 100], [(0, 1, 0.1, 60)] * 2, [(0, 500, 10)])
    grid = changed(grid, "branches", rate_b_mw=[90, 90])
    assert town_shed(grid, hours=4) == pytest.approx([0, 10, 40, 40])
    assert town_shed(grid, "shed_only", hours=4) == pytest.approx([0, 40, 40, 40])


@pytest.mark.parametrize(("fire_lon", "dark"), [(1.1, 1), (2.9, 3)])
def test_of_equal_answers_the_load_nearest_the_fire_is_shed(fire_lon, dark):
    onward = [(1, 2, 0.1, INF), (2, 3, 0.1, INF)]
    grid = grid_of([0, 40, 40, 40], [*[(0, 1, 0.1, 100)] * 2, *onward], [(0, 500, 10)])
    grid = changed(grid, "buses", lonlat=[[lon, 0] for lon in range(4)])
    operators = responder(grid, steady(grid, 1), ["1"], "redispatch", (fire_lon, 0))
    ((_, response),) = operators.course(np.array([[True]]))
    shed = response.change_mw > 0
    assert operators.resources.bus[response.moved[shed]].tolist() == [dark]
    assert response.shed_mw == pytest.approx(20)
