"""The fast adversary against worked answers and closed forms."""

import json
import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.fire.helpers import PLAIN, SETS, plain_problem, proved_times, proved_worst, strips
from wildfire.core.errors import InputError
from wildfire.core.values import subsets
from wildfire.paper.fire.adversary import FastAdversary
from wildfire.paper.fire.problem import Spread
from wildfire.paper.problem_file import read_problem


def test_every_worked_problem_is_matched(shared, subtests):
    files = sorted((shared / "problems").glob("*.answer.json"))
    assert files
    for file in files:
        with subtests.test(file.name):
            answer = json.loads(file.read_text())
            adversary = FastAdversary(read_problem(str(file).replace(".answer", "")))
            worst, times = proved_worst(adversary), proved_times(adversary)
            for key, (low, high) in answer["min_time"].items():
                ordered = [math.inf if t is None else t for t in (low, times[key], high)]
                assert ordered == sorted(ordered), key
            if "max_shed" in answer:
                low, high = answer["max_shed"]
                assert low - 0.05 <= worst.value <= high + 0.05  # they have one decimal


@pytest.mark.parametrize("spread_set", SETS)
@pytest.mark.parametrize(("miles", "hours"), [(0, 0), (5.9, 3), (6, 3), (6.0001, 4), (19, None)])
def test_a_bus_downwind_takes_distance_over_speed(spread_set, miles, hours):
    spread = replace(PLAIN, set=spread_set)
    problem = plain_problem({"bus": [(miles, 0)]}, periods=10, spread=spread)
    assert proved_times(FastAdversary(problem)) == {"bus": hours}


@pytest.mark.parametrize(("spread_set", "exponent"), [("ball", 1.3), ("inner-product", 0.5)])
def test_the_top_speed_follows_the_exponent(spread_set, exponent):
    run = 3 * (1 + 0.1 * 15**exponent)
    buses = {"near": [(run - 1e-3, 0)], "far": [(run + 1e-3, 0)]}
    problem = plain_problem(buses, epsilon=5.0, spread=Spread(spread_set, 1.0, 0.1, exponent))
    assert proved_times(FastAdversary(problem)) == {"near": 3, "far": 4, "near+far": 4}


@pytest.mark.parametrize(("spread_set", "hours"), [("ball", 3), ("inner-product", None)])
def test_only_the_ball_set_backs_into_a_known_wind(spread_set, hours):
    problem = plain_problem({"bus": [(-2.5, 0)]}, spread=replace(PLAIN, set=spread_set))
    assert proved_times(FastAdversary(problem)) == {"bus": hours}


@pytest.mark.parametrize(("ignition", "alone"), [(np.zeros((1, 2)), 5), (None, 0)])
def test_one_wind_cannot_blow_both_ways(ignition, alone):
    """Each flank could run at 2 mph, but the two part at only 3 mph."""
    lines = {"W": [(-10, -1), (-10, 1)], "E": [(10, -1), (10, 1)]}
    problem = plain_problem(lines, wind=(0, 0), epsilon=10.0, ignition=ignition)
    assert proved_times(FastAdversary(problem)) == {"W": alone, "E": alone, "W+E": 7}


@pytest.mark.parametrize(("width", "hours"), [(0.9, 4), (1.95, 4), (2.5, 9)])
def test_a_step_keeps_the_multiplier_of_its_start(width, hours):
    """Fire waits on the border at x = 3 and leaps 2 miles; what is left of the strip takes long."""
    regions = strips([-20, 3, 3 + width, 20], [1.0, 0.05, 1.0])
    problem = plain_problem({"line": [(6.9, -5), (6.9, 5)]}, regions=regions)
    assert proved_times(FastAdversary(problem)) == {"line": hours}


def test_slow_ground_caps_the_inner_product_set_to_a_square():
    spread = Spread("inner-product", V=0.1, C=1.0, B=1.0)  # R̄ is 5 mph, and μR̄ is 0.5
    buses = {"side": [(1.01, 0)], "corner": [(0.99, 0.99)]}
    regions = strips([-20, 20], [0.1])
    problem = plain_problem(buses, wind=(0, 0), epsilon=49.0, spread=spread, regions=regions)
    assert proved_times(FastAdversary(problem), [("side",), ("corner",)]) == {
        "side": 3,
        "corner": 2,
    }


@pytest.mark.parametrize(("beyond", "hours"), [(-5e-5, 1), (5e-5, 2)])
def test_paths_share_omega(beyond, hours):
    """At right angles each path gets cos(45° - α) from the minors: less than RMC's 3/4."""
    top = 10.01

    def spare(miles):
        needed = miles * (miles / 10 - 1) / 1e-4 / (10 * top)
        return math.cos(math.pi / 4 - math.acos(miles / top)) - needed

    miles = brentq(spare, 10, top) + beyond
    assert miles < 10.0074
    spread = Spread("inner-product", V=10.0, C=1e-4, B=1.0)
    buses = {"E": [(miles, 0)], "N": [(0, miles)]}
    problem = plain_problem(buses, periods=3, wind=(0, 0), epsilon=10.0, spread=spread)
    assert proved_times(FastAdversary(problem)) == {"E": 1, "N": 1, "E+N": hours}


def test_the_ignition_stays_out_of_a_notch_and_inside_the_box():
    horseshoe = [(-3, -30), (3, -30), (3, 5), (2.5, 5), (2.5, -9), (-2.5, -9), (-2.5, 5), (-3, 5)]
    elements = {"notch": [(0, 0)], "yard": [(2, 4), (4, 4), (3, 7)], "outside": [(0, -25)]}
    problem = plain_problem(elements, wind=(0, 0), ignition=np.array(horseshoe, float))
    times = proved_times(FastAdversary(problem), [(name,) for name in elements])
    assert times == {"notch": 3, "yard": 0, "outside": None}


def test_a_free_fire_starts_where_lines_meet():
    lines = {"A": [(0, 0), (7, 3)], "B": [(7, 3), (9, -4)], "twin": [(7, 3), (0, 0)]}
    assert set(proved_times(FastAdversary(plain_problem(lines, ignition=None))).values()) == {0}


def can_part(west_at, east_at):
    """Two flanks part at 3 mph while both run, and one alone runs at 2 mph. They start 9 apart."""
    return 3 * min(west_at, east_at) + 2 * abs(west_at - east_at) >= 9


@pytest.mark.parametrize("seed", range(12))
def test_the_worst_sequence_is_the_best_of_all_that_are_possible(seed):
    """Weights rise, fall and go negative. `W2` is a parallel circuit of `W`."""
    rng, periods = np.random.default_rng(seed), 7
    lines = {"W": [(-4, -1), (-4, 1)], "E": [(5, -1), (5, 1)], "W2": [(-4, 1), (-4, -1)]}
    weights = {subset: rng.uniform(-4, 10, periods) for subset in subsets(list(lines))}
    problem = plain_problem(lines, periods, (0, 0), 10.0, ignition=None, weights=weights)
    adversary = FastAdversary(problem)
    for hardened in [(), *subsets(list(lines))]:
        values = []
        for west, east, twin in product(range(periods + 1), repeat=3):
            out = {n: t for n, t in zip(lines, (west, east, twin), strict=True) if t < periods}
            apart = periods in (min(west, twin), east) or can_part(min(west, twin), east)
            if apart and not set(hardened) & set(out):
                values.append(sum(problem.weight_by_period(out)))
        assert proved_worst(adversary, hardened).value == pytest.approx(max(values))


def test_the_fire_waits_or_declines_only_where_that_pays():
    buses = {"A": [(0, 0)], "B": [(4, 0)], "C": [(1, 0)]}
    weights = {("A",): np.array([0, 0, 5, 5, 5, 5.0]), ("A", "B"): np.array([0, 0, 1, 1, 9, 9.0])}
    worst = proved_worst(FastAdversary(plain_problem(buses, periods=6, weights=weights)))
    assert (worst.value, worst.fire.outage_period) == (28, {"A": 0, "B": 4})


@pytest.mark.parametrize("spread_set", SETS)
@pytest.mark.parametrize("periods", [1, 5])
def test_nothing_to_reach_is_a_normal_answer(spread_set, periods):
    spread = replace(PLAIN, set=spread_set)
    empty = FastAdversary(plain_problem({}, periods, spread=spread))
    assert empty.min_times() == {}
    assert proved_worst(empty).fire.paths == {}
    weights = {("far",): np.ones(periods)}
    far = FastAdversary(plain_problem({"far": [(19, 0)]}, periods, spread=spread, weights=weights))
    assert proved_times(far) == {"far": None}
    assert proved_worst(far).value == 0


def test_bad_questions_are_refused():
    problem = plain_problem({"A": [(1, 0)]})
    with pytest.raises(InputError, match="no element Z"):
        FastAdversary(problem).min_times([("A", "Z")])
    with pytest.raises(InputError, match="no element Z"):
        FastAdversary(problem).worst_sequence(["Z"])
    with pytest.raises(InputError, match="empty"):
        FastAdversary(problem).min_times([()])
    with pytest.raises(InputError, match="ignition lies outside"):
        FastAdversary(replace(problem, ignition=np.array([[30.0, 0.0]]))).min_times()
