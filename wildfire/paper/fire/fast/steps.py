"""One hour's spread, as the search needs it: its extents, and the planes that cut off a bad step.

A step is `d` miles. The wind's deviation `v = (w - w̄) / ε` is a point of the unit disc.
Both sets are convex in `(d, v)`, hold `d = 0`, and grow with the multiplier. So a plane that is
valid in one region is valid in every slower one.
"""

from dataclasses import dataclass

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.paper.fire.problem import FireProblem
from wildfire.paper.fire.relaxations import proxy_angles
from wildfire.paper.fire.spread import sigma, tau, top_rate_mph, top_winds_mph

_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class Planes:
    """`step · d + deviation · v ≤ bound`, one a row, in miles."""

    step: Floats
    deviation: Floats
    bound: Floats

    def excess(self, step: Floats, deviation: Floats) -> Floats:
        return (self.step * step + self.deviation * deviation).sum(axis=1) - self.bound


class BallSteps:
    """`‖d - μσw‖ ≤ μτ`."""

    def __init__(self, problem: FireProblem, multipliers: Floats) -> None:
        top_mph = top_winds_mph(problem)
        drift = sigma(problem.spread, top_mph)
        self._multipliers = multipliers
        self._radius = tau(problem.spread, top_mph)
        self._centre = drift[:, None] * problem.wind_mph
        self._sway = drift * problem.epsilon_mph
        self.longest_miles = np.outer(self._radius + drift * top_mph, multipliers)

    def extents(self, period: int, normals: Floats, deviation: Floats | None = None) -> Floats:
        """Each region's step along each normal, in this deviation or else in the best for it."""
        sway = self._sway[period] * (1.0 if deviation is None else normals @ deviation)
        unit = normals @ self._centre[period] + self._radius[period] + sway
        return np.outer(self._multipliers, unit)

    def tangents(self, period: Ints, region: Ints, step: Floats, deviation: Floats) -> Planes:
        """For each step, the valid plane that it breaks most."""
        multiplier = self._multipliers[region]
        centre, sway = self._centre[period], self._sway[period]
        normal, _ = polar(step / multiplier[:, None] - centre - sway[:, None] * deviation)
        bound = multiplier * (self._radius[period] + (normal * centre).sum(axis=1))
        return Planes(normal, -(multiplier * sway)[:, None] * normal, bound)


class InnerProductSteps:
    """`g(‖d‖) ≤ ⟨w̄, d⟩ + z`, where `g(ρ)` is the convex push that a step of length `ρ` needs.

    Rotated McCormick allows `z ≤ εR̄ (1 - ‖d/R̄ - v‖² / 2)`; also `‖d‖ ≤ R̄` and `‖d‖∞ ≤ μR̄`. For one
    path these imply the minors, which matter only when paths cannot agree on ω.
    """

    _GRID = np.linspace(0.0, 1.0, 24)[:, None]

    def __init__(self, problem: FireProblem, multipliers: Floats) -> None:
        spread = problem.spread
        self._power, self._c = 1 / spread.exponent, max(spread.C, _TINY)
        self._calm = multipliers * spread.V
        self._nominal, self._epsilon = problem.wind_mph, problem.epsilon_mph
        self._top = top_rate_mph(problem)
        self._side = multipliers * self._top
        self.longest_miles = self._longest()

    def _push(self, length: Floats, calm: Floats) -> tuple[Floats, Floats]:
        """`g` and its slope."""
        over = np.maximum(length - calm, 0.0)
        tailwind = (over / (calm * self._c)) ** self._power
        return length * tailwind, tailwind * (1 + self._power * length / np.maximum(over, _TINY))

    def _longest(self) -> Floats:
        """An upper bound on a step's length by period and region, found by bisection."""
        nominal_mph = np.hypot(*self._nominal.T)[:, None]
        high = np.tile(np.minimum(self._top, 2**0.5 * self._side), (len(nominal_mph), 1))
        low = np.minimum(self._calm, high)
        for _ in range(40):
            middle = (low + high) / 2
            tailwind = nominal_mph + self._epsilon * self._top / middle
            fits = middle <= self._calm * (1 + self._c * tailwind ** (1 / self._power))
            low, high = np.where(fits, middle, low), np.where(fits, high, middle)
        return high

    def extents(self, period: int, normals: Floats, deviation: Floats | None = None) -> Floats:
        """Each region's step along each normal, in this deviation or else in the best for it.

        A tangent to `g` at any length gives `slope ‖d‖ - ⟨w, d⟩ ≤ room`, a conic section that
        holds the set. Its extent has a closed form, and the least over a grid of lengths is used.
        """
        longest = self.longest_miles[period]
        length = self._calm + self._GRID * (longest - self._calm)
        push, slope = self._push(length, self._calm)
        wind, budget = self._nominal[period], self._epsilon * self._top
        if deviation is not None:
            wind, budget = (
                wind + self._epsilon * deviation,
                budget * float(1 - deviation @ deviation / 2),
            )
            bend = self._epsilon / self._top
            push, slope = push + bend * length**2 / 2, slope + bend * length
        room = (budget + slope * length - push)[..., None]
        along = normals @ wind
        square = along**2 + (slope**2 - wind @ wind)[..., None]
        divisor = np.sqrt(np.maximum(square, 0.0)) - along
        bounded = (square >= 0) & (divisor > 1e-6)
        conic = np.where(bounded, room / np.maximum(divisor, 1e-6), np.inf).min(axis=0)
        box = np.outer(self._side, np.abs(normals).sum(axis=1))
        return np.minimum(conic, np.minimum(box, longest[:, None]))

    def tangents(self, period: Ints, region: Ints, step: Floats, deviation: Floats) -> Planes:
        """For each step, the plane that it breaks most of those that touch the set beside it."""
        heading, length = polar(step)
        longest, side = self.longest_miles[period, region], self._side[region]
        curved = self._curved(period, region, heading, np.minimum(length, longest), deviation)
        axis = np.copysign(np.eye(2)[np.abs(step).argmax(axis=1)], step)
        past_side = (axis * step).sum(axis=1) - side
        square = past_side > length - longest
        flat = np.maximum(past_side, length - longest) >= curved.excess(step, deviation)
        return Planes(
            np.where(flat[:, None], np.where(square[:, None], axis, heading), curved.step),
            np.where(flat[:, None], 0.0, curved.deviation),
            np.where(flat, np.where(square, side, longest), curved.bound),
        )

    def _curved(
        self, period: Ints, region: Ints, heading: Floats, length: Floats, deviation: Floats
    ) -> Planes:
        """The main constraint, linearised where Newton's method puts its edge along `heading`."""
        calm, epsilon, top = self._calm[region], self._epsilon, self._top
        wind = self._nominal[period] + epsilon * deviation
        tailwind = (wind * heading).sum(axis=1)
        calmness = epsilon * top * (deviation**2).sum(axis=1) / 2
        for last in (False, False, True):
            push, slope = self._push(length, calm)
            push, slope = push + epsilon / top * length**2 / 2, slope + epsilon / top * length
            if not last:
                lack = np.maximum(push - tailwind * length + calmness - epsilon * top, 0.0)
                length = np.maximum(length - lack / np.maximum(slope - tailwind, _TINY), 0.0)
        step = slope[:, None] * heading - wind
        sway = epsilon * (top * deviation - length[:, None] * heading)
        bound = epsilon * top + slope * length - push + (sway * deviation).sum(axis=1) - calmness
        size = np.maximum(np.hypot(*step.T), 1e-6)
        return Planes(step / size[:, None], sway / size[:, None], bound / size)

    def _needed(self, period: Ints, region: Ints, step: Floats) -> tuple[Floats, Floats]:
        """The `z` that each step needs, as a share of `εR̄`, and its gradient."""
        heading, length = polar(step)
        push, slope = self._push(length, self._calm[region])
        nominal, budget = self._nominal[period], self._epsilon * self._top
        needed = (push - (nominal * step).sum(axis=1)) / budget
        return needed, (slope[:, None] * heading - nominal) / budget

    def disagree(self, period: Ints, region: Ints, step: Floats, deviation: Floats) -> Bools:
        """The steps of those periods in which no one ω gives every path the `z` that it needs."""
        if not self._epsilon:
            return np.zeros(len(period), bool)
        leeway = np.arccos(np.clip(self._needed(period, region, step)[0] - 1e-8, -1.0, 1.0))
        (step_low, step_high), (deviation_low, deviation_high) = map(
            proxy_angles, (step / self._top, deviation)
        )
        low, high = np.zeros(len(self._nominal)), np.full(len(self._nominal), np.pi)
        np.maximum.at(low, period, np.maximum(step_low - leeway, deviation_low))
        np.minimum.at(high, period, np.minimum(step_high + leeway, deviation_high))
        return (low > high)[period]

    def minors(
        self, period: Ints, region: Ints, step: Floats, share: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Planes `normal · d + weight · θ ≤ bound` for the minors, where `ω = ε² (θ, 1 - θ)`.

        `√(δᵢωᵢ) ≤ (kᵢδᵢ + ωᵢ/kᵢ) / 2` for any `kᵢ > 0`, with equality at the step's own δ and ω.
        The δ with the smaller `k` is at least the square of that part of the step, and the other
        takes the rest of the budget.
        """
        needed, gradient = self._needed(period, region, step)
        part, rows = step / self._top, np.arange(len(step))
        first = np.clip(share, part[:, 0] ** 2, 1 - part[:, 1] ** 2)
        delta, omega = (np.clip([x, 1 - x], 1e-8, 1.0).T for x in (first, share))
        k = np.sqrt(omega / delta)
        held, lean = k.argmin(axis=1), np.abs(k[:, 0] - k[:, 1]) / 2
        normal = gradient.copy()
        normal[rows, held] += 2 * lean * part[rows, held] / self._top
        bound = (k.max(axis=1) + 1 / k[:, 1]) / 2 + lean * part[rows, held] ** 2
        bound += (gradient * step).sum(axis=1) - needed
        size = np.maximum(np.hypot(*normal.T), 1e-6)
        return normal / size[:, None], (1 / k[:, 1] - 1 / k[:, 0]) / 2 / size, bound / size


Steps = BallSteps | InnerProductSteps


def polar(vectors: Floats) -> tuple[Floats, Floats]:
    """Unit vectors and lengths. A zero vector gets a zero direction."""
    length = np.hypot(vectors[:, 0], vectors[:, 1])
    return vectors / np.maximum(length, _TINY)[:, None], length
