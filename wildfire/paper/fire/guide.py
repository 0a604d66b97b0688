"""The paper's guide to choosing a spread set, and the price of rounding B to suit one."""

from dataclasses import dataclass

import numpy as np

from wildfire.core.chaparral import SpreadSet
from wildfire.paper.fire.problem import FireProblem, Spread
from wildfire.paper.fire.spread import top_winds_mph

# The paper says "about 1" and gives no figures; these are our reading of it.
B_ABOUT_ONE = (0.8, 1.25)
WIND_FACTOR_ABOUT_ONE = (1 / 3, 3.0)


@dataclass(frozen=True)
class Advice:
    set: SpreadSet
    reason: str


def wind_factor(spread: Spread, top_wind_mph: float) -> float:
    """`C W̄^B`: how many times the calm rate of spread the strongest wind adds."""
    return spread.C * top_wind_mph**spread.B


def choose_set(spread: Spread, top_wind_mph: float) -> Advice:
    """The relaxation that is likely to be tighter for this fuel and strongest wind."""
    exponent = spread.B
    if exponent < B_ABOUT_ONE[0]:
        return Advice("inner-product", "B is well below 1, and the ball set would round it up.")
    if exponent > B_ABOUT_ONE[1]:
        return Advice("ball", "B is well above 1, and the inner-product set would round it down.")
    low, high = WIND_FACTOR_ABOUT_ONE
    factor = wind_factor(spread, top_wind_mph)
    if low <= factor <= high:
        reason = "Calm and wind-driven spread are alike in size, where the ball set is loosest."
        return Advice("inner-product", reason)
    leader = "the wind" if factor > high else "the calm rate"
    return Advice("ball", f"B is near 1 and {leader} dominates, which suits the ball set.")


def covers_rothermel(spread: Spread, top_wind_mph: float) -> bool:
    """Whether the set, with B rounded, still holds the Rothermel set in all winds up to this."""
    if spread.exponent == spread.B or spread.C == 0:
        return True
    if spread.set == "inner-product":
        return top_wind_mph <= 1
    # s^B exceeds s only below 1 mph. In units of V, a step of length ρ with a tailwind s is inside
    # the ball of the strongest wind ν if ρ (ρ − C s) ≤ 1 + C ν.
    tailwind = np.linspace(0, min(top_wind_mph, 1.0), 1001)
    run = 1 + spread.C * tailwind**spread.B
    return bool(np.all(run * (run - spread.C * tailwind) <= 1 + spread.C * top_wind_mph + 1e-12))


def rounding_warning(problem: FireProblem) -> str | None:
    """A sentence for users if the problem's answers do not bound every Rothermel fire."""
    spread = problem.spread
    if all(covers_rothermel(spread, float(top)) for top in top_winds_mph(problem)):
        return None
    if spread.set == "inner-product":
        return (
            f"The inner-product set rounds the wind exponent B down from {spread.B:.3g} to 1, so a "
            "Rothermel fire can be faster than this worst case. Use the ball set for this fuel."
        )
    return (
        f"The ball set rounds the wind exponent B up from {spread.B:.3g} to 1. In hours as calm as "
        "some of these, a Rothermel fire can be a little faster than this worst case."
    )
