from datetime import datetime

import numpy as np
import pyproj
import pytest
import rasterio
import shapely

from wildfire.california import bundled
from wildfire.california.profiles import REFERENCE_PEAK_MW, hourly_conditions
from wildfire.core.errors import InputError
from wildfire.core.folders import BUNDLED
from wildfire.core.geo import PACIFIC
from wildfire.grid.dispatch import base_dispatch
from wildfire.pipeline import scenario

# Start, acres, extent, peak gust, and the bearings of the wind for its first so many hours.
FIRES = {
    "park": ("2024-07-24 14:00", 429_603, (-122.06, 39.77, -121.49, 40.39), 37, (130, 165, 23)),
    "palisades": ("2025-01-07 10:00", 23_448, (-118.69, 34.03, -118.50, 34.13), 40, (5, 30, 23)),
    "eaton": ("2025-01-07 18:00", 14_021, (-118.16, 34.16, -118.01, 34.24), 36, (10, 50, 14)),
}


def test_the_bundle_is_small_and_credits_every_file():
    files = [path for path in BUNDLED.iterdir() if path.name != "README.md"]
    credits = (BUNDLED / "README.md").read_text(encoding="utf-8")
    assert sum(path.stat().st_size for path in files) < 5e6
    assert [path.name for path in files if path.name not in credits] == []


def test_the_grid_has_its_published_size_and_stated_additions():
    grid = bundled.grid()
    branches, generators = grid.branches, grid.generators
    assert (len(grid.buses.number), len(branches.id), len(grid.links.min_mw)) == (4162, 5135, 1)
    assert (branches.reactance_pu < 0).sum() == 82
    assert np.isinf(branches.limit_mw).sum() == 1022
    assert np.all(np.diff(grid.buses.number) > 0)
    assert grid.buses.load_mw.sum() == pytest.approx(REFERENCE_PEAK_MW, rel=1e-4)
    imports_mw = generators.capacity_mw[np.array(generators.kind) == "import"].sum()
    assert (imports_mw, grid.storage.power_mw.sum()) == pytest.approx((10e3, 10e3), rel=1e-4)
    np.testing.assert_allclose(grid.storage.energy_mwh, 4 * grid.storage.power_mw)
    near_altadena = np.hypot(*(grid.buses.lonlat - (-118.13, 34.19)).T).argmin()
    assert grid.buses.name[near_altadena].startswith("Altadena")
    assert not any(name.isupper() for name in grid.buses.name)


@pytest.mark.parametrize("day", [(1, 7), (4, 20), (7, 31), (9, 10)])
def test_all_load_is_served_in_every_season_islands_included(day):
    conditions = hourly_conditions(bundled.grid(), datetime(2025, *day, tzinfo=PACIFIC), 24)
    assert base_dispatch(bundled.grid(), conditions).dispatch.shed_mw.max() < 1e-6


@pytest.mark.parametrize("name", FIRES)
def test_a_sketch_has_the_reported_size_and_holds_its_ignition(name):
    start, acres, extent, *_ = FIRES[name]
    study, sketch = bundled.preset(name), bundled.sketch(name)
    square_metres, _ = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(sketch)
    assert f"{study.clock(0):%Y-%m-%d %H:%M}" == start
    assert square_metres / 4046.856 == pytest.approx(acres, rel=0.002)
    assert sketch.bounds == pytest.approx(extent, abs=0.005)
    assert sketch.is_valid and sketch.contains(
        shapely.Point(study.ignition.lon, study.ignition.lat)
    )
    assert bundled.outlines().state.buffer(2e-4).contains(sketch)


@pytest.mark.parametrize("name", FIRES)
def test_a_modelled_wind_has_the_reported_peak_and_direction(name):
    *_, peak_mph, (lowest, highest, hours) = FIRES[name]
    gust_mph, from_deg = bundled.modelled_wind(name, bundled.preset(name).start, 167)
    assert gust_mph[:23].max() == gust_mph.max() == peak_mph
    assert np.all((lowest <= from_deg[:hours]) & (from_deg[:hours] <= highest))
    assert gust_mph.shape == from_deg.shape == (167,)


def test_the_generic_wind_is_as_its_source_says():
    gust_mph, from_deg = bundled.modelled_wind(None, datetime(2030, 5, 1, tzinfo=PACIFIC), 24)
    assert (gust_mph.min(), gust_mph.max()) == (20, 30)
    assert np.all(np.abs(from_deg - 45) <= 10)


@pytest.mark.parametrize("name", FIRES)
def test_each_fire_has_several_distinct_regions(name):
    regions = scenario.prepare(bundled.preset(name)).fit.regions
    assert 4 <= len(regions) <= 8
    assert np.ptp([region.multiplier for region in regions]) > 0.5


def test_the_fuel_stand_in_is_encoded_like_wfpi_but_does_not_claim_to_be_it():
    spots = {
        "Pacific": ((-121.5, 34.5), [254]),
        "Lake Tahoe": ((-120.04, 39.09), [254]),
        "Los Angeles": ((-118.28, 34.03), [252]),
        "Mexico": ((-116.3, 32.3), [249]),
        "Santa Ynez Mountains": ((-119.7, 34.6), range(90, 248)),
    }
    laea = pyproj.Proj("+proj=laea +lat_0=45 +lon_0=-100 +R=6370997")
    with rasterio.open(bundled.FUEL) as raster:
        assert (raster.dtypes, raster.res, raster.nodata) == (("uint8",), (1000, 1000), 255)
        assert pyproj.Proj(raster.crs.to_wkt())(-120, 37) == pytest.approx(laea(-120, 37))
        for name, (lonlat, codes) in spots.items():
            assert next(raster.sample([laea(*lonlat)]))[0] in codes, name
    assert bundled.SOURCES["fuel"].provenance == "stand-in"
    assert not any(source.provenance == "measured" for source in bundled.SOURCES.values())


def test_land_counties_and_places():
    assert len(bundled.outlines().counties) == 58
    assert bundled.on_land(-118.42, 33.38)  # Santa Catalina Island
    assert not bundled.on_land(-118.6, 33.9)
    assert not bundled.on_land(-115.14, 36.17)  # Las Vegas
    points = [(-121.84, 39.73), (np.nan, np.nan), (2.35, 48.86)]
    assert bundled.nearest_places(points, within_miles=30) == ("Chico", "", "")
    assert bundled.nearest_place(-118.13, 34.19) == "Altadena"


def test_an_unknown_fire_is_refused_with_the_choices():
    with pytest.raises(InputError, match="eaton, palisades, park"):
        bundled.preset("camp")
