"""Seeded fire problems, and answers to them that the product's own code has no part in."""

from dataclasses import replace

import numpy as np
import shapely

from wildfire.core.values import subsets
from wildfire.paper.fire.problem import FireProblem, Region, Spread

HALF_BOX = 8.0


def square(half, centre=(0.0, 0.0)):
    return np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]) * half + centre


def heading(angle):
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)


def uniform_problem(spread, elements, periods=4, wind=(20.0, 0.0), epsilon=0.0, multiplier=1.0):
    """One region, a steady wind, and a fire lit at the origin."""
    return FireProblem(
        periods=periods,
        spread=spread,
        wind_mph=np.tile(wind, (periods - 1, 1)).astype(float),
        epsilon_mph=epsilon,
        ignition=np.zeros((1, 2)),
        regions=(Region(multiplier, square(20.0)),),
        elements={name: np.array(points, dtype=float) for name, points in elements.items()},
    )


def random_regions(rng, count, slowest):
    box = shapely.Polygon(square(HALF_BOX))
    sites = shapely.multipoints(rng.uniform(-HALF_BOX / 2, HALF_BOX / 2, (count, 2)))
    cells = shapely.intersection(shapely.voronoi_polygons(sites, extend_to=box).geoms, box)
    return tuple(
        Region(rng.uniform(slowest, 1.0), shapely.get_coordinates(cell)[:-1])
        for cell in shapely.orient_polygons(cells)
    )


def random_problem(seed, spread_set, free=False, periods=4, regions=2, lines=2, slowest=0.15):
    """A free problem has the paper's high flexibility. Weights are not monotone."""
    rng = np.random.default_rng(seed)
    bearings = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, 0.2, periods - 1))
    wind = rng.uniform(8, 20) * heading(bearings)
    centres = rng.uniform(-4, 4, (lines, 2)) + (0 if free else 2 * heading(bearings[0]))
    halves = rng.uniform(-0.7, 0.7, (lines, 2))
    elements = {
        name: np.array([centre - half, centre + half])
        for name, centre, half in zip("ABCDEFGH", centres, halves, strict=False)
    }
    return FireProblem(
        periods=periods,
        spread=Spread(spread_set),
        wind_mph=0 * wind if free else wind,
        epsilon_mph=rng.uniform(10, 25) if free else 10.0,
        ignition=None if free else np.zeros((1, 2)),
        regions=random_regions(rng, regions, slowest),
        elements=elements,
        weights={s: rng.uniform(0, 10 * len(s), periods).round(1) for s in subsets(list(elements))},
    )


def rothermel_rate(spread, tailwind):
    return np.where(tailwind >= 0, spread.V * (1 + spread.C * np.abs(tailwind) ** spread.B), 0.0)


def exact_arrival(problem, name, speed=1.0):
    """When the whole Rothermel front, grown as a polygon, first touches one element.

    A lone path has the wind to itself, so each direction gets a full deviation from behind.
    """
    directions = heading(np.linspace(0, 2 * np.pi, 180, endpoint=False))
    target = shapely.multipoints(problem.elements[name]).convex_hull
    regions = [(region.multiplier, shapely.Polygon(region.vertices)) for region in problem.regions]
    burnt = shapely.multipoints(problem.ignition).convex_hull
    for period, wind in enumerate(problem.wind_mph):
        if burnt.intersects(target):
            return period
        rate = speed * rothermel_rate(problem.spread, directions @ wind + problem.epsilon_mph)
        step = (rate[:, None] + 1e-9) * directions
        grown = [burnt]
        for multiplier, region in regions:
            edge = shapely.segmentize(burnt & region, multiplier * rate.max() / 8)
            grown += [*shapely.polygons(shapely.get_coordinates(edge)[:, None] + multiplier * step)]
        burnt = shapely.union_all(grown).simplify(2e-3)
    return problem.periods - 1 if burnt.intersects(target) else None


def with_planted_fire(problem, seed, hours, speed=0.98):
    """The problem with a bus at the end of each path of a random Rothermel fire near top speed."""
    rng = np.random.default_rng(seed)
    deviations = heading(rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, 0.3, hours)))
    winds = problem.wind_mph[:hours] + problem.epsilon_mph * deviations
    start = rng.uniform(-2, 2, 2) if problem.ignition is None else problem.ignition[0]
    box, buses = shapely.Polygon(square(HALF_BOX)), {}
    for name, veer in zip(problem.elements, rng.uniform(-1.2, 1.2, 8), strict=False):
        point = start
        for wind in winds:
            direction = heading(np.arctan2(wind[1], wind[0]) + veer)
            here = shapely.Point(point)
            region = min(problem.regions, key=lambda r: shapely.Polygon(r.vertices).distance(here))
            rate = speed * region.multiplier * rothermel_rate(problem.spread, direction @ wind)
            if box.contains(shapely.Point(point + rate * direction)):
                point = point + rate * direction
        buses[name] = point[None]
    return replace(problem, elements=buses)
