"""Which deadlines to try: the soonest for each subset, and those that collect the most weight."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from wildfire.control import UNLIMITED, Control, Progress
from wildfire.fire.guide import rounding_warning
from wildfire.fire.problem import Fire, FireProblem, OutageTime, RothermelFires, WorstSequence
from wildfire.fire.rothermel.finder import Deadlines, Finder
from wildfire.fire.sequence import Periods, Plan, Planner
from wildfire.values import Subset

_STAGE = "Rothermel fires"
_MOST_FAILURES = 20  # in the search for the worst sequence


def rothermel_fires(
    problem: FireProblem,
    min_time: dict[Subset, OutageTime],
    worst: WorstSequence | None,
    control: Control = UNLIMITED,
) -> RothermelFires:
    """The quickest Rothermel fire found for each subset of `min_time`, and the worst if asked.

    Every fire has passed `check_rothermel`. Short of the deadline, the search is deterministic.
    """
    finder = Finder(problem, control)
    total = len(min_time) + (worst is not None)
    bounded = rounding_warning(problem) is None
    for done, subset in enumerate(sorted(min_time, key=len)):
        control.report(Progress(_STAGE, done, total))
        earliest = min_time[subset].earliest if bounded else 0
        if earliest is not None:
            _hasten(finder, subset, earliest, min_time[subset].fire)
    worst_fire = None
    if worst is not None:
        control.report(Progress(_STAGE, total - 1, total))
        worst_fire = _worst(finder, worst)
    return RothermelFires({subset: _quickest(finder, subset) for subset in min_time}, worst_fire)


def _quickest(finder: Finder, subset: Subset) -> Fire | None:
    fires = [
        replace(fire, paths={name: fire.paths[name] for name in subset})
        for fire in finder.fires
        if all(name in fire.paths for name in subset)
    ]
    return min(fires, key=lambda fire: fire.last_outage or 0, default=None)


def _hasten(finder: Finder, subset: Subset, earliest: int, relaxed: Fire | None) -> None:
    """Try later and later deadlines until one is met, then earlier ones until one is not."""
    last = finder.problem.periods - 1
    while earliest <= last and finder.given_up(dict.fromkeys(subset, earliest)):
        earliest += 1
    due, stride = earliest, 1
    while due <= last and not finder.find(dict.fromkeys(subset, due), relaxed):
        due, stride = (min(due + stride, last) if due < last else due + 1), 2 * stride
    while (fire := _quickest(finder, subset)) and (due := (fire.last_outage or 0) - 1) >= earliest:
        if not finder.find(dict.fromkeys(subset, due), relaxed):
            return


def _worst(finder: Finder, relaxed: WorstSequence) -> Fire | None:
    """Climb from the best fire so far, by trading hours between elements."""
    problem, planner = finder.problem, Planner(finder.problem)

    def plan(fire: Fire) -> Plan:
        arrivals = fire.outage_period
        return planner.best(tuple(arrivals.get(name, problem.periods) for name in problem.elements))

    if not (outages := relaxed.fire.outage_period):
        return None
    for delay in range(problem.periods):
        later = {name: t + delay for name, t in outages.items() if t + delay < problem.periods}
        if not later or finder.find(later, relaxed.fire):
            break
    failures = 0
    while finder.fires and failures < _MOST_FAILURES and not finder.exhausted:
        best = max(map(plan, finder.fires), key=lambda sequence: sequence.value)
        options = [planner.best(near) for near in _neighbours(best.outages, problem.periods)]
        better = [
            o for o in options if best.value + planner.tie < o.value <= relaxed.bound * (1 + 1e-9)
        ]
        wanted = [_deadlines(problem, option) for option in sorted(better, key=lambda o: -o.value)]
        if not (deadlines := next((d for d in wanted if not finder.given_up(d)), None)):
            break
        failures += finder.find(deadlines, relaxed.fire) is None
    if not finder.fires:
        return None
    fire = max(finder.fires, key=lambda found: plan(found).value)
    return _waiting(fire, _deadlines(problem, plan(fire)))


def _neighbours(outages: Periods, never: int) -> Iterator[Periods]:
    """One element goes out an hour sooner, and up to two others an hour later."""
    for sooner in np.flatnonzero(outages):
        others = [e for e in range(len(outages)) if e != sooner and outages[e] < never]
        for later in (chosen for size in range(3) for chosen in combinations(others, size)):
            yield tuple(t - (e == sooner) + (e in later) for e, t in enumerate(outages))


def _deadlines(problem: FireProblem, sequence: Plan) -> Deadlines:
    outages = zip(problem.elements, sequence.outages, strict=True)
    return {name: period for name, period in outages if period < problem.periods}


def _waiting(fire: Fire, outages: Deadlines) -> Fire:
    """The fire with only these outages. Where it arrives early, it stands still until its time."""
    paths = {
        name: fire.paths[name][np.minimum(np.arange(period + 1), len(fire.paths[name]) - 1)]
        for name, period in outages.items()
    }
    return replace(fire, paths=paths)
