"""A raster file: where it lies, and the values under points of a plane."""

import codecs
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pyproj
import rasterio
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import CRSError, RasterioError
from rasterio.io import MemoryFile
from rasterio.windows import Window

from wildfire.core import limits
from wildfire.core.cache import file_parts
from wildfire.core.errors import InputError
from wildfire.core.geo import Box, Plane
from wildfire.core.values import Floats, Ints
from wildfire.io.ambiguity import ask
from wildfire.io.archive import unpacked
from wildfire.io.gis.crs import LONLAT, SWAPPED, is_usable, likely_systems, parse_crs, reproject
from wildfire.io.kinds import RASTER_MARK_BYTES, raster_driver
from wildfire.io.text import read_bytes, read_text
from wildfire.io.unread import SIGNATURE_BYTES, refuse_unread
from wildfire.landscape.fuel import LARGEST_INDEX, WFPI_UNBURNABLE
from wildfire.model.study import ReadOptions

_FORMATS = {"GTiff": "GeoTIFF", "LCP": "FARSITE landscape", "AAIGrid": "ESRI ASCII grid"}
_MOST_SOURCE_CELLS_A_SIDE = 1_000_000
_STRIP_CELLS = 2**23
_SURVEY_ROWS, _SURVEY_CELLS = 48, 200_000
# Points are projected exactly this far apart, and to within a few metres in between.
_LATTICE_MILES = 8.0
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

    @cached_property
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

    def survey(self, band: int) -> Floats:
        """Whole rows from top to bottom: all of a small raster, and a few of a large one."""
        height, width = self.dataset.shape
        count = max(_SURVEY_CELLS // width, min(_SURVEY_ROWS, _STRIP_CELLS // width))
        if height <= 4 * count:
            cells = self._read(band)[:: max(1, height // count)]
        else:
            tops = np.linspace(0, height - 1, min(count, _SURVEY_ROWS)).astype(int).tolist()
            rows = [self._read(band, Window(0, top, width, 1)) for top in tops]
            cells = np.concatenate(rows)
        return self._values(cells, band)

    def sample(self, band: int, plane: Plane, x_mi: Floats, y_mi: Floats) -> Floats:
        """The value under each point of a grid, (y, x); NaN beyond the raster and for no data."""
        column, row = self._positions(plane, x_mi, y_mi)
        inside = (column >= 0) & (column < self.dataset.width)
        inside &= (row >= 0) & (row < self.dataset.height)
        values = np.full(column.shape, np.nan)
        if inside.any():
            values[inside] = self._cells(band, row[inside].astype(int), column[inside].astype(int))
        return values

    def overlap(self, plane: Plane, x_mi: Floats, y_mi: Floats) -> tuple[slice, slice] | None:
        """Rows and columns of a grid of points, outside which none is near the raster."""
        (x_nodes, *_), (y_nodes, *_) = _lattice(x_mi), _lattice(y_mi)
        near = np.ones((len(y_nodes) - 1, len(x_nodes) - 1), dtype=bool)
        sides = self.dataset.width, self.dataset.height
        for nodes, side in zip(self._exactly(plane, x_nodes, y_nodes), sides, strict=True):
            corners = np.array([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, :-1], nodes[1:, 1:]])
            near &= (corners.max(axis=0) >= 0) & (corners.min(axis=0) <= side)
        if not near.any():
            return None
        rows, columns = (
            slice(*np.searchsorted(miles, [nodes[used.min()], nodes[used.max() + 1]]))
            for miles, nodes, used in zip(
                (y_mi, x_mi), (y_nodes, x_nodes), near.nonzero(), strict=True
            )
        )
        return (rows, columns) if rows.stop > rows.start and columns.stop > columns.start else None

    def _positions(self, plane: Plane, x_mi: Floats, y_mi: Floats) -> list[Floats]:
        """The lattice is fixed on the plane, so a point's cell does not depend on the others."""
        (x_nodes, left, across), (y_nodes, below, up) = _lattice(x_mi), _lattice(y_mi)
        positions = []
        for nodes in self._exactly(plane, x_nodes, y_nodes):
            rows = nodes[:, left] + np.diff(nodes, axis=1)[:, left] * across
            positions.append(rows[below] + np.diff(rows, axis=0)[below] * up[:, None])
        return positions

    def _exactly(self, plane: Plane, x_mi: Floats, y_mi: Floats) -> tuple[Floats, Floats]:
        """The column and the row, with their fractions, under each point of a grid."""
        lonlat = plane.to_lonlat(np.stack(np.meshgrid(x_mi, y_mi), axis=-1))
        xy = reproject(lonlat.reshape(-1, 2), LONLAT, self.crs).reshape(lonlat.shape)
        x, y = np.moveaxis(np.where(np.isfinite(xy), xy, np.nan), -1, 0)
        if self.crs.is_geographic:  # longitudes may run from 0 to 360, or across the date line
            middle = (self.dataset.bounds.left + self.dataset.bounds.right) / 2
            here = plane.lon + 360 * np.round((middle - plane.lon) / 360)
            x = x + 360 * np.round((here - x) / 360)
        a, b, c, d, e, f = (~self.dataset.transform)[:6]
        return a * x + b * y + c, d * x + e * y + f

    def _lonlat(self, column: Floats, row: Floats) -> Floats:
        a, b, c, d, e, f = self.dataset.transform[:6]
        xy = np.column_stack([a * column + b * row + c, d * column + e * row + f])
        return reproject(xy, self.crs, LONLAT)

    def _cells(self, band: int, row: Ints, column: Ints) -> Floats:
        """Read strip by strip at full resolution, since overviews would average the codes."""
        left, width = int(column.min()), int(np.ptp(column)) + 1
        first, last = int(row.min()), int(row.max())
        count = width * (last - first + 1)
        limits.require_at_most(count, limits.UNPACKED_BYTES, "cells in the area", self.where)
        stored = self.dataset.dtypes[band - 1].replace("complex_int16", "F")
        cells = np.empty(len(row), float if self._has_mask else stored)
        height = max(1, _STRIP_CELLS // width)
        for top in range(first, last + 1, height):
            bottom = min(top + height, last + 1)
            here = slice(None) if count <= _STRIP_CELLS else (row >= top) & (row < bottom)
            block = self._read(band, Window(left, top, width, bottom - top))
            cells[here] = block.take((row[here] - top) * width + column[here] - left)
        return self._values(cells, band)

    @cached_property
    def _has_mask(self) -> bool:
        """Whether the file marks its cells with no data in a mask, rather than by a value."""
        return MaskFlags.per_dataset in self.dataset.mask_flag_enums[0]

    def _read(self, band: int, window: Window | None = None) -> np.ndarray:
        cells = self.dataset.read(band, window=window)
        if self._has_mask:
            return np.where(self.dataset.read_masks(band, window=window), cells.real, np.nan)
        return cells

    def _values(self, cells: np.ndarray, band: int) -> Floats:
        with np.errstate(invalid="ignore"):
            values = cells.real.astype(float)
        if self.dataset.nodata not in (None, *WFPI_UNBURNABLE):
            values[values == self.dataset.nodata] = np.nan
        scale, offset = self.dataset.scales[band - 1], self.dataset.offsets[band - 1]
        if (scale, offset) == (1, 0):
            return values
        is_code = (values > LARGEST_INDEX) & (self.dataset.dtypes[band - 1] == "uint8")
        return np.where(is_code, values, values * scale + offset)


def _lattice(miles: Floats) -> tuple[Floats, Ints, Floats]:
    """Nodes that span rising coordinates; the node before each, and its share of the way on."""
    before, share = np.divmod(miles / _LATTICE_MILES, 1)
    nodes = np.arange(before[0], before[-1] + 2) * _LATTICE_MILES
    return nodes, (before - before[0]).astype(np.int64), share


@contextmanager
def open_raster(path: Path, options: ReadOptions) -> Iterator[Raster]:
    """GDAL is told the format, which the content shows: other formats can point at other files."""
    with unpacked(path) as files, rasterio.Env(**_ALONE), warnings.catch_warnings(action="ignore"):
        file, driver = _only_raster(files, path)
        beside = [*file_parts(file), *file_parts(path)] if driver != "GTiff" else []
        stated = next((read_text(one) for one in beside if one.suffix.lower() == ".prj"), None)
        try:
            with _opened(file, driver) as dataset:
                _require_map(dataset, path.name)
                yield Raster(path.name, dataset, _crs(dataset, stated, options, path.name))
        except (RasterioError, CRSError, UnicodeError):
            raise InputError(
                f"{path.name}: the {_FORMATS[driver]} is damaged or cut short. Export or download "
                "it again."
            ) from None


def _only_raster(files: list[Path], path: Path) -> tuple[Path, str]:
    drivers = {
        file: raster_driver(read_bytes(file, RASTER_MARK_BYTES))
        for file in files
        if file.suffix.lower() not in (".ovr", ".msk")
    }
    found = [(file, driver) for file, driver in drivers.items() if driver]
    if len(found) == 1:
        return found[0]
    refuse_unread(read_bytes(path, SIGNATURE_BYTES), path.name)
    cause = f"holds {len(found)} rasters" if found else "not a raster that is read"
    raise InputError(f"{path.name}: {cause}. Give one GeoTIFF, .lcp or .asc file, alone or zipped.")


@contextmanager
def _opened(file: Path, driver: str) -> Iterator[rasterio.DatasetReader]:
    if driver == "GTiff":
        with rasterio.open(file.absolute(), driver=driver, GEOREF_SOURCES="INTERNAL") as dataset:
            yield dataset
        return
    # These drivers look for a .prj by themselves, so they get a copy with nothing beside it.
    content = read_bytes(file).removeprefix(codecs.BOM_UTF8)
    name = re.sub(r"\W", "_", file.stem) + (".lcp" if driver == "LCP" else ".asc")
    with MemoryFile(content, filename=name) as copy, copy.open(driver=driver) as dataset:
        yield dataset


def _require_map(dataset: rasterio.DatasetReader, where: str) -> None:
    if dataset.count >= 3 and dataset.colorinterp[0] == ColorInterp.red:
        raise InputError(f"{where}: a colour picture, not a raster's values. Export the data band.")
    transform = dataset.transform
    if transform.is_identity or transform.is_degenerate or not np.isfinite(transform[:6]).all():
        raise InputError(
            f"{where}: the TIFF does not say where it lies (a .tfw file is not read). "
            "Export it as a GeoTIFF."
        )
    limits.require_at_most(max(dataset.shape), _MOST_SOURCE_CELLS_A_SIDE, "cells a side", where)
    block_bytes = math.prod(dataset.block_shapes[0]) * dataset.count * 8
    limits.require_at_most(block_bytes, limits.UNPACKED_BYTES, "bytes in one tile", where)


def _crs(
    dataset: rasterio.DatasetReader, in_prj: str | None, options: ReadOptions, where: str
) -> pyproj.CRS:
    if dataset.crs and (dataset.crs.is_projected or dataset.crs.is_geographic):
        return parse_crs(dataset.crs.to_wkt(), where)
    chosen = options.crs if options.crs != SWAPPED else None
    if in_prj and (is_usable(in_prj) or not chosen):
        return parse_crs(in_prj, where)
    if chosen:
        return parse_crs(chosen, where)
    cause = f"{where}: the raster does not state its coordinate system (CRS)"
    cause += "." if dataset.driver == "GTiff" else ", and no .prj file of its name came with it."
    raise ask(cause, "crs", likely_systems(np.reshape(dataset.bounds, (2, 2))))
