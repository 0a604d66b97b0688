"""Python's garbage collector, in a process that is this package's own."""

import atexit
import gc
from functools import cache


@cache
def collect_rarely() -> None:
    """Loading numba and SciPy makes many lasting objects; walking them is a third of a start.

    The last threshold is lowered, so that a long-lived process still gets its full collections.
    """
    gc.set_threshold(20_000, 10, 1)
    atexit.register(gc.freeze)  # or they are all walked once more
