"""Emergency ratings, ramp rates and customers: what the response to an outage reads."""

import numpy as np
import pytest

from tests.io import raw_cases
from tests.io.samples import CASE, collection, feature
from wildfire.core.errors import InputError
from wildfire.io.grids.cases import read_case
from wildfire.io.grids.tables import read_grid
from wildfire.model.study import ReadOptions

RAMPING = """mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 50 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [
1 0 0 0 0 1 100 0 90 0 0 0 0 0 0 0 9 9 9 0 0;
1 0 0 0 0 1 100 1 90 0 0 0 0 0 0 0 1 7 15 0 0;
1 0 0 0 0 1 100 1 90 0 0 0 0 0 0 0 1 7 0 0 0;
1 0 0 0 0 1 100 1 90 0 0 0 0 0 0 0 1 0 NaN 0 0;
1 0 0 0 0 1 100 1 90 0 0 0 0 0 0 0 0 0 0 0 0];
mpc.branch = [
1 2 0 0.1 0 60 99 0 0 0 0; 1 2 0 0.1 0 60 75 0 0 0 1; 1 2 0 0.1 0 60 0 0 0 0 1;
1 2 0 0.1 0 60 40 0 0 0 1; 1 2 0 0.1 0 0 40 0 0 0 1];
"""


def test_ramps_and_emergency_ratings_of_a_matpower_case(write):
    grid = read_case(write("case.m", RAMPING))
    assert grid.generators.ramp_mw_per_h.tolist() == [30, 42, 60, 0]
    assert grid.branches.emergency_mw.tolist() == [75, 60, 60, np.inf]


@pytest.mark.parametrize("version", [33, 35])
def test_the_second_rating_of_a_raw_case(write, version):
    text = raw_cases.raw_case(version).replace(",120,0,", ",120,140,").replace(",80,0,", ",80,95,")
    branches = read_case(write("case.raw", text)).branches
    assert branches.emergency_mw.tolist() == [100, 140, 95, 150, 90, 40]


def customers(write, name, content):
    grid = read_grid(write("case.m", CASE), write(name, content), None, ReadOptions())
    return grid.buses.customers


@pytest.mark.parametrize(
    "text",
    [
        'bus,lat,lon,customers\n35,34.1,-118.0,"1,200"\n10,34.2,-118.1,0\n20,34.2,-118.0,\n',
        "Customer count;bus;lat;lon\n1.200;35;34,1;-118,0\n0;10;34,2;-118,1\nn/a;20;34,2;-118,0\n",
    ],
)
def test_customers_follow_their_bus(write, text):
    np.testing.assert_equal(customers(write, "buses.csv", text), [0, np.nan, 1200])


def test_customers_of_a_map_layer(write):
    points = [
        feature({"type": "Point", "coordinates": [-118, 34 + bus / 100]}, bus=bus, Customers=count)
        for bus, count in ((35, 1200), (10, 0), (20, None))
    ]
    layer = collection(*points)
    np.testing.assert_equal(customers(write, "buses.geojson", layer), [0, np.nan, 1200])


@pytest.mark.parametrize("last", ["35,34.1,-118,-4", "35,34.1,-118,many", "20,34.2,-118,8"])
def test_customers_that_cannot_be(write, last):
    text = f"bus,lat,lon,customers\n10,34.3,-118,5\n20,34.2,-118,7\n{last}\n"
    with pytest.raises(InputError, match="customers"):
        customers(write, "buses.csv", text)
