import tracemalloc

import numpy as np
import pytest

from tests.io.samples import project, tiff, wfpi_tiff, zipped
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.gis.raster import read_fuel
from wildfire.model.study import ReadOptions

PLANE, BOX = Plane(-118.14, 34.14), (-10, -10, 10, 10)


@pytest.fixture
def read(write):
    def fuel(content, box=BOX, plane=PLANE, **options):
        return read_fuel(write("fuel.tif", content), plane, box, ReadOptions(**options))

    return fuel


def about_the_plane(values, crs="EPSG:3310", cell=(1000, 1000), stated=True, **options):
    x, y = project(PLANE.lon, PLANE.lat, crs)
    west, north = x - cell[0] * values.shape[1] / 2, y + cell[1] * values.shape[0] / 2
    return tiff(values, crs if stated else None, west, north, cell, **options)


def at(fuel, x_mi, y_mi):
    return fuel.index[np.abs(fuel.y_mi - y_mi).argmin(), np.abs(fuel.x_mi - x_mi).argmin()]


def test_nationwide_zip_is_read_by_window(read):
    content = zipped({"day/wfpi.tiff": wfpi_tiff(), "day/wfpi.tiff.xml": "<metadata/>"})
    read(content)  # so that imports are not counted
    tracemalloc.start()
    fuel = read(content)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 2890 * 4588 / 4
    assert np.diff(fuel.x_mi) == pytest.approx(0.621371)
    assert (at(fuel, 0, 0), at(fuel, 8, 8)) == (0, 80)
    assert (~fuel.burnable).sum() == pytest.approx(11 * 11, rel=0.1)


@pytest.mark.parametrize(
    ("dtype", "crs", "cell"),
    [
        ("uint8", "EPSG:3310", (1000, 1000)),
        ("int16", "EPSG:26911", (250, 700)),
        ("float32", "EPSG:4326", (0.01, 0.004)),
        ("float64", "EPSG:3857", (2000, 500)),
        ("uint32", "EPSG:2229", (3000, 3000)),
    ],
)
def test_any_type_system_and_cell_shape(read, dtype, crs, cell):
    quadrants = np.kron([[10, 20], [30, 40]], np.ones((80, 80))).astype(dtype)
    fuel = read(about_the_plane(quadrants, crs, cell))
    assert [at(fuel, x, y) for y in (5, -5) for x in (-5, 5)] == [10, 20, 30, 40]


@pytest.mark.parametrize(
    ("value", "index"),
    [(247, 247), (250, 0), (254, 0), *((code, np.nan) for code in (248, 249, 255, -9999, 32767))],
)
def test_codes_are_never_index_values(read, value, index):
    values = np.full((60, 60), 50, dtype="int16")
    values[:, 30:] = value
    fuel = read(about_the_plane(values))
    assert at(fuel, 5, 0) == pytest.approx(index, nan_ok=True)
    assert fuel.burnable[:, -1].any() == (value == 247)
    assert ("no data for 50%" in " ".join(fuel.notes)) == np.isnan(index)


def test_fine_cells_are_averaged_with_water_as_zero(read):
    values = np.tile(np.array([100, 254], dtype="uint8"), (200, 100))
    fuel = read(about_the_plane(values, cell=(250, 250)))
    assert fuel.index.mean() == pytest.approx(50, abs=2)
    assert fuel.index.max() <= 100


def test_a_large_area_gets_coarser_cells(read):
    fuel = read(wfpi_tiff(), box=(-200, -100, 200, 100))
    assert fuel.index.shape == (100, 200)


def test_a_raster_that_misses_the_area_says_where_both_are(read):
    content = about_the_plane(np.full((60, 60), 50, dtype="uint8"))
    with pytest.raises(InputError, match=r"study's area, latitude 39\.\d+ .* covers latitude 33\."):
        read(content, plane=Plane(-121.8, 39.8))


def test_a_raster_with_no_system_asks_for_one(read):
    content = about_the_plane(np.full((60, 60), 50, dtype="uint8"), stated=False)
    with pytest.raises(Ambiguity, match="EPSG:3310"):
        read(content)
    assert at(read(content, crs="EPSG:3310"), 0, 0) == 50


def test_elevations_and_damaged_files_are_refused(read):
    with pytest.raises(InputError, match="values reach 1800"):
        read(about_the_plane(np.full((60, 60), 1800, dtype="int16")))
    noise = np.random.default_rng(0).integers(0, 200, (60, 60), dtype="uint8")
    with pytest.raises(InputError, match="damaged"):
        read(about_the_plane(noise)[:1500])
