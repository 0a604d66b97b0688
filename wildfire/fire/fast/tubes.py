"""Where a path can be if it has a wind of its own: one convex piece a period and region.

A front has shape (regions, directions), with a row of -inf for a region that it does not enter.
A tube is one front a period. Pieces are rounded outward, so an empty one is a proof.
"""

from collections.abc import Iterable

import numpy as np

from wildfire.control import Control
from wildfire.fire.convex import Compass
from wildfire.fire.fast.terrain import Cell, Terrain
from wildfire.values import Bools, Floats

_MOST_KEPT_BYTES = 2**27


def present(pieces: Floats) -> Bools:
    return pieces[..., 0] > -np.inf


def front_of(terrain: Terrain, cells: Iterable[Cell]) -> Floats:
    front = np.full_like(terrain.extents, -np.inf)
    for cell in cells:
        front[cell.region] = np.maximum(front[cell.region], terrain.compass.extents(cell.shape))
    return front


def overlap(compass: Compass, first: Floats, second: Floats) -> Floats:
    """The intersections of two arrays of pieces."""
    both = np.minimum(first, second)
    meet = compass.may_meet(first, second)
    both[~meet] = -np.inf
    if (cut := meet & (both < first).any(axis=-1) & (both < second).any(axis=-1)).any():
        both[cut] = compass.tightened(both[cut])
    return both


def advance(terrain: Terrain, period: int, front: Floats, within: Floats) -> Floats:
    """The part of the front `within` that one step from `front` can reach."""
    grown = (front + terrain.stride(period))[present(front)]
    return _covered(terrain.compass, within, grown[None])


def retreat(terrain: Terrain, period: int, pieces: Floats, within: Floats) -> Floats:
    """The part of the front `within` from which one step can reach any of `pieces`."""
    backward = terrain.stride(period)[:, None, terrain.compass.opposite]
    return _covered(terrain.compass, within, pieces[present(pieces)] + backward)


def _covered(compass: Compass, front: Floats, covers: Floats) -> Floats:
    """For each piece of `front`, the hull of what its row of `covers` has in common with it."""
    result = np.full_like(front, -np.inf)
    whole = (covers >= front[:, None]).all(axis=-1).sum(axis=-1) > 0
    result[whole] = front[whole]
    region, cover = np.nonzero(compass.may_meet(front[:, None], covers) & ~whole[:, None])
    if len(region):
        parts = np.minimum(front[region], covers[region % len(covers), cover])
        first = np.flatnonzero(np.diff(region, prepend=-1))
        result[region[first]] = np.maximum.reduceat(compass.tightened(parts), first)
    return result


class Tubes:
    """The tubes from the ignition area to each target, each worked out once.

    Its methods raise TimeoutError at the time limit.
    """

    def __init__(self, terrain: Terrain, targets: list[Floats]) -> None:
        self._terrain, self._targets = terrain, targets
        self._forward = [front_of(terrain, terrain.ignition)]
        self._between: dict[tuple[int, int], Floats] = {}

    def forward(self, period: int, control: Control) -> Floats:
        """Where fire can be in this period."""
        while (last := len(self._forward) - 1) < period:
            _mind(control)
            front = advance(self._terrain, last, self._forward[last], self._terrain.extents)
            self._forward.append(front)
        return self._forward[period]

    def to(self, target: int, deadline: int, control: Control) -> Floats:
        """Where a path to the target can be in each period before `deadline`, or in period 0.

        If there is no such path, the tube is one empty front.
        """
        if (target, deadline) not in self._between:
            if sum(tube.nbytes for tube in self._between.values()) > _MOST_KEPT_BYTES:
                self._between.clear()
            self._between[target, deadline] = self._traced(target, deadline, control)
        return self._between[target, deadline]

    def _traced(self, target: int, deadline: int, control: Control) -> Floats:
        fronts = [self._targets[target][None]]
        if deadline == 0:
            return _covered(self._terrain.compass, self._forward[0], fronts[0][None])[None]
        for period in reversed(range(deadline)):
            _mind(control)
            within = self.forward(period, control)
            fronts.append(retreat(self._terrain, period, fronts[-1], within))
            if not present(fronts[-1]).any():
                return fronts[-1][None]
        return np.array(fronts[:0:-1])

    def narrowed(self, tube: Floats, start: Floats, control: Control) -> Floats | None:
        """The part of a tube that paths from the front `start` can use, if any."""
        if (start >= tube[0]).all():
            return tube
        fronts = [start]
        for period, within in enumerate(tube[1:]):
            _mind(control)
            fronts.append(advance(self._terrain, period, fronts[-1], within))
            if not present(fronts[-1]).any():
                return None
        return np.array(fronts)


def _mind(control: Control) -> None:
    if control.expired:
        raise TimeoutError
