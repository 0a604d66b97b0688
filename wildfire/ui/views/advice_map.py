"""Maps of the whole grid's advice, over the worst fire that it answers."""

import numpy as np
import shapely

from wildfire.analyses.dispatch import sentences as securing
from wildfire.analyses.threat import fronts
from wildfire.core.geo import Box
from wildfire.model.advice import Plan
from wildfire.model.results import SpreadResult
from wildfire.report import palette
from wildfire.report.text import wording
from wildfire.ui.mapping import deck_layers, grid_layers, maps
from wildfire.ui.mapping.overlay import Overlay, legend

HEIGHT = 360

_WIDTH = 480
_MOST_MOVES = 40
_MARGIN = 0.12  # of the view


def worst_fire(result: SpreadResult) -> list[Overlay]:
    """Its ground, and the lines that it takes out."""
    whole = result.whole
    burnt = fronts.outline(whole.ground.cells, whole.worst)
    burnt = shapely.transform(burnt, result.plane.to_lonlat)
    lines = (
        _line(result, line, palette.TRIPPED, 2, "Line that it takes out")
        for line in whole.worst.touched_h
    )
    return [Overlay(burnt, palette.BURNT, 1, 0.45, label="Worst fire"), *lines]


def show_moves(result: SpreadResult) -> None:
    """A dot's area is the energy that it moves."""
    moves = securing.of(result).moves[:_MOST_MOVES]
    dots = []
    for move in moves:
        lonlat, net_mwh = result.grid.bus_lonlat[move.bus], float(move.change_mw.sum())
        if np.isfinite(lonlat).all():
            share = np.abs(move.change_mw).sum() / np.abs(moves[0].change_mw).sum()
            way = "more" if net_mwh > 0 else "less"
            dots.append(
                Overlay(
                    shapely.Point(lonlat),
                    palette.MORE if net_mwh > 0 else palette.PICKED,
                    3 + 8 * float(share) ** 0.5,
                    label=f"Gives {way}",
                    tip=f"{securing.name(result, move)}\n"
                    f"{wording.amount(abs(net_mwh), 'MWh')} {way} in all",
                )
            )
    fire = worst_fire(result)
    _show(result, [*fire, *dots], [fire[0], *dots], "moves-map")


def show_plan(result: SpreadResult, plan: Plan) -> None:
    fire = worst_fire(result)
    lines = [_line(result, line, palette.ROTHERMEL, 6, "Harden") for line in plan.lines]
    _show(result, [*fire, *lines], [fire[0], *lines], "plan-map")


def _line(result: SpreadResult, line: str, colour: str, width_px: float, label: str) -> Overlay:
    route = shapely.MultiLineString(list(result.grid.line_parts(line)))
    return Overlay(route, colour, width_px, label=label, tip=result.grid.line_name(line))


def _show(result: SpreadResult, overlays: list[Overlay], in_view: list[Overlay], key: str) -> None:
    layers = [grid_layers.lines(result.grid, muted=True), *deck_layers.shapes(key, overlays)]
    maps.show(layers, _bounds(result, in_view), key=key, height=HEIGHT, width=_WIDTH)
    legend([overlay for overlay in overlays if overlay.geometry])


def _bounds(result: SpreadResult, overlays: list[Overlay]) -> Box:
    ignition = shapely.Point(result.study.ignition.lon, result.study.ignition.lat).buffer(0.03)
    shapes = [ignition, *(overlay.geometry for overlay in overlays)]
    low, high = shapely.total_bounds(shapes).reshape(2, 2)
    margin = _MARGIN * (high - low)
    west, south, east, north = np.append(low - margin, high + margin).tolist()
    return west, south, east, north
