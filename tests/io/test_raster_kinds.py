"""A raster's kind is known from its values, whatever it is called."""

import shutil

import numpy as np
import pytest
import rasterio

from tests.io.samples import tiff
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.inspection.rasters import of_raster
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.gis.raster import read_fuel
from wildfire.model.study import ReadOptions

RANDOM = np.random.default_rng(0)
RAMP = np.tile(np.linspace(12, 161, 60), (60, 1))


def of(values, dtype):
    return RANDOM.choice(values, (60, 60)).astype(dtype)


@pytest.fixture
def raster(write):
    def path(values, name="layer.tif", cell=0.01):
        return write(name, tiff(values, "EPSG:4326", -118 - 30 * cell, 34 + 30 * cell, cell))

    return path


def as_fuel(path, **options):
    return read_fuel(path, Plane(-118, 34), (-5, -5, 5, 5), ReadOptions(**options))


def kind_of(path, **options):
    found = of_raster(path, ReadOptions(**options))
    return found.figures.get("fuel_kind", found.kind)


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (of([2, 4, 91, 98], "int16"), "fbfm13"),
        (of([0, 1, 8, 10, 93], "uint8"), "fbfm13"),
        (of([91, 102, 145, -9999], "int16"), "fbfm40"),
        (of([102, 145, 165, 188], "float32"), "fbfm40"),
        (of(range(140), "uint8"), "wfpi"),
        (of(range(90, 110), "uint8"), "wfpi"),
        (of([4, 5, 251], "uint8"), "wfpi"),
        (of([*range(140), 254], "float32"), "wfpi"),
        *((of([value], "uint8"), "wfpi") for value in (0, 1, 5, 85, 98, 102, 120, 254)),
        (of([0, 15, 45, 85], "int16"), "canopy"),
        ((RAMP * 9).astype("int16"), "elevation"),
    ],
)
def test_the_kind_shows_in_the_values(raster, values, kind):
    assert kind_of(raster(values)) == kind


@pytest.mark.parametrize(
    ("values", "name", "holds"),
    [
        (of([0.03], "float32"), "fuel.tif", "probabilities"),
        (of([0, 15, 45, 85], "uint8"), "fuel.tif", "canopy cover"),
        (of(range(360), "int16"), "layer.tif", "aspect"),
        (of(range(60), "uint8"), "LF2020_SlpD_220.tif", "slope"),
        (RAMP.astype("float32"), "low_dem.tif", "elevation"),
    ],
)
@pytest.mark.parametrize("fuel_kind", [None, "wfpi", "fbfm40"])
def test_other_layers_are_never_fuel(raster, values, name, holds, fuel_kind):
    with pytest.raises(InputError, match=f"holds {holds}.*not fuel"):
        as_fuel(raster(values, name), fuel_kind=fuel_kind)


@pytest.mark.parametrize(
    ("values", "cell", "answer", "index"),
    [
        (of([145], "int16"), 0.01, "fbfm40", 100),
        (of([145], "int16"), 0.01, "wfpi", 145),
        (of([1, 2, 3, 4], "uint8"), 0.01, "fbfm13", None),
        (RAMP.astype("float32"), 0.01, "wfpi", None),
        (of(range(60), "uint8"), 0.0003, "wfpi", None),  # as fine as terrain, and as rough
    ],
)
def test_an_unclear_raster_is_asked_about(raster, values, cell, answer, index):
    path = raster(values, cell=cell)
    with pytest.raises(Ambiguity, match="fuel_kind"):
        as_fuel(path)
    assert kind_of(path, fuel_kind=answer) == answer
    assert index is None or as_fuel(path, fuel_kind=answer).index == pytest.approx(index)


def test_even_bytes_that_could_be_a_fuel_model_say_so(raster):
    assert 'fuel_kind = "fbfm13"' in as_fuel(raster(of([4], "uint8"))).notes[0]


def test_an_answer_that_the_values_rule_out_is_not_taken(raster):
    with pytest.raises(Ambiguity, match="120 is not among Anderson"):
        as_fuel(raster(of([120], "uint8")), fuel_kind="fbfm13")


def test_a_place_in_the_name_does_not_hide_fuel(raster):
    assert kind_of(raster(of([2, 4, 91, 98], "int16"), "east_slope.tif")) == "fbfm13"


def test_a_role_settles_low_terrain_but_refuses_fuel(raster):
    low = of_raster(raster(RAMP.astype("float32")), ReadOptions(), "elevation")
    assert (low.kind, low.figures["range"]) == ("elevation", [12, 161])
    hill = of_raster(raster(RAMP * 9, "slope.tif"), ReadOptions(), "elevation")
    assert hill.kind == "elevation" and "though named for slope" in hill.notes[0]
    with pytest.raises(InputError, match=r"files\.canopy"):
        of_raster(raster(of([91, 102, 145], "int16")), ReadOptions(), "canopy")


@pytest.mark.parametrize(
    ("name", "kind", "burnable_share"),
    [
        ("wfpi/emodis-wfpi-forecast-1_data_20220314_20220314.tiff", "wfpi", 0.98),
        ("wfpi/emodis-wfpi-forecast-7_data_20220320_20220320.tiff", "wfpi", 0.98),
        ("landfire/tubbs_fbfm40.tif", "fbfm40", 0.74),
        ("landfire/santa_ana_fbfm40.tif", "fbfm40", 0.67),
        ("landfire/otay_landscape.tif", "fbfm40", 0.57),
        ("replies/lfps_output.zip", "fbfm13", 0.96),
        *((f"landfire/{place}_cc.tif", "canopy", None) for place in ("tubbs", "santa_ana")),
        *((f"landfire/{place}_dem.tif", "elevation", None) for place in ("tubbs", "santa_ana")),
    ],
)
def test_real_files_under_another_name(shared, tmp_path, name, kind, burnable_share):
    path = shutil.copyfile(shared / "data" / name, tmp_path / "layer")
    assert kind_of(path) == kind
    share = of_raster(path, ReadOptions()).figures.get("burnable_share")
    assert share == pytest.approx(burnable_share, abs=0.01)


def test_a_real_landscape_with_its_names_lost(shared, tmp_path):
    with rasterio.open(shared / "data/landfire/otay_landscape.tif") as source:
        bands, profile = source.read(), source.profile

    def saved(values):
        with rasterio.open(tmp_path / "x.tif", "w", **{**profile, "count": len(values)}) as file:
            file.write(values)
        return tmp_path / "x.tif"

    assert of_raster(saved(bands), ReadOptions()).figures["layers"] == [
        "fuel",
        "canopy",
        "elevation",
    ]
    for band in (0, 1, 2, 4, 5, 6, 7):
        with pytest.raises(InputError):
            of_raster(saved(bands[[band]]), ReadOptions(), "fuel")
