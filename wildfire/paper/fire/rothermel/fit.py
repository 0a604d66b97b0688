"""Bends a guess at a fire until it obeys the Rothermel set, keeping each step's region.

Every rule is an inequality, measured in miles by which it is broken. Levenberg–Marquardt drives the
sum of their squares to zero, moving the ignition, the winds and all the paths together.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpbsv

from wildfire.core.values import Floats, Ints
from wildfire.paper.fire.convex import Convex
from wildfire.paper.fire.problem import Fire
from wildfire.paper.fire.rothermel import fit_loops
from wildfire.paper.fire.rothermel.ground import Ground
from wildfire.paper.fire.spread import top_winds_mph

_MET_MILES = 1e-9
_ITERATIONS = 120
_HOPELESS_DAMPING = 1e3
_STALLED_ITERATIONS, _STALLED_SHARE = 6, 0.95


@dataclass(frozen=True, eq=False)
class _Rules:
    """How far each rule is broken, and the slope of that in each of the points it involves."""

    excess: Floats
    slopes: Floats  # (rules, 3, 2)

    @property
    def error(self) -> float:
        broken = np.maximum(self.excess, 0)
        return math.sqrt(broken @ broken)


def fitted(ground: Ground, guess: Fire) -> tuple[Fire, float]:
    """The nearest thing to a true fire that was found, and by how many miles it is not one."""
    system = _System(ground, guess)
    state, damping = system.start, 1e-2
    rules = system.rules(state)
    history = [rules.error]
    for _ in range(_ITERATIONS):
        if history[-1] < _MET_MILES or damping > _HOPELESS_DAMPING or _stalled(history):
            break
        trial = system.mended(state, rules, damping)
        trial_rules = system.rules(trial)
        if (error := trial_rules.error) < history[-1]:
            state, rules, damping = trial, trial_rules, max(damping / 5, 1e-9)
            history.append(error)
        else:
            damping *= 8
    return system.fire(state), history[-1]


def _stalled(history: list[float]) -> bool:
    recent = history[-_STALLED_ITERATIONS - 1 :]
    return len(recent) > _STALLED_ITERATIONS and recent[-1] > _STALLED_SHARE * recent[0]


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
        # Each step's three points: its end, its start and its wind.
        steps = np.concatenate([
            np.column_stack([path[1:], path[:-1], np.arange(len(path) - 1)])
            for path in self._paths.values()
        ])  # fmt: skip
        region = ground.region_of(self.start)
        self._multipliers = ground.multipliers[region[steps[:, 1]]]
        self._nominal_mph = np.ascontiguousarray(problem.wind_mph, dtype=float)
        self._scales = np.maximum(top_winds_mph(problem), 1.0)
        self._constants = float(problem.epsilon_mph), *ground.constants
        lit = min(ground.lit, key=lambda part: float(part.gap(guess.ignition)))
        confined = self._confine(
            [(self._hours, lit)]
            + [(at, ground.regions[region[at]]) for at in {self._hours, *steps[:, 1].tolist()}]
            + [(path[-1], ground.targets[name]) for name, path in self._paths.items()]
        )
        self._index(np.append(confined, np.arange(self._hours)), steps)

    def _confine(self, places: list[tuple[int, Convex]]) -> Ints:
        """Keep the edges of these shapes, and return the point that each edge holds."""
        self._normals = np.concatenate([shape.normals for _, shape in places])
        self._offsets = np.concatenate([shape.offsets for _, shape in places])
        return np.repeat([at for at, _ in places], [len(shape.offsets) for _, shape in places])

    def _index(self, alone: Ints, steps: Ints) -> None:
        """List the points of every rule: first those on one point `alone`, then two for each step.

        Rules share a point only if they are within a period of each other. In order of period,
        their normal equations are therefore banded.
        """
        self._points = np.concatenate([np.tile(alone[:, None], 3), steps.repeat(2, axis=0)])
        period_of_point = np.arange(len(self.start))
        for path in self._paths.values():
            period_of_point[path] = np.arange(len(path))
        self._periods = period_of_point[self._points[:, 2]]
        self._order = self._periods.argsort(stable=True)

    def fire(self, state: Floats) -> Fire:
        problem, wind_mph = self._problem, self._guess.wind_mph.copy()
        deviations = state[: self._hours]
        deviations = deviations / np.maximum(1.0, np.linalg.norm(deviations, axis=1, keepdims=True))
        wind_mph[: self._hours] = problem.wind_mph[: self._hours] + problem.epsilon_mph * deviations
        return Fire(state[self._hours], wind_mph, {n: state[at] for n, at in self._paths.items()})

    def rules(self, state: Floats) -> _Rules:
        points = self._points
        excess, slopes = np.empty(len(points)), np.zeros((len(points), 3, 2))
        fit_loops.place_rules(
            state, points, self._normals, self._offsets, self._hours, excess, slopes
        )
        fit_loops.spread_rules(
            state, points, self._multipliers, self._nominal_mph, self._scales, *self._constants,
            excess, slopes,
        )  # fmt: skip
        return _Rules(excess, slopes)

    def mended(self, state: Floats, rules: _Rules, damping: float) -> Floats:
        """The state after the shortest move that would mend the broken rules were they linear."""
        broken = self._order[rules.excess[self._order] > -_MET_MILES]
        periods = self._periods[broken]
        width = (periods.searchsorted(periods + 2) - np.arange(len(broken))).max()
        band, moved = np.zeros((len(broken), width)), state.copy()
        fit_loops.normal_band(broken, self._points, rules.slopes, damping, band)
        _, weights, failed = dpbsv(band.T, rules.excess[broken], lower=True, overwrite_ab=True)
        if not failed:  # else rounding hid the damping, which the caller will now raise
            fit_loops.descend(broken, self._points, rules.slopes, weights, moved)
        return moved
