"""What a worker does while it waits for its first job."""

import numpy as np

from wildfire.landscape import edges
from wildfire.landscape.ground import Cells
from wildfire.landscape.spread import BORDER_CELLS, Landscape


def load_kernels() -> None:
    """Burn one cell, so that numba starts, and compiles or loads the kernel, before a what-if."""
    side = 2 * BORDER_CELLS + 1
    landscape = Landscape(Cells(0.0, 0.0, 1.0, side, side), np.ones((side, side)))
    landscape.burn(np.array([side * side // 2]), np.ones((1, len(edges.OFFSETS))))
