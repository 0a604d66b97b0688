"""Rothermel fire spread as a swarm of points, which finds each element's way through the regions.

Every point of the swarm is truly reachable. The swarm is thinned each hour, so it runs a little
behind the true front, and `fit` makes up the difference.
"""

from dataclasses import dataclass

import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.paper.fire.convex import Convex
from wildfire.paper.fire.outlines import rothermel_reach_miles, unit_vectors
from wildfire.paper.fire.rothermel.ground import ON_EDGE_MILES, Ground

_OUTWARD = unit_vectors(np.arange(16) * 2 * np.pi / 16)
# Where to aim along an element, as the tangent of the angle from its nearest point.
_AIMS = np.tan(np.radians(np.arange(-75, 76, 15)))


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
        self._ground, self._wind, self._leeway, self._detail = ground, wind_mph, leeway_mph, detail
        self._fronts = [_Front(starts, ground.region_of(starts), np.arange(len(starts)))]
        self._approaches: dict[str, list[_Approach]] = {}

    def run(self, deadlines: dict[str, int]) -> "Swarm":
        """Spread until each element is reached or its deadline has passed."""
        targets = {name: self._ground.targets[name] for name in deadlines}
        for name, target in targets.items():
            gaps = target.gap(starts := self._fronts[0].points)
            best = int(gaps.argmin())
            self._approaches[name] = [_Approach(gaps[best] - ON_EDGE_MILES, best, starts[best])]
        for period in range(max(deadlines.values(), default=0)):
            ahead = [n for n in deadlines if period < deadlines[n] and self.arrival(n) is None]
            if not ahead:
                break
            if period:
                self._fronts.append(self._advanced(period - 1, [targets[name] for name in ahead]))
            for name in ahead:
                self._approaches[name].append(self._approach(period, targets[name]))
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

    def _reach(self, period: int, directions: Floats) -> Floats:
        tailwind = directions @ self._wind[period] + self._leeway
        return rothermel_reach_miles(self._ground.problem.spread, tailwind)

    def _approach(self, period: int, target: Convex) -> _Approach:
        front = self._fronts[-1]
        aims = _aims(front.points, target)
        steps = aims - front.points[:, None]
        miles = np.hypot(steps[..., 0], steps[..., 1])
        reach = self._reach(period, steps / np.maximum(miles, ON_EDGE_MILES)[..., None])
        miss = miles - self._ground.multipliers[front.region, None] * reach
        point, aim = np.unravel_index(miss.argmin(), miss.shape)
        return _Approach(miss[point, aim], int(point), aims[point, aim])

    def _directions(self, period: int) -> Floats:
        """A fan over all the directions that have no headwind."""
        east, north = self._wind[period]
        speed = np.hypot(east, north)
        width = np.arccos(-self._leeway / speed) if speed > self._leeway else np.pi
        fan = np.linspace(-1, 1, self._detail.directions) * width * (1 - 1e-9)
        return unit_vectors(np.arctan2(north, east) + fan)

    def _advanced(self, period: int, targets: list[Convex]) -> _Front:
        """Each step is followed as far as it goes in each region that it crosses: stopping at the
        edge of fast fuel earns another fast step."""
        ground, front, directions = self._ground, self._fronts[-1], self._directions(period)
        reach = ground.multipliers[front.region, None] * self._reach(period, directions)
        room = ground.room(front.points)
        point, region = np.nonzero(room.min(axis=2) + reach.max(axis=1)[:, None] > 0)
        closing = (ground.normals @ directions.T)[region]
        with np.errstate(divide="ignore", invalid="ignore"):
            crossing = (room[point, region] + ON_EDGE_MILES / 10)[..., None] / closing
        enters = np.where(closing < 0, crossing, 0.0).max(axis=1)
        leaves = np.minimum(np.where(closing >= 0, crossing, np.inf).min(axis=1), reach[point])
        pair, ray = np.nonzero(leaves > enters)
        steps = leaves[pair, ray, None] * directions.take(ray, axis=0)
        moved = front.points.take(point[pair], axis=0) + steps
        points = np.concatenate([front.points, moved])
        regions = np.concatenate([front.region, region[pair]])
        parents = np.concatenate([np.arange(len(front.points)), point[pair]])
        kept = _worth_keeping(points, regions, targets, self._detail.cells)
        return _Front(points[kept], ground.region_of(points[kept]), parents[kept])


def _worth_keeping(points: Floats, regions: Ints, targets: list[Convex], cells: int) -> Ints:
    """In each region, the outermost points, and those nearest an element, also cell by cell."""
    miles = np.array([_miles_to(points, target) for target in targets])
    scores = np.concatenate([miles, _OUTWARD @ points.T])
    present = np.flatnonzero(np.bincount(regions))
    kept = np.zeros(len(points), dtype=bool)
    for inside in (np.flatnonzero(regions == region) for region in present):
        kept[inside[scores.take(inside, axis=1).argmin(axis=1)]] = True
    offsets = np.array([along - along.min() for along in points.T])
    column, row = (offsets * (cells / (offsets.max() + ON_EDGE_MILES))).astype(int)
    order = miles.min(axis=0).argsort()
    squares = ((regions * cells + row) * cells + column)[order]
    first = np.full(squares.max() + 1, len(points))
    np.minimum.at(first, squares, np.arange(len(points)))
    kept[order[first[first < len(points)]]] = True
    return np.flatnonzero(kept)


def _sides(target: Convex) -> tuple[Floats, Floats, Floats]:
    """The start, direction and length of each side: one for a line, and one of none for a bus."""
    starts = target.vertices if len(target.vertices) > 2 else target.vertices[:1]
    sides = target.vertices[np.arange(len(starts)) - 1] - starts
    lengths = np.hypot(sides[:, 0], sides[:, 1])
    return starts, sides / np.maximum(lengths, ON_EDGE_MILES)[:, None], lengths


def _beside(points: Floats, target: Convex) -> tuple[Floats, Floats]:
    """For each point and side: how far along the side its nearest point is, and how far away."""
    starts, directions, lengths = _sides(target)
    east, north = points[:, :1] - starts[:, 0], points[:, 1:] - starts[:, 1]
    along = (east * directions[:, 0] + north * directions[:, 1]).clip(0, lengths)
    east, north = east - along * directions[:, 0], north - along * directions[:, 1]
    return along, np.sqrt(east**2 + north**2)


def _miles_to(points: Floats, target: Convex) -> Floats:
    return _beside(points, target)[1].min(axis=1)


def _aims(points: Floats, target: Convex) -> Floats:
    """Points of the element to try a last step to: (points, aims, 2)."""
    starts, directions, lengths = _sides(target)
    along, miles = _beside(points, target)
    along = (along[..., None] + miles[..., None] * _AIMS).clip(0, lengths[:, None])
    aims = starts[:, None] + along[..., None] * directions[:, None]
    return aims.reshape(len(points), -1, 2)
