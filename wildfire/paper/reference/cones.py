"""The spread sets and the relaxations of the inner product, as cvxpy constraints.

Every argument has one row for each hourly step. As in `paper.fire.relaxations`, the
relaxations take `d / R̄`, `(w − w̄) / ε` and `z / (ε R̄)`, which keeps them well scaled for any ε.
"""

from collections.abc import Callable
from fractions import Fraction

import cvxpy as cp
import numpy as np

from wildfire.core.values import Floats
from wildfire.paper.fire.problem import Spread
from wildfire.paper.fire.spread import sigma, tau

Constraints = list[cp.Constraint]
PowerCone = Callable[[cp.Expression, cp.Expression, float], Constraints]

# Each doubling costs one more cone. B = 10/11 and 1/(1+B) = 11/21 are met exactly.
LARGEST_DENOMINATOR = 4096


def columns(*vectors: cp.Expression) -> cp.Expression:
    return cp.vstack(vectors).T


def by_row(factors: Floats, pairs: cp.Expression) -> cp.Expression:
    """Each row of `pairs` times its own factor."""
    return cp.multiply(np.column_stack([factors, factors]), pairs)


def rotated_cone(x: cp.Expression, a: cp.Expression, b: cp.Expression) -> cp.Constraint:
    """`x² ≤ a b` with `a, b ≥ 0`."""
    return cp.SOC(a + b, columns(2 * x, a - b), axis=1)


def native_power_cone(x: cp.Expression, y: cp.Expression, exponent: float) -> Constraints:
    """`x ≤ y^exponent`, for solvers that have the cone."""
    if exponent == 1:
        return [x <= y]
    return [cp.PowCone3D(y, np.ones(y.shape), x, exponent)]


def compact_power_cone(x: cp.Expression, y: cp.Expression, exponent: float) -> Constraints:
    """`0 ≤ x ≤ y^(N/D)` in ρ = ⌈log₂ D⌉ second-order cones, after Morenko and others (2013).

    With Π = 2^ρ the constraint is `x^Π ≤ x^(Π−D) y^N 1^(D−N)`. Two of those three powers are odd.
    One cone pairs them off, which leaves three even powers, and a square root then halves Π.
    """
    ratio = Fraction(max(exponent, 1 / LARGEST_DENOMINATOR)).limit_denominator(LARGEST_DENOMINATOR)
    if ratio == 1:
        return [x <= y]
    n, d = ratio.numerator, ratio.denominator
    rho = (d - 1).bit_length()
    terms = [(2**rho - d, x), (n, y), (d - n, cp.Constant(np.ones(y.shape)))]
    cones = []
    for left in reversed(range(rho)):
        terms.sort(key=lambda term: (term[0] % 2 == 0, term[0]))
        (least, a), (odd, b), (even, c) = terms
        mean = cp.Variable(y.shape, nonneg=True) if left else x
        cones.append(rotated_cone(mean, a, b))
        terms = [(least, mean), ((odd - least) // 2, b), (even // 2, c)]
    return cones


def rothermel_set(
    spread: Spread, d: cp.Expression, push: cp.Expression, power: PowerCone = compact_power_cone
) -> Constraints:
    """`‖d‖ ≤ V (1 + C (push / ‖d‖)^B)` in power cones, for B ≤ 1.

    With `push = ⟨d, w⟩` in a fixed wind this is the Rothermel set itself. With `⟨w̄, d⟩ + z` and
    a relaxation that bounds `z`, it is the inner-product set. γ₂ and γ₃ are the paper's without
    their coefficients, which may be zero.
    """
    gamma_1, gamma_2, gamma_3 = (cp.Variable(push.shape, nonneg=True) for _ in range(3))
    return [
        cp.SOC(gamma_1, d, axis=1),
        *power(gamma_1, spread.V * (gamma_2 + spread.C * gamma_3), 1 / (1 + spread.B)),
        *power(gamma_2, gamma_1, spread.B),
        *power(gamma_3, push, spread.B),
    ]


def ball_set(
    spread: Spread, d: cp.Expression, w: cp.Expression, top_wind_mph: Floats
) -> Constraints:
    """`‖σ w − d‖ ≤ τ`, with σ and τ taken at the strongest wind of each step."""
    centre = by_row(sigma(spread, top_wind_mph), w)
    return [cp.SOC(cp.Constant(tau(spread, top_wind_mph)), centre - d, axis=1)]


def convex_hull(d: cp.Expression, w: cp.Expression, z: cp.Expression) -> Constraints:
    """CH. It is semidefinite, so no mixed-integer solver here can use it."""
    constraints: Constraints = []
    for row in range(z.size):
        moments = cp.Variable((5, 5), PSD=True)
        constraints += [
            moments[0] == cp.hstack([np.ones(1), d[row], w[row]]),
            cp.trace(moments[1:3, 1:3]) <= 1,
            cp.trace(moments[3:5, 3:5]) <= 1,
            cp.trace(moments[3:5, 1:3]) >= z[row],
        ]
    return constraints


def squares_within_budget(vector: cp.Expression, proxy: cp.Expression) -> Constraints:
    """The minors' δ for a step, or ω for a wind: at least each square, and at most 1 in all."""
    one = cp.Constant(np.ones(vector.shape[0]))
    squares = [rotated_cone(vector[:, i], proxy[:, i], one) for i in range(2)]
    return [*squares, cp.sum(proxy, axis=1) <= 1]


def second_order_minors(d: cp.Expression, omega: cp.Expression, z: cp.Expression) -> Constraints:
    """2M, but for `squares_within_budget(w, omega)`, which all the paths of a step share."""
    delta, zeta = cp.Variable(d.shape), cp.Variable(d.shape)
    products = [rotated_cone(zeta[:, i], delta[:, i], omega[:, i]) for i in range(2)]
    return [*squares_within_budget(d, delta), *products, cp.sum(zeta, axis=1) >= z]


def mccormick(d: cp.Expression, w: cp.Expression, z: cp.Expression) -> Constraints:
    """MC."""
    parts = cp.Variable(d.shape)
    return [parts <= d + 1 - w, parts <= w + 1 - d, z <= cp.sum(parts, axis=1)]


def rotated_mccormick(d: cp.Expression, w: cp.Expression, z: cp.Expression) -> Constraints:
    """RMC."""
    gap = w - d
    return [cp.SOC(2 - z, columns(gap[:, 0] + gap[:, 1], gap[:, 0] - gap[:, 1], z), axis=1)]
