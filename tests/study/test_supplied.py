"""Customers, people and sites on the four-bus town, whose Hamlet has 30 MW and Mill 100 MW."""

from dataclasses import replace

import numpy as np
import pytest

from tests.town import PLANE
from wildfire.model.places import Population
from wildfire.study.inputs import Inputs
from wildfire.study.supplied import NO_BUS, headcount, supplying_bus

HAMLET, MILL = 1, 3


@pytest.fixture
def inputs(town):
    return Inputs(town)


def with_customers(inputs, customers):
    buses = replace(inputs.grid.buses, customers=np.array(customers, dtype=float))
    return headcount(replace(inputs.grid, buses=buses), inputs.conditions)


def test_people_are_estimated_from_load_and_a_part_of_the_load_is_a_part_of_them(inputs):
    found = headcount(inputs.grid, inputs.conditions)
    assert (found.counted, found.is_estimate) == ("people", True)
    assert found.by_bus == pytest.approx([0, 36_000, 0, 120_000])
    assert found.without_supply(MILL, 25, 100) == pytest.approx(30_000)


def test_customers_come_from_the_bus_table_and_gaps_in_it_make_an_estimate(inputs):
    whole = with_customers(inputs, [np.nan, 9_000, np.nan, 12])
    assert (whole.counted, whole.is_estimate) == ("customers", False)
    assert whole.by_bus.tolist() == [0, 9_000, 0, 12]
    part = with_customers(inputs, [np.nan, 9_000, np.nan, np.nan])
    assert part.is_estimate and part.by_bus[MILL] == pytest.approx(30_000)


def test_a_place_belongs_to_the_nearest_loaded_bus_unless_it_is_off_the_grid(inputs):
    places = PLANE.to_lonlat([(4, 6), (9, -5), (80, 0)])  # the first is on the plant's own bus
    assert supplying_bus(inputs.grid, inputs.conditions, places).tolist() == [HAMLET, MILL, NO_BUS]
    census = Population(places, np.array([10.0, 200.0, 3_000.0]))
    assert headcount(inputs.grid, inputs.conditions, census).by_bus.tolist() == [0, 10, 0, 200]
