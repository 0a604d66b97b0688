"""The chance of burning on a map, in bands."""

from itertools import pairwise

import numpy as np
import shapely

from wildfire.analyses.odds.answer import Odds
from wildfire.analyses.threat import fronts, maps
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.model.findings import Findings
from wildfire.report import palette
from wildfire.report.measures import measures
from wildfire.report.overlay import Overlay
from wildfire.report.section import MapView

_LIKELIEST_LINES = 40


def legend(odds: Odds) -> list[tuple[str, str]]:
    """The label and the colour of the band from each contour to the next."""
    chances = [contour.chance for contour in odds.contours]
    labels = [f"{100 * low:.0f} to {high:.0%}" for low, high in pairwise(chances)]
    colours = palette.along(palette.CHANCE_RAMP, np.linspace(0, 1, len(chances)))
    in_hex = [f"#{bytes(colour).hex()}" for colour in colours.tolist()]
    return list(zip([*labels, f"{chances[-1]:.0%} or more"], in_hex, strict=True))


def chance_map(result: Findings) -> MapView:
    """The bands, inside the outline of the envelope, with the lines that members reach."""
    odds, to_lonlat = result[Odds], result.plane.shape_to_lonlat
    areas = [fronts.burnt_by(odds.cells, contour.arrival_h) for contour in odds.contours]
    inner = [*areas[1:], shapely.MultiPolygon()]
    bands = [
        Overlay(to_lonlat(area.difference(hole)), colour, 0, 0.75, label=label, tip=label)
        for area, hole, (label, colour) in zip(areas, inner, legend(odds), strict=True)
    ]
    reach = to_lonlat(fronts.outline(odds.cells, result[WholeGrid].ceiling))
    lines = [
        maps.line_overlay(result, line, palette.PICKED, 1.5, "Line that it may reach")
        for line in list(odds.lines)[:_LIKELIEST_LINES]
    ]
    edge = Overlay(reach, palette.INK, 1, dashed=True, label="Farthest reach")
    return MapView(
        [*bands, edge, *lines, *measures(result.study, result.grid)], reach.bounds, result.grid
    )
