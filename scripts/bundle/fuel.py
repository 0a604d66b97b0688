"""A statewide stand-in for a day of WFPI, in WFPI's grid and encoding. None of it is measured."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyproj
import rasterio
import shapely
from rasterio.features import geometry_mask
from scipy import ndimage, stats

from scripts.bundle.geography import Land
from wildfire.core.values import Bools, Floats

_CRS = "+proj=laea +lat_0=45 +lon_0=-100 +R=6370997 +units=m"
_CELL_M, _MARGIN_CELLS = 1000, 80
_MAX_INDEX, _OUTSIDE_US, _BARREN, _WATER, _NO_DATA = 247, 249, 252, 254, 255

_BUILT_UP_PER_KM2 = 2300.0  # people; denser land does not carry a wildland fire
_TOWN_CENTRE_PER_KM2 = 3500.0
_LARGEST_TOWN = 250_000  # a larger city's sprawl is placed by its districts and its load
_PEOPLE_PER_MW, _SUBSTATION_REACH_KM = 780.0, 2.0

_PROJECT = pyproj.Proj(_CRS)


@dataclass(frozen=True)
class _Cells:
    """A north-up window of 1 km cells."""

    transform: rasterio.Affine
    shape: tuple[int, int]

    @classmethod
    def around(cls, outline: shapely.Geometry) -> "_Cells":
        west, south, east, north = (round(m / _CELL_M) for m in _projected(outline).bounds)
        left, top = (west - _MARGIN_CELLS) * _CELL_M, (north + _MARGIN_CELLS) * _CELL_M
        shape = (north - south + 2 * _MARGIN_CELLS, east - west + 2 * _MARGIN_CELLS)
        return cls(rasterio.Affine(_CELL_M, 0, left, 0, -_CELL_M, top), shape)

    def inside(self, outline: shapely.Geometry, touching: bool = False) -> Bools:
        shapes = [_projected(outline)]
        return geometry_mask(shapes, self.shape, self.transform, touching, invert=True)

    def spread(self, points: pd.DataFrame, amount: pd.Series, reach_km: float) -> Floats:
        """Amounts at points, as a smooth amount per km²."""
        x, y = _PROJECT(points.lon.to_numpy(), points.lat.to_numpy())
        total = np.zeros(self.shape)
        np.add.at(total, rasterio.transform.rowcol(self.transform, x, y), amount.to_numpy())
        return ndimage.gaussian_filter(total, reach_km)

    def noise(self, seed: int, *scales_km: float) -> Floats:
        """A smooth standard normal field with detail at each scale."""
        random = np.random.RandomState(seed)  # the legacy stream is the same in every NumPy
        layers = [ndimage.gaussian_filter(random.normal(size=self.shape), s) for s in scales_km]
        return sum(layer / layer.std() for layer in layers) / np.sqrt(len(layers))


def write(land: Land, places: pd.DataFrame, buses: pd.DataFrame, path: Path) -> None:
    landscape = tomllib.loads(Path(__file__).with_name("landscape.toml").read_text("utf-8"))
    cells = _Cells.around(land.state)
    index, code = _wildland(cells, landscape)

    built = _people_per_km2(cells, places, buses) / _BUILT_UP_PER_KM2
    built *= np.exp(0.2 * cells.noise(5, 1.2))
    index *= 1 - 0.75 * np.clip(built, 0, 1)
    code[built >= 1] = _BARREN

    states = shapely.union_all([land.state, *land.nearby_states.values()])
    code[~cells.inside(states, touching=True)] = _WATER
    code[cells.inside(shapely.union_all([_lake(*lake) for lake in landscape["lakes"]]))] = _WATER
    code[cells.inside(land.mexico)] = _OUTSIDE_US
    _save(np.where(code > 0, code, np.clip(index.round(), 1, _MAX_INDEX)), cells, path)


def _wildland(cells: _Cells, landscape: dict[str, Any]) -> tuple[Floats, np.ndarray]:
    """Each zone's index and patches, with wandering edges and the grain of ridges and canyons."""
    index = np.full(cells.shape, float(landscape["index"]))
    code = np.zeros(cells.shape, dtype=np.uint8)
    patches = stats.norm.cdf(cells.noise(1, 1.5, 4, 10))
    for zone in landscape["zone"]:
        inside = cells.inside(shapely.Polygon(zone["outline"]).segmentize(0.2))
        index[inside] = zone["index"]
        code[inside] = np.where(patches[inside] < zone.get("share", 0), zone.get("code", 0), 0)

    wander_km = 2.2 * np.array([cells.noise(seed, 2, 6, 14) for seed in (2, 3)])
    source = np.indices(cells.shape) + wander_km
    index, code = (
        ndimage.map_coordinates(layer, source, order=0, mode="nearest") for layer in (index, code)
    )
    return ndimage.gaussian_filter(index, 1.5) * (1 + 0.14 * cells.noise(4, 0.9, 2.5, 7)), code


def _people_per_km2(cells: _Cells, places: pd.DataFrame, buses: pd.DataFrame) -> Floats:
    """The mean of two guesses: from the size of towns, and from the load at substations."""
    people = places.population.clip(upper=_LARGEST_TOWN)
    reach_km = np.sqrt(people / (2 * np.pi * _TOWN_CENTRE_PER_KM2)).clip(lower=1).round(1)
    from_towns = sum(
        cells.spread(towns, people[towns.index], reach) for reach, towns in places.groupby(reach_km)
    )
    from_load = cells.spread(buses, buses.load_mw * _PEOPLE_PER_MW, _SUBSTATION_REACH_KM)
    return (from_towns + from_load) / 2


def _lake(
    lon: float, lat: float, half_width_km: float, half_length_km: float, bearing_deg: float
) -> shapely.Polygon:
    turn = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    km = half_width_km * np.cos(turn) + 1j * half_length_km * np.sin(turn)
    km *= np.exp(-1j * np.radians(bearing_deg))
    east, north = km.real / (111.3 * np.cos(np.radians(lat))), km.imag / 111.0
    return shapely.Polygon(np.column_stack([lon + east, lat + north]))


def _projected(outline: shapely.Geometry) -> shapely.Geometry:
    return shapely.transform(outline, _PROJECT, interleaved=False)


def _save(values: np.ndarray, cells: _Cells, path: Path) -> None:
    height, width = cells.shape
    layout = {"crs": _CRS, "transform": cells.transform, "dtype": "uint8", "nodata": _NO_DATA}
    packing = {"compress": "deflate", "predictor": 2, "tiled": True}
    with rasterio.open(path, "w", "GTiff", width, height, 1, **layout, **packing) as raster:
        raster.write(values.astype(np.uint8), 1)
        raster.update_tags(TIFFTAG_IMAGEDESCRIPTION="A modelled fuel stand-in. Not WFPI data.")
