"""Which deadlines to try: the soonest for each subset, and those that collect the most weight."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, permutations

import numpy as np

from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.core.values import Subset
from wildfire.paper.fire.guide import rounding_warning
from wildfire.paper.fire.problem import Fire, FireProblem, OutageTime, RothermelFires, WorstSequence
from wildfire.paper.fire.rothermel.finder import Deadlines, Finder
from wildfire.paper.fire.sequence import OutageSchedule, Periods, Scheduler

_STAGE = "Rothermel fires"
_WORST_SHARE = 0.15  # of the work and the time
_LEADERS = 6  # sequences that the search for the worst one tries to improve
_MOST_FAILURES = 15  # before it stops


def rothermel_fires(
    problem: FireProblem,
    min_time: dict[Subset, OutageTime],
    worst: WorstSequence | None,
    control: Control = UNLIMITED,
) -> RothermelFires:
    """The quickest Rothermel fire found for each subset of `min_time`, and the worst if asked.

    Every fire has passed `check_rothermel`. Short of the deadline, the search is deterministic.
    """
    finder, total = Finder(problem), len(min_time) + (worst is not None)
    bounded = rounding_warning(problem) is None
    # A fire for the largest subset serves all the others, should the budget run out before them.
    largest = max(map(len, min_time), default=0)
    order = sorted(min_time, key=lambda subset: (1 < len(subset) < largest, len(subset)))
    for_subsets = control.share(1 - _WORST_SHARE) if worst else control
    finder.allow(1 - _WORST_SHARE, for_subsets)
    for done, subset in enumerate(order):
        control.report(Progress(_STAGE, done, total))
        earliest = min_time[subset].earliest if bounded else 0
        if earliest is not None:
            _hasten(finder, subset, earliest, min_time[subset].fire)
    worst_fire, cut_short = None, for_subsets.expired
    if worst is not None:
        control.report(Progress(_STAGE, total - 1, total))
        finder.allow(_WORST_SHARE, control)
        worst_fire = _worst(finder, worst)
    quickest = {subset: _quickest(finder, subset) for subset in min_time}
    return RothermelFires(quickest, worst_fire, cut_short or control.expired)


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
    """Follow the adversary's sequence as closely as possible, then improve on the best fire."""
    problem, planner = finder.problem, Scheduler(finder.problem)
    outages = relaxed.fire.outage_period
    for delay in range(problem.periods):
        later = {name: t + delay for name, t in outages.items() if t + delay < problem.periods}
        if not later or finder.find(later, relaxed.fire):
            break
    if not finder.fires:
        return None
    failures = 0
    while failures < _MOST_FAILURES and not finder.exhausted:
        if not (deadlines := _next_hope(finder, planner, relaxed.bound)):
            break
        failures += finder.find(deadlines, relaxed.fire) is None
    fire, plan = _ranked(finder, planner)[0]
    return _waiting(fire, _deadlines(problem, plan))


def _ranked(finder: Finder, planner: Scheduler) -> list[tuple[Fire, OutageSchedule]]:
    """The fires by how much they can collect, with when each should take its elements out."""
    never, names = finder.problem.periods, finder.problem.elements
    plans = [
        (fire, planner.best(tuple(fire.outage_period.get(name, never) for name in names)))
        for fire in finder.fires
    ]
    return sorted(plans, key=lambda pair: -pair[1].value)


def _next_hope(finder: Finder, planner: Scheduler, bound: float) -> Deadlines | None:
    """The most valuable change to a leading sequence that is not known to fail."""
    leaders = [*dict.fromkeys(plan for _, plan in _ranked(finder, planner))][:_LEADERS]
    best, never = leaders[0], finder.problem.periods
    releases = [near for plan in leaders for near in _neighbours(plan.outages, never)]
    releases += [mix for a, b in permutations(leaders, 2) for mix in _blends(a.outages, b.outages)]
    plans = map(planner.best, releases)
    better = [plan for plan in plans if best.value < plan.value - planner.tie <= bound]
    hopes = (_deadlines(finder.problem, plan) for plan in sorted(better, key=lambda p: -p.value))
    return next((deadlines for deadlines in hopes if not finder.given_up(deadlines)), None)


def _neighbours(outages: Periods, never: int) -> Iterator[Periods]:
    """One element goes out an hour sooner, and up to two others an hour later."""
    for sooner in np.flatnonzero(outages):
        others = [e for e in range(len(outages)) if e != sooner and outages[e] < never]
        for later in (chosen for size in range(3) for chosen in combinations(others, size)):
            yield tuple(t - (e == sooner) + (e in later) for e, t in enumerate(outages))


def _blends(first: Periods, second: Periods) -> Iterator[Periods]:
    """`first` with what `second` does sooner: all of it, half way, or for one element."""
    sooner = np.minimum(first, second)
    for share in (1, 0.5, *np.eye(len(first))):
        yield tuple(np.ceil(first + share * (sooner - first)).astype(int).tolist())


def _deadlines(problem: FireProblem, plan: OutageSchedule) -> Deadlines:
    outages = zip(problem.elements, plan.outages, strict=True)
    return {name: period for name, period in outages if period < problem.periods}


def _waiting(fire: Fire, outages: Deadlines) -> Fire:
    """The fire with only these outages. Where it arrives early, it stands still until its time."""
    paths = {
        name: fire.paths[name][np.minimum(np.arange(period + 1), len(fire.paths[name]) - 1)]
        for name, period in outages.items()
    }
    return replace(fire, paths=paths)
