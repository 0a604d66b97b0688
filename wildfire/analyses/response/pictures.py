"""The response to the worst fire, as a map and a chart."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import plotly.graph_objects as go
import shapely

from wildfire.analyses.response.answer import Impact
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.maps import over_worst_fire
from wildfire.core.values import Floats
from wildfire.model.findings import Findings
from wildfire.report import palette
from wildfire.report.charts.figure import add_shed, shed_axes
from wildfire.report.overlay import Overlay
from wildfire.report.section import MapView
from wildfire.report.text import wording

_MOST_DARK, _MOST_RAISED = 60, 6


def dark_map(result: Findings, raised_in: Sequence[int] = ()) -> MapView:
    """The worst fire and its dark places, with the plants that rise most in these hours."""
    worst = result[WholeGrid].worst
    lost_mwh: Counter[int] = Counter()
    raised_mwh: Counter[int] = Counter()
    for at, hour in enumerate(worst.recourse):
        lost_mwh.update(hour.by_bus)
        for move in hour.corrections if at in raised_in else ():
            raised_mwh.update({move.bus: max(move.change_mw, 0.0)})
    overlays = [
        *_dots(result, lost_mwh.most_common(_MOST_DARK), palette.SHED, "Load lost"),
        *_dots(result, raised_mwh.most_common(_MOST_RAISED), palette.MORE, "Turned up"),
        *(
            Overlay(
                shapely.Point(site.lonlat),
                palette.OVERLOAD,
                4,
                label="Critical site",
                tip=site.name,
            )
            for site in result[Impact].dark_sites
        ),
    ]
    if worst.ignition is not None and not result.study.already_burning:
        ignition = shapely.Point(result.plane.to_lonlat(worst.ignition))
        overlays.append(Overlay(ignition, palette.FIRE, 7, label="Ignition"))
    return over_worst_fire(result, overlays)


def drop_and_recovery(result: Findings, at_once_mw: Floats) -> go.Figure:
    study, figure = result.study, shed_axes(result.study)
    add_shed(figure, study, "Left dark", result[WholeGrid].worst.by_period, palette.SHED)
    add_shed(figure, study, "At once, before any response", at_once_mw, palette.FIRE, "dash")
    return figure.update_layout(height=390)


def _dots(
    result: Findings, energy_mwh: Sequence[tuple[int, float]], colour: str, label: str
) -> Iterator[Overlay]:
    """A dot's area is its bus's energy. The largest comes first."""
    for bus, mwh in energy_mwh:
        lonlat = result.grid.bus_lonlat[bus]
        if mwh >= wording.VISIBLE_MW and np.isfinite(lonlat).all():
            tip = f"{result.grid.bus_name[bus]}\n{label}: {wording.amount(mwh, 'MWh')}"
            radius_px = 3 + 8 * (mwh / energy_mwh[0][1]) ** 0.5
            yield Overlay(shapely.Point(lonlat), colour, radius_px, label=label, tip=tip)
