"""The checker passes fires on the very edge of each rule, and refuses those just past it."""

from dataclasses import replace

import numpy as np
import pytest

from tests.paper.helpers import heading, square, uniform_problem
from wildfire.paper.fire.check import WitnessError, check_fire, check_rothermel
from wildfire.paper.fire.outlines import Weather, reach_miles
from wildfire.paper.fire.problem import Fire, Region, Spread

# In a 20 mph wind the head runs 0.1 × (1 + 2 × 20) = 4.1 miles an hour.
LINEAR = Spread("ball", V=0.1, C=2.0, B=1.0)
PROBLEM = uniform_problem(LINEAR, {"A": [[8.2, -1], [8.2, 1]]}, periods=3)
PATH = np.array([[0, 0], [4.1, 0], [8.2, 0]])
FIRE = Fire(np.zeros(2), PROBLEM.wind_mph, {"A": PATH})
HAIR = 1e-5
CHECKS = pytest.mark.parametrize("check", [check_fire, check_rothermel])


def passes(problem, steps, wind=None, check=check_fire):
    """Whether the fire can take all these first steps from the origin at once."""
    paths = {str(number): np.array([[0.0, 0.0], step]) for number, step in enumerate(steps)}
    problem = replace(problem, elements={name: path[1:] for name, path in paths.items()})
    winds = problem.wind_mph if wind is None else np.tile(wind, (problem.periods - 1, 1))
    try:
        check(problem, Fire(np.zeros(2), winds, paths))
    except WitnessError:
        return False
    return True


@CHECKS
def test_a_fire_at_full_speed_passes_and_so_does_one_that_does_nothing(check):
    assert check(PROBLEM, FIRE) is None
    assert check(PROBLEM, replace(FIRE, paths={})) is None


@CHECKS
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ignition": np.array([HAIR, 0])}, "ignition is"),
        ({"wind_mph": PROBLEM.wind_mph + HAIR}, "past its bound"),
        ({"wind_mph": PROBLEM.wind_mph[:1]}, "one wind for each step"),
        ({"paths": {"B": PATH}}, "not an element"),
        ({"paths": {"A": PATH[[0, 1, 2, 2]]}}, "1 to 3 points"),
        ({"paths": {"A": PATH[:0]}}, "1 to 3 points"),
        ({"paths": {"A": PATH * [[1], [np.nan], [1]]}}, "not finite"),
        ({"paths": {"A": PATH[1:]}}, "does not start"),
        ({"paths": {"A": PATH * (1 - HAIR)}}, "short of it"),
        ({"paths": {"A": PATH * [[1], [1 + HAIR], [1]]}}, "from period 0, outruns"),
        ({"paths": {"A": PATH * [[1], [1 - HAIR], [1]]}}, "from period 1, outruns"),
        ({"paths": {"A": PATH * [[1], [9], [1]]}}, "leaves the box"),
    ],
)
def test_each_kind_of_bad_fire_is_refused(check, change, message):
    with pytest.raises(WitnessError, match=message):
        check(PROBLEM, replace(FIRE, **change))


def test_the_ignition_stays_in_the_box_and_out_of_a_notch_in_its_area():
    notched = replace(PROBLEM, ignition=np.array([[0, 0], [4, 0], [4, 4], [2, 1], [0, 4.0]]))
    check_fire(notched, Fire(np.array([2, 1.0]), PROBLEM.wind_mph, {}))
    with pytest.raises(WitnessError, match="where it is allowed"):
        check_fire(notched, Fire(np.array([2, 2.0]), PROBLEM.wind_mph, {}))
    with pytest.raises(WitnessError, match="outside the box"):
        check_fire(replace(PROBLEM, ignition=None), Fire(np.array([21, 0.0]), FIRE.wind_mph, {}))


@CHECKS
@pytest.mark.parametrize(("border", "allowed"), [(0.0, True), (-HAIR, False)])
def test_a_step_takes_the_multiplier_at_its_start_and_the_larger_on_a_border(
    check, border, allowed
):
    slow, fast = Region(0.1, square(9, (border + 9, 0))), Region(1.0, square(9, (border - 9, 0)))
    assert passes(replace(PROBLEM, regions=(slow, fast)), [[4.1, 0]], check=check) == allowed


def test_only_the_ball_set_spreads_against_the_wind():
    assert passes(PROBLEM, [[-0.1, 0]])
    assert not passes(PROBLEM, [[-0.1 - HAIR, 0]])
    assert passes(PROBLEM, [[0, 0.1]], check=check_rothermel)
    assert not passes(PROBLEM, [[-HAIR, 0.05]], check=check_rothermel)
    assert not passes(replace(PROBLEM, spread=Spread("inner-product")), [[-HAIR, 0.01]])


def test_rothermel_keeps_the_b_that_the_ball_set_rounds():
    problem, rate = replace(PROBLEM, spread=replace(LINEAR, B=0.5)), 0.1 * (1 + 2 * 20**0.5)
    assert passes(problem, [[4.1, 0]])
    assert passes(problem, [[rate, 0]], check=check_rothermel)
    assert not passes(problem, [[rate + HAIR, 0]], check=check_rothermel)


@CHECKS
def test_with_no_wind_factor_fire_keeps_its_calm_rate(check):
    problem = uniform_problem(Spread("inner-product", V=0.1, C=0.0), {}, epsilon=5.0)
    assert passes(problem, [[0.1, 0]], check=check)
    assert not passes(problem, [[0.1 + HAIR, 0]], check=check)


@pytest.mark.parametrize("seed", range(8))
def test_one_inner_product_step_reaches_as_far_as_both_relaxations_allow(seed):
    rng = np.random.default_rng(seed)
    problem = uniform_problem(Spread("inner-product"), {}, wind=(5.0, 0.0), epsilon=20.0)
    wind = problem.wind_mph[0] + rng.uniform(0, 20) * heading(rng.uniform(0, 7))
    weather, direction = Weather(wind, problem.wind_mph[0], 20.0), heading(rng.uniform(0, 7, 1))
    reach = min(reach_miles(name, problem.spread, weather, direction) for name in ("RMC", "2M"))
    assert passes(problem, reach * direction, wind)
    assert not passes(problem, (reach + HAIR) * direction, wind)


def test_in_slow_fuel_an_inner_product_step_stays_within_the_printed_square():
    spread = replace(LINEAR, set="inner-product")
    problem = uniform_problem(spread, {}, wind=(0.0, 0.0), epsilon=20.0, multiplier=0.1)
    assert passes(problem, [[0.41, 0.41], [-0.41, 0]])
    assert not passes(problem, [[0.41 + HAIR, 0]])
