"""The raster that a fire spreads over: its cells, and the fuel and terrain in each."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from wildfire.core.geo import ACRES_PER_SQUARE_MILE, Box
from wildfire.core.values import Floats, Ints, Raster

OUTSIDE = -1  # in place of a cell's number
_SAMPLES_A_CELL = 8  # along a segment; it can clip a cell's very corner unseen


class Cover(IntEnum):
    """What the map shows. Off wildland, only a town's edge and a coarse map's fringes burn."""

    WILDLAND = 0
    TOWN = 1
    BARE = 2  # rock, sand, snow, marsh and irrigated fields
    WATER = 3


@dataclass(frozen=True)
class Cells:
    """Squares on a plane, in rows from the south. A cell's number is row × columns + column."""

    west: float
    south: float
    size_miles: float
    rows: int
    columns: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def box(self) -> Box:
        width, height = self.columns * self.size_miles, self.rows * self.size_miles
        return self.west, self.south, self.west + width, self.south + height

    @property
    def acres_each(self) -> float:
        return self.size_miles**2 * ACRES_PER_SQUARE_MILE

    @property
    def x_mi(self) -> Floats:
        return self.west + (np.arange(self.columns) + 0.5) * self.size_miles

    @property
    def y_mi(self) -> Floats:
        return self.south + (np.arange(self.rows) + 0.5) * self.size_miles

    def slices_of(self, part: "Cells") -> tuple[slice, slice]:
        """The rows and the columns here of a smaller window that was cut from this one."""
        row, column = np.divmod(self.at(part.centres(0)), self.columns)
        return slice(row, row + part.rows), slice(column, column + part.columns)

    def centres(self, numbers: ArrayLike) -> Floats:
        row, column = np.divmod(numbers, self.columns)
        return np.stack([self.x_mi[column], self.y_mi[row]], axis=-1)

    def at(self, miles: ArrayLike) -> Ints:
        """The number of the cell under each of (..., 2) points, or OUTSIDE."""
        steps = (np.asarray(miles, dtype=float) - (self.west, self.south)) / self.size_miles
        column, row = np.moveaxis(np.floor(steps).astype(np.int64), -1, 0)
        inside = (column >= 0) & (column < self.columns) & (row >= 0) & (row < self.rows)
        return np.where(inside, row * self.columns + column, OUTSIDE)

    def along(self, starts: Floats, ends: Floats) -> tuple[Ints, Ints]:
        """Pairs of a segment's position and a cell that it passes over. Pairs may repeat."""
        west, south, east, north = self.box
        low, high = np.minimum(starts, ends), np.maximum(starts, ends)
        (near,) = np.nonzero(((high >= (west, south)) & (low <= (east, north))).all(axis=1))
        spans = ends[near] - starts[near]
        steps = np.ceil(np.hypot(*spans.T) / self.size_miles * _SAMPLES_A_CELL).astype(int) + 1
        which = np.repeat(np.arange(len(near)), steps + 1)
        step = np.arange(len(which)) - (np.cumsum(steps + 1) - steps - 1)[which]
        numbers = self.at(starts[near][which] + spans[which] * (step / steps[which])[:, None])
        new = (numbers != OUTSIDE) & ((step == 0) | (numbers != np.roll(numbers, 1)))
        return near[which[new]], numbers[new]

    def within(self, area: shapely.Geometry) -> Ints:
        """The cells whose centres lie in a polygon."""
        if area.is_empty:
            return np.zeros(0, dtype=np.int64)
        west, south, east, north = area.bounds
        (columns,) = np.nonzero((self.x_mi >= west) & (self.x_mi <= east))
        (rows,) = np.nonzero((self.y_mi >= south) & (self.y_mi <= north))
        numbers = (rows[:, None] * self.columns + columns).ravel()
        shapely.prepare(area)
        return numbers[shapely.intersects_xy(area, *self.centres(numbers).T)]

    def touching(self, area: shapely.Geometry) -> Ints:
        """The cells that a polygon covers any part of."""
        rings = shapely.get_rings(shapely.get_parts(area))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        joined = ring[1:] == ring[:-1]
        return np.union1d(self.within(area), self.along(points[:-1][joined], points[1:][joined])[1])


@dataclass(frozen=True, eq=False)
class Ground:
    """Every array has the shape of `cells`. Unknown ground is wildland at the full rate."""

    cells: Cells
    multiplier: Raster  # the rate of spread relative to chaparral; 0 where nothing burns
    cover: Raster  # values of Cover
    elevation_m: Raster | None = None  # NaN where it is unknown
    notes: tuple[str, ...] = ()  # what was assumed, as sentences for users
    fuel_class: Raster | None = None  # values of fuel.FuelClass, for maps

    def cropped(self, rows: slice, columns: slice) -> "Ground":
        arrays: dict[str, Any] = {
            name: value[rows, columns].copy()
            for name, value in vars(self).items()
            if isinstance(value, np.ndarray)
        }
        size = self.cells.size_miles
        corner = self.cells.west + columns.start * size, self.cells.south + rows.start * size
        return replace(self, cells=Cells(*corner, size, *arrays["cover"].shape), **arrays)
