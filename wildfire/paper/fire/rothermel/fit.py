"""Bends a guess at a fire until it obeys the Rothermel set, keeping each step's region.

Every rule is an inequality, measured in miles by which it is broken. Levenberg–Marquardt drives the
sum of their squares to zero, moving the ignition, the winds and all the paths together.
"""

from dataclasses import dataclass

import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.paper.fire.convex import Convex
from wildfire.paper.fire.problem import Fire
from wildfire.paper.fire.rothermel.ground import Ground
from wildfire.paper.fire.spread import rate_mph, top_winds_mph

_MET_MILES = 1e-9
_ITERATIONS = 120
_HOPELESS_DAMPING = 1e3
_STALLED_ITERATIONS, _STALLED_SHARE = 6, 0.95
# Below B = 1 the rate rises infinitely steeply from a calm, which no linear model can follow.
_LEAST_TAILWIND_MPH = 0.05


@dataclass(frozen=True, eq=False)
class _Rules:
    """How far some rules are broken, and the slope of that in each of the points it involves."""

    excess: Floats
    points: list[Ints]
    slopes: list[Floats]


def fitted(ground: Ground, guess: Fire) -> tuple[Fire, float]:
    """The nearest thing to a true fire that was found, and by how many miles it is not one."""
    system = _System(ground, guess)
    state, damping = system.start, 1e-2
    rules = system.rules(state)
    history = [_error(rules)]
    for _ in range(_ITERATIONS):
        if history[-1] < _MET_MILES or damping > _HOPELESS_DAMPING or _stalled(history):
            break
        trial = state + _step(rules, len(state), damping)
        trial_rules = system.rules(trial)
        if (error := _error(trial_rules)) < history[-1]:
            state, rules, damping = trial, trial_rules, max(damping / 5, 1e-9)
            history.append(error)
        else:
            damping *= 8
    return system.fire(state), history[-1]


def _error(rules: list[_Rules]) -> float:
    return float(np.linalg.norm(np.concatenate([rule.excess for rule in rules]).clip(0)))


def _stalled(history: list[float]) -> bool:
    recent = history[-_STALLED_ITERATIONS - 1 :]
    return len(recent) > _STALLED_ITERATIONS and recent[-1] > _STALLED_SHARE * recent[0]


def _step(rules: list[_Rules], size: int, damping: float) -> Floats:
    """The shortest move that would mend the broken rules if they were linear."""
    blocks, excess = [], []
    for rule in rules:
        broken = np.flatnonzero(rule.excess > -_MET_MILES)
        block = np.zeros((len(broken), size, 2))
        for points, slopes in zip(rule.points, rule.slopes, strict=True):
            block[np.arange(len(broken)), points[broken]] = slopes[broken]
        blocks.append(block.reshape(len(broken), 2 * size))
        excess.append(rule.excess[broken])
    jacobian = np.concatenate(blocks)
    normal = jacobian @ jacobian.T + damping * np.eye(len(jacobian))
    return -(np.linalg.solve(normal, np.concatenate(excess)) @ jacobian).reshape(size, 2)


class _System:
    """The state is a list of points: each step's `(w − w̄) / ε`, the ignition, then the paths."""

    def __init__(self, ground: Ground, guess: Fire) -> None:
        self._problem = problem = ground.problem
        self._guess, self._hours = guess, guess.last_outage or 0
        deviations = (guess.wind_mph - problem.wind_mph)[: self._hours] / (
            problem.epsilon_mph or 1.0
        )
        tails = [path[1:] for path in guess.paths.values()]
        self.start = np.concatenate([deviations, [guess.ignition], *tails])
        ends = self._hours + 1 + np.cumsum([len(tail) for tail in tails])
        self._paths = {
            name: np.array([self._hours, *range(end - len(tail), end)])
            for name, tail, end in zip(guess.paths, tails, ends, strict=True)
        }
        self._origin = np.concatenate([path[:-1] for path in self._paths.values()])
        self._destination = np.concatenate([path[1:] for path in self._paths.values()])
        self._period = np.concatenate([np.arange(len(tail)) for tail in tails])
        region = ground.region_of(self.start)
        self._multiplier = ground.multipliers[region[self._origin]]
        lit = min(ground.lit, key=lambda part: float(part.gap(guess.ignition)))
        self._confine(
            [(self._hours, lit)]
            + [(at, ground.regions[region[at]]) for at in {self._hours, *self._origin.tolist()}]
            + [(path[-1], ground.targets[name]) for name, path in self._paths.items()]
        )

    def _confine(self, places: list[tuple[int, Convex]]) -> None:
        self._confined = np.concatenate([[at] * len(shape.offsets) for at, shape in places])
        self._normals = np.concatenate([shape.normals for _, shape in places])
        self._offsets = np.concatenate([shape.offsets for _, shape in places])

    def fire(self, state: Floats) -> Fire:
        problem, wind_mph = self._problem, self._guess.wind_mph.copy()
        deviations = state[: self._hours]
        deviations = deviations / np.maximum(1.0, np.linalg.norm(deviations, axis=1, keepdims=True))
        wind_mph[: self._hours] = problem.wind_mph[: self._hours] + problem.epsilon_mph * deviations
        return Fire(state[self._hours], wind_mph, {n: state[at] for n, at in self._paths.items()})

    def rules(self, state: Floats) -> list[_Rules]:
        outside = np.einsum("ed,ed->e", self._normals, state[self._confined]) - self._offsets
        strength, bearing = _polar(state[: self._hours])
        return [
            _Rules(outside, [self._confined], [self._normals]),
            _Rules(strength - 1, [np.arange(self._hours)], [bearing]),
            *self._spread_rules(state),
        ]

    def _spread_rules(self, state: Floats) -> list[_Rules]:
        """No step outruns Rothermel's rate, and none runs against the wind."""
        problem, spread, epsilon = self._problem, self._problem.spread, self._problem.epsilon_mph
        step = state[self._destination] - state[self._origin]
        wind = problem.wind_mph[self._period] + epsilon * state[self._period]
        miles, heading = _polar(step)
        tailwind = np.einsum("sd,sd->s", heading, wind)
        rate = self._multiplier * rate_mph(spread, tailwind)
        steepness = np.maximum(tailwind, _LEAST_TAILWIND_MPH) ** (spread.B - 1) * (tailwind >= 0)
        gain = (self._multiplier * spread.V * spread.C * spread.B * steepness)[:, None]
        turn = (wind - tailwind[:, None] * heading) / np.maximum(miles, rate)[:, None]
        by_step = heading - gain * turn
        scale = np.maximum(top_winds_mph(problem)[self._period], 1.0)[:, None]
        points = [self._destination, self._origin, self._period]
        return [
            _Rules(miles - rate, points, [by_step, -by_step, -gain * epsilon * heading]),
            _Rules(
                -miles * tailwind / scale[:, 0],
                points,
                [-wind / scale, wind / scale, -epsilon * step / scale],
            ),
        ]


def _polar(vectors: Floats) -> tuple[Floats, Floats]:
    lengths = np.hypot(vectors[:, 0], vectors[:, 1])
    return lengths, vectors / np.maximum(lengths, 1e-300)[:, None]
