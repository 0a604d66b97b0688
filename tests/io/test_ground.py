"""From a study's rasters to what both fire models spread over."""

import numpy as np
import pytest

from tests.io.samples import project, tiff
from wildfire.core.errors import InputError
from wildfire.core.geo import METRES_PER_MILE, Plane
from wildfire.io.store.study_file import load_study
from wildfire.landscape.fuel import FBFM40, FuelClass
from wildfire.landscape.ground import Cells, Cover
from wildfire.model.study import Study
from wildfire.paper import scenario
from wildfire.report.fuel_image import fuel_image, fuel_legend
from wildfire.study import ground as study_fuel
from wildfire.study.ground import ground

HILLS, PORTUGAL = Plane(-119.7, 34.6), Plane(-8.0, 40.0)
CELLS = Cells(-8, -8, 0.25, 64, 64)


@pytest.fixture
def study(write):
    """Rasters 6 miles wide about the plane's centre, each from a row of values, west to east."""

    def with_rasters(plane=HILLS, dtype="int16", fuel_kind="fbfm40", **rows):
        cell_m, files = 6 * METRES_PER_MILE / 120, {}
        for kind, row in rows.items():
            values = np.tile(np.repeat(row, 120 // len(row)), (120, 1)).astype(dtype)
            crs = plane.proj_string.replace("units=mi", "units=m")
            content = tiff(values, crs, -60 * cell_m, 60 * cell_m, cell_m, nodata=255)
            files[kind] = write(f"{kind}.tif", content)
        place = {"lon": plane.lon, "lat": plane.lat}
        read = {"fuel_kind": fuel_kind}
        return Study(start="2025-08-01T12:00Z", ignition=place, files=files, read=read)

    return with_rasters


def across(values, count):
    """At the middle of each of `count` strips of a raster."""
    x_mi = (np.arange(count) + 0.5) * 6 / count - 3
    return values.flat[CELLS.at(np.column_stack([x_mi, np.zeros(count)]))].tolist()


def test_fuel_models_run_at_their_rothermel_rates():
    published_mph = {145: 2.54, 102: 2.19, 122: 1.30, 165: 0.36, 188: 0.25}
    assert {code: FBFM40[code][1] * 2.54 for code in published_mph} == pytest.approx(
        published_mph, abs=0.006
    )


def test_both_models_read_fuel_models_alike_and_with_no_wind_taken_out(study):
    fire = study(fuel=[145, 122, 98, 91, 93, 99])
    found = ground(fire, HILLS, CELLS)
    assert across(found.multiplier, 6) == pytest.approx([1, 0.511, 0, 0, 0, 0], abs=1e-3)
    assert across(found.cover, 6) == [0, 0, Cover.WATER, Cover.TOWN, Cover.BARE, Cover.BARE]
    for codes, multiplier in (([122], 0.511), ([98], 0.01)):
        fire = study(fuel=codes)
        fuel = study_fuel.fuel(fire, HILLS, (-2, -2, 2, 2))
        (region,) = scenario.fit_regions(fuel, (-2, -2, 2, 2), 40).regions
        assert region.multiplier == pytest.approx(multiplier, abs=1e-3)


def test_fire_crowns_under_canopy_and_in_timber_of_unknown_canopy(study):
    fuel = [188, 188, 188, 141, 145, 98]
    given = ground(study(fuel=fuel, canopy=[25, 35, 255, 35, 35, 35]), HILLS, CELLS)
    assert across(given.multiplier, 6) == pytest.approx([0.1, 0.75, 0.75, 0.75, 1, 0], abs=0.005)
    assumed = ground(study(fuel=fuel), HILLS, CELLS)
    assert across(assumed.multiplier, 6) == pytest.approx([0.75] * 3 + [0.195, 1, 0], abs=0.005)
    assert any("crown fire" in note for note in assumed.notes)


@pytest.mark.parametrize(("plane", "words"), [(HILLS, "bundled fuel"), (PORTUGAL, "full rate")])
def test_unknown_ground_is_never_safe(study, plane, words):
    fire = study(plane, "uint8", "wfpi", fuel=[254, 255])
    found, fuel = ground(fire, plane, CELLS), study_fuel.fuel(fire, plane, CELLS.box)
    bundled = ground(study(plane), plane, CELLS)
    known = (CELLS.x_mi > -3) & (CELLS.x_mi < 0) & (np.abs(CELLS.y_mi) < 3)[:, None]
    assert np.all(found.multiplier[known] == 0)
    np.testing.assert_array_equal(found.multiplier[~known], bundled.multiplier[~known])
    assert found.multiplier[CELLS.y_mi < 3][:, CELLS.x_mi > 0][12:].min() >= 0.75
    assert fuel.index[len(fuel.y_mi) // 2, fuel.x_mi > 1].min() >= 75
    assert all(words in " ".join(notes) for notes in (found.notes, fuel.notes))


def test_a_raster_may_miss_any_ground_but_that_about_the_ignition(study):
    fire, box = study(fuel=[98]), (4, -2, 8, 2)
    assert study_fuel.fuel(fire, HILLS, box).index.min() >= 75
    lon, lat = HILLS.to_lonlat([6, 0]).tolist()
    with pytest.raises(InputError, match="no data in the study's area"):
        study_fuel.fuel(fire.changed(ignition={"lon": lon, "lat": lat}), HILLS, box)


def test_a_cell_does_not_depend_on_its_window(study):
    random = np.random.default_rng(1)
    fire = study(fuel=random.choice(list(FBFM40), 120), elevation=random.integers(300, 900, 120))
    whole = ground(fire, HILLS, Cells(-20, -20, 0.25, 160, 160))
    for row, column in random.integers(55, 90, (4, 2)):
        part = ground(fire, HILLS, Cells(column / 4 - 20, row / 4 - 20, 0.25, 21, 30))
        for name in ("multiplier", "cover", "elevation_m"):
            expected = getattr(whole, name)[row : row + 21, column : column + 30]
            np.testing.assert_array_equal(getattr(part, name), expected)


def test_cells_far_from_the_centre_lie_where_a_projection_puts_them(write, study):
    x, y = project(*HILLS.to_lonlat([150, 200]), "EPSG:5070")
    heights = np.tile(np.arange(300.0, 700), (400, 1))  # 1 m higher in each 30 m cell eastward
    path = write("dem.tif", tiff(heights, "EPSG:5070", x - 6000, y + 6000, 30))
    cells = Cells(149, 199, 0.02, 100, 100)
    found = ground(study().changed(files={"elevation": path}), HILLS, cells)
    east_m, _ = project(*HILLS.to_lonlat(cells.centres(np.arange(10_000))).T, "EPSG:5070")
    assert np.abs(found.elevation_m.ravel() - (499.5 + (east_m - x) / 30)).max() < 0.7


def test_the_picture_has_a_colour_a_class_and_is_lit_from_the_north_west(study):
    ridge = 900 - 8 * np.abs(np.arange(120) - 59.5)
    found = ground(study(fuel=[145], elevation=ridge), HILLS, CELLS)
    west, east = across(fuel_image(found)[::-1, :, 0], 2)
    flat = ground(study(fuel=[145, 98]), HILLS, CELLS)
    legend = dict(fuel_legend(flat))
    assert west > legend["Shrub"][0] > east
    assert across(fuel_image(flat)[::-1, :, 2], 2) == [legend["Shrub"][2], legend["Water"][2]]
    assert across(flat.fuel_class, 2) == [FuelClass.SHRUB, FuelClass.WATER]


def test_one_landscape_file_gives_fuel_canopy_and_terrain(shared, study):
    otay = Plane(-116.85, 32.7)
    fire = study(otay).changed(files={"fuel": shared / "data/landfire/otay_landscape.tif"})
    found = ground(fire, otay, Cells(-3, -3, 0.25, 24, 24))
    assert found.notes == () and 50 < found.elevation_m.min() < found.elevation_m.max() < 1200


@pytest.mark.parametrize(("name", "burns"), [("fbfm13_chaparral", True), ("fbfm40_water", False)])
def test_chaparral_burns_and_water_does_not(shared, name, burns):
    regions = scenario.prepare(load_study(shared / f"faults/fuel/{name}.toml")).fit.regions
    multiplier = np.median([region.multiplier for region in regions])
    assert multiplier > 0.9 if burns else multiplier < 0.1
