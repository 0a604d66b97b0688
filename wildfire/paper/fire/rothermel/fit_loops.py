"""The compiled inner loops of `fit`. Each writes into the last of its arrays.

A rule involves up to three `points` of the state. Its `excess` is the miles by which it is broken,
and its `slopes` are those of the excess in each of the points.
"""

import math

from wildfire.core.compiling import inner_loops, loops
from wildfire.core.values import Floats, Ints

# Below B = 1 the rate rises infinitely steeply from a calm, which no linear model can follow.
_LEAST_TAILWIND_MPH = 0.05


@loops()
def place_rules(
    state: Floats, points: Ints, normals: Floats, offsets: Floats, hours: int,
    excess: Floats, slopes: Floats,
) -> None:  # fmt: skip
    """The first rules hold points behind edges, and the next hold each wind within its disc."""
    for rule in range(len(offsets)):
        excess[rule] = -offsets[rule]
        for axis in range(2):
            excess[rule] += normals[rule, axis] * state[points[rule, 0], axis]
            slopes[rule, 0, axis] = normals[rule, axis]
    for hour in range(hours):
        rule = len(offsets) + hour
        strength, slopes[rule, 0, 0], slopes[rule, 0, 1] = _polar(state[hour, 0], state[hour, 1])
        excess[rule] = strength - 1


@loops()
def spread_rules(
    state: Floats, points: Ints, multipliers: Floats, nominal_mph: Floats, scales: Floats,
    epsilon: float, v: float, c: float, b: float, excess: Floats, slopes: Floats,
) -> None:  # fmt: skip
    """The last rules, two for each step: it outruns neither Rothermel's rate nor a headwind."""
    for step in range(len(multipliers)):
        speed = len(excess) - 2 * (len(multipliers) - step)
        headwind = speed + 1
        end, start, period = points[speed, 0], points[speed, 1], points[speed, 2]
        move = state[end, 0] - state[start, 0], state[end, 1] - state[start, 1]
        wind = (
            nominal_mph[period, 0] + epsilon * state[period, 0],
            nominal_mph[period, 1] + epsilon * state[period, 1],
        )
        miles, east, north = _polar(move[0], move[1])
        heading, tailwind = (east, north), east * wind[0] + north * wind[1]
        rate, gain = multipliers[step] * (v * (1 + c * max(tailwind, 0.0) ** b)), 0.0
        if tailwind >= 0:
            gain = multipliers[step] * v * c * b * max(tailwind, _LEAST_TAILWIND_MPH) ** (b - 1)
        excess[speed], excess[headwind] = miles - rate, -miles * tailwind / scales[period]
        for axis in range(2):
            turn = (wind[axis] - tailwind * heading[axis]) / max(miles, rate)
            slopes[speed, 0, axis] = heading[axis] - gain * turn
            slopes[speed, 1, axis] = -slopes[speed, 0, axis]
            slopes[speed, 2, axis] = -gain * epsilon * heading[axis]
            slopes[headwind, 0, axis] = -wind[axis] / scales[period]
            slopes[headwind, 1, axis] = wind[axis] / scales[period]
            slopes[headwind, 2, axis] = -epsilon * move[axis] / scales[period]


@loops()
def normal_band(rules: Ints, points: Ints, slopes: Floats, damping: float, band: Floats) -> None:
    """Add `J Jᵀ + damping I` for these rules. Each row of the band starts on the diagonal."""
    for row in range(len(rules)):
        band[row, 0] += damping
        for column in range(row, min(row + band.shape[1], len(rules))):
            one, other = rules[row], rules[column]
            for i in range(3):
                for j in range(3):
                    if points[one, i] == points[other, j]:
                        band[row, column - row] += (
                            slopes[one, i, 0] * slopes[other, j, 0]
                            + slopes[one, i, 1] * slopes[other, j, 1]
                        )


@loops()
def descend(rules: Ints, points: Ints, slopes: Floats, weights: Floats, state: Floats) -> None:
    """Subtract `Jᵀ weights` for these rules."""
    for row in range(len(rules)):
        for i in range(3):
            for axis in range(2):
                state[points[rules[row], i], axis] -= weights[row] * slopes[rules[row], i, axis]


@inner_loops()
def _polar(x: float, y: float) -> tuple[float, float, float]:
    """A vector's length, and the x and y of its direction."""
    length = math.hypot(x, y)
    return length, x / max(length, 1e-300), y / max(length, 1e-300)
