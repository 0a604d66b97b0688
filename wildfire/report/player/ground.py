"""What lies under an animation: land, towns, the grid, and the lines at risk."""

from functools import cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from wildfire.california import bundled
from wildfire.core.values import Floats
from wildfire.model.results import Result, SpreadResult
from wildfire.report import palette, routes
from wildfire.report.text import wording

_MOST_LINES = 12_000  # of a larger grid, those nearest to the fire are drawn
_LEAST_VIEW_MILES = 7.0
_BADGE_SHARES = (0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9, 0.04, 0.96, 0, 1)
_MOST_ROUTED = 1_500  # farther lines are drawn straight

# Fills in behind the bundled states, so that the rest of the continent does not look like sea.
_INLAND = [(-123.5, 42.5), (-123.5, 55), (-85, 55), (-85, 29.8), (-112, 29.8), (-115, 34)]


def rounded(lonlat: ArrayLike) -> list[Any]:
    """Coordinates for JSON, to about ten metres."""
    return np.asarray(lonlat, dtype=float).round(4).tolist()


def ground(result: SpreadResult) -> dict[str, Any]:
    grid = result.grid
    hardened = [line for line in result.study.lines.hardened if line in grid.line_position]
    return {
        **_geography(),
        "grid": _grid(result),
        "hardened": [part for line in hardened for part in routes.drawn_parts(grid, line)],
        "perimeter": [rounded(ring) for ring in result.perimeter],
        "perimeterLabel": _perimeter_label(result),
    }


def fuel_regions(result: Result) -> dict[str, Any]:
    regions = [
        {
            "ring": rounded(result.plane.to_lonlat(region.vertices)),
            "colour": palette.along(palette.FUEL_RAMP, region.multiplier).tolist(),
        }
        for region in result.problem.regions
    ]
    area = rounded(result.plane.to_lonlat(_area_miles(result).exterior.coords))
    return {"regions": regions, "area": area}


def line(result: SpreadResult, line_id: str) -> dict[str, Any]:
    grid = result.grid
    return {
        "name": grid.line_name(line_id),
        "kv": round(float(grid.line_kv[grid.line_position[line_id]])),
        "parts": routes.drawn_parts(grid, line_id),
    }


def chosen_lines(result: Result) -> list[dict[str, Any]]:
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
        for line_id, letter in wording.letters(result).items()
    ]


def view(result: Result, points_miles: list[Floats]) -> list[Any]:
    """Corners of a view that holds the ignition, these points, and a part of each line at risk."""
    ignition = shapely.Point(result.worst.fire.ignition)
    lines = [shapely.MultiPoint(ends).convex_hull for ends in result.problem.elements.values()]
    links = shapely.get_coordinates([ignition, *shapely.shortest_line(ignition, lines)])
    area = [] if result.problem.ignition is None else [result.problem.ignition]
    every = np.vstack([links, *area, *points_miles])
    if not lines:
        every = shapely.get_coordinates(_area_miles(result))
    return framing(result, every)


def framing(result: SpreadResult, miles: Floats) -> list[Any]:
    centre = (miles.min(axis=0) + miles.max(axis=0)) / 2
    half = np.maximum(np.ptp(miles, axis=0), _LEAST_VIEW_MILES) / 2
    return rounded(result.plane.to_lonlat([centre - half, centre + half]))


def dry_land(result: Result) -> list[Any] | None:
    """Rings of the land in the study area; None for a fire that starts off our outlines."""
    if not bundled.on_land(*result.plane.to_lonlat(result.worst.fire.ignition)):
        return None
    outlines = bundled.outlines()
    area = result.plane.shape_to_lonlat(_area_miles(result).buffer(1, join_style="mitre"))
    land = shapely.intersection([outlines.state, *outlines.neighbours.values()], area)
    return rings([part for part in shapely.get_parts(land) if part.area])


def _area_miles(result: Result) -> shapely.Polygon:
    corners = np.vstack([region.vertices for region in result.problem.regions])
    return shapely.box(*corners.min(axis=0), *corners.max(axis=0))


def _perimeter_label(result: SpreadResult) -> str:
    if result.study.already_burning:
        return "Burning at the start"
    source = result.sources.get("perimeter")
    return "Real fire (sketch)" if source and source.provenance == "stand-in" else "Perimeter"


def _grid(result: SpreadResult) -> list[Any]:
    grid, place = result.grid, result.study.ignition
    ends = grid.bus_lonlat[grid.line_buses]
    distance = np.linalg.norm(ends - (place.lon, place.lat), axis=-1).min(axis=1)
    order = np.argsort(distance, kind="stable")[:_MOST_LINES]
    near, far = np.split(order, [_MOST_ROUTED if grid.routes else 0])
    routed = [part for at in near for part in routes.drawn_parts(grid, grid.line_id[at])]
    return routed + rounded(ends[far])


@cache
def _geography() -> dict[str, Any]:
    outlines, places = bundled.outlines(), bundled.places()
    return {
        "inland": _INLAND,
        "state": rings([outlines.state]),
        "neighbours": rings(list(outlines.neighbours.values())),
        "counties": rings(list(outlines.counties.values())),
        "places": list(zip(places.name, rounded(places.lonlat), strict=True)),
    }


def rings(shapes: list[shapely.Geometry]) -> list[Any]:
    return [rounded(part.exterior.coords) for part in shapely.get_parts(shapes)]
