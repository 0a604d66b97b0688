"""The outline of each spread set about the origin, for drawing and comparing them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from wildfire.core.values import Floats
from wildfire.paper.fire.problem import Spread
from wildfire.paper.fire.relaxations import RELAXATIONS, Relaxation
from wildfire.paper.fire.spread import Disc, angle_set, ball_set, rate_mph, tailwind_needed_mph

SetName = Literal["rothermel", "angle", "ball"] | Relaxation

_BISECTIONS = 40


@dataclass(frozen=True, eq=False)
class Weather:
    """The wind that blows, and the disc of winds that the adversary chose it from."""

    wind_mph: Floats
    nominal_mph: Floats
    epsilon_mph: float

    @property
    def top_mph(self) -> float:
        return float(np.linalg.norm(self.nominal_mph)) + self.epsilon_mph


def outline(name: SetName, spread: Spread, weather: Weather, points: int = 360) -> Floats:
    """Points on the edge of a set, counter-clockwise and not closed."""
    # Half a step off the wind's own bearing, so that none falls on the edge of Rothermel's flank.
    angles = np.arctan2(*weather.wind_mph[::-1]) + (np.arange(points) + 0.5) * 2 * np.pi / points
    directions = unit_vectors(angles)
    return reach_miles(name, spread, weather, directions)[:, None] * directions


def reach_miles(name: SetName, spread: Spread, weather: Weather, directions: Floats) -> Floats:
    """How far a set extends along unit `directions`. Each relaxation rounds B as it must."""
    if name == "rothermel":
        return rothermel_reach_miles(spread, directions @ weather.wind_mph)
    if name == "angle":
        return _disc_reach(angle_set(spread, weather.wind_mph), directions)
    if name == "ball":
        return _disc_reach(ball_set(spread, weather.wind_mph, weather.top_mph), directions)
    rounded = Spread("inner-product", spread.V, spread.C, min(spread.B, 1.0))
    return _inner_product_reach(name, rounded, weather, directions)


def rothermel_reach_miles(spread: Spread, tailwind_mph: Floats) -> Floats:
    """Sʳ: an hour at Rothermel's rate for the wind along the step, and nothing against the wind."""
    return np.where(tailwind_mph >= 0, rate_mph(spread, tailwind_mph), 0.0)


def unit_vectors(angles: Floats) -> Floats:
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


def _disc_reach(disc: Disc, directions: Floats) -> Floats:
    along = directions @ disc.centre
    return along + np.sqrt(disc.radius**2 - disc.centre @ disc.centre + along**2)


def _inner_product_reach(
    relaxation: Relaxation, spread: Spread, weather: Weather, directions: Floats
) -> Floats:
    """Bisection is sound because the set is convex and holds the origin."""
    top_rate, epsilon = float(rate_mph(spread, weather.top_mph)), weather.epsilon_mph
    deviation = (weather.wind_mph - weather.nominal_mph) / (epsilon or 1.0)
    # Plain McCormick is the loosest, and even it stays within twice the top rate.
    near, far = np.zeros(len(directions)), np.full(len(directions), 2 * top_rate)
    for _ in range(_BISECTIONS):
        miles = (near + far) / 2
        step = miles[:, None] * directions
        z = epsilon * top_rate * RELAXATIONS[relaxation](step / top_rate, deviation)
        inside = miles * tailwind_needed_mph(spread, miles) <= step @ weather.nominal_mph + z
        near, far = np.where(inside, miles, near), np.where(inside, far, miles)
    return near
