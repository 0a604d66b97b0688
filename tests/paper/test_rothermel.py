"""The search for exact Rothermel fires: sound always, and close to the truth."""

from dataclasses import replace

import numpy as np
import pytest

from tests.paper.helpers import (
    exact_arrival,
    random_problem,
    square,
    uniform_problem,
    with_planted_fire,
)
from wildfire.core.control import Control
from wildfire.paper.fire.adversary import FastAdversary
from wildfire.paper.fire.check import check_rothermel
from wildfire.paper.fire.problem import Region, Spread
from wildfire.paper.fire.rothermel import rothermel_fires
from wildfire.paper.problem_file import read_problem

LINEAR = Spread("ball", V=0.1, C=2.0, B=1.0)


def searched(problem):
    """The periods and the weight that are found, once every fire is checked against the bounds."""
    adversary = FastAdversary(problem)
    times, worst = adversary.min_times(), adversary.worst_sequence()
    found = rothermel_fires(problem, times, worst)
    for subset, fire in found.quickest.items():
        if fire:
            check_rothermel(problem, fire)
            assert tuple(fire.paths) == subset and fire.last_outage >= times[subset].earliest
    weight = 0.0
    if found.worst:
        check_rothermel(problem, found.worst)
        weight = sum(problem.weight_by_period(found.worst.outage_period))
    assert weight <= worst.bound + 1e-6
    return {subset: fire and fire.last_outage for subset, fire in found.quickest.items()}, weight


@pytest.mark.parametrize("seed", range(16))
def test_one_line_from_a_fixed_ignition_matches_exact_propagation(seed):
    problem = random_problem(seed, "ball", periods=9, regions=5, lines=1)
    problem = replace(problem, spread=Spread(V=0.03, B=[10 / 11, 1.0, 0.7, 1.2][seed % 4]))
    # The polygons are a little inside the true front, so a knife edge may go either way.
    exact = {exact_arrival(problem, "A", speed) for speed in (1.0, 1.005)}
    assert searched(problem)[0]["A",] in exact


@pytest.mark.parametrize("seed", range(10))
def test_a_planted_fire_is_matched_or_beaten(seed):
    spread_set = "inner-product" if seed > 7 else "ball"
    problem = random_problem(seed, spread_set, free=seed % 2, periods=8, regions=5, lines=3)
    problem = with_planted_fire(replace(problem, spread=Spread(spread_set, V=0.03)), seed, hours=5)
    periods, weight = searched(problem)
    assert periods["A", "B", "C"] <= 5
    assert weight >= problem.simultaneous(5) - 1e-6


@pytest.mark.parametrize("seed", range(6))
def test_in_a_known_wind_it_equals_the_inner_product_set_which_is_then_exact(seed):
    problem = random_problem(seed, "inner-product", seed % 2, periods=8, regions=4, lines=3)
    wind = random_problem(seed, "ball", periods=8).wind_mph
    problem = replace(problem, wind_mph=wind, epsilon_mph=0.0)
    adversary = FastAdversary(problem)
    periods, weight = searched(problem)
    assert periods == {subset: time.earliest for subset, time in adversary.min_times().items()}
    assert weight == pytest.approx(adversary.worst_sequence().value)


def test_what_only_the_relaxation_can_reach_upwind_has_no_fire():
    problem = uniform_problem(LINEAR, {"A": [[-0.15, 0]]})
    assert FastAdversary(problem).min_times()["A",].earliest == 2
    assert searched(problem)[0] == {("A",): None}


def test_it_stops_at_the_edge_of_fast_fuel_to_leap_into_the_slow():
    regions = (Region(1.0, square(9, (-8, 0))), Region(0.01, square(9, (10, 0))))
    problem = replace(uniform_problem(LINEAR, {"A": [[5.09, 0]]}, periods=9), regions=regions)
    assert searched(problem)[0] == {("A",): 2}


def test_the_worst_fire_waits_when_an_early_outage_would_lower_the_weight():
    weights = {("A",): np.array([9.0, 9, 9, 9]), ("A", "B"): np.array([0.0, 0, 5, 20])}
    problem = replace(uniform_problem(LINEAR, {"A": [[4, 0]], "B": [[3, 0]]}), weights=weights)
    assert searched(problem)[1] == 38


def test_it_can_beat_a_bound_that_rounded_b_down():
    spread = Spread("inner-product", V=0.01, C=2.0, B=1.5)  # 1.8 mph, but 0.41 with B = 1
    problem = uniform_problem(spread, {"A": [[3.5, 0]]})
    times = FastAdversary(problem).min_times()
    assert times["A",].earliest is None
    assert rothermel_fires(problem, times, None).quickest["A",].last_outage == 2


def test_it_repeats_itself_takes_any_subsets_and_stops_at_the_deadline():
    problem = with_planted_fire(random_problem(3, "ball", periods=8, lines=3), 3, hours=3)
    times = FastAdversary(problem).min_times([("A", "C")])
    first, second = (rothermel_fires(problem, times, None) for _ in range(2))
    assert list(first.quickest) == [("A", "C")] and first.worst is None
    assert np.array_equal(first.quickest["A", "C"].wind_mph, second.quickest["A", "C"].wind_mph)
    late = rothermel_fires(problem, times, None, Control().within(0))
    assert late.quickest == {("A", "C"): None}


@pytest.mark.parametrize("name", ["coast-free", "known-wind", "foothill-fixed"])
def test_shared_problems_have_a_rothermel_fire_for_every_subset(shared, name):
    periods, weight = searched(read_problem(shared / f"problems/{name}.json"))
    assert None not in periods.values() and weight > 0
