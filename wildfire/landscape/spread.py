"""Fire over one window of ground: when it arrives in each cell, and by which way."""

import math
import threading
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wildfire.core.geo import METRES_PER_MILE
from wildfire.core.values import Floats, Ints
from wildfire.landscape import edges, embers, kernel, rate
from wildfire.landscape.ground import Cells

BORDER_CELLS = edges.LONGEST  # nothing burns here, so that no edge leaves the window


@dataclass(frozen=True, eq=False)
class Burn:
    """One fire's cells, roughly in the order in which they burn."""

    cells: NDArray[np.int32]
    hours: Floats  # after the start; negative where a fire that was seen earlier has already been
    before: NDArray[np.int32]  # the cell that each caught fire from; -1 at an ignition

    def raster(self, cells: Cells) -> Floats:
        """Hours after ignition in every cell of the window; NaN where nothing burns."""
        hours = np.full(cells.shape, np.nan)
        hours.flat[self.cells] = self.hours
        return hours

    def paths_to(self, targets: list[int]) -> list[Ints]:
        """For each burnt cell, the cells along the quickest path to it from the ignition."""
        before = dict(zip(self.cells.tolist(), self.before.tolist(), strict=True))
        paths = [[cell] for cell in targets]
        for path in paths:
            while before[path[-1]] >= 0:
                path.append(before[path[-1]])
        return [np.array(path[::-1]) for path in paths]


class Landscape:
    """The graph that fires spread on. Any number of threads may use it at once."""

    def __init__(self, cells: Cells, multiplier: Floats, elevation_m: Floats | None = None) -> None:
        self.cells = cells
        inner = (slice(BORDER_CELLS, -BORDER_CELLS),) * 2
        pace = np.zeros(cells.shape, dtype=np.float32)
        np.divide(1, multiplier[inner], out=pace[inner], where=multiplier[inner] > 0)
        self._pace, self._top_multiplier = pace.ravel(), float(multiplier.max())
        self.burnable = self._pace > 0
        self._height, self._top_uphill_mph = np.zeros(0, dtype=np.float32), 0.0
        if elevation_m is not None and np.isfinite(elevation_m).any():
            height = (elevation_m * math.sqrt(rate.UPHILL_MPH) / METRES_PER_MILE).astype(np.float32)
            self._height = height.ravel()  # a rise of NaN counts as level
            relief = float(np.nanmax(height) - np.nanmin(height))
            self._top_uphill_mph = (relief / cells.size_miles) ** 2
        # Untouched pages of zeros take no memory, so this costs only what the fires reach.
        self._miles = np.zeros((len(self._pace), len(edges.OFFSETS)), dtype=np.float32)
        stride = np.array([1, cells.columns])
        self._edges = (
            edges.OFFSETS @ stride, edges.LENGTHS * cells.size_miles, edges.FIRST_PASSED,
            edges.PASSED @ stride, edges.PASSED_SHARE, embers.EMBER_MILES,
        )  # fmt: skip
        self._scratch = threading.local()

    def burn(self, sources: Ints, speed_mph: Floats, uphill_share: float = 1.0) -> Burn:
        """Spread from distinct cells, for as many hours as there are rows of edge speeds.

        A fire that is being slowed gains only `uphill_share` of the speed that a slope adds.
        """
        arrival, before, burnt = self._travel(sources, speed_mph, uphill_share)
        burn = Burn(burnt.copy(), arrival[burnt], before[burnt])
        arrival[burnt] = len(speed_mph)
        return burn

    def hours_at(self, sources: Ints, speed_mph: Floats, watched: Ints) -> Floats:
        """The arrival in these cells alone; inf where it does not arrive."""
        arrival, _, burnt = self._travel(sources, speed_mph)
        hours = arrival[watched]
        arrival[burnt] = len(speed_mph)
        return np.where(hours < len(speed_mph), hours, np.inf)

    def _travel(
        self, sources: Ints, speed_mph: Floats, uphill_share: float = 1.0
    ) -> tuple[np.ndarray, ...]:
        """The caller must put the burnt cells' arrival back to the horizon."""
        (hours, count), scratch = speed_mph.shape, self._scratch
        if getattr(scratch, "hours", None) != hours:
            scratch.hours, scratch.arrival = hours, np.full(len(self._pace), float(hours))
            scratch.links = np.empty((len(self._pace), 3), dtype=np.int32)
            scratch.burnt = np.empty(len(self._pace), dtype=np.int32)
        speeds, runs, tops = np.zeros((3, hours + 1, count))
        speeds[:-1] = speed_mph
        np.cumsum(speed_mph, axis=0, out=runs[1:])
        np.maximum.accumulate(speeds[::-1], axis=0, out=tops[::-1])
        top_mph = self._top_multiplier * (tops[0].max() + self._top_uphill_mph)
        buckets = int(1.001 * hours * top_mph / self.cells.size_miles) + 2
        height = self._height
        if uphill_share < 1:
            height = height * np.float32(math.sqrt(uphill_share))
        burnt = kernel.travel(
            sources, speeds, runs, tops, bool((speed_mph == tops[0]).all()), self._pace,
            height, self._miles, *self._edges, scratch.arrival, scratch.links, scratch.burnt,
            np.full(buckets, -1, dtype=np.int32), np.zeros(count),
        )  # fmt: skip
        return scratch.arrival, scratch.links[:, 0], scratch.burnt[:burnt]
