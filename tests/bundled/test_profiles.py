from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from wildfire.california import bundled
from wildfire.california.profiles import (
    REFERENCE_PEAK_MW,
    Demand,
    hourly_conditions,
    state_demand_mw,
)
from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC

JANUARY, JULY = datetime(2025, 1, 7, tzinfo=PACIFIC), datetime(2024, 7, 24, tzinfo=PACIFIC)


def of_kind(kind):
    return np.array(bundled.grid().generators.kind) == kind


def with_load(load_mw):
    grid = bundled.grid()
    return replace(grid, buses=replace(grid.buses, load_mw=load_mw))


def test_modelled_demand_has_the_reported_winter_range_and_a_summer_peak():
    winter, summer = state_demand_mw(JANUARY, 48), state_demand_mw(JULY, 48)
    assert (winter.min(), winter.max()) == pytest.approx((24_500, 32_600), rel=0.005)
    assert 44_700 < summer.max() <= REFERENCE_PEAK_MW  # CAISO alone reached 44.7 GW
    assert winter[:24].argmax() == summer[:24].argmax() == 18


def test_demand_follows_the_clock_across_a_change():
    demand = state_demand_mw(datetime(2025, 3, 9, tzinfo=PACIFIC), 24)
    assert demand.argmax() == 17  # 18:00, as 02:00 is skipped


def test_any_grid_keeps_its_own_size_and_shares():
    small = with_load(bundled.grid().buses.load_mw / 100)
    load_mw = hourly_conditions(small, JULY, 24).load_mw
    np.testing.assert_allclose(load_mw.sum(axis=1), state_demand_mw(JULY, 24) / 100, rtol=1e-4)
    np.testing.assert_allclose(load_mw[3] / load_mw[3].sum(), small.buses.load_mw / 500, rtol=1e-4)


def test_the_sun_shines_by_day_and_longer_in_summer():
    winter, summer = (
        hourly_conditions(bundled.grid(), day, 24).available_mw[:, of_kind("solar")].sum(axis=1)
        for day in (JANUARY, JULY)
    )
    assert np.flatnonzero(winter)[[0, -1]].tolist() == [7, 16]  # the sun is up 07:10 to 17:00
    assert np.flatnonzero(summer)[[0, -1]].tolist() == [6, 19]  # and 06:00 to 20:10
    assert summer.sum() > 1.5 * winter.sum()


def test_only_hydro_has_a_budget_and_nothing_exceeds_its_capacity():
    capacity_mw, hydro = bundled.grid().generators.capacity_mw, of_kind("hydro")
    for month in range(1, 13):
        hours = hourly_conditions(bundled.grid(), JULY.replace(month=month), 36)
        assert np.all((hours.available_mw >= 0) & (hours.available_mw <= capacity_mw))
        assert np.array_equal(np.isfinite(hours.budget_mwh), hydro)
        assert 0.15 < hours.budget_mwh[hydro].sum() / (36 * capacity_mw[hydro].sum()) < 0.5


def test_a_given_series_sets_the_totals_up_to_capacity():
    grid = bundled.grid()
    demand = Demand(np.array([20e3, 30e3]), solar_mw=np.array([1e3, 1e6]))
    given, modelled = hourly_conditions(grid, JULY, 2, demand), hourly_conditions(grid, JULY, 2)
    solar, wind = of_kind("solar"), of_kind("wind")
    assert given.load_mw.sum(axis=1) == pytest.approx([20e3, 30e3])
    fleet_mw = grid.generators.capacity_mw[solar].sum()
    assert given.available_mw[:, solar].sum(axis=1) == pytest.approx([1e3, fleet_mw])
    np.testing.assert_array_equal(given.available_mw[:, wind], modelled.available_mw[:, wind])


def test_plants_with_no_coordinates_still_get_sun():
    grid = bundled.grid()
    lost = replace(grid, buses=replace(grid.buses, lonlat=grid.buses.lonlat * np.nan))
    assert np.all(hourly_conditions(lost, JULY, 24).available_mw[12, of_kind("solar")] > 0)


def test_demand_cannot_be_shared_among_buses_with_no_load():
    with pytest.raises(InputError, match="no net load"):
        hourly_conditions(with_load(np.zeros(4162)), JULY, 1, Demand(np.ones(1)))
