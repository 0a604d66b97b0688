"""Rothermel fire spread as a swarm of points, which finds each element's way through the regions.

Every point of the swarm is truly reachable. The swarm is thinned each hour, so it runs a little
behind the true front, and `fit` makes up the difference.
"""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.paper.fire.outlines import rothermel_reach_miles, unit_vectors
from wildfire.paper.fire.rothermel import swarm_loops
from wildfire.paper.fire.rothermel.ground import Ground
from wildfire.paper.fire.rothermel.swarm_loops import BEARINGS, ON_EDGE_MILES


@dataclass(frozen=True)
class Detail:
    directions: int  # of the steps tried from each point
    cells: int  # across the swarm; each keeps one point for each region


COARSE, FINE = Detail(17, 6), Detail(49, 28)


@dataclass(frozen=True, eq=False)
class _Front:
    points: Floats
    region: Ints
    parent: Ints  # in the front before


@dataclass(frozen=True, eq=False)
class _Approach:
    """The best last step to an element: from this point of a front, toward `aim`."""

    miss_miles: float
    point: int
    aim: Floats


class Swarm:
    """With `leeway_mph`, each point may turn the wind that much in its own favour."""

    def __init__(
        self, ground: Ground, starts: Floats, wind_mph: Floats, leeway_mph: float, detail: Detail
    ) -> None:
        self._ground, self._leeway, self._detail = ground, float(leeway_mph), detail
        self._wind = np.ascontiguousarray(wind_mph, dtype=float)
        self._directions = _fans(self._wind, leeway_mph, detail.directions)
        tailwind = np.einsum("prd,pd->pr", self._directions, self._wind) + leeway_mph
        self._reach_miles = rothermel_reach_miles(ground.problem.spread, tailwind)
        starts = np.ascontiguousarray(starts, dtype=float)
        self._fronts = [_Front(starts, ground.region_of(starts), np.arange(len(starts)))]
        self._approaches: dict[str, list[_Approach]] = {}

    def run(self, deadlines: dict[str, int]) -> "Swarm":
        """Spread until each element is reached or its deadline has passed."""
        for name in deadlines:
            gaps = self._ground.targets[name].gap(starts := self._fronts[0].points)
            best = int(gaps.argmin())
            self._approaches[name] = [_Approach(gaps[best] - ON_EDGE_MILES, best, starts[best])]
        for period in range(max(deadlines.values(), default=0)):
            ahead = [n for n in deadlines if period < deadlines[n] and self.arrival(n) is None]
            if not ahead:
                break
            if period:
                self._fronts.append(self._advanced(period - 1, ahead))
            for name in ahead:
                self._approaches[name].append(self._approach(period, name))
        return self

    @property
    def work(self) -> int:
        """How many steps were tried."""
        return self._detail.directions * sum(len(front.points) for front in self._fronts)

    def arrival(self, name: str) -> int | None:
        approaches = self._approaches[name]
        return len(approaches) - 1 if approaches[-1].miss_miles <= 0 else None

    def path(self, name: str, period: int) -> Floats:
        """The way that comes closest by `period`. Its last step ends on the element regardless."""
        approaches = self._approaches[name][: period + 1]
        points, point = [approaches[-1].aim] * (period + 2 - len(approaches)), approaches[-1].point
        for front in reversed(self._fronts[: len(approaches) - 1]):
            points.append(front.points[point])
            point = front.parent[point]
        return np.array(points[::-1])

    def _approach(self, period: int, name: str) -> _Approach:
        ground, front, aim = self._ground, self._fronts[-1], np.zeros(2)
        miss_miles, point = swarm_loops.closest_step(
            front.points, ground.multipliers[front.region], ground.sides[name],
            self._wind[period], self._leeway, *ground.constants, aim,
        )  # fmt: skip
        return _Approach(miss_miles, point, aim)

    def _advanced(self, period: int, ahead: list[str]) -> _Front:
        """A step may stop at any border, since the edge of fast fuel earns another fast step."""
        ground, front, directions = self._ground, self._fronts[-1], self._directions[period]
        reach = ground.multipliers[front.region, None] * self._reach_miles[period]
        still = len(front.points)  # these come first, for a point may also stay where it is
        most = still + reach.size * len(ground.regions)
        points, (regions, parents) = np.empty((most, 2)), np.empty((2, most), dtype=np.int64)
        points[:still], regions[:still] = front.points, front.region
        parents[:still] = np.arange(still)
        count = still + swarm_loops.step_ends(
            front.points, ground.room(front.points), directions, reach,
            ground.normals @ directions.T, points[still:], regions[still:], parents[still:],
        )  # fmt: skip
        kept = self._worth_keeping(points[:count], regions[:count], ahead)
        return _Front(points[kept], ground.region_of(points[kept]), parents[kept])

    def _worth_keeping(self, points: Floats, regions: Ints, ahead: list[str]) -> Ints:
        """In each region, the outermost points, and those nearest an element, also cell by cell."""
        sides, cells = [self._ground.sides[name] for name in ahead], self._detail.cells
        first_sides = np.array([*accumulate(map(len, sides), initial=0)])
        scores = np.full((len(self._ground.regions), BEARINGS + len(ahead) + cells**2), np.inf)
        winners = np.empty(scores.shape, dtype=np.int64)
        swarm_loops.thin(
            points, regions, np.concatenate(sides), first_sides, cells, scores, winners
        )
        kept = np.zeros(len(points), dtype=bool)
        kept[winners[scores < np.inf]] = True
        return np.flatnonzero(kept)


def _fans(wind_mph: Floats, leeway_mph: float, count: int) -> Floats:
    """For each period, a fan over all the directions that have no headwind."""
    east, north = wind_mph[:, :1], wind_mph[:, 1:]
    speed = np.hypot(east, north)
    cosine = np.divide(-leeway_mph, speed, out=np.full_like(speed, -1), where=speed > leeway_mph)
    fan = np.linspace(-1, 1, count) * np.arccos(cosine) * (1 - 1e-9)
    return unit_vectors(np.arctan2(north, east) + fan)
