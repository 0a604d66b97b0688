"""Problems whose answers are known, and the checks that every answer must pass."""

from dataclasses import replace

import numpy as np
import shapely

from benchmarks.fire_cases import Case
from tests.paper.helpers import heading, uniform_problem
from wildfire.core.values import subsets
from wildfire.paper.fire.check import check_fire
from wildfire.paper.fire.problem import Region, Spread
from wildfire.paper.fire.treatment import treated

SETS = ["ball", "inner-product"]
# In a 10 mph wind, fire runs at 2 mph with it, and at 1 mph against it in the ball set.
PLAIN = Spread("ball", V=1.0, C=0.1, B=1.0)


def plain_problem(elements, periods=12, wind=(10.0, 0.0), epsilon=0.0, spread=PLAIN, **changes):
    return replace(uniform_problem(spread, elements, periods, wind, epsilon), **changes)


def strips(borders, multipliers):
    """Regions side by side, between these x."""
    return tuple(
        Region(multiplier, np.array([[west, -20], [east, -20], [east, 20], [west, 20]], float))
        for west, east, multiplier in zip(borders, borders[1:], multipliers, strict=False)
    )


def proved_times(adversary, wanted=None):
    """The minimum time of each subset, once its fire has passed the checker."""
    times = adversary.min_times(wanted)
    for subset, time in times.items():
        assert time.status == "optimal"
        if time.fire:
            check_fire(adversary.problem, time.fire)
            assert tuple(time.fire.paths) == subset
    return {"+".join(subset): time.earliest for subset, time in times.items()}


def proved_worst(adversary, hardened=()):
    worst = adversary.worst_sequence(hardened)
    assert worst.status == "optimal"
    check_fire(adversary.problem, worst.fire)
    collected = sum(adversary.problem.weight_by_period(worst.fire.outage_period))
    assert worst.value == worst.bound == collected
    assert not set(hardened) & set(worst.fire.paths)
    return worst


def odd_problem(seed, periods=(1, 2, 6, 9)):
    """A small problem with a random mix of all that is unusual."""
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    width = pick(4, 8)
    case = Case(seed, pick(*SETS), pick(False, True), 3, pick(*periods), pick(1, 3, 7), width)
    problem = case.problem()
    line, other, third = problem.elements.values()
    elements = {
        "A": pick(line, line[:1], line[0] + rng.normal(0, 0.3, (5, 2))),
        "B": pick(other, line[::-1], np.array([line[0], other[0]])),
        "C": pick(third, third, problem.regions[-1].vertices[:2]),
    }
    star = heading(np.linspace(0, 2 * np.pi, 10, endpoint=False)) * rng.uniform(0.5, 3, (10, 1))
    track = shapely.LineString(rng.uniform(-width, width, (2, 2)))
    fuel_break = shapely.get_coordinates(track.buffer(0.7, cap_style="flat"))[:-1]
    return replace(
        problem,
        spread=replace(problem.spread, B=pick(10 / 11, 1.0, 0.6, 1.1)),
        epsilon_mph=pick(problem.epsilon_mph, problem.epsilon_mph, 0.0),
        ignition=pick(problem.ignition, problem.ignition, star + rng.uniform(-width, width, 2)),
        regions=pick(problem.regions, problem.regions, treated(problem.regions, fuel_break, 0.01)),
        elements=elements,
        weights={subset: rng.uniform(-3, 10, case.periods) for subset in subsets(list(elements))},
    )
