"""The frontier of risk removed against what is cut off, and the plan hour by hour."""

import plotly.graph_objects as go

from wildfire.analyses.shutoff import sentences
from wildfire.analyses.shutoff.answer import Shutoff, ShutoffPlan
from wildfire.model.study import Study
from wildfire.report import palette
from wildfire.report.charts.figure import add_shed, blank, shed_axes


def frontier(answer: Shutoff, in_people: bool = False, height: int = 340) -> go.Figure:
    """The first trace has a marker for each of `answer.distinct_points()`."""
    points = answer.distinct_points()

    def trace(plans: list[ShutoffPlan]) -> dict[str, object]:
        return {
            "x": [100 * plan.risk_removed for plan in plans],
            "y": [plan.people if in_people else plan.shed_mwh for plan in plans],
            "text": [summary(answer, plan) for plan in plans],
            "hovertemplate": "%{text}<extra></extra>",
            "cliponaxis": False,
        }

    cut_off = f"{answer.counted.capitalize()} cut off"
    figure = blank(
        height,
        xaxis={"title_text": "Risk removed", "ticksuffix": "%", "range": [0, 102]},
        yaxis={
            "title_text": cut_off if in_people else f"Load cut off ({answer.unit})",
            "rangemode": "tozero",
            "tickformat": ",",
        },
    )
    figure.add_scatter(
        name="Best plans found",
        mode="lines+markers",
        line={"color": palette.SHED, "width": 2.5},
        marker={"size": 10},
        unselected={"marker": {"opacity": 1}},
        **trace([point.plan for point in points]),
    )
    figure.add_scatter(
        name="Riskiest first",
        mode="lines",
        line={"color": palette.FIRE, "width": 2, "dash": "dash"},
        **trace([point.riskiest_first for point in answer.frontier]),
    )
    return figure.add_scatter(
        name="This plan",
        mode="markers",
        marker={"size": 20, "symbol": "circle-open", "color": palette.PICKED, "line_width": 3},
        unselected={"marker": {"opacity": 1}},
        **trace([answer.plan]),
    )


def summary(answer: Shutoff, plan: ShutoffPlan) -> str:
    whom = f", {sentences.whom(answer, plan)}" if plan.people else ""
    return f"{sentences.percent(plan.risk_removed)}: {sentences.shed(answer, plan.shed_mwh)}{whom}"


def shed_by_hour(answer: Shutoff, study: Study) -> go.Figure:
    figure, rule = shed_axes(study), answer.point.riskiest_first
    add_shed(figure, study, "This plan", answer.plan.shed_mw, palette.SHED)
    add_shed(figure, study, "Riskiest first", rule.shed_mw, palette.FIRE, "dash")
    return figure
