"""Risk by line and the plan, on a map and as map layers."""

from collections.abc import Iterator

import numpy as np
import shapely

from wildfire.analyses.shutoff import sentences
from wildfire.analyses.shutoff.answer import LineRisk, Shutoff
from wildfire.analyses.shutoff.area import area_of
from wildfire.core.values import Floats
from wildfire.model.findings import Findings
from wildfire.model.grid_map import GridMap
from wildfire.model.study import Study
from wildfire.report import palette, routes
from wildfire.report.measures import fuel_breaks, hardened_lines
from wildfire.report.overlay import Overlay
from wildfire.report.section import Feature, MapView
from wildfire.report.text import wording

# The riskiest lines that hold each share of the risk: the share, a label, a colour and a width.
_CLASSES = (
    (0.5, "Top 50% of risk", "#8b0f1f", 3.0),
    (0.8, "Next 30%", "#d55e00", 2.0),
    (np.inf, "The rest", "#dba028", 1.5),
)
_OPENED, _HALO_PX = "#8fd0f5", 4
_HARDENED_PX = 11  # so that it shows from under the widest halo


def view(result: Findings) -> MapView:
    answer = result[Shutoff]
    assert answer.risks.bounds is not None
    overlays = [
        *_outline(answer.risks.outline),
        *fuel_breaks(result.study),
        *hardened_lines(result.study, result.grid, _HARDENED_PX),
        *_lines(result, answer),
    ]
    if answer.frontier:
        overlays += _dark_buses(result, answer)
    return MapView(overlays, answer.risks.bounds, result.grid)


def area_view(study: Study, grid: GridMap) -> MapView:
    """Before any risk is known."""
    area = area_of(study.shutoff.area, grid)
    return MapView(_outline(area.rings()), area.view(grid), grid)


def _outline(rings: tuple[Floats, ...]) -> list[Overlay]:
    return [Overlay(shapely.LineString(ring), palette.MUTED, 1) for ring in rings]


def _lines(result: Findings, answer: Shutoff) -> list[Overlay]:
    opened = {one.line: one for one in answer.plan.openings} if answer.frontier else {}
    halos, lines, riskier = [], [], 0.0
    for risk in answer.risks.lines:
        _, label, colour, width_px = next(one for one in _CLASSES if riskier < one[0])
        riskier += risk.share
        if risk.line not in result.grid.line_position or not (risk.share or risk.line in opened):
            continue
        route, tip = routes.shape(result.grid, risk.line), _tip(risk)
        if opening := opened.get(risk.line):
            span = (
                sentences.time(result.study, at) for at in (opening.from_hour, opening.until_hour)
            )
            tip += f"\nOpen from {' to '.join(span)}"
            halos.append(Overlay(route, _OPENED, width_px + _HALO_PX, label="Opened", tip=tip))
        lines.append(Overlay(route, colour, width_px, label=label, tip=tip, id=risk.line))
    return [*halos, *reversed(lines)]


def _tip(risk: LineRisk) -> str:
    gust = f", gusts to {risk.peak_gust_mph:.0f} mph" if risk.peak_gust_mph else ""
    return f"{risk.name}\n{risk.share:.1%} of the risk{gust}"


def _dark_buses(result: Findings, answer: Shutoff) -> Iterator[Overlay]:
    for bus in answer.plan.dark:
        if np.isfinite(lonlat := result.grid.bus_lonlat[bus.bus]).all():
            tip = f"{bus.name}\n{wording.amount(bus.shed_mwh, 'MWh')} cut off"
            radius_px = float(np.clip(np.sqrt(bus.peak_mw), 4, 12))
            yield Overlay(shapely.Point(lonlat), palette.SHED, radius_px, label="Cut off", tip=tip)


def _route(result: Findings, line: str) -> shapely.Geometry | None:
    return routes.shape(result.grid, line) if line in result.grid.line_position else None


def plan_layer(result: Findings) -> Iterator[Feature]:
    for opening in result[Shutoff].plan.openings:
        properties = {
            "line": opening.line,
            "name": result.grid.line_name(opening.line),
            "open_at": result.study.clock(opening.from_hour).isoformat(),
            "open_until": result.study.clock(opening.until_hour).isoformat(),
            "risk_removed": round(opening.risk_removed, 6),
            "held": opening.is_held,
        }
        yield _route(result, opening.line), properties


def risk_layer(result: Findings) -> Iterator[Feature]:
    answer = result[Shutoff]
    opened = set(answer.plan.lines)
    for risk in answer.risks.lines:
        properties = {
            "line": risk.line,
            "name": risk.name,
            "risk_share": round(risk.share, 6),
            "opened": risk.line in opened,
        }
        yield _route(result, risk.line), properties
