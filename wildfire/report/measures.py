"""What a study has already done to the grid and the ground, for every map to draw."""

import shapely

from wildfire.model.grid_map import GridMap
from wildfire.model.study import Study
from wildfire.report import palette, routes
from wildfire.report.overlay import Overlay


def measures(study: Study, grid: GridMap) -> list[Overlay]:
    return [*fuel_breaks(study), *treated_lines(study, grid)]


def fuel_breaks(study: Study) -> list[Overlay]:
    return [
        Overlay(shapely.Polygon(area.outline), palette.ROTHERMEL, 2, 0.35, label="Fuel break")
        for area in study.treatments
    ]


def treated_lines(study: Study, grid: GridMap) -> list[Overlay]:
    return [
        Overlay(routes.shape(grid, line), palette.HARDENED, 5, label="Hardened line")
        for line in study.lines.hardened
        if line in grid.line_position
    ]
