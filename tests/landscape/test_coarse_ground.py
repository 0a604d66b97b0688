"""The bundled map stops fire only where it is sure, and a study's own map wherever it says so."""

import numpy as np
import pytest
import rasterio

from wildfire.california import bundled
from wildfire.core.geo import Plane
from wildfire.landscape import embers
from wildfire.landscape.ground import Cells, Cover
from wildfire.study.ground import ground

ABOUT = Cells(-2.125, -2.125, 0.25, 17, 17)

# Dry land, by the gazetteer or by the fires that have burnt there.
UNSURE = {
    "Carneros, among the vineyards": ((-122.38, 38.26), Cover.BARE),
    "the hills of Valencia": ((-118.61, 34.44), Cover.TOWN),
    "Carnelian Bay, on Tahoe's shore": ((-120.082, 39.227), Cover.WATER),
}
SURE = {
    "downtown Los Angeles": (-118.25, 34.05),
    "Pasadena's city hall": (-118.144, 34.148),
    "the middle of Chico": (-121.84, 39.73),
    "the middle of Lake Tahoe": (-120.04, 39.09),
    "a mile off Malibu": (-118.68, 34.015),
    "the middle of the Central Valley": (-120.1, 36.5),
}


def middle(lonlat, study=None):
    """The cover and the multiplier at a place."""
    found = ground(study or bundled.preset("eaton"), Plane(*lonlat), ABOUT)
    return found.cover[8, 8], embers.multipliers(found)[8, 8]


@pytest.mark.parametrize("place", UNSURE)
def test_a_fringe_slows_fire_but_carries_it(place):
    lonlat, mapped_as = UNSURE[place]
    cover, multiplier = middle(lonlat)
    assert cover == mapped_as and 0.5 < multiplier < 0.8


@pytest.mark.parametrize("place", SURE)
def test_fire_stops_where_the_map_is_sure(place):
    assert middle(SURE[place])[1] == 0


def test_a_fine_map_stops_fire_at_its_own_edge(tmp_path):
    (lon, lat), _ = UNSURE["Carneros, among the vineyards"]
    models = np.full((100, 100), 102, dtype=np.uint8)
    models[:, 49:] = 93  # grass, with farmland from 100 yards west of the middle
    transform = rasterio.Affine(0.001, 0, lon - 0.05, 0, -0.001, lat + 0.05)
    path = tmp_path / "fuel.tif"
    with rasterio.open(path, "w", "GTiff", 100, 100, 1, "EPSG:4326", transform, "uint8") as raster:
        raster.write(models, 1)
    study = bundled.preset("eaton").changed(files={"fuel": path}, read={"fuel_kind": "fbfm40"})
    assert middle((lon - 0.005, lat), study)[1] > 0.8
    assert middle((lon + 0.005, lat), study) == (Cover.BARE, 0)
