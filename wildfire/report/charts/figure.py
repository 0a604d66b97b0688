"""The look that every plotly chart shares."""

import html
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from wildfire.core.values import Floats
from wildfire.model.study import Study
from wildfire.report import palette
from wildfire.report.text import wording

# Plotly's default toolbar links to its makers' site.
CONFIG = {"displayModeBar": False, "responsive": True}

_MOST_HOUR_TICKS = 8


def literal(text: str) -> str:
    """Plotly reads some HTML in labels; this keeps a user's name as it was typed."""
    return html.escape(text, quote=False)


def blank(height: int = 320, **layout: Any) -> go.Figure:
    axis = {
        "gridcolor": "#eeebe5",
        "zeroline": False,
        "automargin": True,
        "fixedrange": True,
        "ticklabelstandoff": 5,
        "title": {"standoff": 10, "font": {"size": 13, "color": palette.MUTED}},
    }
    shared = go.Layout(
        template="none",
        height=height,
        margin={"l": 10, "r": 10, "t": 10, "b": 10},
        font={"family": "system-ui, sans-serif", "size": 13, "color": palette.INK},
        paper_bgcolor="rgba(0,0,0,0)",
        plot_bgcolor="rgba(0,0,0,0)",
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        showlegend=True,
        hoverlabel={"namelength": -1},
        xaxis=axis,
        yaxis=axis,
    )
    return go.Figure(layout=shared).update_layout(**layout)


def hour_ticks(study: Study) -> dict[str, Any]:
    """Hours from the start, with the clock beside them."""
    steps = (1, 2, 3, 6, 12, 24)
    every = next(step for step in steps if math.ceil(study.hours / step) <= _MOST_HOUR_TICKS)
    hours = range(0, study.hours, every)
    return {
        "tickvals": list(hours),
        "ticktext": [f"{wording.clock(study, hour)}<br>{hour} h" for hour in hours],
        "tickangle": 0,
    }


def hour_labels(study: Study) -> list[str]:
    return [wording.hour(study, hour) for hour in range(study.hours)]


def shed_axes(study: Study) -> go.Figure:
    yaxis = {"title_text": "Load cut off (MW)", "rangemode": "tozero"}
    return blank(xaxis=hour_ticks(study), yaxis=yaxis)


def add_shed(
    figure: go.Figure, study: Study, name: str, shed_mw: Floats, colour: str, dash: str = "solid"
) -> None:
    """Hourly steps. A solid line is the main one, and is filled."""
    figure.add_scatter(
        x=list(range(len(shed_mw) + 1)),
        y=[*shed_mw, shed_mw[-1]],
        text=[*hour_labels(study), "the end"],
        name=name,
        mode="lines",
        line={"shape": "hv", "width": 2.5, "color": colour, "dash": dash},
        fill="tozeroy" if dash == "solid" else "none",
        fillcolor="rgba({}, {}, {}, 0.14)".format(*palette.rgb(colour)),
        hovertemplate="%{y:,.1f} MW at %{text}<extra></extra>",
    )


def changes_by_hour(study: Study, change_mw: Mapping[str, Floats]) -> go.Figure:
    """One row for each plant: those that give less above those that give more."""
    plants = sorted(change_mw, key=lambda plant: change_mw[plant].sum())
    rows_mw = np.array([change_mw[plant] for plant in plants])
    most_mw = float(np.abs(rows_mw).max())
    figure = blank(
        90 + 24 * len(plants),
        xaxis={**hour_ticks(study), "showgrid": False},
        yaxis={"type": "category", "dtick": 1, "showgrid": False, "autorange": "reversed"},
        showlegend=False,
    )
    return figure.add_heatmap(
        z=rows_mw,
        y=[*map(literal, plants)],
        customdata=[hour_labels(study)] * len(plants),
        zmin=-most_mw,
        zmax=most_mw,
        colorscale=[palette.PICKED, palette.LESS, palette.LAND, palette.MORE, palette.PERIMETER],
        colorbar={"title": "Change<br>(MW)", "thickness": 12, "outlinewidth": 0},
        xgap=1,
        ygap=1,
        hovertemplate="%{y} at %{customdata}: %{z:+,.1f} MW<extra></extra>",
    )
