"""One question, asked many times: is there a Rothermel fire that meets these deadlines?"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from wildfire.core.control import UNLIMITED, Control
from wildfire.core.values import Floats
from wildfire.paper.fire.check import WitnessError, check_rothermel
from wildfire.paper.fire.problem import Fire, FireProblem
from wildfire.paper.fire.rothermel.fit import fitted
from wildfire.paper.fire.rothermel.ground import Ground
from wildfire.paper.fire.rothermel.routes import COARSE, FINE, Swarm

Deadlines = dict[str, int]

# Work is counted in steps tried, not in seconds, so that answers do not vary by machine.
_BUDGET_STEPS = 7_000_000
_STEPS_PER_HOUR_FITTED = 200
_NEAREST_FIRES = 2
_OTHER_IGNITIONS = 3
_ROUNDS, _ROUND_GAIN = 4, 0.8
_WORTH_CHECKING_MILES = 1e-6


class Finder:
    """It keeps every checked fire, and does not try what is harder than something that failed."""

    def __init__(self, problem: FireProblem) -> None:
        self.problem = problem
        self.fires: list[Fire] = []
        self._ground = Ground(problem)
        self._failed: list[Deadlines] = []
        self._alone: dict[str, Swarm] = {}
        self._control, self._steps_left = UNLIMITED, 0.0

    def allow(self, share: float, control: Control) -> None:
        """Search from now on with this share of the budget, and until the control's deadline."""
        self._control, self._steps_left = control, share * _BUDGET_STEPS

    @property
    def exhausted(self) -> bool:
        return self._steps_left <= 0 or self._control.expired

    def known(self, deadlines: Deadlines) -> Fire | None:
        """A fire already found that meets the deadlines."""
        return next((fire for fire in self.fires if not _lateness(fire, deadlines)), None)

    def find(self, deadlines: Deadlines, relaxed: Fire | None) -> Fire | None:
        """Search from the fires found so far and from `relaxed`, the adversary's answer."""
        if fire := self.known(deadlines):
            return fire
        if self.exhausted or self.given_up(deadlines):
            return None
        if relaxed and not _lateness(relaxed, deadlines) and (fire := self._kept(relaxed)):
            return fire
        misses: list[tuple[float, Fire]] = []
        for guess in chain(
            self._initial_guesses(deadlines, relaxed), self._relit(misses, deadlines)
        ):
            error, closest = self._refined(guess, deadlines)
            if error < _WORTH_CHECKING_MILES and (fire := self._kept(closest)):
                return fire
            if self.exhausted:
                return None
            misses.append((error, closest))
        self._failed.append(deadlines)
        return None

    def given_up(self, deadlines: Deadlines) -> bool:
        never = self.problem.periods
        return not deadlines.keys() <= self._ground.targets.keys() or any(
            all(deadlines.get(name, never) <= due for name, due in failed.items())
            for failed in self._failed
        )

    def _kept(self, fire: Fire) -> Fire | None:
        """If `fire` passes the checker, keep it with all else that its ignition and wind reach."""
        if not self._passes(fire):
            return None
        paths = dict(fire.paths)
        sooner = {
            name: len(paths[name]) - 2 if name in paths else self.problem.periods - 1
            for name in self._ground.targets
            if len(paths.get(name, ())) != 1
        }
        swarm = self._swarm(fire, sooner)
        for name in sooner:
            if (arrival := swarm.arrival(name)) is not None:
                paths[name] = swarm.path(name, arrival)
        fuller = replace(fire, paths=paths)
        self.fires.append(fuller if self._passes(fuller) else fire)
        return self.fires[-1]

    def _passes(self, fire: Fire) -> bool:
        try:
            check_rothermel(self.problem, fire)
        except WitnessError:
            return False
        return True

    def _swarm(self, fire: Fire, deadlines: Deadlines) -> Swarm:
        swarm = Swarm(self._ground, fire.ignition[None], fire.wind_mph, 0.0, COARSE).run(deadlines)
        self._steps_left -= swarm.work
        return swarm

    def _refined(self, guess: Fire, deadlines: Deadlines) -> tuple[float, Fire]:
        """Fit the wind to the routes, then the routes to the wind, while that helps."""
        least, closest = np.inf, guess
        for turn in range(_ROUNDS):
            self._steps_left -= _STEPS_PER_HOUR_FITTED * (sum(deadlines.values()) + 1)
            fire, error = fitted(
                self._ground, self._rerouted(closest, deadlines) if turn else guess
            )
            stalled = error > _ROUND_GAIN * least
            if error < least:
                least, closest = error, fire
            if stalled or least < _WORTH_CHECKING_MILES or self.exhausted:
                break
        return least, closest

    def _relit(self, misses: list[tuple[float, Fire]], deadlines: Deadlines) -> Iterator[Fire]:
        """The nearest miss, lit across a border: a fit never moves the ignition over one."""
        if misses and len(deadlines) > 1:
            _, fire = min(misses, key=lambda miss: miss[0])
            for point in self._ground.ignitions_near(fire.ignition)[:_OTHER_IGNITIONS]:
                yield self._rerouted(replace(fire, ignition=point), deadlines)

    def _rerouted(self, fire: Fire, deadlines: Deadlines) -> Fire:
        swarm = self._swarm(fire, deadlines)
        return replace(fire, paths={name: swarm.path(name, due) for name, due in deadlines.items()})

    def _initial_guesses(self, deadlines: Deadlines, relaxed: Fire | None) -> Iterator[Fire]:
        if self.problem.ignition is not None and len(deadlines) == 1:
            yield self._own_wind(deadlines)
        if relaxed and deadlines.keys() <= relaxed.paths.keys():
            yield self._retimed(relaxed, deadlines)
        for fire in sorted(self.fires, key=lambda f: _lateness(f, deadlines))[:_NEAREST_FIRES]:
            yield self._rerouted(fire, deadlines)

    def _own_wind(self, deadlines: Deadlines) -> Fire:
        """One path alone has the wind to itself, so the best deviation is along each step."""
        [(name, due)], problem = deadlines.items(), self.problem
        if name not in self._alone:
            starts = self._ground.ignitions()
            swarm = Swarm(self._ground, starts, problem.wind_mph, problem.epsilon_mph, FINE)
            self._alone[name] = swarm.run({name: problem.periods - 1})
        path = self._alone[name].path(name, due)
        return Fire(path[0], self._deviating(np.diff(path, axis=0)), {name: path})

    def _retimed(self, fire: Fire, deadlines: Deadlines) -> Fire:
        """The same route at another pace."""
        hours = max(len(fire.paths[name]) - 1 for name in deadlines)
        due = max(deadlines.values())
        deviations = (fire.wind_mph - self.problem.wind_mph)[np.arange(due) * hours // max(due, 1)]
        paths = {name: _resampled(fire.paths[name], steps) for name, steps in deadlines.items()}
        return Fire(fire.ignition, self._deviating(deviations), paths)

    def _deviating(self, directions: Floats) -> Floats:
        """The forecast, with a full deviation in each of these directions, the last one held."""
        problem = self.problem
        if not len(directions):
            return problem.wind_mph
        held = directions[np.minimum(np.arange(problem.periods - 1), len(directions) - 1)]
        lengths = np.maximum(np.linalg.norm(held, axis=1, keepdims=True), 1e-12)
        return problem.wind_mph + problem.epsilon_mph * held / lengths


def _resampled(path: Floats, steps: int) -> Floats:
    at = np.linspace(0, len(path) - 1, steps + 1)
    return np.column_stack([np.interp(at, np.arange(len(path)), axis) for axis in path.T])


def _lateness(fire: Fire, deadlines: Deadlines) -> int:
    never = len(fire.wind_mph) + 1
    arrivals = fire.outage_period
    return sum(max(0, arrivals.get(name, never) - due) for name, due in deadlines.items())
