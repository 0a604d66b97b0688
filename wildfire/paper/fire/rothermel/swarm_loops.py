"""The compiled inner loops of `routes`. Each writes into the last of its arrays.

An element's `sides` has a row for each side: the x and y of its start, those of its direction, and
its length.
"""

import math

import numpy as np

from wildfire.core.compiling import inner_loops, loops
from wildfire.core.values import Floats, Ints

ON_EDGE_MILES = 1e-8
BEARINGS = 16  # in which a region keeps its outermost point
_EAST, _NORTH = (along(np.arange(BEARINGS) * 2 * np.pi / BEARINGS) for along in (np.cos, np.sin))
# Where to aim along an element, as the tangent of the angle from its nearest point.
_AIMS = np.tan(np.radians(np.arange(-75, 76, 15)))


@loops()
def locate(room: Floats, multipliers: Floats, regions: Ints) -> None:
    """The fastest region that holds each point, or else the nearest."""
    for point in range(len(room)):
        best = -math.inf
        for region in range(len(multipliers)):
            depth = _least(room[point, region])
            score = multipliers[region] if depth >= -ON_EDGE_MILES else depth
            if score > best:
                best, regions[point] = score, region


@loops()
def step_ends(
    points: Floats, room: Floats, directions: Floats, reach: Floats, closing: Floats,
    ends: Floats, regions: Ints, parents: Ints,
) -> int:  # fmt: skip
    """Follow each step as far as it goes in each region that it crosses, and count those ends.

    `reach` is by point and direction. `closing` is how fast each direction nears each edge.
    """
    count = 0
    for point in range(len(points)):
        farthest = 0.0
        for ray in range(len(directions)):
            farthest = max(farthest, reach[point, ray])
        for region in range(room.shape[1]):
            if _least(room[point, region]) + farthest <= 0:
                continue
            for ray in range(len(directions)):
                enters, leaves = 0.0, reach[point, ray]
                for edge in range(room.shape[2]):
                    rate = closing[region, edge, ray]
                    crossing = (room[point, region, edge] + ON_EDGE_MILES / 10) / rate
                    if rate < 0:
                        enters = max(enters, crossing)
                    else:
                        leaves = min(leaves, crossing)
                if leaves > enters:
                    ends[count, 0] = points[point, 0] + leaves * directions[ray, 0]
                    ends[count, 1] = points[point, 1] + leaves * directions[ray, 1]
                    regions[count], parents[count] = region, point
                    count += 1
    return count


@loops()
def thin(
    points: Floats, regions: Ints, sides: Floats, first_sides: Ints, cells: int,
    scores: Floats, winners: Ints,
) -> None:  # fmt: skip
    """Each region's best point in each contest, which is the one with the least score.

    The contests are to be outermost on each bearing, to be nearest to each element, and to be
    nearest to any element in each cell. `first_sides` says where each element's sides start.
    """
    west, south, east, north = math.inf, math.inf, -math.inf, -math.inf
    for point in range(len(points)):
        west, east = min(west, points[point, 0]), max(east, points[point, 0])
        south, north = min(south, points[point, 1]), max(north, points[point, 1])
    per_mile = cells / (max(east - west, north - south) + ON_EDGE_MILES)
    elements = len(first_sides) - 1
    for point in range(len(points)):
        x, y, nearest = points[point, 0], points[point, 1], math.inf
        least, winner = scores[regions[point]], winners[regions[point]]
        for bearing in range(BEARINGS):
            _compete(least, winner, bearing, _EAST[bearing] * x + _NORTH[bearing] * y, point)
        for element in range(elements):
            miles = math.inf
            for side in range(first_sides[element], first_sides[element + 1]):
                miles = min(miles, _beside(x, y, sides[side])[1])
            _compete(least, winner, BEARINGS + element, miles, point)
            nearest = min(nearest, miles)
        cell = int((y - south) * per_mile) * cells + int((x - west) * per_mile)
        _compete(least, winner, BEARINGS + elements + cell, nearest, point)


@loops()
def closest_step(
    points: Floats, multipliers: Floats, sides: Floats, wind: Floats, leeway_mph: float,
    v: float, c: float, b: float, aim: Floats,
) -> tuple[float, int]:  # fmt: skip
    """By how many miles the best step to an element falls short, and the point that takes it."""
    least, chosen = math.inf, 0
    top_rate = v * (1 + c * (math.hypot(wind[0], wind[1]) + leeway_mph) ** b) + ON_EDGE_MILES
    for point in range(len(points)):
        x, y = points[point, 0], points[point, 1]
        for at in range(len(sides)):
            side = sides[at]
            nearest, away = _beside(x, y, side)
            if away - multipliers[point] * top_rate > least:
                continue
            for tangent in _AIMS:
                along = min(max(nearest + away * tangent, 0.0), side[4])
                aim_x, aim_y = side[0] + along * side[2], side[1] + along * side[3]
                miss = math.hypot(aim_x - x, aim_y - y)
                length = max(miss, ON_EDGE_MILES)
                tailwind = (aim_x - x) / length * wind[0] + (aim_y - y) / length * wind[1]
                if tailwind + leeway_mph >= 0:
                    miss -= multipliers[point] * (v * (1 + c * (tailwind + leeway_mph) ** b))
                if miss < least:
                    least, chosen, aim[0], aim[1] = miss, point, aim_x, aim_y
    return least, chosen


@inner_loops(inline="always")
def _compete(least: Floats, winner: Ints, contest: int, score: float, point: int) -> None:
    if score < least[contest]:
        least[contest], winner[contest] = score, point


@inner_loops()
def _least(values: Floats) -> float:
    least = math.inf
    for at in range(len(values)):
        least = min(least, values[at])
    return least


@inner_loops()
def _beside(x: float, y: float, side: Floats) -> tuple[float, float]:
    """How far along a side its nearest point is, and how far away."""
    east, north = x - side[0], y - side[1]
    along = min(max(east * side[2] + north * side[3], 0.0), side[4])
    east, north = east - along * side[2], north - along * side[3]
    return along, math.sqrt(east * east + north * north)
