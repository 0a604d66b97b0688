"""Constraint blocks of the fire model that hold whether its binaries are free or fixed."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from wildfire.core.values import Floats
from wildfire.paper.fire.problem import FireProblem, Region
from wildfire.paper.fire.spread import as_used, top_rate_mph, top_winds_mph
from wildfire.paper.reference import cones
from wildfire.paper.reference.cones import Constraints, PowerCone


@dataclass(frozen=True, eq=False)
class Wind:
    """What all paths share in a step: `deviation = (w − w̄) / ε`, and the minors' proxy ω."""

    deviation: cp.Variable
    omega: cp.Variable

    @classmethod
    def of(cls, problem: FireProblem) -> "Wind":
        return cls(cp.Variable(problem.wind_mph.shape), cp.Variable(problem.wind_mph.shape))


@dataclass(frozen=True, eq=False)
class Steps:
    """One path's steps `d`, and its `push = ⟨w̄, d⟩ + z`, as they are and divided by μ.

    Dividing both by the multiplier turns a region's spread set into that of μ = 1 exactly, so one
    set of cones serves every region.
    """

    d: cp.Expression
    d_over_mu: cp.Expression
    push: cp.Expression
    push_over_mu: cp.Expression


def half_planes(region: Region) -> tuple[Floats, Floats]:
    """`A` and `b` of the region `{y : A y ≤ b}`, with rows of unit length."""
    edges = np.roll(region.vertices, -1, axis=0) - region.vertices
    lengths = np.linalg.norm(edges, axis=1)
    real = lengths > 0
    normals = np.column_stack([edges[real, 1], -edges[real, 0]]) / lengths[real, None]
    return normals, np.sum(normals * region.vertices[real], axis=1)


def wind_within_bound(problem: FireProblem, wind: Wind) -> Constraints:
    """`wₜ ∈ B_ε(w̄ₜ)`."""
    ball = cp.SOC(cp.Constant(np.ones(problem.periods - 1)), wind.deviation, axis=1)
    if problem.spread.set == "ball":
        return [ball]
    return [ball, *cones.squares_within_budget(wind.deviation, wind.omega)]


def within_spread_set(
    problem: FireProblem, wind: Wind, steps: Steps, power: PowerCone
) -> Constraints:
    """`xₜ₊₁ ∈ S(wₜ, xₜ)` for the first steps of the horizon."""
    if problem.spread.set == "inner-product":
        return _inner_product_set(problem, wind, steps, power)
    count = steps.d.shape[0]
    w = problem.wind_mph[:count] + problem.epsilon_mph * wind.deviation[:count]
    return cones.ball_set(problem.spread, steps.d_over_mu, w, top_winds_mph(problem)[:count])


def _inner_product_set(
    problem: FireProblem, wind: Wind, steps: Steps, power: PowerCone
) -> Constraints:
    count, top_rate = steps.d.shape[0], top_rate_mph(problem)
    z = cp.Variable(count)
    nominal_push = cp.sum(cp.multiply(problem.wind_mph[:count], steps.d), axis=1)
    return [
        steps.push <= nominal_push + problem.epsilon_mph * top_rate * z,
        *cones.rothermel_set(as_used(problem.spread), steps.d_over_mu, steps.push_over_mu, power),
        *cones.rotated_mccormick(steps.d / top_rate, wind.deviation[:count], z),
        *cones.second_order_minors(steps.d / top_rate, wind.omega[:count], z),
    ]


def within_square(pairs: cp.Expression, half_side: cp.Expression) -> Constraints:
    """`‖row‖∞ ≤ half_side`, row by row."""
    return [sign * pairs[:, i] <= half_side for sign in (1, -1) for i in range(2)]


def within_hull(point: cp.Expression, vertices: Floats, share: cp.Expression | int) -> Constraints:
    """`point = Σ λⱼ ℓⱼ` with `Σ λⱼ = share`: in the hull if `share` is 1, and zero if it is 0."""
    weights = cp.Variable(len(vertices), nonneg=True)
    return [point == weights @ vertices, cp.sum(weights) == share]
