"""What a study has already done to the grid and the ground, for every map to draw."""

import shapely

from wildfire.core.values import Subset
from wildfire.model.grid_map import GridMap
from wildfire.model.study import Study
from wildfire.report import palette, routes
from wildfire.report.overlay import Overlay


def measures(study: Study, grid: GridMap) -> list[Overlay]:
    return [*fuel_breaks(study), *hardened_lines(study, grid), *_opened(study, grid)]


def fuel_breaks(study: Study) -> list[Overlay]:
    return [
        Overlay(shapely.Polygon(area.outline), palette.ROTHERMEL, 2, 0.35, label="Fuel break")
        for area in study.treatments
    ]


def hardened_lines(study: Study, grid: GridMap, width_px: float = 5) -> list[Overlay]:
    return [
        Overlay(route, palette.HARDENED, width_px, label="Hardened line", tip=name)
        for name, route in _routes(grid, study.lines.hardened)
    ]


def _opened(study: Study, grid: GridMap) -> list[Overlay]:
    """Dashes on a pale casing, which hides the solid line of the grid beneath them."""
    drawn = _routes(grid, study.lines.opened)
    # With no tip, a casing would be in a layer that some maps draw over the dashes.
    casings = [Overlay(route, palette.PAPER, 6, tip=name) for name, route in drawn]
    return casings + [
        Overlay(route, palette.OPENED, 3, dashed=True, label="Opened line", tip=name)
        for name, route in drawn
    ]


def _routes(grid: GridMap, lines: Subset) -> list[tuple[str, shapely.Geometry]]:
    """With their names. A transformer has no route, and is left out."""
    drawn = (line for line in lines if line in grid.line_position)
    return [(grid.line_name(line), routes.shape(grid, line)) for line in drawn]
