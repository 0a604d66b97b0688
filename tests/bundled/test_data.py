from datetime import datetime

import numpy as np
import pyproj
import pytest
import shapely

from wildfire.analyses.threat.threat import fire_reach
from wildfire.california import bundled
from wildfire.california.profiles import REFERENCE_PEAK_MW, hourly_conditions
from wildfire.core.errors import InputError
from wildfire.core.folders import BUNDLED
from wildfire.core.geo import PACIFIC, Plane
from wildfire.grid.dispatch import base_dispatch
from wildfire.landscape.ground import Cells, Cover
from wildfire.paper import scenario
from wildfire.study.ground import ground
from wildfire.study.inputs import Inputs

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


def test_the_kincade_sketch_is_drawn_but_is_no_input_of_its_study():
    study = bundled.opening_study()
    sketch = bundled.sketch_about(study)
    square_metres, _ = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(sketch)
    assert square_metres / 4046.856 == pytest.approx(77_758, rel=0.002)
    assert sketch.contains(shapely.Point(study.ignition.lon, study.ignition.lat))
    assert Inputs(study).perimeter is None and f"{study.start:%F %H}" == "2019-10-24 04"
    assert bundled.sketch_about(study.changed(start="2026-10-23T21:00")) is None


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


@pytest.mark.parametrize(("name", "count"), [("eaton", 4), ("palisades", 7), ("park", 3)])
def test_each_fire_has_several_distinct_regions(name, count):
    regions = scenario.prepare(bundled.preset(name)).fit.regions
    assert len(regions) == count
    assert np.ptp([region.multiplier for region in regions]) > 0.5


def cover_at(lon, lat):
    cell = Cells(-0.125, -0.125, 0.25, 1, 1)
    return ground(bundled.preset("eaton"), Plane(lon, lat), cell).cover.item()


SPOTS = {
    Cover.WATER: {
        "Pacific": (-121.5, 34.5), "off Santa Monica pier": (-118.51, 34.003),
        "San Francisco Bay": (-122.3, 37.7), "Lake Tahoe": (-120.04, 39.09),
        "Salton Sea": (-115.83, 33.31),
    },
    Cover.TOWN: {
        "Los Angeles": (-118.28, 34.03), "North Hollywood": (-118.38, 34.17),
        "Northridge": (-118.53, 34.23), "Pasadena": (-118.14, 34.15), "El Monte": (-118.03, 34.07),
        "Chico": (-121.84, 39.73), "Santa Rosa": (-122.71, 38.44), "Fresno": (-119.79, 36.76),
        "San Diego": (-117.13, 32.74), "San Francisco": (-122.43, 37.77),
    },
    Cover.BARE: {"Death Valley": (-116.83, 36.25), "Central Valley": (-120.1, 36.5)},
    Cover.WILDLAND: {
        "Santa Ynez Mountains": (-119.7, 34.6), "Sierra foothills": (-120.7, 38.7),
        "Santa Catalina Island": (-118.42, 33.38), "Baja California": (-116.3, 32.3),
    },
}  # fmt: skip


@pytest.mark.parametrize("cover", Cover)
def test_the_bundled_fuel_knows_towns_water_and_bare_ground(cover):
    assert [name for name, lonlat in SPOTS[cover].items() if cover_at(*lonlat) != cover] == []


@pytest.mark.parametrize("name", FIRES)
def test_a_fire_starts_on_wildland_and_the_sea_about_it_is_water(name):
    study = bundled.preset(name)
    plane, cells = Plane(study.ignition.lon, study.ignition.lat), Cells(-20, -20, 0.25, 160, 160)
    assert cover_at(plane.lon, plane.lat) == Cover.WILDLAND
    land = plane.shape_to_miles(bundled.outlines().state).buffer(0.3)
    at_sea = ~shapely.contains_xy(land, *np.meshgrid(cells.x_mi, cells.y_mi))
    assert np.all(ground(study, plane, cells).cover[at_sea] == Cover.WATER)
    assert at_sea.any() == (name != "park")


@pytest.mark.parametrize("name", FIRES)
def test_no_fire_reaches_the_middle_of_a_city(name):
    study, places = bundled.preset(name), bundled.places()
    inputs = Inputs(study)
    site, reach = inputs.site, fire_reach(inputs)
    cities = reach.cells.at(site.plane.to_miles(places.lonlat[places.population >= 50_000]))
    assert cities.max() >= 0 and not np.isin(cities, reach.envelope.cells).any()


def test_nothing_bundled_claims_to_be_measured():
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


def test_nothing_is_named_after_a_place_that_no_longer_exists():
    names = [*bundled.places().name, *bundled.grid().buses.name]
    assert not [name for name in names if "historical" in name]
