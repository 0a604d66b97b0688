"""Fire over one window of ground: when it arrives in each cell, and by which way."""

import math
import threading
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wildfire.core.geo import METRES_PER_MILE
from wildfire.core.values import Floats, Ints
from wildfire.landscape import edges, embers, rate
from wildfire.landscape.ground import Cells
from wildfire.landscape.kernel import Links, Singles, travel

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


class _Scratch:
    """One thread's working arrays, by cell. Each fire leaves the arrivals as it found them."""

    def __init__(self, cells: int) -> None:
        self.horizon = 0
        self.arrival = np.zeros(cells)  # the horizon everywhere
        self.closed = np.zeros(cells)  # no fire can better an arrival of 0, so none enters
        self.links = np.empty((cells, 3), dtype=np.int32)
        self.burnt = np.empty(cells, dtype=np.int32)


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
        self._stencil = (
            edges.OFFSETS @ stride, edges.LENGTHS * cells.size_miles, edges.FIRST_PASSED,
            edges.PASSED @ stride, edges.PASSED_SHARE, embers.EMBER_MILES,
        )  # fmt: skip
        self._by_thread = threading.local()

    def multipliers(self, burnable: Links) -> Floats:
        """The rate of spread in these cells, relative to chaparral."""
        return 1 / self._pace[burnable].astype(float)

    def burn(self, sources: Ints, speed_mph: Floats, uphill_share: float = 1.0) -> Burn:
        """Spread from distinct cells, for as many hours as there are rows of edge speeds.

        A fire that is being slowed gains only `uphill_share` of the speed that a slope adds.
        """
        height = self._height
        if uphill_share < 1:
            height = height * np.float32(math.sqrt(uphill_share))
        horizon = len(speed_mph)
        scratch = self._scratch()
        if scratch.horizon != horizon:
            scratch.horizon = scratch.arrival[:] = horizon
        burnt, _ = self._travel(
            sources[None], speed_mph[None], height, scratch.arrival, sources[:0]
        )
        burn = Burn(burnt.copy(), scratch.arrival[burnt], scratch.links[burnt, 0])
        scratch.arrival[burnt] = horizon
        return burn

    def hours_at(self, sources: Ints, speed_mph: Floats, watched: Ints, only: Ints) -> Floats:
        """(fires, watched): the arrival in some of the cells `only`, if no others can catch fire.

        Each fire has a row of `sources`, in which -1 stands for no cell, and its own edge speeds.
        Fire passes over the other cells at their own pace. Where it does not arrive, this is inf.
        """
        horizon, arrival = speed_mph.shape[1], self._scratch().closed
        arrival[only] = horizon
        _, hours = self._travel(sources, speed_mph, self._height, arrival, watched)
        arrival[only] = 0
        return np.where(hours < horizon, hours, np.inf)

    def _scratch(self) -> _Scratch:
        if not hasattr(self._by_thread, "scratch"):
            self._by_thread.scratch = _Scratch(len(self._pace))
        return self._by_thread.scratch

    def _travel(
        self, sources: Ints, speed_mph: Floats, height: Singles, arrival: Floats, watched: Ints
    ) -> tuple[Links, Floats]:
        """The last fire's cells, and every fire's arrival in the watched cells."""
        (fires, hours, count), scratch = speed_mph.shape, self._scratch()
        top_mph = self._top_multiplier * (speed_mph.max() + self._top_uphill_mph)
        buckets = int(1.001 * hours * top_mph / self.cells.size_miles) + 2
        seen = np.empty((fires, len(watched)))
        burnt = travel(
            _plain(sources, np.int64), _plain(speed_mph, float), self._pace, height, self._miles,
            self._stencil, arrival, scratch.links, scratch.burnt, _plain(watched, np.int64), seen,
            np.empty(buckets, np.int32), np.zeros((3, hours + 1, count)), np.zeros(count),
        )  # fmt: skip
        return scratch.burnt[:burnt], seen


def _plain(values: np.ndarray, kind: type) -> np.ndarray:
    """Any other type or layout would have the kernel compiled a second time."""
    return np.require(values, kind, ["C", "W"])
