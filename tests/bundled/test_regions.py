import numpy as np
import pytest
import shapely

from wildfire.core.errors import InputError
from wildfire.landscape.fuel_map import FuelMap, without_wind
from wildfire.paper.fire import tree
from wildfire.paper.fire.regions import fit_regions

BOX = (-10.0, -8.0, 14.0, 12.0)
X, Y = np.arange(-9.75, 14, 0.5), np.arange(-7.75, 12, 0.5)
EAST, NORTH = np.meshgrid(X, Y)


def fuel_map(index):
    return FuelMap(X, Y, index.astype(float), index > 0)


def multiplier_at_cells(fit):
    found = np.full(EAST.shape, np.nan)
    for region in fit.regions:
        inside = shapely.intersects_xy(shapely.Polygon(region.vertices), EAST, NORTH)
        found[inside] = region.multiplier
    return found


def patchy(seed):
    random = np.random.default_rng(seed)
    waves = (np.sin(a * EAST + b * NORTH + c) for a, b, c in random.normal(0, 0.35, (6, 3)))
    return np.clip(50 + 25 * sum(waves), 0, 247)


def test_the_wind_factor_is_undone_in_knots():
    thirty_five_knots_in_mph = 35 * 1852 / 1609.344
    rescaled = without_wind(np.array([0, 80, 247, np.nan]), thirty_five_knots_in_mph)
    np.testing.assert_allclose(rescaled, [0, 50, 100, np.nan], rtol=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_planted_oblique_regions_are_recovered_through_noise(seed):
    random = np.random.default_rng(seed)
    first = random.uniform(0, np.pi)
    turns = [first, *(first + random.uniform(1, 2, 2))]
    root, left, right = (
        np.cos(turn) * (EAST - 2) + np.sin(turn) * (NORTH - 2) > random.uniform(-2, 2)
        for turn in turns
    )
    planted = np.where(root, np.where(left, 85, 35), np.where(right, 60, 12))
    fit = fit_regions(fuel_map(planted + random.normal(0, 4, planted.shape)), BOX, 0)

    multipliers = sorted(region.multiplier for region in fit.regions)
    assert multipliers == pytest.approx([0.12, 0.35, 0.60, 0.85], abs=0.02)
    assert np.mean(np.abs(multiplier_at_cells(fit) - planted / 100) < 0.03) > 0.98


@pytest.mark.parametrize("seed", range(6))
def test_regions_are_convex_tile_the_box_and_hold_their_cells_means(seed):
    depth, index = seed % 5 + 1, patchy(seed)
    fit = fit_regions(fuel_map(index), BOX, 10, depth=depth, penalty=2, starts=3, seed=seed)
    polygons = [shapely.Polygon(region.vertices) for region in fit.regions]
    box = shapely.box(*BOX)

    assert 2 <= len(polygons) <= 2**depth
    assert sum(polygon.area for polygon in polygons) == pytest.approx(box.area, rel=1e-12)
    assert shapely.union_all(polygons, grid_size=1e-9).symmetric_difference(box).area < 1e-6
    for region, polygon in zip(fit.regions, polygons, strict=True):
        assert polygon.exterior.is_ccw
        assert polygon.area == pytest.approx(polygon.convex_hull.area)
        mean = fit.rescaled[shapely.contains_xy(polygon, EAST, NORTH)].mean()
        assert region.multiplier == pytest.approx(max(0.01, mean / 100))
    assert fit.rmse == pytest.approx(np.sqrt(np.mean((fit.fitted - fit.rescaled) ** 2)))
    heights = [region.vertices[:, 1].mean() for region in fit.regions]
    assert np.all(np.diff(heights) <= 1e-6)


@pytest.mark.parametrize(("penalty", "regions"), [(24, 2), (26, 1)])
def test_a_split_is_kept_only_if_it_lowers_the_mean_squared_error_by_the_penalty(penalty, regions):
    halves = np.where(EAST < 2, 45, 55)  # a variance of 25
    assert len(fit_regions(fuel_map(halves), BOX, 0, penalty=penalty, starts=3).regions) == regions


def test_ground_that_cannot_burn_is_floored_and_unknown_cells_are_ignored():
    index = np.where(EAST < 2, 0.0, 240.0)
    index[::3, ::2] = np.nan
    fit = fit_regions(fuel_map(index), BOX, 0, starts=3)
    assert [region.multiplier for region in fit.regions] == pytest.approx([0.01, 1])
    assert fit.rmse == pytest.approx(0, abs=1e-9)


def test_depth_zero_and_a_single_cell_give_the_whole_box():
    one_cell = FuelMap(np.zeros(1), np.zeros(1), np.full((1, 1), 40.0), np.ones((1, 1), bool))
    flat = fit_regions(fuel_map(np.where(EAST < 2, 20, 60)), BOX, 0, depth=0)
    for (region,) in (flat.regions, fit_regions(one_cell, BOX, 0).regions):
        assert region.multiplier == pytest.approx(0.4)
        assert shapely.Polygon(region.vertices).equals(shapely.box(*BOX))


def test_a_seed_repeats_its_fit():
    first, second = (fit_regions(fuel_map(patchy(1)), BOX, 5, starts=3, seed=9) for _ in range(2))
    np.testing.assert_array_equal(first.fitted, second.fitted)


def test_a_raster_with_no_known_cell_is_refused():
    with pytest.raises(InputError, match="no known cell"):
        fit_regions(fuel_map(np.full(EAST.shape, np.nan)), BOX, 0)


@pytest.mark.parametrize("seed", range(5))
def test_training_never_raises_the_objective(seed):
    xy, value = np.column_stack([EAST.ravel(), NORTH.ravel()]), patchy(seed).ravel()
    sample = tree.Sample.of(xy, value, np.ones(len(value)), orientations=12, strips=32)
    start = tree.random_tree(sample, 3, np.random.default_rng(seed))
    once = tree.optimize(start, sample, 3, penalty=10)
    twice = tree.optimize(once, sample, 3, penalty=10)
    scores = [tree.objective(each, sample, 10) for each in (start, once, twice)]
    assert scores[0] > scores[1] >= scores[2] - 1e-9
