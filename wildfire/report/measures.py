"""What a study has already done to the grid and the ground, for every map to draw."""

import shapely

from wildfire.model.grid_map import GridMap
from wildfire.model.study import Study
from wildfire.report import palette, routes
from wildfire.report.overlay import Overlay


def measures(study: Study, grid: GridMap) -> list[Overlay]:
    return [*fuel_breaks(study), *_hardened(study, grid), *_opened(study, grid)]


def fuel_breaks(study: Study) -> list[Overlay]:
    return [
        Overlay(shapely.Polygon(area.outline), palette.ROTHERMEL, 2, 0.35, label="Fuel break")
        for area in study.treatments
    ]


def _hardened(study: Study, grid: GridMap) -> list[Overlay]:
    return [
        Overlay(routes.shape(grid, line), palette.HARDENED, 5, label="Hardened line")
        for line in study.lines.hardened
        if line in grid.line_position
    ]


def _opened(study: Study, grid: GridMap) -> list[Overlay]:
    """Dashes on a pale casing, which hides the solid line of the grid beneath them."""
    drawn = [routes.shape(grid, line) for line in study.lines.opened if line in grid.line_position]
    return [
        *(Overlay(route, palette.PAPER, 6) for route in drawn),
        *(Overlay(route, palette.OPENED, 3, dashed=True, label="Opened line") for route in drawn),
    ]
