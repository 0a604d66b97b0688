"""The raster that a fire spreads over: its cells, and the fuel and terrain in each."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wildfire.core.geo import ACRES_PER_SQUARE_MILE, Box
from wildfire.core.values import Floats, Ints

OUTSIDE = -1  # in place of a cell's number


class Cover(IntEnum):
    """Only wildland carries fire. Embers reach the edge of a town, and cross short gaps."""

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

    def centres(self, numbers: ArrayLike) -> Floats:
        row, column = np.divmod(numbers, self.columns)
        return np.stack([self.x_mi[column], self.y_mi[row]], axis=-1)

    def at(self, miles: ArrayLike) -> Ints:
        """The number of the cell under each of (..., 2) points, or OUTSIDE."""
        steps = (np.asarray(miles, dtype=float) - (self.west, self.south)) / self.size_miles
        column, row = np.moveaxis(np.floor(steps).astype(np.int64), -1, 0)
        inside = (column >= 0) & (column < self.columns) & (row >= 0) & (row < self.rows)
        return np.where(inside, row * self.columns + column, OUTSIDE)


@dataclass(frozen=True, eq=False)
class Ground:
    """Every array has the shape of `cells`. Unknown ground is wildland at the full rate."""

    cells: Cells
    multiplier: Floats  # the rate of spread relative to chaparral; 0 off wildland
    cover: NDArray[np.uint8]  # values of Cover
    elevation_m: Floats | None = None  # NaN where it is unknown
    notes: tuple[str, ...] = ()  # what was assumed, as sentences for users
