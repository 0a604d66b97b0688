"""What lies under an animation: land, towns, the grid, and the lines at risk."""

from functools import cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from wildfire.california import bundled
from wildfire.core.values import Floats, Subset
from wildfire.model.findings import Findings
from wildfire.report import routes

_MOST_LINES = 12_000  # of a larger grid, those nearest to the fire are drawn
_LEAST_VIEW_MILES = 7.0
_MOST_ROUTED = 1_500  # farther lines are drawn straight

# Fills in behind the bundled states, so that the rest of the continent does not look like sea.
_INLAND = [(-123.5, 42.5), (-123.5, 55), (-85, 55), (-85, 29.8), (-112, 29.8), (-115, 34)]


def rounded(lonlat: ArrayLike) -> list[Any]:
    """Coordinates for JSON, to about ten metres."""
    return np.asarray(lonlat, dtype=float).round(4).tolist()


def ground(result: Findings) -> dict[str, Any]:
    study = result.study
    return {
        **_geography(),
        "grid": _grid(result),
        "hardened": _parts(result, study.lines.hardened),
        "opened": _parts(result, study.lines.opened),
        "breaks": [rounded(area.outline) for area in study.treatments],
        "perimeter": [rounded(ring) for ring in result.perimeter or _sketch(result)],
        "perimeterLabel": _perimeter_label(result),
    }


def _parts(result: Findings, lines: Subset) -> list[Any]:
    drawn = (line for line in lines if line in result.grid.line_position)
    return [part for line in drawn for part in routes.drawn_parts(result.grid, line)]


def _sketch(result: Findings) -> list[Floats]:
    outline = bundled.sketch_about(result.study)
    return [shapely.get_coordinates(outline)] if outline else []


def line(result: Findings, line_id: str) -> dict[str, Any]:
    grid = result.grid
    return {
        "name": grid.line_name(line_id),
        "kv": round(float(grid.line_kv[grid.line_position[line_id]])),
        "parts": routes.drawn_parts(grid, line_id),
    }


def framing(result: Findings, miles: Floats) -> list[Any]:
    centre = (miles.min(axis=0) + miles.max(axis=0)) / 2
    half = np.maximum(np.ptp(miles, axis=0), _LEAST_VIEW_MILES) / 2
    return rounded(result.plane.to_lonlat([centre - half, centre + half]))


def _perimeter_label(result: Findings) -> str:
    if result.study.already_burning:
        return "Perimeter when last seen"
    source = result.sources.get("perimeter")
    is_sketch = source.provenance == "stand-in" if source else not result.perimeter
    return "Real fire (sketch)" if is_sketch else "Perimeter"


def _grid(result: Findings) -> list[Any]:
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
