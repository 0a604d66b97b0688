"""A fire that was seen before the start has been spreading since."""

import numpy as np
import pytest
import shapely

from tests.landscape.helpers import even, steady
from wildfire.landscape import rate
from wildfire.landscape.exposure import Exposure, Routes
from wildfire.landscape.reach import Allowed, reach_of
from wildfire.landscape.trails import Trails


def seen(age_hours, earlier_mph, epsilon_mph=0.0):
    """One cell was alight so long before six hours of a west wind of 30 mph."""
    wind_mph, dot = steady(30, 270, 6), shapely.Point(0, 0).buffer(0.01)
    allowed = Allowed(
        np.zeros(2), wind_mph, wind_mph, epsilon_mph, dot, True, age_hours, earlier_mph
    )
    return reach_of(allowed, even, cell_miles=0.25)


def lines_at(reach, *miles_east):
    starts, ends = (np.array([(x, y) for x in miles_east], dtype=float) for y in (-0.05, 0.05))
    ids = tuple(map(str, miles_east))
    return Exposure(reach, Routes(ids, np.arange(len(ids)), starts, ends))


@pytest.mark.parametrize("age_hours", [0, 0.25, 1, 3.7])
def test_in_a_steady_wind_every_time_is_sooner_by_the_age(age_hours):
    reach = seen(age_hours, steady(30, 270, int(np.ceil(age_hours))))
    exposure = lines_at(reach, 0, 0.25, 3, 8)
    expected = np.array([0, 0.25, 3, 8]) / rate.head_mph(30) - age_hours
    speeds_mph = reach.speeds_mph(reach.allowed.forecast_mph)
    (searched,) = Trails(reach, exposure, []).hours_in(np.array([reach.origin]), speeds_mph[None])
    for hours in (exposure.hours(reach.forecast()), exposure.hours(reach.envelope), searched):
        assert hours == pytest.approx(expected, abs=1e-5)
    assert exposure.periods(expected).tolist() == np.ceil(expected.clip(0)).tolist()


def test_the_earlier_hours_have_their_own_wind():
    reach = seen(1.5, np.vstack([steady(50, 270, 1), steady(10, 270, 1)]))
    head_start_miles = 0.5 * rate.head_mph(50) + rate.head_mph(10)
    hours = lines_at(reach, 6).hours(reach.forecast())
    assert hours == pytest.approx((6 - head_start_miles) / rate.head_mph(30), abs=1e-5)


def test_the_wind_was_as_uncertain_before_the_start_as_after():
    reach = seen(2, steady(30, 270, 2), epsilon_mph=5)
    exposure, strongest = lines_at(reach, 8), reach.fire(reach.origin, steady(35, 270, 6))
    assert exposure.hours(strongest) == pytest.approx(8 / rate.head_mph(35) - 2, abs=1e-5)
    assert exposure.hours(reach.envelope) == pytest.approx(exposure.hours(strongest), abs=1e-3)
