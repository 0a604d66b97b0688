"""Rothermel's B and C from a fuel bed, V from an observed fire, and the spread that they imply."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import ArrayLike

from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.paper.fire.outlines import unit_vectors
from wildfire.paper.fire.problem import Region, Spread
from wildfire.paper.fire.spread import rate_mph

METRES_PER_FOOT = 0.3048
FEET_A_MINUTE_PER_MPH = 88.0


@dataclass(frozen=True)
class FuelBed:
    packing_ratio: float  # the share of the bed's volume that is fuel
    surface_to_volume_per_m: float  # of its particles: larger is finer

    def __post_init__(self) -> None:
        if not 0 < self.packing_ratio <= 1:
            raise InputError("The packing ratio must be above 0 and at most 1.")
        if not 0 < self.surface_to_volume_per_m < math.inf:
            raise InputError("The surface-area-to-volume ratio must be a positive number.")


# The first is the paper's. The rest are standard fuel models 1, 3, 5 and 8 (Anderson, 1982).
FUEL_PRESETS = {
    "Chaparral": FuelBed(0.016, 2500.0),
    "Short grass": FuelBed(0.00106, 3500 / METRES_PER_FOOT),
    "Tall grass": FuelBed(0.00172, 1500 / METRES_PER_FOOT),
    "Low brush": FuelBed(0.00252, 1683 / METRES_PER_FOOT),
    "Timber litter": FuelBed(0.03594, 1889 / METRES_PER_FOOT),
}


@dataclass(frozen=True)
class BaseRate:
    """A calibrated V, and the run of the observed fire that implies it."""

    V: float
    miles: float
    bearing_deg: float  # from the ignition, clockwise from north


def with_fuel(spread: Spread, bed: FuelBed) -> Spread:
    """`spread` with the B and C of Rothermel's (1972) wind factor, for a wind in mph."""
    per_foot = bed.surface_to_volume_per_m * METRES_PER_FOOT
    exponent = 0.02526 * per_foot**0.54
    coefficient = 7.47 * math.exp(-0.133 * per_foot**0.55)
    best_packing = 3.348 * per_foot**-0.8189
    packing = (bed.packing_ratio / best_packing) ** (-0.715 * math.exp(-3.59e-4 * per_foot))
    return replace(spread, B=exponent, C=coefficient * packing * FEET_A_MINUTE_PER_MPH**exponent)


def mean_multiplier(regions: tuple[Region, ...]) -> float:
    """The regions' multipliers averaged by area."""
    areas = [shapely.Polygon(region.vertices).area for region in regions]
    return float(np.average([region.multiplier for region in regions], weights=areas))


def base_rate(
    spread: Spread,
    perimeter: shapely.Geometry,
    ignition: ArrayLike,
    wind_mph: Floats,
    multiplier: float = 1.0,
    downwind_only: bool = False,
) -> BaseRate:
    """The paper's V: the least with which straight runs reach all of the observed perimeter.

    `perimeter` and `ignition` are in miles, `wind_mph` has a vector for each hour between them,
    and `multiplier` is the mean of the regions'. An hour of headwind counts at the calm rate, so
    a fire that backed into a steady wind needs a large V. `downwind_only` fits just the run along
    the mean wind.
    """
    runs = _runs(perimeter, ignition)
    miles = np.linalg.norm(runs, axis=1)
    unit = replace(spread, V=multiplier)
    implied = miles / rate_mph(unit, (runs / miles[:, None]) @ wind_mph.T).sum(axis=1)
    run = np.argmax(runs @ wind_mph.sum(axis=0) if downwind_only else implied)
    bearing_deg = math.degrees(math.atan2(*runs[run])) % 360
    return BaseRate(float(implied[run]), float(miles[run]), bearing_deg)


def _runs(perimeter: shapely.Geometry, ignition: ArrayLike) -> Floats:
    """From the ignition to the farthest point of the perimeter in each degree of bearing."""
    edge = shapely.segmentize(perimeter, max(perimeter.length, 1e-9) / 2000)
    runs = shapely.get_coordinates(edge) - np.asarray(ignition, dtype=float)
    runs = runs[np.argsort(-np.linalg.norm(runs, axis=1))]
    runs = runs[runs.any(axis=1)]
    if not len(runs):
        raise InputError("The perimeter is empty, so V cannot be calibrated from it.")
    degree = np.degrees(np.arctan2(runs[:, 0], runs[:, 1])).round()
    return runs[np.unique(degree, return_index=True)[1]]


def nominal_spread(
    spread: Spread, wind_mph: Floats, ignition: ArrayLike, multiplier: float = 1.0
) -> shapely.Polygon:
    """All that Rothermel fire can reach in the forecast wind through uniform fuel, in miles.

    That is the Minkowski sum of the hourly sets. Above B = 1 they are not convex, and this is the
    convex hull of their sum.
    """
    outward = unit_vectors(np.radians(np.arange(0.5, 360)))
    edge = np.tile(np.asarray(ignition, dtype=float), (len(outward), 1))
    for wind in wind_mph:
        speed = float(np.hypot(*wind))
        off_wind = np.linspace(-1, 1, 361) * (np.pi / 2 if speed else np.pi)
        directions = unit_vectors(math.atan2(wind[1], wind[0]) + off_wind)
        steps = multiplier * rate_mph(spread, speed * np.cos(off_wind))[:, None] * directions
        edge += steps[np.argmax(outward @ steps.T, axis=1)]
    return shapely.multipoints(edge).convex_hull
