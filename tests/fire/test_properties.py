"""What must hold for any problem, on seeded ones."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from benchmarks.fire_cases import Case
from tests.fire.helpers import SETS, odd_problem, plain_problem, proved_times, proved_worst, strips
from tests.paper.helpers import heading, square
from wildfire.core.control import UNLIMITED
from wildfire.core.values import subsets
from wildfire.paper.fire.adversary import FastAdversary
from wildfire.paper.fire.check import WitnessError, check_fire
from wildfire.paper.fire.convex import Compass, Convex, convex_pieces
from wildfire.paper.fire.problem import Fire
from wildfire.paper.fire.reach import burnt_fronts
from wildfire.paper.fire.treatment import treated


def later(period):
    return math.inf if period is None else period


@pytest.mark.parametrize("seed", range(40))
def test_odd_problems_are_proved_and_lie_within_reach(seed):
    problem = odd_problem(seed)
    adversary = FastAdversary(problem)
    proved_times(adversary)
    fire = proved_worst(adversary).fire
    fronts = burnt_fronts(problem, fire)
    assert len(fronts) == problem.periods
    for path in fire.paths.values():
        assert shapely.dwithin(fronts[: len(path)], shapely.points(path), 1e-5).all()


@pytest.mark.parametrize("seed", range(40, 52))
def test_answers_do_not_depend_on_the_frame_or_the_order_of_questions(seed):
    problem = odd_problem(seed, periods=(7,))

    def turned(points, shift=(5000.0, -300.0)):
        return None if points is None else points[:, ::-1] * (-1, 1) + shift

    moved = replace(
        problem,
        wind_mph=turned(problem.wind_mph, (0, 0)),
        ignition=turned(problem.ignition),
        regions=tuple(replace(r, vertices=turned(r.vertices)) for r in problem.regions[::-1]),
        elements={name: turned(points) for name, points in problem.elements.items()},
    )
    first, second = FastAdversary(problem), FastAdversary(moved)
    value = proved_worst(second).value
    assert proved_times(first) == proved_times(second)
    assert proved_worst(first).value == pytest.approx(value)


def longest_step(problem, winds, path, direction):
    """Bisect on the checker, which knows nothing of the search."""
    low, high = 0.0, 10.0
    for _ in range(14):
        longer = np.vstack([path, path[-1] + (low + high) / 2 * direction])
        try:
            check_fire(
                replace(problem, elements={"end": longer[-1:]}),
                Fire(path[0], winds, {"end": longer}),
            )
            low = (low + high) / 2
        except WitnessError:
            high = (low + high) / 2
    return path[-1] + 0.999 * low * direction


@pytest.mark.parametrize("spread_set", SETS)
@pytest.mark.parametrize("seed", range(8))
def test_a_fire_at_full_stretch_is_never_refuted(spread_set, seed):
    rng, hours = np.random.default_rng(seed), 4
    problem = Case(
        seed, spread_set, bool(seed % 2), periods=hours + 1, half_width_miles=12
    ).problem()
    deviations = heading(rng.uniform(0, 2 * np.pi) + rng.normal(0, 0.2, hours))
    winds, buses = problem.wind_mph + problem.epsilon_mph * deviations, {}
    for name, veer in zip("AB", (-1.0, 0.7), strict=True):
        path = np.zeros((1, 2))
        for wind in winds:
            direction = heading(np.arctan2(wind[1], wind[0]) + veer)
            path = np.vstack([path, longest_step(problem, winds, path, direction)])
        buses[name] = path[-1:]
    times = proved_times(FastAdversary(replace(problem, elements=buses, weights={})))
    assert later(times["A+B"]) <= hours


@pytest.mark.parametrize("seed", range(5))
def test_hardening_is_the_same_as_leaving_a_line_out(seed):
    problem = Case(seed, free=bool(seed % 2), lines=4, periods=10, half_width_miles=8).problem()
    adversary = FastAdversary(problem)
    proved_worst(adversary)
    without = proved_worst(FastAdversary(problem.restricted_to(["A", "D"])))
    assert proved_worst(adversary, ["B", "C"]).value == pytest.approx(without.value)


def test_fire_round_a_city_does_not_reach_its_middle():
    regions = treated(strips([-20, 20], [1.0]), square(3.0, (6.0, 0.0)), 0.01)
    buses = {"middle": [(6, 0)], "behind": [(11, 0)]}
    problem = plain_problem(buses, periods=16, regions=regions)
    times = proved_times(FastAdversary(problem))
    fronts = burnt_fronts(problem, Fire(np.zeros(2), problem.wind_mph, {}))
    assert times["middle"] is None and not fronts[-1].intersects(shapely.Point(6, 0))
    assert shapely.intersects(fronts, shapely.Point(11, 0)).argmax() == times["behind"]


@pytest.mark.parametrize("seed", range(12))
def test_hardening_after_the_deadline_gives_true_bounds(seed):
    problem = odd_problem(seed)
    late, exact = FastAdversary(problem), FastAdversary(problem)
    unhardened = late.worst_sequence().value
    late.control = UNLIMITED.within(0)
    for hardened in subsets(list(problem.elements)):
        worst, value = late.worst_sequence(hardened), exact.worst_sequence(hardened).value
        check_fire(problem, worst.fire)
        assert not set(worst.fire.paths) & set(hardened)
        assert worst.value == pytest.approx(sum(problem.weight_by_period(worst.fire.outage_period)))
        assert worst.value - 1e-6 <= value <= worst.bound + 1e-6 <= unhardened + 1e-5


def test_a_known_wind_burns_a_moving_disc():
    problem = plain_problem({}, periods=5, wind=(0, 0), epsilon=10.0)
    fire = Fire(np.zeros(2), np.tile([10.0, 0.0], (4, 1)), {})
    disc, front = shapely.Point(2, 0).buffer(6, quad_segs=64), burnt_fronts(problem, fire)[4]
    assert front.contains(disc)
    assert front.area == pytest.approx(disc.area, rel=0.005)


@pytest.mark.parametrize("seed", range(20))
def test_the_compass_intersects_shapes_as_shapely_does(seed):
    rng = np.random.default_rng(seed)
    clouds = [rng.normal(0, 1, (count, 2)) for count in (rng.integers(1, 7), 6)]
    shapes = [Convex.around(cloud) for cloud in clouds]
    compass = Compass(32, shapes)
    extents = compass.tightened(np.minimum(*map(compass.extents, shapes))[None])[0]
    common = shapely.intersection(*(shapely.multipoints(cloud).convex_hull for cloud in clouds))
    along = shapely.get_coordinates(common) @ compass.normals.T
    assert extents == pytest.approx(along.max(axis=0, initial=-np.inf), abs=1e-5)
    assert (extents >= along).all()


def test_convex_pieces_tile_a_shape_with_a_hole():
    shape = shapely.Polygon(square(3.0), [square(1.0, (1.0, 0.0))]).union(shapely.box(5, 5, 6, 6))
    pieces = [shapely.Polygon(piece) for piece in convex_pieces(shape)]
    assert shapely.union_all(pieces).equals(shape)
    assert shapely.area(shapely.convex_hull(pieces)).sum() == pytest.approx(shape.area)
    assert all(piece.exterior.is_ccw for piece in pieces)
