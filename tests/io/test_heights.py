"""The unit and the no-data of heights, and the rasters that are not GeoTIFFs."""

import gzip

import numpy as np
import pyproj
import pytest
import rasterio
import rasterio.shutil
from rasterio.transform import Affine

from tests.io.samples import project, tiff, zipped
from wildfire.core.geo import Plane
from wildfire.inspection import inspect_file
from wildfire.io import uploaded
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.gis.raster import elevation_cells, open_terrain
from wildfire.landscape.ground import Cells
from wildfire.model.files import ReadOptions

LON, LAT = -121.5, 39.0
UTM, IN_FEET = "EPSG:32610", "EPSG:2226"
SLOPE = np.add.outer(np.arange(20), np.arange(20)).astype("int16") * 5  # from 0 to 190
PRJ = pyproj.CRS(UTM).to_wkt("WKT1_ESRI")


@pytest.fixture
def dem(write):
    def to_file(values, crs=UTM, change=None):
        x, y = project(LON, LAT, crs)
        path = write("ground.tif", tiff(values, crs, x - 3000, y + 3000, 300))
        if change:
            with rasterio.open(path, "r+") as dataset:
                change(dataset)
        return path

    return to_file


def heights_m(path, **options):
    """The least and the greatest, as `inspect` shows them. A study must have none beyond them."""
    options = ReadOptions(**options)
    low, high = inspect_file(path, options).figures["range"]
    with open_terrain("elevation", path, None, options) as layer:
        cells = elevation_cells(layer, Plane(LON, LAT), Cells(-2, -2, 0.05, 80, 80))
    assert (np.nanmin(cells), np.nanmax(cells)) == pytest.approx((low, high), abs=4)
    return low, high


def bordered(values, fill):
    return np.pad(values[2:-2, 2:-2], 2, constant_values=fill)


@pytest.mark.parametrize(
    ("crs", "change"),
    [
        (UTM, lambda dataset: dataset.set_band_unit(1, "US survey foot")),
        (UTM, lambda dataset: dataset.update_tags(VERTICAL_UNITS="feet")),
        (UTM, lambda dataset: dataset.set_band_description(1, "Elevation (ft)")),
        ("EPSG:2226+6360", None),
    ],
)
def test_feet_are_converted_wherever_the_file_says_so(home, dem, crs, change):
    assert heights_m(dem(SLOPE + 10_000, crs, change), height_unit="m") == pytest.approx(
        (3048, 3105.9), abs=0.1
    )


@pytest.mark.parametrize(("crs", "base"), [(IN_FEET, 1000), (UTM, 6000)])
def test_heights_that_may_be_in_feet_are_asked_about(home, dem, crs, base):
    path = dem(SLOPE + base, crs)
    with pytest.raises(Ambiguity, match="height_unit"):
        heights_m(path)
    assert heights_m(path, height_unit="ft")[0] == pytest.approx(base * 0.3048)


@pytest.mark.parametrize("fill", [0, -1, -999, -500, 32767, -88, 1, 3000])
def test_a_border_that_is_not_tagged_is_no_ground(home, dem, fill):
    assert heights_m(dem(bordered(SLOPE + 700, fill))) == (720, 870)


def test_a_file_whose_name_says_feet_is_asked_about(home, dem):
    path = dem(SLOPE + 700)
    with pytest.raises(Ambiguity, match="height_unit"):
        heights_m(path.rename(path.with_name("ground_ft.tif")))


def test_a_flat_valley_and_a_drawn_mesa_stay(home, dem):
    assert heights_m(dem(np.maximum(SLOPE, 60) + 700))[0] == 760
    assert heights_m(dem(bordered(np.full_like(SLOPE, 900), 300))) == (300, 900)


def test_a_mask_is_no_data(home, dem):
    def mask(dataset):
        with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True):
            dataset.write_mask(bordered(np.full((20, 20), 255, "uint8"), 0))

    assert heights_m(dem(SLOPE + 700, change=mask)) == (720, 870)


def test_a_shore_and_land_below_the_sea_stay(home, dem):
    assert heights_m(dem(np.maximum(4 * SLOPE - 200, 0)))[0] == 0
    assert inspect_file(dem(4 * SLOPE - 80), ReadOptions()).figures["range"][0] == -80


def test_a_border_that_runs_into_the_sea_is_warned_of(dem):
    found = inspect_file(dem(bordered(np.maximum(8 * SLOPE - 500, 0), 0)), ReadOptions())
    assert found.figures["range"][0] == 0
    assert any(note.startswith("Warning") for note in found.notes)


def ascii_grid():
    x, y = project(LON, LAT, UTM)
    head = f"NCOLS 20\nNROWS 20\nXLLCORNER {x - 3000}\nYLLCORNER {y - 3000}\nCELLSIZE 300\n"
    return head + "\n".join(" ".join(map(str, row)) for row in SLOPE + 400) + "\n"


def test_an_ascii_grid_takes_the_prj_that_comes_with_it(home, write):
    text = ascii_grid()
    with pytest.raises(Ambiguity, match=r"\.prj"):
        heights_m(write("alone.asc", text))
    assert heights_m(write("packed.asc.gz", gzip.compress(text.encode())), crs=UTM) == (400, 590)
    assert heights_m(write("both.zip", zipped({"g.asc": text, "g.prj": PRJ}))) == (400, 590)
    (path,) = uploaded.keep({"g.prj": PRJ.encode(), "G.asc": text.encode()})
    assert heights_m(path) == (400, 590)


def test_a_farsite_landscape_gives_fuel_and_heights_in_its_own_unit(home, tmp_path):
    fuel = np.where(np.arange(400).reshape(20, 20) < 100, 98, 4)
    bands = np.array([SLOPE + 1000, 0 * SLOPE, 0 * SLOPE, fuel, 0 * SLOPE], "int16")
    x, y = project(LON, LAT, UTM)
    shape = {"width": 20, "height": 20, "count": 5, "dtype": "int16", "crs": UTM}
    with rasterio.open("", "w+", "MEM", transform=Affine(90, 0, x, 0, -90, y), **shape) as stack:
        stack.write(bands)
        rasterio.shutil.copy(stack, tmp_path / "hill.lcp", driver="LCP", ELEVATION_UNIT="FEET")
    figures = inspect_file(tmp_path / "hill.lcp", ReadOptions()).figures
    assert (figures["fuel_kind"], figures["burnable_share"]) == ("fbfm13", 0.75)
    assert figures["heights_m"] == pytest.approx([304.8, 362.7], abs=0.1)
