"""From a solution of the mixed-integer program to a fire that passes the checker.

A mixed-integer solver meets cones only to its tolerance, which is looser than the checker's. So we
keep its binaries and solve for the points and winds again, by an interior-point method. A route
that worked only within the first solver's tolerance is cut off, and the program solved again.
"""

import warnings
from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.paper.fire.check import TOLERANCE_MILES, WitnessError, check_fire
from wildfire.paper.fire.problem import Fire, FireProblem
from wildfire.paper.fire.spread import top_rate_mph
from wildfire.paper.reference.cones import Constraints, by_row, native_power_cone
from wildfire.paper.reference.program import Program, ignition_pieces
from wildfire.paper.reference.spread_blocks import (
    Steps,
    Wind,
    half_planes,
    wind_within_bound,
    within_hull,
    within_spread_set,
    within_square,
)


@dataclass(frozen=True, eq=False)
class Route:
    """What the binaries decide."""

    piece: int  # of `ignition_pieces`
    regions: dict[str, Ints]  # for each outaged element, one a period up to its outage


def route_of(problem: FireProblem, program: Program) -> Route:
    regions = {
        name: _value(p).argmax(axis=1)[: out.argmax() + 1]
        for name, out, p in zip(problem.elements, _value(program.o), program.p, strict=True)
        if out.any()
    }
    return Route(int(_value(program.piece).argmax()), regions)


def other_than(problem: FireProblem, program: Program, route: Route) -> cp.Constraint:
    """Rule out every solution that follows this route."""
    followed = [program.piece[route.piece]]
    for e, name in enumerate(problem.elements):
        if name in route.regions:
            regions = route.regions[name]
            followed.append(program.o[e, len(regions) - 1])
            followed += [program.p[e][t, r] for t, r in enumerate(regions)]
    return cp.sum(cp.hstack(followed)) <= len(followed) - 1


def fire_along(problem: FireProblem, route: Route) -> tuple[Fire | None, bool]:
    """A checked fire that follows the route, if any, and whether it is proved that none does."""
    x_0, wind = cp.Variable(2), Wind.of(problem)
    points = {name: cp.Variable((len(regions), 2)) for name, regions in route.regions.items()}
    miss = cp.Variable(nonneg=True)
    constraints = within_hull(x_0, ignition_pieces(problem)[route.piece], 1)
    constraints += wind_within_bound(problem, wind)
    for name, x in points.items():
        target = cp.Variable(2)
        constraints += [x[0] == x_0, cp.abs(x[-1] - target) <= miss]
        constraints += within_hull(target, problem.elements[name], 1)
        constraints += _in_regions(problem, x, route.regions[name], miss)
        constraints += _spread(problem, wind, x, route.regions[name][:-1])
    model = cp.Problem(cp.Minimize(miss), constraints)
    if not _solved(model):
        return None, False
    deviation = _value(wind.deviation)
    deviation /= np.maximum(1, np.linalg.norm(deviation, axis=1, keepdims=True))
    paths = {name: _value(x) for name, x in points.items()}
    fire = Fire(_value(x_0), problem.wind_mph + problem.epsilon_mph * deviation, paths)
    try:
        check_fire(problem, fire)
    except WitnessError:
        return None, model.status == cp.OPTIMAL and model.value > TOLERANCE_MILES / 10
    return fire, False


def _value(solved: cp.Expression) -> Floats:
    return np.array(solved.value, dtype=float)


def _solved(model: cp.Problem) -> bool:
    accuracy = dict.fromkeys(("tol_feas", "tol_gap_abs", "tol_gap_rel"), TOLERANCE_MILES / 1000)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about accuracy, of which the checker is the judge
        try:
            model.solve(cp.CLARABEL, **accuracy)
        except cp.SolverError:
            return False
    return model.status in cp.settings.SOLUTION_PRESENT


def _in_regions(
    problem: FireProblem, x: cp.Variable, regions: Ints, miss: cp.Variable
) -> Constraints:
    sides = [half_planes(problem.regions[r]) for r in regions]
    return [a @ x[t] <= b + miss for t, (a, b) in enumerate(sides)]


def _spread(problem: FireProblem, wind: Wind, x: cp.Variable, regions: Ints) -> Constraints:
    if not len(regions):
        return []
    mu = np.array([problem.regions[r].multiplier for r in regions])
    d, push = x[1:] - x[:-1], cp.Variable(len(mu))
    steps = Steps(d, by_row(1 / mu, d), push, cp.multiply(1 / mu, push))
    return [
        *within_square(d, cp.Constant(mu * top_rate_mph(problem))),
        *within_spread_set(problem, wind, steps, native_power_cone),
    ]
