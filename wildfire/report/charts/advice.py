"""Charts of the whole grid's advice."""

import numpy as np
import plotly.graph_objects as go

from wildfire.analyses.dispatch import sentences as securing
from wildfire.model.advice import Plan
from wildfire.model.results import SpreadResult
from wildfire.report import palette
from wildfire.report.charts.figure import blank, hour_labels, hour_ticks, literal

MOST_MOVES = 12

_AFTER = palette.ROTHERMEL


def secured_shed(result: SpreadResult, height: int = 320) -> go.Figure:
    """Each dispatch meets its own worst fire."""
    study, secured = result.study, securing.of(result)
    axis = {"title_text": "Worst fire's shed (MW)", "rangemode": "tozero"}
    figure = blank(height, xaxis=hour_ticks(study), yaxis=axis, barmode="overlay", bargap=0.08)
    hover = {"customdata": hour_labels(study), "hovertemplate": "%{y:,.0f} MW at %{customdata}"}
    before_mw = result.whole.worst.by_period
    figure.add_bar(
        y=before_mw, name="Cheapest dispatch", marker_color=palette.SHED_RAMP[1], **hover
    )
    if securing.helps(result):
        figure.add_bar(
            y=secured.left.shed_mw, name="Secured", marker_color=_AFTER, width=0.5, **hover
        )
    return figure


def moves_by_hour(result: SpreadResult, height: int | None = None) -> go.Figure:
    """The largest moves: those that give less above those that give more."""
    moves = sorted(securing.of(result).moves[:MOST_MOVES], key=lambda move: move.change_mw.sum())
    names = [literal(f"{securing.name(result, move)} · {move.bus_number}") for move in moves]
    change_mw = np.array([move.change_mw for move in moves])
    most_mw = float(np.abs(change_mw).max())
    figure = blank(
        height or 90 + 24 * len(moves),
        xaxis={**hour_ticks(result.study), "showgrid": False},
        yaxis={"type": "category", "dtick": 1, "showgrid": False, "autorange": "reversed"},
        showlegend=False,
    )
    return figure.add_heatmap(
        z=change_mw,
        y=names,
        customdata=[hour_labels(result.study)] * len(moves),
        zmin=-most_mw,
        zmax=most_mw,
        colorscale=[palette.PICKED, palette.LESS, palette.LAND, palette.MORE, palette.PERIMETER],
        colorbar={"title": "Change<br>(MW)", "thickness": 12, "outlinewidth": 0},
        xgap=1,
        ygap=1,
        hovertemplate="%{y} at %{customdata}: %{z:+,.1f} MW<extra></extra>",
    )


def shed_by_budget(
    result: SpreadResult, chosen: Plan | None = None, height: int = 320
) -> go.Figure:
    whole = result.whole
    plans, in_miles = whole.plans, whole.plans[0].budget.in_miles
    budgets = [0, *(plan.budget.amount for plan in plans)]
    worst_mwh = [whole.worst.shed_mwh, *(plan.left.shed_mwh for plan in plans)]
    ceiling_mwh = [whole.ceiling.shed_mwh, *(plan.left.ceiling_mwh for plan in plans)]
    figure = blank(
        height,
        xaxis={"title_text": f"Budget ({'miles' if in_miles else 'lines'})", "tickvals": budgets},
        yaxis={"title_text": "Shed (MWh)", "rangemode": "tozero"},
    )
    style = {"x": budgets, "hovertemplate": "%{y:,.0f} MWh", "cliponaxis": False}
    figure.add_scatter(
        y=worst_mwh,
        name="Worst fire found",
        mode="lines+markers",
        line={"color": palette.SHED, "width": 2.5},
        marker={"size": [8, *(15 if plan is chosen else 8 for plan in plans)]},
        **style,
    )
    dashed = {"color": palette.FIRE, "width": 2, "dash": "dash"}
    return figure.add_scatter(y=ceiling_mwh, name="Ceiling", mode="lines", line=dashed, **style)
