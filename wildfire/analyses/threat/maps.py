"""The worst fire on a map, for advice to be drawn over."""

from collections.abc import Sequence

import numpy as np
import shapely

from wildfire.analyses.threat import fronts
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.model.findings import Findings
from wildfire.report import palette, routes
from wildfire.report.measures import measures
from wildfire.report.overlay import Overlay
from wildfire.report.section import MapView

_MARGIN = 0.12  # of the view


def worst_fire(result: Findings) -> list[Overlay]:
    """Its ground, and the lines that it takes out."""
    whole = result[WholeGrid]
    burnt = fronts.outline(whole.ground.cells, whole.worst)
    burnt = shapely.transform(burnt, result.plane.to_lonlat)
    lines = (
        line_overlay(result, line, palette.TRIPPED, 2, "Line that it takes out")
        for line in whole.worst.touched_h
    )
    return [Overlay(burnt, palette.BURNT, 1, 0.45, label="Worst fire"), *lines]


def line_overlay(result: Findings, line: str, colour: str, width_px: float, label: str) -> Overlay:
    route = routes.shape(result.grid, line)
    return Overlay(route, colour, width_px, label=label, tip=result.grid.line_name(line))


def over_worst_fire(result: Findings, overlays: Sequence[Overlay]) -> MapView:
    """A view that holds the fire's ground and these overlays."""
    fire, place = worst_fire(result), result.study.ignition
    shapes = [overlay.geometry for overlay in (fire[0], *overlays)]
    about_ignition = shapely.Point(place.lon, place.lat).buffer(0.03)
    low, high = shapely.total_bounds([about_ignition, *shapes]).reshape(2, 2)
    margin = _MARGIN * (high - low)
    west, south, east, north = np.append(low - margin, high + margin).tolist()
    return MapView(
        [*fire, *measures(result.study, result.grid), *overlays],
        (west, south, east, north),
        result.grid,
    )
