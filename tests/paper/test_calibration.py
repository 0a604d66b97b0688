from datetime import UTC, datetime

import numpy as np
import pytest
import shapely

from tests.paper.helpers import heading, square
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane, wind_vectors
from wildfire.io.gis.perimeter import read_perimeter
from wildfire.io.series.wind import read_wind
from wildfire.model.study import ReadOptions, SpreadSettings
from wildfire.paper.fire.calibration import (
    FUEL_PRESETS,
    FuelBed,
    base_rate,
    mean_multiplier,
    nominal_spread,
    with_fuel,
)
from wildfire.paper.fire.problem import Region, Spread

SPREAD = Spread(V=0.1, C=2.0, B=0.5)
WEST_WIND = np.tile([16.0, 0.0], (10, 1))  # the head runs 0.1 × (1 + 2 × 4) = 0.9 mph


def test_chaparral_has_the_papers_b_and_c():
    spread = with_fuel(Spread(), FuelBed(0.016, 2500))
    assert (round(spread.B, 4), round(spread.C, 4)) == (0.9093, 2.5010)


@pytest.mark.parametrize("name", FUEL_PRESETS)
def test_a_study_accepts_every_preset(name):
    spread = with_fuel(Spread(), FUEL_PRESETS[name])
    assert SpreadSettings.checked({"B": spread.B, "C": spread.C}).B == spread.B


@pytest.mark.parametrize("values", [(0, 2500), (1.5, 2500), (0.016, -1), (0.016, np.nan)])
def test_an_impossible_fuel_bed_is_refused(values):
    with pytest.raises(InputError, match="ratio"):
        FuelBed(*values)


def test_the_mean_multiplier_is_by_area():
    assert mean_multiplier((Region(1.0, square(1)), Region(0.5, square(2)))) == pytest.approx(0.6)


def test_nominal_spread_runs_downwind_only_and_evenly_in_a_calm():
    west, _, east, _ = nominal_spread(SPREAD, WEST_WIND, (3, 4), 0.5).bounds
    assert (west, east) == pytest.approx((3, 3 + 4.5), abs=1e-3)
    calm = nominal_spread(SPREAD, 0 * WEST_WIND, (0, 0))
    assert calm.area == pytest.approx(np.pi, rel=1e-3)


def test_nominal_spread_adds_up_the_hours_of_a_turning_wind():
    there_and_back = np.concatenate([WEST_WIND[:2], -WEST_WIND[:3]])
    west, _, east, _ = nominal_spread(SPREAD, there_and_back, (0, 0)).bounds
    assert (west, east) == pytest.approx((-2.7, 1.8), abs=1e-3)


@pytest.mark.parametrize("downwind_only", [False, True])
def test_v_is_recovered_from_a_perimeter_that_it_made(downwind_only):
    angles = np.linspace(-1.5, 1.5, 301)
    miles = 10 * 0.5 * 0.03 * (1 + 2 * (16 * np.cos(angles)) ** 0.5)
    perimeter = shapely.Polygon([(0, 0), *(miles[:, None] * heading(angles))])
    found = base_rate(SPREAD, perimeter, (0, 0), WEST_WIND, 0.5, downwind_only)
    assert pytest.approx(0.03, rel=1e-3) == found.V


def test_an_empty_perimeter_is_refused():
    with pytest.raises(InputError, match="empty"):
        base_rate(SPREAD, shapely.Polygon(), (0, 0), WEST_WIND)


def test_the_palisades_progression_brackets_the_papers_v(shared):
    options = ReadOptions(fire="Palisades", observed="2025-01-08 21:07")
    seen = read_perimeter(shared / "data/perimeters/firis_history_2025-01-10.geojson", options)
    series = read_wind(shared / "data/wind/palisades_2025-01-06_08_openmeteo.csv", ReadOptions())
    wind = wind_vectors(*series.steps(datetime(2025, 1, 7, 18, tzinfo=UTC), 27))
    perimeter = Plane(-118.5445, 34.0702).shape_to_miles(seen.shape)
    whole, downwind = (base_rate(Spread(), perimeter, (0, 0), wind, 1, only) for only in (0, 1))
    assert downwind.V < 0.05 < whole.V < 0.1
    assert 180 < downwind.bearing_deg < 270
    burnt = nominal_spread(Spread(V=whole.V), wind, (0, 0))
    assert burnt.intersection(perimeter).area > 0.98 * perimeter.area
