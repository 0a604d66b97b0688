"""Rate of spread regions: a fuel raster summed up as a few convex polygons with multipliers.

They are the leaves of a tree of straight cuts. Its error is a mean over the area, so a penalty does
not depend on the number of cells: at 25, a cut must be worth as much as telling apart two halves
that differ by 10 points in 100. Against a summed error, 25 would prune next to nothing.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.geo import Box
from wildfire.core.values import Floats
from wildfire.landscape.fuel_map import FULL_INDEX, FuelMap, without_wind
from wildfire.paper.fire.problem import Region
from wildfire.paper.fire.tree import Sample, Split, Tree, objective, optimize, predict, random_tree

MIN_MULTIPLIER = 0.01

# The random starts see the raster in coarse blocks; the best of them is finished on fine ones.
_COARSE = {"blocks": 32, "orientations": 24, "strips": 64}
_FINE = {"blocks": 160, "orientations": 72, "strips": 256}


@dataclass(frozen=True, eq=False)
class RegionFit:
    """Cell values are on the cells of the fuel map, from 0 to `FULL_INDEX`."""

    regions: tuple[Region, ...]  # from north to south
    rescaled: Floats  # the index with the wind taken out; NaN where it is unknown
    fitted: Floats  # the mean of `rescaled` over the region that holds the cell
    rmse: float


def fit_regions(
    fuel: FuelMap,
    box: Box,
    mean_wind_mph: float,
    depth: int = 3,
    penalty: float = 25.0,
    starts: int = 25,
    seed: int = 0,
) -> RegionFit:
    """Tile `box` (in miles) with at most 2^depth regions: the best of `starts` seeded trees."""
    rescaled = without_wind(fuel.index, np.where(fuel.holds_wind, mean_wind_mph, 0.0))
    centres = np.stack(np.meshgrid(fuel.x_mi, fuel.y_mi), axis=-1)
    inside = ((centres >= box[:2]) & (centres <= box[2:])).all(axis=-1)
    known = inside & np.isfinite(rescaled)
    if not known.any():
        raise InputError(
            "The fuel raster has no known cell in the study's area. "
            "Move the ignition, or give a raster that covers it."
        )
    tree = _train(centres[known], rescaled[known], depth, penalty, starts, seed)
    fitted = predict(tree, centres.reshape(-1, 2)).reshape(rescaled.shape)
    rmse = float(np.sqrt(np.mean((fitted - rescaled)[known] ** 2)))

    west, south, east, north = box
    corners = np.array([[west, south], [east, south], [east, north], [west, north]], dtype=float)
    regions = sorted(_regions(tree, corners), key=_north_to_south)
    return RegionFit(tuple(regions), rescaled, fitted, rmse)


def _train(xy: Floats, value: Floats, depth: int, penalty: float, starts: int, seed: int) -> Tree:
    coarse = _in_blocks(xy, value, **_COARSE)
    random = np.random.default_rng(seed)
    trees = []
    for _ in range(starts):
        # Random rules earn nothing at first, so the penalty would prune them before they settle.
        settled = optimize(random_tree(coarse, depth, random), coarse, depth, penalty=0.0)
        trees.append(optimize(settled, coarse, depth, penalty))
    best = min(trees, key=lambda tree: objective(tree, coarse, penalty))
    return optimize(best, _in_blocks(xy, value, **_FINE), depth, penalty)


def _in_blocks(xy: Floats, value: Floats, blocks: int, orientations: int, strips: int) -> Sample:
    """Cells merged into at most `blocks` × `blocks` points, which bounds the work on any area."""
    low, span = xy.min(axis=0), np.ptp(xy, axis=0) + 1e-6
    column, row = ((xy - low) / span * blocks).astype(np.int64).T
    _, block, count = np.unique(row * blocks + column, return_inverse=True, return_counts=True)
    x, y, mean = (np.bincount(block, amount) / count for amount in (*xy.T, value))
    return Sample.of(np.column_stack([x, y]), mean, count.astype(float), orientations, strips)


def _regions(tree: Tree, polygon: Floats) -> Iterator[Region]:
    if len(polygon) < 3:
        return
    if isinstance(tree, Split):
        height = polygon @ tree.normal - tree.offset
        yield from _regions(tree.below, _clipped(polygon, height))
        yield from _regions(tree.above, _clipped(polygon, -height))
    else:
        yield Region(min(1.0, max(MIN_MULTIPLIER, tree / FULL_INDEX)), polygon)


def _clipped(polygon: Floats, height: Floats) -> Floats:
    """The part of a convex polygon where a linear function, given at its vertices, is ≤ 0."""
    height = np.where(np.abs(height) < 1e-9, 0.0, height)
    kept = []
    for here in range(len(polygon)):
        ahead = (here + 1) % len(polygon)
        if height[here] <= 0:
            kept.append(polygon[here])
        if height[here] * height[ahead] < 0:
            share = height[here] / (height[here] - height[ahead])
            kept.append(polygon[here] + share * (polygon[ahead] - polygon[here]))
    return np.array(kept)


def _north_to_south(region: Region) -> tuple[float, float]:
    x, y = region.vertices.mean(axis=0).round(6)
    return -y, x
