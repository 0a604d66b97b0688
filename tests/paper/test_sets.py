"""The containments that the paper proves, and our closed forms against its conic programs."""

from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

from tests.paper.helpers import heading, rothermel_rate, uniform_problem
from wildfire.paper.fire import relaxations
from wildfire.paper.fire.guide import choose_set, covers_rothermel, rounding_warning
from wildfire.paper.fire.outlines import Weather, reach_miles
from wildfire.paper.fire.problem import Spread
from wildfire.paper.reference import cones

DIRECTIONS = heading(np.linspace(0, 2 * np.pi, 720, endpoint=False))
CONIC = {"CH": cones.convex_hull, "MC": cones.mccormick, "RMC": cones.rotated_mccormick}


def in_unit_disc(rng, count):
    """A third are on the rim, where the relaxations are tightest."""
    radii = np.minimum(1.0, rng.uniform(0, 1.5, (count, 1)))
    return radii * heading(rng.uniform(0, 2 * np.pi, count))


def random_case(seed, least_b, most_b):
    rng = np.random.default_rng(seed)
    spread = Spread(V=rng.uniform(0.01, 0.5), C=rng.uniform(0, 4), B=rng.uniform(least_b, most_b))
    nominal = rng.uniform(-25, 25, 2) * (seed % 3 > 0)
    epsilon = rng.uniform(0, 40) * (seed % 5 > 0)
    return spread, Weather(nominal + epsilon * in_unit_disc(rng, 1)[0], nominal, epsilon)


def assert_nested(spread, weather, *names):
    reaches = [reach_miles(name, spread, weather, DIRECTIONS) for name in names]
    assert (np.diff(reaches, axis=0) >= -1e-6).all()


def maximum(objective, constraints):
    cp.Problem(cp.Maximize(cp.sum(objective)), constraints).solve(cp.CLARABEL)
    return objective.value


def test_the_hull_holds_the_inner_product_and_lies_within_each_relaxation():
    rng = np.random.default_rng(0)
    step, deviation = in_unit_disc(rng, 20_000), in_unit_disc(rng, 20_000)
    largest = {name: z(step, deviation) for name, z in relaxations.RELAXATIONS.items()}
    assert (np.sum(step * deviation, axis=1) <= largest["CH"] + 1e-12).all()
    for looser in ("2M", "RMC", "MC"):
        assert (largest["CH"] <= largest[looser] + 1e-7).all()
    assert (largest["RMC"] <= largest["MC"] + 1e-12).all()


@pytest.mark.parametrize("seed", range(30))
def test_rothermel_lies_within_each_inner_product_set(seed):
    spread, weather = random_case(seed, 0.2, 1.0)
    assert_nested(spread, weather, "rothermel", "CH", "RMC", "MC")
    assert_nested(spread, weather, "CH", "2M")


@pytest.mark.parametrize("seed", range(30))
def test_rothermel_lies_within_the_angle_set_and_that_within_the_ball(seed):
    assert_nested(*random_case(seed, 1.0, 2.0), "rothermel", "angle", "ball")


def test_the_sets_are_exact_where_the_paper_says_so():
    wind = np.array([12.0, 16.0])
    known = Weather(wind, wind, 0.0)
    exact = rothermel_rate(Spread(), DIRECTIONS @ wind)
    assert reach_miles("rothermel", Spread(), known, DIRECTIONS) == pytest.approx(exact)
    assert reach_miles("RMC", Spread(), known, DIRECTIONS) == pytest.approx(exact, abs=1e-9)
    head = reach_miles("ball", Spread(V=0.1, C=2, B=1.5), known, wind[None] / 20)
    assert head == pytest.approx(0.1 * (1 + 2 * 20**1.5))


@pytest.mark.parametrize("name", relaxations.RELAXATIONS)
def test_closed_forms_match_the_conic_constraints(name):
    rng = np.random.default_rng(1)
    step, deviation = 0.99 * in_unit_disc(rng, 25), 0.99 * in_unit_disc(rng, 25)
    d, w, z, omega = (
        cp.Constant(step),
        cp.Constant(deviation),
        cp.Variable(25),
        cp.Variable((25, 2)),
    )
    if name == "2M":
        constraints = cones.second_order_minors(d, omega, z) + cones.squares_within_budget(w, omega)
    else:
        constraints = CONIC[name](d, w, z)
    closed = relaxations.RELAXATIONS[name](step, deviation)
    assert maximum(z, constraints) == pytest.approx(closed, abs=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_sharing_omega_matches_the_conic_constraints(seed):
    rng = np.random.default_rng(seed)
    steps, deviation = 0.99 * in_unit_disc(rng, 3), 0.5 * in_unit_disc(rng, 1)
    alone = relaxations.second_order_minors(steps, deviation)
    omega, margin = cp.Variable((1, 2)), cp.Variable()
    constraints = cones.squares_within_budget(cp.Constant(deviation), omega)
    constraints += cones.second_order_minors(
        cp.Constant(steps), cp.vstack([omega] * 3), alone + margin
    )
    shared = alone + maximum(margin, constraints)
    assert relaxations.minors_can_share(steps, deviation[0], shared - 1e-5)
    assert not relaxations.minors_can_share(steps, deviation[0], shared + 1e-5)


@pytest.mark.parametrize(
    ("exponent", "count"),
    [(1 / 2, 1), (2 / 3, 2), (1 / 8, 3), (10 / 11, 4), (8 / 15, 4), (11 / 21, 5), (0.909, 10)],
)
def test_a_rational_power_takes_one_cone_for_each_bit_of_its_denominator(exponent, count):
    x, y = cp.Variable(4), np.array([0.01, 0.7, 1.0, 30.0])
    constraints = cones.compact_power_cone(x, cp.Constant(y), exponent)
    assert len(constraints) == count
    assert maximum(x, constraints) == pytest.approx(y**exponent, rel=1e-5)


@pytest.mark.parametrize("power", [cones.compact_power_cone, cones.native_power_cone])
@pytest.mark.parametrize("exponent", [0.5, 10 / 11, 1.0])
def test_the_power_cone_form_is_the_rothermel_set(power, exponent):
    spread, wind = Spread(B=exponent), np.array([20.0, 0.0])
    directions, miles = heading(np.linspace(-1.5, 1.5, 7)), cp.Variable(7)
    d = cp.diag(miles) @ directions
    reach = maximum(miles, cones.rothermel_set(spread, d, d @ wind, power))
    assert reach == pytest.approx(rothermel_rate(spread, directions @ wind), rel=1e-4)


@pytest.mark.parametrize(
    ("exponent", "alike", "unlike"),
    [(0.4, "inner-product", "inner-product"), (1.0, "inner-product", "ball"), (2, "ball", "ball")],
)
def test_the_guide_is_the_papers_table(exponent, alike, unlike):
    def advice(factor):
        return choose_set(Spread(C=factor / 30**exponent, B=exponent), 30).set

    assert [advice(1), advice(100), advice(0.01)] == [alike, unlike, unlike]


@pytest.mark.parametrize("spread_set", ["ball", "inner-product"])
@pytest.mark.parametrize("exponent", [0.3, 10 / 11, 1.3])
@pytest.mark.parametrize("speed", [0.5, 1.2, 5.0, 40.0])
def test_we_know_when_rounding_b_loses_the_rothermel_set(spread_set, exponent, speed):
    spread, wind = Spread(spread_set, B=exponent), np.array([speed, 0.0])
    name = "ball" if spread_set == "ball" else "RMC"
    relaxed = reach_miles(name, spread, Weather(wind, wind, 0.0), DIRECTIONS)
    covered = (rothermel_rate(spread, DIRECTIONS @ wind) <= relaxed + 1e-9).all()
    assert covers_rothermel(spread, speed) == covered


def test_users_are_warned_only_when_the_worst_case_is_lost():
    problem = uniform_problem(Spread("inner-product", B=1.3), {})
    assert "rounds the wind exponent B down from 1.3" in rounding_warning(problem)
    for spread in (Spread("ball", B=1.3), Spread("ball"), Spread("inner-product")):
        assert rounding_warning(replace(problem, spread=spread)) is None
