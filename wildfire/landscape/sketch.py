"""Rough fires on coarser cells, with which a search explores an area of ignitions.

A sketch may be early or late by an hour or more, so nothing that is reported comes from it.
"""

from dataclasses import replace

import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.landscape.exposure import Exposure
from wildfire.landscape.ground import Cells, Cover, Ground
from wildfire.landscape.reach import Reach
from wildfire.landscape.spread import BORDER_CELLS, Landscape

_USUAL_CELLS = 4_000  # in the sketch of the envelope, beyond the ignition area


class Sketch:
    """Each of its cells is a square block of the reach's cells."""

    def __init__(self, reach: Reach, exposure: Exposure) -> None:
        self._fine = reach.cells
        fine_cells = max(0, len(reach.envelope.cells) - len(reach.ignitions))
        cells = _blocks_about(reach, max(1, round((fine_cells / _USUAL_CELLS) ** 0.5)))
        # Only ground that some allowed fire reaches counts, so no barrier that holds is lost.
        burnable = reach.envelope.cells[reach.landscape.burnable[reach.envelope.cells]]
        block = cells.at(reach.cells.centres(burnable))
        multiplier = _means(cells, block, reach.landscape.multipliers(burnable), 0.0)
        elevation_m = reach.ground.elevation_m
        if elevation_m is not None:
            elevation_m = _means(cells, block, elevation_m.flat[burnable], np.nan)
        ground = Ground(cells, multiplier, np.full(cells.shape, Cover.WILDLAND), elevation_m)
        landscape = Landscape(cells, multiplier, elevation_m)
        self._reach = replace(reach, ground=ground, landscape=landscape)
        self._open = np.unique(block)
        line, cell = exposure.crossings
        pairs = np.unique(np.column_stack([line, self._block_of(cell)]), axis=0)
        self._watched = np.ascontiguousarray(pairs[:, 1])
        (self._first,) = np.nonzero(np.diff(pairs[:, 0], prepend=-1))

    def hours_in(self, ignitions: Ints, speeds_mph: Floats) -> Floats:
        """(fires, lines): about when fires from these cells of the reach touch each line."""
        blocks = self._block_of(ignitions)
        hours = self._reach.hours_at(blocks, speeds_mph, self._watched, only=self._open)
        return np.minimum.reduceat(hours, self._first, axis=1)

    def _block_of(self, cells: Ints) -> Ints:
        return self._reach.cells.at(self._fine.centres(cells))


def _blocks_about(reach: Reach, factor: int) -> Cells:
    """Blocks that cover the envelope, with a border. The origin is in the middle of one."""
    fine = reach.cells
    row, column = np.divmod(np.append(reach.envelope.cells, reach.origin), fine.columns)
    corner, counts = [], []
    for along in (column, row):
        start = along[-1] - factor // 2
        first, last = (np.array([along.min(), along.max()]) - start) // factor
        corner.append(int(start + (first - BORDER_CELLS) * factor) * fine.size_miles)
        counts.append(int(last - first) + 1 + 2 * BORDER_CELLS)
    west, south = fine.west + corner[0], fine.south + corner[1]
    return Cells(west, south, factor * fine.size_miles, rows=counts[1], columns=counts[0])


def _means(cells: Cells, block: Ints, values: Floats, empty: float) -> Floats:
    size = cells.rows * cells.columns
    count = np.bincount(block, minlength=size)
    means = np.bincount(block, values, size) / np.maximum(count, 1)
    return np.where(count > 0, means, empty).reshape(cells.shape)
