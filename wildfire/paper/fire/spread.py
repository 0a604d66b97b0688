"""The paper's spread sets: where fire that burns at the origin can be an hour later.

Every set here holds the origin and is convex in a fixed wind. Winds are in mph and point where
they blow to; steps are in miles. A region's multiplier scales `V`.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from wildfire.core.values import Floats
from wildfire.paper.fire.problem import FireProblem, Spread


@dataclass(frozen=True, eq=False)
class Disc:
    centre: Floats
    radius: Floats


def as_used(spread: Spread) -> Spread:
    """The same fuel with B rounded as its relaxation needs."""
    return replace(spread, B=spread.exponent)


def rate_mph(spread: Spread, tailwind_mph: ArrayLike) -> Floats:
    """Rothermel's rate of spread, `V (1 + C s^B)`."""
    return spread.V * (1 + spread.C * np.maximum(tailwind_mph, 0.0) ** spread.B)


def tailwind_needed_mph(spread: Spread, speed_mph: ArrayLike) -> Floats:
    """The least wind along a step that lets fire run this fast: the inverse of `rate_mph`."""
    excess = np.maximum(np.asarray(speed_mph) / spread.V - 1, 0.0)
    if spread.C == 0:
        return np.where(excess > 0, np.inf, 0.0)
    with np.errstate(over="ignore"):
        return (excess / spread.C) ** (1 / spread.B)


def top_winds_mph(problem: FireProblem) -> Floats:
    """The strongest wind that each step allows, `‖w̄ₜ‖ + ε`."""
    return np.linalg.norm(problem.wind_mph, axis=-1) + problem.epsilon_mph


def top_rate_mph(problem: FireProblem) -> float:
    """R̄: the rate of spread in the strongest wind of any step, in the fastest possible fuel."""
    top_wind_mph = top_winds_mph(problem).max(initial=problem.epsilon_mph)
    return float(rate_mph(as_used(problem.spread), top_wind_mph))


def tau(spread: Spread, wind_mph: ArrayLike) -> Floats:
    """τ, the radius of the angle and ball sets."""
    return spread.V * (1 + spread.C / 2 * np.asarray(wind_mph) ** max(spread.B, 1.0))


def sigma(spread: Spread, wind_mph: ArrayLike) -> Floats:
    """σ, which turns the wind into the centre of the angle and ball sets."""
    return spread.V * spread.C / 2 * np.asarray(wind_mph) ** (max(spread.B, 1.0) - 1)


def ball_set(spread: Spread, wind_mph: Floats, top_wind_mph: ArrayLike) -> Disc:
    """S°: a disc that follows the wind, but is always as wide as in the strongest wind."""
    return Disc(sigma(spread, top_wind_mph)[..., None] * wind_mph, tau(spread, top_wind_mph))


def angle_set(spread: Spread, wind_mph: Floats) -> Disc:
    """S∠: the calm and the wind-driven parts of a step may point different ways."""
    return ball_set(spread, wind_mph, np.linalg.norm(wind_mph, axis=-1))
