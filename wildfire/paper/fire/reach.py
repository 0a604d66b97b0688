"""The ground that one fire can burn."""

from collections.abc import Iterator

import numpy as np
import shapely

from wildfire.core.values import Floats, Ints
from wildfire.paper.fire.convex import Convex
from wildfire.paper.fire.fast.geometry import Cell, RegionGeometry, cut_cells
from wildfire.paper.fire.fast.tubes import present
from wildfire.paper.fire.problem import Fire, FireProblem

_DIRECTIONS = 48
_TOUCH_MILES = 1e-6
_MOST_START_PIECES = 32


def burnt_fronts(problem: FireProblem, fire: Fire) -> list[shapely.Geometry]:
    """All that this fire's ignition and wind can have burnt by each period, rounded outward."""
    geometry = RegionGeometry(problem, _DIRECTIONS)
    spark = geometry.shape(fire.ignition[None])
    # The checker lets an ignition lie a hair outside every region.
    spark = Convex.around(spark.vertices + _TOUCH_MILES * geometry.box.normals)
    starts = cut_cells([Cell(*numbered) for numbered in enumerate(geometry.regions)], spark)
    spreading = _spreading(geometry, starts, geometry.deviations(fire.wind_mph))
    next(spreading)
    # The buffer closes the seams that rounding leaves along the borders of regions.
    burnt = [shapely.buffer(pieces, _TOUCH_MILES, join_style="bevel") for pieces in spreading]
    return [shapely.Point(fire.ignition), *map(shapely.union_all, burnt)]


def _spreading(
    geometry: RegionGeometry, starts: list[Cell], deviations: Floats
) -> Iterator[np.ndarray]:
    """Convex polygons that cover the fire, for each period.

    There is one for each region and each neighbour that fire entered it from. One for the whole
    region would fill in slow ground, such as a city, as soon as fire had gone round it.
    """
    regions = len(geometry.regions)
    region = np.array([cell.region for cell in starts])
    source = regions + np.arange(len(starts)) * _MOST_START_PIECES // len(starts)
    pieces = np.array([geometry.compass.extents(cell.shape) for cell in starts])
    yield shapely.convex_hull(
        [shapely.multipoints(c.shape.vertices + geometry.centre) for c in starts]
    )
    for period, deviation in enumerate(deviations):
        grown = pieces + geometry.stride(period, deviation)[region]
        region, source, pieces = _landed(geometry, region, source, grown)
        corners, _ = geometry.compass.corners(pieces + _TOUCH_MILES / 10)
        yield shapely.convex_hull(shapely.linestrings(corners + geometry.centre))


def _landed(
    geometry: RegionGeometry, region: Ints, source: Ints, grown: Floats
) -> tuple[Ints, Ints, Floats]:
    """Cut grown pieces along the borders, and merge those of one region and source."""
    piece, landing = np.nonzero(geometry.compass.may_meet(grown[:, None], geometry.extents))
    source = np.where(landing == region[piece], source[piece], region[piece])
    parts = np.minimum(grown[piece], geometry.extents[landing])
    # A piece that fills its region makes the region's other pieces needless.
    fills = (parts == geometry.extents[landing]).all(axis=1)
    needed = fills | ~np.isin(landing, landing[fills])
    parts[needed & ~fills] = geometry.compass.tightened(parts[needed & ~fills])
    needed &= present(parts)
    keys = np.column_stack([landing, np.where(fills, landing, source)])[needed]
    keys, group = np.unique(keys, axis=0, return_inverse=True)
    merged = np.full((len(keys), geometry.compass.size), -np.inf)
    np.maximum.at(merged, group, parts[needed])
    return keys[:, 0], keys[:, 1], merged
