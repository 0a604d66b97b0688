"""A short cut to a yes: grow paths to more targets from the ignition and wind of a known fire.

A few targets make a question hard, and once one fire serves those, the rest are often easy. In one
wind the tubes are thin, so a search inside them has little to choose. It proves nothing by failing.
"""

import numpy as np

from wildfire.core.control import Control
from wildfire.core.values import Floats, Ints
from wildfire.fire.convex import Convex
from wildfire.fire.fast.course import Course, Leg
from wildfire.fire.fast.terrain import Terrain, cut_cells
from wildfire.fire.fast.tubes import Tubes, present

_SPARK_MILES = 1e-3  # keeps both sides of a border that the fire was lit on
_FIRES_TRIED = 3


def promising(arrivals: Ints, due: dict[int, int]) -> list[int]:
    """Known fires that meet two or more of the deadlines, those with the longest paths first."""
    arrivals = arrivals[:, list(due)]
    met = arrivals <= list(due.values())
    order = np.argsort(-(met * (arrivals + 1) ** 2).sum(axis=1), kind="stable")
    return [fire for fire in order[:_FIRES_TRIED].tolist() if met[fire].sum() > 1]


class Graft:
    """What one ignition and wind can reach. It raises TimeoutError at the time limit."""

    def __init__(
        self, terrain: Terrain, targets: list[Convex], ignition: Floats, wind_mph: Floats
    ) -> None:
        self._terrain, self._targets = terrain, targets
        spark = terrain.shape(ignition + _SPARK_MILES * terrain.box.normals)
        self._starts = cut_cells(terrain.ignition, spark)
        self._extents = [terrain.compass.extents(target) for target in targets]
        self._tubes = Tubes(terrain, self._extents, self._starts, terrain.gusts(wind_mph))

    def course(self, due: dict[int, int], control: Control) -> Course | None:
        """Paths that arrive as soon as they can, with an hour to spare if the deadline has one."""
        periods = {}
        for target, deadline in due.items():
            if (arrival := self._arrival(target, deadline, control)) is None:
                return None
            periods[target] = min(arrival + 1, deadline)
        legs = [
            Leg(self._targets[target], self._tubes.to(target, period, control))
            for target, period in periods.items()
        ]
        starts = [
            cell for cell in self._starts if all(present(leg.tube[0, cell.region]) for leg in legs)
        ]
        return Course(self._terrain, starts, legs) if starts else None

    def _arrival(self, target: int, deadline: int, control: Control) -> int | None:
        for period in range(deadline + 1):
            front = self._tubes.forward(period, control)
            if self._terrain.compass.may_meet(front, self._extents[target]).any():
                return period
        return None
