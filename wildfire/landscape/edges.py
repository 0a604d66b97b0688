"""The straight edges from a cell to its neighbours, and the cells that each one passes over."""

import numpy as np

from wildfire.core.values import Floats, Ints

# A long ellipse suffers most from the widest angle between two edges. That is 14° with the usual 48
# edges, which makes a fire over 5% late in a 50 mph gust; (6, 1) brings it down to 9.5°.
_OCTANT = ((1, 0), (6, 1), (4, 1), (3, 1), (2, 1), (3, 2), (4, 3), (1, 1))

_ALL = {
    (east * a, north * b)
    for pair in _OCTANT
    for a, b in (pair, pair[::-1])
    for east in (1, -1)
    for north in (1, -1)
}
# In cells east and north, in the order in which the neighbours lie in memory.
OFFSETS: Ints = np.array(sorted(_ALL, key=lambda offset: offset[::-1]))
LENGTHS: Floats = np.hypot(*OFFSETS.T)
DIRECTIONS: Floats = OFFSETS / LENGTHS[:, None]
LONGEST = int(OFFSETS.max())


def _passed_over(offset: Ints) -> tuple[Ints, Floats]:
    """The cells under one edge, and the share of its length in each."""
    borders = [(np.arange(abs(step)) + 0.5) / abs(step) for step in offset if step]
    cuts = np.unique(np.concatenate([[0.0, 1.0], *borders]).round(12))
    middles = (cuts[1:] + cuts[:-1]) / 2
    return np.rint(middles[:, None] * offset).astype(np.int64), np.diff(cuts)


_PASSED = [_passed_over(offset) for offset in OFFSETS]
# Edge k passes over PASSED[FIRST_PASSED[k] : FIRST_PASSED[k + 1]].
FIRST_PASSED: Ints = np.cumsum([0, *(len(shares) for _, shares in _PASSED)])
PASSED: Ints = np.concatenate([cells for cells, _ in _PASSED])
PASSED_SHARE: Floats = np.concatenate([shares for _, shares in _PASSED])
