"""What the secured dispatch saves and changes, as charts and a map."""

import numpy as np
import plotly.graph_objects as go
import shapely

from wildfire.analyses.dispatch import sentences
from wildfire.analyses.dispatch.answer import SecuredDispatch
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.maps import over_worst_fire
from wildfire.core.values import Floats
from wildfire.model.findings import Findings
from wildfire.report import palette
from wildfire.report.charts.figure import (
    add_shed,
    blank,
    changes_by_hour,
    hour_labels,
    hour_ticks,
    shed_axes,
)
from wildfire.report.overlay import Overlay
from wildfire.report.section import MapView
from wildfire.report.text import wording

_MOST_DOTS = 40
MOST_MOVES = 12
_AFTER = palette.ROTHERMEL


def secured_shed(result: Findings, height: int = 390) -> go.Figure:
    """Each dispatch meets its own worst fire."""
    study, secured = result.study, result[SecuredDispatch]
    axis = {"title_text": "Worst fire's shed (MW)", "rangemode": "tozero"}
    figure = blank(height, xaxis=hour_ticks(study), yaxis=axis, barmode="overlay", bargap=0.08)
    hover = {"customdata": hour_labels(study), "hovertemplate": "%{y:,.0f} MW at %{customdata}"}
    before_mw = result[WholeGrid].worst.by_period
    figure.add_bar(
        y=before_mw, name="Cheapest dispatch", marker_color=palette.SHED_RAMP[1], **hover
    )
    if sentences.helps(result):
        figure.add_bar(
            y=secured.left.shed_mw, name="Secured", marker_color=_AFTER, width=0.5, **hover
        )
    return figure


def moves_map(result: Findings) -> MapView:
    """A dot's area is the energy that it moves."""
    moves = result[SecuredDispatch].moves[:_MOST_DOTS]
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
                    tip=f"{sentences.name(result, move)}\n"
                    f"{wording.amount(abs(net_mwh), 'MWh')} {way} in all",
                )
            )
    return over_worst_fire(result, dots)


def moves_by_hour(result: Findings) -> go.Figure:
    moves = result[SecuredDispatch].moves[:MOST_MOVES]
    named = {
        f"{sentences.name(result, move)} · {move.bus_number}": move.change_mw for move in moves
    }
    return changes_by_hour(result.study, named)


def lowered_drop(result: Findings, before_mw: Floats, after_mw: Floats) -> go.Figure:
    study, figure = result.study, shed_axes(result.study)
    add_shed(figure, study, "Secured against the drop", after_mw, _AFTER)
    add_shed(figure, study, "Cheapest dispatch", before_mw, palette.FIRE, "dash")
    return figure
