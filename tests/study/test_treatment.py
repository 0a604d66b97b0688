import numpy as np
import pytest
import shapely

from wildfire.paper.fire.problem import Region
from wildfire.paper.fire.treatment import treated, width_miles

REGIONS = (
    Region(0.8, np.array([[-5.0, -5], [5, -5], [5, 5]])),
    Region(0.05, np.array([[-5.0, -5], [5, 5], [-5, 5]])),
)


@pytest.mark.parametrize("seed", range(10))
def test_a_star_is_cut_in_as_convex_pieces_that_never_speed_the_fire_up(seed):
    rng = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, 9, endpoint=False)
    outline = rng.uniform(1, 7, (9, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    regions = treated(REGIONS, outline, 0.1)
    polygons = np.array([shapely.Polygon(region.vertices) for region in regions])
    assert shapely.area(polygons).sum() == pytest.approx(100)
    assert shapely.area(shapely.convex_hull(polygons)) == pytest.approx(shapely.area(polygons))
    for x, y in rng.uniform(-5, 5, (100, 2)):
        (holder,) = np.flatnonzero(shapely.contains_xy(polygons, x, y))
        inside = shapely.contains_xy(shapely.Polygon(outline), x, y)
        assert regions[holder].multiplier == (0.05 if y > x else 0.1 if inside else 0.8)


def test_a_strips_width_is_its_short_side():
    assert width_miles(np.array([[0, 0], [9, 0], [9, 0.3], [0, 0.3]])) == pytest.approx(0.3, 0.05)
