"""What lies under an animation: land, towns, the grid, and the lines at risk."""

from functools import cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from wildfire.california import bundled
from wildfire.core.values import Floats
from wildfire.model.results import Result
from wildfire.report import palette
from wildfire.report.text import wording

_MOST_LINES = 12_000  # of a larger grid, those nearest to the fire are drawn
_LEAST_VIEW_MILES = 7.0

# Fills in behind the bundled states, so that the rest of the continent does not look like sea.
_INLAND = [(-123.5, 42.5), (-123.5, 55), (-85, 55), (-85, 29.8), (-112, 29.8), (-115, 34)]


def rounded(lonlat: ArrayLike) -> list[Any]:
    """Coordinates for JSON, to about ten metres."""
    return np.asarray(lonlat, dtype=float).round(4).tolist()


def ground(result: Result) -> dict[str, Any]:
    regions = [
        {
            "ring": rounded(result.plane.to_lonlat(region.vertices)),
            "colour": palette.along(palette.FUEL_RAMP, region.multiplier).tolist(),
        }
        for region in result.problem.regions
    ]
    return {
        **_geography(),
        "grid": _grid(result),
        "perimeter": [rounded(ring) for ring in result.perimeter],
        "perimeterLabel": _perimeter_label(result),
        "regions": regions,
        "area": rounded(result.plane.to_lonlat(_area_miles(result).exterior.coords)),
    }


def lines_at_risk(result: Result) -> list[dict[str, Any]]:
    grid = result.grid
    return [
        {
            "letter": letter,
            "name": grid.line_name(line),
            "kv": round(float(grid.line_kv[grid.line_position[line]])),
            "ends": rounded(grid.line_ends(line)),
            "exposed": rounded(result.plane.to_lonlat(result.problem.elements[line][[0, -1]])),
        }
        for line, letter in wording.letters(result).items()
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
    centre = (every.min(axis=0) + every.max(axis=0)) / 2
    half = np.maximum(np.ptp(every, axis=0), _LEAST_VIEW_MILES) / 2
    return rounded(result.plane.to_lonlat([centre - half, centre + half]))


def dry_land(result: Result) -> list[Any] | None:
    """Rings of the land in the study area; None for a fire that starts off our outlines."""
    if not bundled.on_land(*result.plane.to_lonlat(result.worst.fire.ignition)):
        return None
    outlines = bundled.outlines()
    area = result.plane.shape_to_lonlat(_area_miles(result).buffer(1, join_style="mitre"))
    land = shapely.intersection([outlines.state, *outlines.neighbours.values()], area)
    return _rings([part for part in shapely.get_parts(land) if part.area])


def _area_miles(result: Result) -> shapely.Polygon:
    corners = np.vstack([region.vertices for region in result.problem.regions])
    return shapely.box(*corners.min(axis=0), *corners.max(axis=0))


def _perimeter_label(result: Result) -> str:
    source = result.sources.get("perimeter")
    return "Real fire (sketch)" if source and source.provenance == "stand-in" else "Perimeter"


def _grid(result: Result) -> list[Any]:
    ends = result.grid.bus_lonlat[result.grid.line_buses]
    distance = np.linalg.norm(ends - (result.plane.lon, result.plane.lat), axis=-1).min(axis=1)
    return rounded(ends[np.argsort(distance, kind="stable")[:_MOST_LINES]])


@cache
def _geography() -> dict[str, Any]:
    outlines, places = bundled.outlines(), bundled.places()
    return {
        "inland": _INLAND,
        "state": _rings([outlines.state]),
        "neighbours": _rings(list(outlines.neighbours.values())),
        "counties": _rings(list(outlines.counties.values())),
        "places": list(zip(places.name, rounded(places.lonlat), strict=True)),
    }


def _rings(shapes: list[shapely.Geometry]) -> list[Any]:
    return [rounded(part.exterior.coords) for part in shapely.get_parts(shapes)]
