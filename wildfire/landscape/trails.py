"""Quick fires that keep to the trails of earlier ones.

A fire's *trails* are the cells on its quickest paths to the lines that it touches. They are a small
share of the cells that burn. A fire that may burn only these arrives nowhere sooner than it would
in full, and a similar fire arrives hardly later.
"""

from collections.abc import Iterable

import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.landscape.exposure import Exposure
from wildfire.landscape.reach import Reach


class Trails:
    """Some fires' trails, with those of the envelope, which lead to every line in reach."""

    def __init__(self, reach: Reach, exposure: Exposure, trails: Iterable[Ints]) -> None:
        self._reach = reach
        is_open = np.zeros(reach.cells.rows * reach.cells.columns, dtype=bool)
        for cells in (exposure.envelope_trails, *trails):
            is_open[cells] = True
        (self._open,) = np.nonzero(is_open)
        line, cell = exposure.crossings
        self._watched = cell[is_open[cell]]
        (self._first,) = np.nonzero(np.diff(line[is_open[cell]], prepend=-1))

    def hours_in(self, ignitions: Ints, speeds_mph: Floats) -> Floats:
        """(fires, lines): the latest that fires from these cells of the trails touch each line."""
        hours = self._reach.hours_at(ignitions, speeds_mph, self._watched, only=self._open)
        return np.minimum.reduceat(hours, self._first, axis=1)
