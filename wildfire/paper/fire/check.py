"""The independent checker. It works from the definitions of the sets, and trusts no search.

It shares the spread formulas with the search, so it cannot catch a mistake in those.
A fire passes if it is within a millionth of a mile, and of a mph, of obeying every rule.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from wildfire.core.values import Bools, Floats, Ints
from wildfire.paper.fire.problem import Fire, FireProblem, Region, Spread
from wildfire.paper.fire.relaxations import minors_can_share, rotated_mccormick
from wildfire.paper.fire.spread import (
    as_used,
    ball_set,
    tailwind_needed_mph,
    top_rate_mph,
    top_winds_mph,
)

TOLERANCE_MILES = 1e-6
TOLERANCE_MPH = 1e-6


class WitnessError(RuntimeError):
    """A fire breaks a rule of its problem. That is a fault of the search, never of the input."""


@dataclass(frozen=True, eq=False)
class _Steps:
    """Every hourly step of every path, one a row."""

    element: list[str]
    period: Ints
    miles: Floats
    multiplier: Floats  # where the step starts
    wind_mph: Floats

    def require(self, holds: Bools, rule: str) -> None:
        if not holds.all():
            row = int(np.argmin(holds))
            where = f"The path to {self.element[row]}, from period {self.period[row]},"
            raise WitnessError(f"{where} {rule}.")


def check_fire(problem: FireProblem, fire: Fire) -> None:
    """Raise WitnessError unless `fire` is possible under the problem's own spread set."""
    steps = _checked_steps(problem, fire)
    if problem.spread.set == "ball":
        _check_ball_set(problem, steps)
    else:
        _check_inner_product_set(problem, steps)


def check_rothermel(problem: FireProblem, fire: Fire) -> None:
    """Raise WitnessError unless `fire` is possible under the exact set, with B unrounded."""
    steps = _checked_steps(problem, fire)
    push = np.sum(steps.miles * steps.wind_mph, axis=1)
    slack = TOLERANCE_MILES * np.linalg.norm(steps.wind_mph, axis=1)
    steps.require(push + slack >= 0, "runs against the wind")
    steps.require(push + slack >= _push_needed(problem.spread, steps), "outruns the Rothermel set")


def _checked_steps(problem: FireProblem, fire: Fire) -> _Steps:
    """Check the rules that every spread set shares."""
    _check_shapes(problem, fire)
    _check_ignition(problem, fire)
    _check_wind(problem, fire)
    element: list[str] = []
    period, miles, multiplier = [np.empty(0, np.int64)], [np.empty((0, 2))], [np.empty(0)]
    for name, path in fire.paths.items():
        _check_ends(name, path, fire.ignition, problem.elements[name])
        along = _multipliers(problem.regions, path)
        if not along.all():
            raise WitnessError(f"The path to {name} leaves the box in period {np.argmin(along)}.")
        element += [name] * (len(path) - 1)
        period.append(np.arange(len(path) - 1))
        miles.append(path[1:] - path[:-1])
        multiplier.append(along[:-1])
    when = np.concatenate(period)
    wind_mph = fire.wind_mph[when]
    return _Steps(element, when, np.concatenate(miles), np.concatenate(multiplier), wind_mph)


def _check_shapes(problem: FireProblem, fire: Fire) -> None:
    if fire.ignition.shape != (2,) or fire.wind_mph.shape != (problem.periods - 1, 2):
        raise WitnessError("A fire needs one ignition point, and one wind for each step.")
    for name, path in fire.paths.items():
        if name not in problem.elements:
            raise WitnessError(f"{name} is not an element of the problem.")
        if path.shape[1:] != (2,) or not 1 <= len(path) <= problem.periods:
            raise WitnessError(f"The path to {name} needs 1 to {problem.periods} points.")
    if not all(np.isfinite(a).all() for a in (fire.ignition, fire.wind_mph, *fire.paths.values())):
        raise WitnessError("The fire holds a number that is not finite.")


def _check_ignition(problem: FireProblem, fire: Fire) -> None:
    if not _multipliers(problem.regions, fire.ignition[None])[0]:
        raise WitnessError("The ignition is outside the box.")
    if problem.ignition is None:
        return
    vertices = problem.ignition
    area = shapely.polygons(vertices) if len(vertices) > 2 else _hull(vertices)
    if (miss := shapely.distance(area, shapely.points(fire.ignition))) > TOLERANCE_MILES:
        raise WitnessError(f"The ignition is {miss:.3g} miles from where it is allowed.")


def _check_wind(problem: FireProblem, fire: Fire) -> None:
    excess = np.linalg.norm(fire.wind_mph - problem.wind_mph, axis=1) - problem.epsilon_mph
    if (excess > TOLERANCE_MPH).any():
        step = np.argmax(excess)
        raise WitnessError(f"The wind of step {step} is {excess[step]:.3g} mph past its bound.")


def _check_ends(name: str, path: Floats, ignition: Floats, element: Floats) -> None:
    if np.hypot(*(path[0] - ignition)) > TOLERANCE_MILES:
        raise WitnessError(f"The path to {name} does not start at the ignition.")
    if (miss := shapely.distance(_hull(element), shapely.points(path[-1]))) > TOLERANCE_MILES:
        raise WitnessError(f"The path to {name} ends {miss:.3g} miles short of it.")


def _check_ball_set(problem: FireProblem, steps: _Steps) -> None:
    disc = ball_set(problem.spread, steps.wind_mph, top_winds_mph(problem)[steps.period])
    offset = np.linalg.norm(steps.miles - steps.multiplier[:, None] * disc.centre, axis=1)
    inside = offset <= steps.multiplier * disc.radius + TOLERANCE_MILES
    steps.require(inside, "outruns the ball set")


def _check_inner_product_set(problem: FireProblem, steps: _Steps) -> None:
    """Each step needs some `z` to run as far as it does; RMC and the minors must allow that."""
    rule = "outruns the inner-product set"
    top_rate, epsilon = top_rate_mph(problem), problem.epsilon_mph
    steps.require(np.linalg.norm(steps.miles, axis=1) <= top_rate + TOLERANCE_MILES, rule)
    # The printed program's ‖d‖∞ ≤ μ R̄. The ball set implies it; in slow fuel this set does not.
    widest = np.abs(steps.miles).max(axis=1, initial=0.0)
    steps.require(widest <= steps.multiplier * top_rate + TOLERANCE_MILES, rule)
    nominal = problem.wind_mph[steps.period]
    needed = _push_needed(as_used(problem.spread), steps) - np.sum(steps.miles * nominal, axis=1)
    needed -= TOLERANCE_MILES * top_winds_mph(problem)[steps.period]
    if epsilon == 0:
        steps.require(needed <= 0, rule)
        return
    step, deviation = steps.miles / top_rate, (steps.wind_mph - nominal) / epsilon
    needed /= epsilon * top_rate
    steps.require(needed <= rotated_mccormick(step, deviation), rule)
    for period in np.unique(steps.period):
        now = steps.period == period
        if not minors_can_share(step[now], deviation[now][0], needed[now]):
            raise WitnessError(f"No one ω serves every path in the step from period {period}.")


def _push_needed(spread: Spread, steps: _Steps) -> Floats:
    """The least `⟨d, w⟩` with which Rothermel's rate covers each step."""
    length = np.maximum(np.linalg.norm(steps.miles, axis=1) - TOLERANCE_MILES, 0.0)
    return length * tailwind_needed_mph(spread, length / steps.multiplier)


def _hull(vertices: Floats) -> shapely.Geometry:
    return shapely.convex_hull(shapely.multipoints(vertices))


def _multipliers(regions: tuple[Region, ...], points: Floats) -> Floats:
    """The multiplier at each point: the larger one on a border, and 0 outside the box."""
    shapes, multipliers = _region_table(regions)
    near = shapely.dwithin(shapes, shapely.points(points)[:, None], TOLERANCE_MILES)
    return np.max(near * multipliers, axis=1)


@lru_cache(maxsize=8)
def _region_table(regions: tuple[Region, ...]) -> tuple[np.ndarray, Floats]:
    shapes = np.array([shapely.polygons(region.vertices) for region in regions])
    return shapes, np.array([region.multiplier for region in regions])
