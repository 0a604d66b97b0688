"""The adversary as the paper solves it: one mixed-integer conic program for each question."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import cvxpy as cp
import numpy as np
import shapely

from wildfire.core import values
from wildfire.core.control import UNLIMITED, Control, Progress, Status
from wildfire.core.values import Subset
from wildfire.paper.fire.problem import Fire, FireProblem, OutageTime, WorstSequence
from wildfire.paper.reference.program import Objective, build_program
from wildfire.paper.reference.solvers import ModelSize, size_of, solve
from wildfire.paper.reference.witness import fire_along, other_than, route_of

_LEAST_TURN_S = 5.0  # a shorter turn would mostly go on compiling the program
_UNKNOWN = OutageTime(earliest=0, fire=None)
# A solver's bound carries its tolerance, so values this close count as equal.
_SOLVER_TOLERANCE = 1e-6


class PrintedAdversary:
    """The same questions and answers as `FastAdversary`, far more slowly."""

    def __init__(self, problem: FireProblem, control: Control = UNLIMITED) -> None:
        self.problem = problem
        self.control = control
        self._times: dict[Subset, OutageTime] = {}
        self._sequences: dict[frozenset[str], WorstSequence] = {}

    def min_times(self, subsets: Iterable[Subset] | None = None) -> dict[Subset, OutageTime]:
        """Bounds on the minimum time-to-outage of these subsets, or of all of them."""
        wanted = values.subsets(list(self.problem.elements)) if subsets is None else list(subsets)
        # The first round keeps one hard subset from using up the time of all the others.
        for fair in (True, False):
            left = [s for s in wanted if self._times.get(s, _UNKNOWN).status != Status.OPTIMAL]
            for place, subset in enumerate(left):
                done = len(wanted) - len(left) + place
                self.control.report(Progress("Time to outage", done, len(wanted)))
                turn_s = max(_LEAST_TURN_S, 2 * self.control.remaining_s / (len(left) - place))
                control = self.control.within(turn_s) if fair else self.control
                found = _min_time(self.problem.restricted_to(subset), control)
                self._times[subset] = self._tightened(subset, found)
        return {subset: self._tightened(subset, self._times[subset]) for subset in wanted}

    def worst_sequence(self, hardened: Sequence[str] = ()) -> WorstSequence:
        """The outage sequence of most weight, in which `hardened` elements stay in service."""
        key = frozenset(hardened)
        known = self._sequences.get(key)
        if known is None or known.status != Status.OPTIMAL:
            self.control.report(Progress("Worst sequence"))
            exposed = [name for name in self.problem.elements if name not in key]
            known = _worst_sequence(self.problem.restricted_to(exposed), self.control, known)
            self._sequences[key] = known
        return known

    def _tightened(self, subset: Subset, found: OutageTime) -> OutageTime:
        """After a time-out, what is known of smaller and larger subsets still bounds this one."""
        if found.status == Status.OPTIMAL:
            return found
        known = [(subset, found), *self._times.items()]
        bounds = [time.earliest for other, time in known if set(other) <= set(subset)]
        if None in bounds:
            return OutageTime(None, None)
        fires = [
            replace(time.fire, paths={name: time.fire.paths[name] for name in subset})
            for other, time in known
            if time.fire and set(other) >= set(subset)
        ]
        quickest = min(fires, key=lambda fire: max(fire.outage_period.values()), default=None)
        return OutageTime(max(bound or 0 for bound in bounds), quickest)


def model_size(problem: FireProblem, objective: Objective) -> ModelSize:
    """The size of the program over all of the problem's elements."""
    return size_of(build_program(problem, objective).model)


def _min_time(problem: FireProblem, control: Control) -> OutageTime:
    fire, bound = _best_fire(problem, "min-time", control)
    if bound < 1 - _SOLVER_TOLERANCE:
        return OutageTime(None, None)
    periods_out = math.floor(min(bound, problem.periods) + _SOLVER_TOLERANCE)
    return OutageTime(problem.periods - periods_out, fire)


def _worst_sequence(
    problem: FireProblem, control: Control, known: WorstSequence | None
) -> WorstSequence:
    def collected(fire: Fire) -> float:
        return sum(problem.weight_by_period(fire.outage_period))

    fires = [_idle_fire(problem)]
    bound = float(np.max([np.zeros(problem.periods), *problem.weights.values()], axis=0).sum())
    if known:
        fires, bound = [known.fire], known.bound
    if bound > collected(fires[0]):
        found, proved = _best_fire(problem, "max-shed", control)
        fires += [found] if found else []
        bound = min(bound, proved)
    fire = max(fires, key=collected)
    value = collected(fire)
    if bound - value <= _SOLVER_TOLERANCE * max(1.0, value):
        return WorstSequence(value, value, fire, Status.OPTIMAL)
    return WorstSequence(value, bound, fire, Status.TIME_LIMIT)


def _best_fire(
    problem: FireProblem, objective: Objective, control: Control
) -> tuple[Fire | None, float]:
    """The best checked fire found in the time, and a proved bound on the objective."""
    if control.expired:
        return None, math.inf
    program = build_program(problem, objective)
    model, bound, exact = program.model, math.inf, True
    while True:
        outcome = solve(model, control, branch_first=program.o)
        if exact:
            bound = min(bound, outcome.bound)
        if outcome.value is None:
            return None, bound
        route = route_of(problem, program)
        fire, impossible = fire_along(problem, route)
        if fire:
            return fire, bound
        # The route works only within the solver's tolerance. Once one is left out that was not
        # proved impossible, later solves can still find fires but no longer prove bounds.
        exact &= impossible
        cut = other_than(problem, program, route)
        model = cp.Problem(model.objective, [*model.constraints, cut])


def _idle_fire(problem: FireProblem) -> Fire:
    """A fire that takes nothing out."""
    allowed = shapely.union_all([shapely.Polygon(region.vertices) for region in problem.regions])
    if problem.ignition is not None and len(problem.ignition) < 3:
        return Fire(problem.ignition[0], problem.wind_mph, {})
    if problem.ignition is not None:
        allowed &= shapely.Polygon(problem.ignition)
    return Fire(shapely.get_coordinates(allowed.point_on_surface())[0], problem.wind_mph, {})
