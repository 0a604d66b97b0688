"""What a worker does while it waits for its first job."""

import numpy as np

from wildfire.landscape import edges
from wildfire.landscape.ground import Cells
from wildfire.landscape.spread import BORDER_CELLS, Landscape
from wildfire.solvers.boxed import Columns, minimize


def load_kernels() -> None:
    """Solve the least of everything, so that numba compiles or loads it before a what-if."""
    _burn_one_cell()
    _solve_one_row()


def _solve_one_row() -> None:
    one = np.ones(1)
    columns = Columns(-one, 0 * one, one, -one, one)
    minimize(columns, np.ones((1, 1)), one, one, np.zeros(0, dtype=np.int64), one > 0)


def _burn_one_cell() -> None:
    side = 2 * BORDER_CELLS + 1
    landscape = Landscape(Cells(0.0, 0.0, 1.0, side, side), np.ones((side, side)))
    landscape.burn(np.array([side * side // 2]), np.ones((1, len(edges.OFFSETS))))
