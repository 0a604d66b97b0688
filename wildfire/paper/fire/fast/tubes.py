"""Where a path can be if it has a wind of its own: one convex piece a period and region.

A front has shape (regions, directions), with a row of -inf for a region that it does not enter.
A tube is one front a period. Pieces are rounded outward, so an empty one is a proof.
"""

from collections.abc import Iterable

import numpy as np

from wildfire.core.control import Control
from wildfire.core.values import Bools, Floats
from wildfire.paper.fire.convex import Compass
from wildfire.paper.fire.fast.geometry import Cell, RegionGeometry

_MOST_KEPT_BYTES = 2**27


def present(pieces: Floats) -> Bools:
    return pieces[..., 0] > -np.inf


def front_of(geometry: RegionGeometry, cells: Iterable[Cell]) -> Floats:
    front = np.full_like(geometry.extents, -np.inf)
    for cell in cells:
        front[cell.region] = np.maximum(front[cell.region], geometry.compass.extents(cell.shape))
    return front


def overlap(compass: Compass, first: Floats, second: Floats) -> Floats:
    """The intersections of two arrays of pieces."""
    both = np.minimum(first, second)
    meet = compass.may_meet(first, second)
    both[~meet] = -np.inf
    if (cut := meet & (both < first).any(axis=-1) & (both < second).any(axis=-1)).any():
        both[cut] = compass.tightened(both[cut])
    return both


def _advance(compass: Compass, stride: Floats, front: Floats, within: Floats) -> Floats:
    """The part of the front `within` that one step from `front` can reach."""
    return _covered(compass, within, (front + stride)[present(front)][None])


def _retreat(compass: Compass, stride: Floats, pieces: Floats, within: Floats) -> Floats:
    """The part of the front `within` from which one step can reach any of `pieces`."""
    return _covered(compass, within, pieces[present(pieces)] + stride[:, None, compass.opposite])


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
    """The tubes from where fire starts to each target, each worked out once.

    Its methods raise TimeoutError at the time limit.
    """

    def __init__(
        self,
        geometry: RegionGeometry,
        targets: list[Floats],
        starts: list[Cell],
        deviations: Floats | None = None,
    ) -> None:
        """With `deviations`, one a period, every path has that wind and not one of its own."""
        self._geometry, self._compass, self._targets = geometry, geometry.compass, targets
        self._deviations = deviations
        self._forward = [front_of(geometry, starts)]
        self._between: dict[tuple[int, int], Floats] = {}

    def forward(self, period: int, control: Control) -> Floats:
        """Where fire can be in this period."""
        while (last := len(self._forward) - 1) < period:
            _mind(control)
            front, anywhere = self._forward[last], self._geometry.extents
            self._forward.append(_advance(self._compass, self._stride(last), front, anywhere))
        return self._forward[period]

    def _stride(self, period: int) -> Floats:
        return self._geometry.stride(
            period, None if self._deviations is None else self._deviations[period]
        )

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
            return _covered(self._compass, self._forward[0], fronts[0][None])[None]
        for period in reversed(range(deadline)):
            _mind(control)
            within = self.forward(period, control)
            fronts.append(_retreat(self._compass, self._stride(period), fronts[-1], within))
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
            fronts.append(_advance(self._compass, self._stride(period), fronts[-1], within))
            if not present(fronts[-1]).any():
                return None
        return np.array(fronts)


def _mind(control: Control) -> None:
    if control.expired:
        raise TimeoutError
