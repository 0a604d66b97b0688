"""Fuel, canopy and elevation rasters, summed up on square cells of a plane."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

import numpy as np

from wildfire.core.cache import cached, file_key
from wildfire.core.errors import InputError
from wildfire.core.geo import METRES_PER_MILE, Box, Plane
from wildfire.core.values import Floats
from wildfire.io.gis import heights, raster_kinds
from wildfire.io.gis.geotiff import Raster, open_raster
from wildfire.io.gis.raster_kinds import MODELS, NO_DATA_BEYOND, Band
from wildfire.io.text import describe_box
from wildfire.landscape import fuel
from wildfire.landscape.fuel import Codes, FuelClass
from wildfire.landscape.fuel_map import FULL_INDEX, FuelMap
from wildfire.landscape.ground import Cells
from wildfire.model.study import ReadOptions

_CELL_MILES = 1000 / METRES_PER_MILE
_MOST_CELLS_A_SIDE = 200
_MOST_SAMPLES_A_SIDE = 4
_SAMPLES_AT_ONCE = 2**20
_WILDLAND_SHARE = 0.25  # of a cell; fire finds its way through this much fuel
_FAST_POWER = 3  # fire crosses a cell by its faster patches, which a plain mean would dilute
_COVER_BY_CLASS = (0, 10, 35, 65, 90)  # the middle, in percent, of each of FARSITE's classes
_FRINGES_UNBURNT = {code: (kind, 0.0) for code, (kind, _) in fuel.LAND_COVER_FRINGES.items()}
_LEGENDS = MODELS | {
    "land cover": fuel.LAND_COVER | _FRINGES_UNBURNT,
    "land cover with fringes": fuel.LAND_COVER | fuel.LAND_COVER_FRINGES,
    "wfpi": fuel.WFPI_UNBURNABLE,
}


@dataclass(frozen=True, eq=False)
class Layer:
    """One band of an open raster."""

    raster: Raster
    band: Band

    def sample(self, plane: Plane, x_mi: Floats, y_mi: Floats) -> Floats:
        return self._meant(self.raster.sample(self.band.number, plane, x_mi, y_mi))

    def survey(self) -> Floats:
        return self._meant(self.raster.survey(self.band.number))

    def _meant(self, values: Floats) -> Floats:
        """NaN for no data, heights in metres, and canopy cover in percent."""
        if self.band.kind == "elevation":
            return heights.in_metres(values, self.band)
        values[np.abs(values) >= NO_DATA_BEYOND] = np.nan
        if self.raster.dataset.tags(self.band.number).get("CANOPY_COV_UNIT") == "0":
            return np.interp(values, range(len(_COVER_BY_CLASS)), _COVER_BY_CLASS)
        return values


@dataclass(frozen=True, eq=False)
class FuelCells:
    """Every array has the shape of the cells, and is 0 where the class is UNKNOWN."""

    classes: Codes
    multiplier: Floats  # across the part that burns; for WFPI, its index / FULL_INDEX
    mean_multiplier: Floats  # over all of the cell, with 0 for what cannot burn
    assumed_canopy: bool  # whether some timber was given a canopy for want of data


def bands_in(path: Path, options: ReadOptions) -> tuple[Band, ...]:
    def read() -> tuple[Band, ...]:
        with open_raster(path, options) as raster:
            return raster_kinds.bands_of(raster, options)

    return cached("bands", [file_key(path), options.crs, options.fuel_kind], read)


@contextmanager
def open_fuel(path: Path, options: ReadOptions) -> Iterator[Layer]:
    bands = bands_in(path, options)
    with open_raster(path, options) as raster:
        yield Layer(raster, raster_kinds.fuel_band(raster, bands))


@contextmanager
def open_land_cover(path: Path, fringes: bool = False) -> Iterator[Layer]:
    """A raster of IGBP classes, as the bundled one is. With `fringes`, its doubtful cells burn."""
    kind = "land cover with fringes" if fringes else "land cover"
    with open_raster(path, ReadOptions()) as raster:
        yield Layer(raster, Band(1, kind, "it is bundled"))


@contextmanager
def open_terrain(
    kind: str, path: Path | None, landscape: Path | None, options: ReadOptions
) -> Iterator[Layer | None]:
    """The "canopy" or "elevation" from its own file, or else from the fuel's, if that has one."""
    if path:
        bands = bands_in(path, options.changed(fuel_kind=None))
        with open_raster(path, options) as raster:
            yield _terrain(path, raster, raster_kinds.terrain_band(raster, bands, kind), options)
    elif landscape and (found := [b for b in bands_in(landscape, options) if b.kind == kind]):
        with open_raster(landscape, options) as raster:
            yield _terrain(landscape, raster, found[0], options)
    else:
        yield None


def _terrain(path: Path, raster: Raster, band: Band, options: ReadOptions) -> Layer:
    if band.kind != "elevation":
        return Layer(raster, band)
    key = [file_key(path), band, options.crs, options.height_unit]
    return Layer(raster, cached("heights", key, lambda: heights.measured(raster, band, options)))


def decoded(values: Floats, kind: str) -> tuple[Codes, Floats]:
    classes, multiplier = fuel.decoded(values, _LEGENDS[kind])
    if kind == "wfpi":
        indexed = (values >= 0) & (values <= fuel.LARGEST_INDEX)
        classes[indexed], multiplier[indexed] = FuelClass.INDEXED, values[indexed] / FULL_INDEX
    return classes, multiplier


def fuel_cells(
    layer: Layer, canopy: Layer | None, plane: Plane, cells: Cells, samples: int | None = None
) -> FuelCells:
    """Each cell from up to 4 × 4 points in it, where the raster is that much finer."""
    classes = np.zeros(cells.shape, np.uint8)
    multiplier, mean = np.zeros(cells.shape), np.zeros(cells.shape)
    assumed_canopy = False
    samples = samples or _samples(layer, cells)
    for where, x_mi, y_mi in _strips(layer, plane, cells, samples):
        point_classes, rate = decoded(layer.sample(plane, x_mi, y_mi), layer.band.kind)
        # WFPI rates the trees too, and the day's moisture with them.
        is_index = layer.band.kind == "wfpi"
        percent = _percent(canopy, plane, x_mi, y_mi) if canopy and not is_index else None
        timber = point_classes == FuelClass.TIMBER
        assumed_canopy |= bool((timber if percent is None else timber & np.isnan(percent)).any())
        rate = fuel.with_crown_fire(rate, point_classes, percent)
        summed = _summed(point_classes, rate, samples)
        classes[where], multiplier[where], mean[where] = summed
    return FuelCells(classes, multiplier, mean, assumed_canopy)


def elevation_cells(layer: Layer, plane: Plane, cells: Cells) -> Floats:
    """The mean height of each cell in metres; NaN where it is unknown."""
    elevation_m = np.full(cells.shape, np.nan)
    samples = min(2, _samples(layer, cells))
    for where, x_mi, y_mi in _strips(layer, plane, cells, samples):
        values = layer.sample(plane, x_mi, y_mi)
        known = _totals(np.isfinite(values).astype(np.uint8), samples)
        total = _totals(np.nan_to_num(values), samples)
        elevation_m[where] = np.where(known > 0, total / np.maximum(known, 1), np.nan)
    return elevation_m


def _percent(canopy: Layer, plane: Plane, x_mi: Floats, y_mi: Floats) -> Floats:
    values = canopy.sample(plane, x_mi, y_mi)
    values = np.where((values > 0) & (values < 1), values * 100, values)  # given as a fraction
    if canopy.raster.dataset.dtypes[canopy.band.number - 1].startswith("float"):
        values[values == 1] = 100  # either 1% or all of it; the first would be falsely safe
    return np.where((values >= 0) & (values <= 100), values, np.nan)


def _samples(layer: Layer, cells: Cells) -> int:
    finer = cells.size_miles * METRES_PER_MILE / max(1.0, min(layer.raster.cell_m))
    return int(np.clip(round(finer), 1, _MOST_SAMPLES_A_SIDE))


def _strips(
    layer: Layer, plane: Plane, cells: Cells, samples: int
) -> Iterator[tuple[tuple[slice, slice], Floats, Floats]]:
    """The cells near the raster, some rows at a time, with the points to sample in them."""
    nudges = cells.size_miles * ((np.arange(samples) + 0.5) / samples - 0.5)
    x_mi, y_mi = ((centres[:, None] + nudges).ravel() for centres in (cells.x_mi, cells.y_mi))
    if not (overlap := layer.raster.overlap(plane, x_mi, y_mi)):
        return
    (first, last), (left, right) = ((s.start // samples, -(-s.stop // samples)) for s in overlap)
    height = max(1, _SAMPLES_AT_ONCE // ((right - left) * samples**2))
    for low in range(first, last, height):
        high = min(low + height, last)
        where = slice(low, high), slice(left, right)
        yield where, x_mi[left * samples : right * samples], y_mi[low * samples : high * samples]


def _totals(points: np.ndarray, samples: int) -> np.ndarray:
    rows = reduce(np.add, (points[step::samples] for step in range(samples)))
    return reduce(np.add, (rows[:, step::samples] for step in range(samples)))


def _summed(classes: Codes, rate: Floats, samples: int) -> tuple[Codes, Floats, Floats]:
    """Each cell's class, multiplier and mean multiplier, from the points in it."""
    if samples == 1:
        return classes, rate, rate
    counts = np.array([_totals((classes == c).astype(np.uint8), samples) for c in FuelClass])
    counts[FuelClass.UNKNOWN] = 0
    known, burning = counts.sum(axis=0), counts[: FuelClass.TOWN].sum(axis=0)
    is_wild = burning >= _WILDLAND_SHARE * known
    wild, other = counts[: FuelClass.TOWN].argmax(axis=0), counts[FuelClass.TOWN :].argmax(axis=0)
    chosen = np.where(is_wild, wild, other + FuelClass.TOWN).astype(np.uint8)
    fastest = (_totals(rate**_FAST_POWER, samples) / np.maximum(burning, 1)) ** (1 / _FAST_POWER)
    return chosen, fastest, _totals(rate, samples) / np.maximum(known, 1)


def read_fuel(
    path: Path,
    plane: Plane,
    box_miles: Box,
    options: ReadOptions,
    canopy: Path | None = None,
    may_miss: bool = False,
) -> FuelMap:
    """Square cells of about 1 km over the box. Each is the mean of the finer cells within it."""
    cells = cells_over(box_miles)
    with ExitStack() as stack:
        layer = stack.enter_context(open_fuel(path, options))
        crowns = stack.enter_context(open_terrain("canopy", canopy, path, options))
        found = fuel_cells(layer, crowns, plane, cells)
        if not (may_miss or found.classes.any()):
            raise _misses(layer.raster, plane, box_miles)
        notes = notes_on(layer, crowns, found)
    if (unknown_share := (found.classes == FuelClass.UNKNOWN).mean()) >= 0.01:
        notes += (f"The fuel raster has no data for {unknown_share:.0%} of the study's area.",)
    return fuel_map(found, cells, notes)


def cells_over(box_miles: Box) -> Cells:
    """As many as fit, so that every centre lies inside the box."""
    west, south, east, north = box_miles
    size = max(_CELL_MILES, max(east - west, north - south) / _MOST_CELLS_A_SIDE)
    rows, columns = (max(1, round(span / size)) for span in (north - south, east - west))
    corner = (west + east - columns * size) / 2, (south + north - rows * size) / 2
    return Cells(*corner, size, rows, columns)


def fuel_map(found: FuelCells, cells: Cells, notes: tuple[str, ...] = ()) -> FuelMap:
    index = (FULL_INDEX * found.mean_multiplier).round(9)
    index[found.classes == FuelClass.UNKNOWN] = np.nan
    holds_wind = np.full(cells.shape, (found.classes == FuelClass.INDEXED).any())
    burnable = fuel.burns(found.classes) | (found.mean_multiplier > 0)
    return FuelMap(cells.x_mi, cells.y_mi, index, burnable, notes, holds_wind)


def notes_on(layer: Layer, canopy: Layer | None, found: FuelCells) -> tuple[str, ...]:
    notes = [*layer.band.notes, *(canopy.band.notes if canopy else ())]
    if (count := layer.raster.dataset.count) > 1 and layer.band.kind == "wfpi":
        notes.append(f"The fuel raster has {count} bands; band {layer.band.number} is read.")
    if canopy and layer.band.kind == "wfpi":
        notes.append("The canopy raster is not applied to WFPI, which rates the trees itself.")
    if found.assumed_canopy:
        notes.append("Timber with no canopy data is taken to carry a crown fire.")
    return tuple(notes)


def _misses(raster: Raster, plane: Plane, box_miles: Box) -> InputError:
    (west, south), (east, north) = plane.to_lonlat(np.reshape(box_miles, (2, 2)))
    return InputError(
        f"{raster.where}: the raster has no data in the study's area, "
        f"{describe_box((west, south, east, north))}. It covers {describe_box(raster.extent)}. "
        "Give a raster that covers the area, or move the study."
    )
