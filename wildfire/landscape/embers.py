"""What embers add to the ground's own fuel, and what fuel treatments take away."""

from collections.abc import Iterable

import numpy as np
import shapely
from scipy import ndimage

from wildfire.core.values import Floats
from wildfire.landscape.ground import Cells, Cover, Ground

EMBER_MILES = 0.3  # the widest gap that fire crosses
TOWN_EDGE_MILES = 0.75  # how far into a town it burns
TOWN_EDGE_MULTIPLIER = 0.5

_SAMPLES_A_SIDE = 4


def multipliers(
    ground: Ground, treatments: Iterable[tuple[shapely.Geometry, float]] = ()
) -> Floats:
    """Each cell's rate of spread relative to chaparral; 0 where nothing burns."""
    cells = ground.cells
    multiplier = np.array(ground.multiplier, dtype=float)
    town = ground.cover == Cover.TOWN
    if town.any():
        wildland = (ground.cover == Cover.WILDLAND) & (multiplier > 0)
        near = ndimage.binary_dilation(wildland, _disc(cells), mask=town)
        multiplier[town & near & (multiplier == 0)] = TOWN_EDGE_MULTIPLIER
    for outline, most in treatments:
        _treat(multiplier, cells, too_wide_to_cross(outline), most)
    return multiplier


def too_wide_to_cross(outline: shapely.Geometry) -> shapely.Geometry:
    """The part of a treatment that embers do not simply clear."""
    core = outline.buffer(-EMBER_MILES / 2, join_style="mitre")
    return core.buffer(EMBER_MILES / 2, join_style="mitre").intersection(outline)


def _disc(cells: Cells) -> np.ndarray:
    reach = TOWN_EDGE_MILES / cells.size_miles + 1e-9
    steps = np.arange(-int(reach), int(reach) + 1)
    return np.hypot(*np.meshgrid(steps, steps)) <= reach


def _treat(multiplier: Floats, cells: Cells, area: shapely.Geometry, most: float) -> None:
    """Times are averaged within a cell, so a treatment delays fire by its drawn width."""
    numbers = cells.touching(area)
    numbers = numbers[multiplier.flat[numbers] > most]
    steps = ((np.arange(_SAMPLES_A_SIDE) + 0.5) / _SAMPLES_A_SIDE - 0.5) * cells.size_miles
    nudges = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    x, y = np.moveaxis(cells.centres(numbers)[:, None] + nudges, -1, 0)
    share = shapely.contains_xy(area, x, y).mean(axis=1)
    multiplier.flat[numbers] = 1 / ((1 - share) / multiplier.flat[numbers] + share / most)
