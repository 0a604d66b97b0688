"""Fuel breaks and treated areas, cut into the regions."""

import shapely

from wildfire.core.values import Floats
from wildfire.paper.fire.convex import convex_pieces
from wildfire.paper.fire.problem import FireProblem, Region
from wildfire.paper.fire.spread import top_rate_mph


def treated(regions: tuple[Region, ...], outline: Floats, multiplier: float) -> tuple[Region, ...]:
    """Convex regions that tile the same box, with at most `multiplier` inside the outline."""
    area = shapely.make_valid(shapely.Polygon(outline))
    pieces: list[Region] = []
    for region in regions:
        whole = shapely.Polygon(region.vertices)
        inside = convex_pieces(whole.intersection(area)) if region.multiplier > multiplier else []
        if not inside:
            pieces.append(region)
            continue
        outside = convex_pieces(whole.difference(area))
        pieces += [Region(multiplier, piece) for piece in inside]
        pieces += [Region(region.multiplier, piece) for piece in outside]
    return tuple(pieces)


def width_miles(outline: Floats) -> float:
    """The diameter of the largest circle that fits inside."""
    return 2 * float(shapely.maximum_inscribed_circle(shapely.Polygon(outline)).length)


def run_miles(problem: FireProblem, outline: Floats) -> float:
    """The longest step from the ground beside a treatment; 0 if it is outside the regions.

    A step keeps the multiplier of its start, so it can clear a treatment narrower than this.
    """
    area = shapely.Polygon(outline)
    beside = [
        region.multiplier
        for region in problem.regions
        if shapely.Polygon(region.vertices).intersects(area)
    ]
    return max(beside, default=0.0) * top_rate_mph(problem)
