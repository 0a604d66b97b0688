"""A window of a fire-potential GeoTIFF in WFPI's encoding, on the study's plane."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyproj
import rasterio
from rasterio.enums import ColorInterp
from rasterio.errors import CRSError, RasterioError
from rasterio.windows import Window

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.geo import METRES_PER_MILE, Box, Plane
from wildfire.core.values import Bools, Floats, Ints
from wildfire.fire.regions import FuelMap
from wildfire.io.ambiguity import ask
from wildfire.io.archive import unpacked
from wildfire.io.gis.crs import LONLAT, SWAPPED, likely_systems, parse_crs, reproject
from wildfire.io.kinds import TIFF_MARKS
from wildfire.io.text import describe_box, read_bytes
from wildfire.model.study import ReadOptions

LARGEST_INDEX = 247
UNBURNABLE_CODES = (250, 251, 252, 253, 254)  # snow, agriculture, barren, marsh, water

_CELL_MILES = 1000 / METRES_PER_MILE
_MOST_CELLS_A_SIDE = 200
_MOST_SAMPLES_A_SIDE = 4
_MOST_SOURCE_CELLS_A_SIDE = 1_000_000
_STRIP_CELLS = 2**23
# GDAL then looks at no other file: no overviews, masks, world files or .aux.xml.
_ALONE = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO"}


@dataclass(frozen=True, eq=False)
class Raster:
    where: str
    dataset: rasterio.DatasetReader
    crs: pyproj.CRS

    @property
    def extent(self) -> Box:
        """West, south, east and north, in degrees."""
        steps = np.linspace(0, 1, 21)
        column, row = np.meshgrid(steps * self.dataset.width, steps * self.dataset.height)
        lonlat = self._lonlat(column.ravel(), row.ravel())
        lonlat = lonlat[np.isfinite(lonlat).all(axis=1)]
        if not len(lonlat) or np.abs(lonlat[:, 1]).min() > 90:
            raise InputError(
                f"{self.where}: its cells lie nowhere on Earth in {self.crs.name}. "
                "Export it again with its true coordinate system."
            )
        (west, south), (east, north) = lonlat.min(axis=0).tolist(), lonlat.max(axis=0).tolist()
        return west, south, east, north

    @property
    def cell_m(self) -> tuple[float, float]:
        """The width and height of the middle cell."""
        column, row = self.dataset.width / 2, self.dataset.height / 2
        middle, *beside = self._lonlat(column + np.array([0, 1, 0]), row + np.array([0, 0, 1]))
        geod = pyproj.Geod(ellps="WGS84")
        width, height = np.nan_to_num([geod.inv(*middle, *point)[2] for point in beside]).tolist()
        return width, height

    @property
    def system(self) -> str:
        method = self.crs.coordinate_operation
        is_unnamed = self.crs.name.lower() in ("unknown", "unnamed")
        return method.method_name if method and is_unnamed else self.crs.name

    def survey(self) -> tuple[dict[str, float], float]:
        """From a few whole rows: the share of each class of cell, and the highest index."""
        height, width = self.dataset.height, self.dataset.width
        rows = np.unique(np.linspace(0, height - 1, 24).astype(int))
        columns = np.unique(np.linspace(0, width - 1, 400).astype(int))
        values = np.concatenate([self._cells(np.full(len(columns), row), columns) for row in rows])
        _require_index_values(values, self.where)
        burns, barren = _burns(values), np.isin(values, UNBURNABLE_CODES)
        classes = {"burnable": burns, "unburnable": barren, "unknown": ~(burns | barren)}
        shares = {name: float(cells.mean()) for name, cells in classes.items()}
        return shares, float(values[burns].max(initial=0))

    def sample(self, lonlat: Floats) -> Floats:
        """The value of the cell under each point; NaN outside the raster and for no data."""
        x, y = reproject(lonlat, LONLAT, self.crs).T
        if self.crs.is_geographic and self.dataset.bounds.right > 181:  # longitudes of 0 to 360
            x = x % 360
        a, b, c, d, e, f = (~self.dataset.transform)[:6]
        with np.errstate(invalid="ignore", over="ignore"):
            column, row = a * x + b * y + c, d * x + e * y + f
        inside = (column >= 0) & (column < self.dataset.width)
        inside &= (row >= 0) & (row < self.dataset.height)
        values = np.full(len(lonlat), np.nan)
        if inside.any():
            values[inside] = self._cells(row[inside].astype(int), column[inside].astype(int))
        return values

    def _lonlat(self, column: Floats, row: Floats) -> Floats:
        a, b, c, d, e, f = self.dataset.transform[:6]
        xy = np.column_stack([a * column + b * row + c, d * column + e * row + f])
        return reproject(xy, self.crs, LONLAT)

    def _cells(self, row: Ints, column: Ints) -> Floats:
        """Read strip by strip at full resolution, since overviews would average the codes."""
        left, width = int(column.min()), int(np.ptp(column)) + 1
        cells = width * (int(np.ptp(row)) + 1)
        limits.require_at_most(cells, limits.UNPACKED_BYTES, "cells in the area", self.where)
        strip = (row - row.min()) // max(1, _STRIP_CELLS // width)
        values = np.empty(len(row))
        for number in np.unique(strip):
            here = strip == number
            top = int(row[here].min())
            window = Window(left, top, width, int(row[here].max()) - top + 1)
            block = self.dataset.read(1, window=window)
            with np.errstate(invalid="ignore"):
                values[here] = block[row[here] - top, column[here] - left].real
        if self.dataset.nodata not in (None, *UNBURNABLE_CODES):
            values[values == self.dataset.nodata] = np.nan
        is_code = (values > LARGEST_INDEX) & (values <= 255) & (self.dataset.dtypes[0] == "uint8")
        return np.where(is_code, values, values * self.dataset.scales[0] + self.dataset.offsets[0])


@contextmanager
def open_raster(path: Path, options: ReadOptions) -> Iterator[Raster]:
    """Only a GeoTIFF is opened, whatever the name: other formats can point at other files."""
    with unpacked(path) as files, rasterio.Env(**_ALONE), warnings.catch_warnings(action="ignore"):
        tiffs = [file for file in files if file.suffix.lower() not in (".ovr", ".msk")]
        tiffs = [file for file in tiffs if read_bytes(file, 4) in TIFF_MARKS]
        if len(tiffs) != 1:
            cause = f"holds {len(tiffs)} GeoTIFFs" if tiffs else "not a GeoTIFF"
            raise InputError(f"{path.name}: {cause}. Give one GeoTIFF, alone or zipped.")
        try:
            with rasterio.open(
                tiffs[0].absolute(), driver="GTiff", GEOREF_SOURCES="INTERNAL"
            ) as dataset:
                _require_index_raster(dataset, path.name)
                yield Raster(path.name, dataset, _crs(dataset, options, path.name))
        except (RasterioError, CRSError, UnicodeError):
            raise InputError(
                f"{path.name}: the GeoTIFF is damaged or cut short. Export or download it again."
            ) from None


def read_fuel(path: Path, plane: Plane, box_miles: Box, options: ReadOptions) -> FuelMap:
    with open_raster(path, options) as raster:
        return fuel_map(raster, plane, box_miles)


def fuel_map(raster: Raster, plane: Plane, box_miles: Box) -> FuelMap:
    """Square cells of about 1 km over the box. Each is the mean of the finer cells within it."""
    west, south, east, north = box_miles
    size = max(_CELL_MILES, max(east - west, north - south) / _MOST_CELLS_A_SIDE)
    x_mi, y_mi = _centres(west, east, size), _centres(south, north, size)
    finer = size * METRES_PER_MILE / max(1.0, min(raster.cell_m))
    samples = int(np.clip(round(finer), 1, _MOST_SAMPLES_A_SIDE))
    nudges = size * ((np.arange(samples) + 0.5) / samples - 0.5)
    x, y = np.meshgrid((x_mi[:, None] + nudges).ravel(), (y_mi[:, None] + nudges).ravel())
    values = raster.sample(plane.to_lonlat(np.column_stack([x.ravel(), y.ravel()])))
    values = values.reshape(len(y_mi), samples, len(x_mi), samples)

    _require_index_values(values, raster.where)
    burns = _burns(values)
    known = (burns | np.isin(values, UNBURNABLE_CODES)).sum(axis=(1, 3))
    if not known.any():
        raise _misses(raster, plane, box_miles)
    burnable = burns.sum(axis=(1, 3)) > 0
    total = np.where(burns, values, 0).sum(axis=(1, 3))
    index = np.where(known > 0, total / np.maximum(known, 1), np.nan)
    return FuelMap(x_mi, y_mi, index, burnable, _notes(raster, float((known == 0).mean())))


def _burns(values: Floats) -> Bools:
    return (values >= 0) & (values <= LARGEST_INDEX)


def _centres(low: float, high: float, size: float) -> Floats:
    """As many as fit, so that every centre lies inside the box."""
    count = max(1, round((high - low) / size))
    return (low + high) / 2 + size * (np.arange(count) - (count - 1) / 2)


def _require_index_raster(dataset: rasterio.DatasetReader, where: str) -> None:
    if dataset.count >= 3 and dataset.colorinterp[0] == ColorInterp.red:
        raise InputError(f"{where}: a colour picture, not index values. Export the data band.")
    transform = dataset.transform
    if transform.is_identity or transform.is_degenerate or not np.isfinite(transform[:6]).all():
        raise InputError(
            f"{where}: the TIFF does not say where it lies (a .tfw file is not read). "
            "Export it as a GeoTIFF."
        )
    limits.require_at_most(max(dataset.shape), _MOST_SOURCE_CELLS_A_SIDE, "cells a side", where)
    block_bytes = math.prod(dataset.block_shapes[0]) * dataset.count * 8
    limits.require_at_most(block_bytes, limits.UNPACKED_BYTES, "bytes in one tile", where)


def _crs(dataset: rasterio.DatasetReader, options: ReadOptions, where: str) -> pyproj.CRS:
    if dataset.crs and (dataset.crs.is_projected or dataset.crs.is_geographic):
        return parse_crs(dataset.crs.to_wkt(), where)
    if options.crs and options.crs != SWAPPED:
        return parse_crs(options.crs, where)
    corners = np.reshape(dataset.bounds, (2, 2))
    cause = f"{where}: the raster does not state its coordinate system (CRS)."
    raise ask(cause, "crs", likely_systems(corners))


def _require_index_values(values: Floats, where: str) -> None:
    beyond = values[(values > 255) & (values < 9999)]  # larger values are untagged no-data
    if len(beyond) > 0.01 * values.size:
        raise InputError(
            f"{where}: values reach {beyond.max():g}, but a fire-potential index runs from "
            f"0 to {LARGEST_INDEX}. Check that it is the raster you meant, or rescale it."
        )


def _misses(raster: Raster, plane: Plane, box_miles: Box) -> InputError:
    (west, south), (east, north) = plane.to_lonlat(np.reshape(box_miles, (2, 2)))
    return InputError(
        f"{raster.where}: the raster has no data in the study's area, "
        f"{describe_box((west, south, east, north))}. It covers {describe_box(raster.extent)}. "
        "Give a raster that covers the area, or move the study."
    )


def _notes(raster: Raster, unknown_share: float) -> tuple[str, ...]:
    notes = []
    if raster.dataset.count > 1:
        notes.append(f"The fuel raster has {raster.dataset.count} bands; the first is read.")
    if unknown_share >= 0.01:
        notes.append(f"The fuel raster has no data for {unknown_share:.0%} of the area.")
    return tuple(notes)
