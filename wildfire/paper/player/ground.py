"""What lies under the paper's animations: its fuel regions and the chosen lines."""

from typing import Any

import numpy as np
import shapely

from wildfire.california import bundled
from wildfire.core.values import Floats
from wildfire.model.findings import Findings
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.text import naming
from wildfire.report import palette, routes
from wildfire.report.player.ground import framing, line, rings, rounded

_BADGE_SHARES = (0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9, 0.04, 0.96, 0, 1)


def fuel_regions(result: Findings) -> dict[str, Any]:
    regions = [
        {
            "ring": rounded(result.plane.to_lonlat(region.vertices)),
            "colour": palette.along(palette.FUEL_RAMP, region.multiplier).tolist(),
        }
        for region in result[PaperAnswer].problem.regions
    ]
    area = rounded(result.plane.to_lonlat(_area_miles(result).exterior.coords))
    return {"regions": regions, "area": area}


def chosen_lines(result: Findings) -> list[dict[str, Any]]:
    """`spots` are the places for a line's letter, on its part in the study area, best first."""
    area = _area_miles(result)

    def spots(line_id: str) -> list[Any]:
        route = result.plane.shape_to_miles(routes.shape(result.grid, line_id))
        exposed = route.intersection(area)
        along = exposed if exposed.geom_type.endswith("LineString") and exposed.length else route
        points = shapely.line_interpolate_point(along, _BADGE_SHARES, normalized=True)
        return rounded(result.plane.to_lonlat(shapely.get_coordinates(points)))

    return [
        {**line(result, line_id), "letter": letter, "spots": spots(line_id)}
        for line_id, letter in naming.letters(result).items()
    ]


def view(result: Findings, points_miles: list[Floats]) -> list[Any]:
    """Corners of a view that holds the ignition, these points, and a part of each line at risk."""
    paper = result[PaperAnswer]
    ignition = shapely.Point(paper.worst.fire.ignition)
    lines = [shapely.MultiPoint(ends).convex_hull for ends in paper.problem.elements.values()]
    links = shapely.get_coordinates([ignition, *shapely.shortest_line(ignition, lines)])
    area = [] if paper.problem.ignition is None else [paper.problem.ignition]
    every = np.vstack([links, *area, *points_miles])
    if not lines:
        every = shapely.get_coordinates(_area_miles(result))
    return framing(result, every)


def dry_land(result: Findings) -> list[Any] | None:
    """Rings of the land in the study area; None for a fire that starts off our outlines."""
    if not bundled.on_land(*result.plane.to_lonlat(result[PaperAnswer].worst.fire.ignition)):
        return None
    outlines = bundled.outlines()
    area = result.plane.shape_to_lonlat(_area_miles(result).buffer(1, join_style="mitre"))
    land = shapely.intersection([outlines.state, *outlines.neighbours.values()], area)
    return rings([part for part in shapely.get_parts(land) if part.area])


def _area_miles(result: Findings) -> shapely.Polygon:
    corners = np.vstack([region.vertices for region in result[PaperAnswer].problem.regions])
    return shapely.box(*corners.min(axis=0), *corners.max(axis=0))
