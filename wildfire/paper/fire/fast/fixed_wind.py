"""The fixed-wind heuristic: keep a known fire's ignition and wind, and reach more targets.

A few targets make a question hard, and once one fire serves those, the rest are often easy. In one
wind the tubes are thin, so a search inside them has little to choose. It proves nothing by failing.
"""

import numpy as np

from wildfire.core.control import Control
from wildfire.core.values import Floats, Ints
from wildfire.paper.fire.convex import Convex
from wildfire.paper.fire.fast.geometry import RegionGeometry, cut_cells
from wildfire.paper.fire.fast.path_model import Leg, PathModel
from wildfire.paper.fire.fast.tubes import Tubes, present

_SPARK_MILES = 1e-3  # keeps both sides of a border that the fire was lit on
_FIRES_TRIED = 3


def promising(arrivals: Ints, due: dict[int, int]) -> list[int]:
    """Known fires that meet two or more of the deadlines, those with the longest paths first."""
    arrivals = arrivals[:, list(due)]
    met = arrivals <= list(due.values())
    order = np.argsort(-(met * (arrivals + 1) ** 2).sum(axis=1), kind="stable")
    return [fire for fire in order[:_FIRES_TRIED].tolist() if met[fire].sum() > 1]


class FixedWind:
    """What one ignition and wind can reach. It raises TimeoutError at the time limit."""

    def __init__(
        self, geometry: RegionGeometry, targets: list[Convex], ignition: Floats, wind_mph: Floats
    ) -> None:
        self._geometry, self._targets = geometry, targets
        spark = geometry.shape(ignition + _SPARK_MILES * geometry.box.normals)
        self._starts = cut_cells(geometry.ignition, spark)
        self._extents = [geometry.compass.extents(target) for target in targets]
        self._tubes = Tubes(geometry, self._extents, self._starts, geometry.deviations(wind_mph))

    def path_model(self, due: dict[int, int], control: Control) -> PathModel | None:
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
        return PathModel(self._geometry, starts, legs) if starts else None

    def _arrival(self, target: int, deadline: int, control: Control) -> int | None:
        for period in range(deadline + 1):
            front = self._tubes.forward(period, control)
            if self._geometry.compass.may_meet(front, self._extents[target]).any():
                return period
        return None
