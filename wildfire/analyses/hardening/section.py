"""The lines to harden, as a section."""

from collections.abc import Iterator
from functools import partial

import plotly.graph_objects as go

from wildfire.analyses.hardening import sentences
from wildfire.analyses.hardening.answer import HardeningPlan, HardeningPlans
from wildfire.analyses.threat import maps
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.model.findings import Findings
from wildfire.report import palette
from wildfire.report.charts.figure import blank
from wildfire.report.section import (
    Beside,
    Block,
    Chart,
    Files,
    Highlights,
    Listing,
    Map,
    MapView,
    Quantity,
    Section,
)
from wildfire.report.table import Cell, Table
from wildfire.report.text import wording
from wildfire.report.text.wording import rounded_up


def describe(result: Findings) -> list[Section]:
    plan = result[HardeningPlans].chosen
    section = Section(
        "Which lines should we harden?",
        sentences.headline(result, plan),
        sentences.explanation(result, plan),
        covers="Every line",
        figures={"left": Quantity("Lost after hardening", plan.left.shed_mwh, "MWh")},
        summary=lambda: [Listing(hardened_lines(result, plan))],
        body=partial(_body, result),
        highlights=lambda: Highlights(actions=_actions(result, plan)),
        files=lambda: Files({"whole-grid-hardening": by_budget(result)}),
    )
    return [section]


def _actions(result: Findings, plan: HardeningPlan) -> list[str]:
    if not plan.lines:
        return []
    names = wording.listed(map(result.grid.line_name, plan.lines))
    change = f"{result[WholeGrid].worst.shed_mwh:,.0f} to {plan.left.shed_mwh:,.0f} MWh"
    return [
        f"In the longer term, harden {names} ({sentences.miles(sum(plan.miles))}). That cuts the "
        f"worst fire's loss from {change}."
    ]


def _body(result: Findings) -> Iterator[Block]:
    plan = result[HardeningPlans].chosen
    if not plan.lines:
        return
    yield Beside([
        Map("plan-map", "The lines to harden", partial(_plan_map, result, plan)),
        Chart("whole-grid-hardening", "Shed against the budget", partial(shed_by_budget, result)),
    ])  # fmt: skip
    yield Listing(hardened_lines(result, plan))
    yield Listing(by_budget(result), "Every line, by budget")


def _plan_map(result: Findings, plan: HardeningPlan) -> MapView:
    lines = [maps.line_overlay(result, line, palette.PICKED, 6, "Harden") for line in plan.lines]
    return maps.over_worst_fire(result, lines)


def by_budget(result: Findings) -> Table:
    whole = result[WholeGrid]
    rows: list[tuple[Cell, ...]] = [
        ("None", "", 0.0, whole.worst.shed_mwh, rounded_up(whole.ceiling.shed_mwh), "")
    ]
    rows += [
        (
            wording.capitalized(sentences.budget(plan.budget)),
            ", ".join(f"#{line}" for line in plan.lines),
            float(sum(plan.miles)),
            plan.left.shed_mwh,
            rounded_up(plan.left.ceiling_mwh),
            _basis(plan),
        )
        for plan in result[HardeningPlans].by_budget
    ]
    columns = ("Budget", "Lines", "Miles", "Worst fire (MWh)", "Ceiling (MWh)", "Choice")
    return Table.of(columns, rows)


def hardened_lines(result: Findings, plan: HardeningPlan) -> Table:
    grid, out_at = result.grid, result[WholeGrid].worst.outage_period
    rows = (
        (
            grid.line_name(line),
            round(float(grid.line_kv[grid.line_position[line]])) or None,
            miles,
            wording.hour(result.study, out_at[line]) if line in out_at else "in other fires",
        )
        for line, miles in zip(plan.lines, plan.miles, strict=True)
    )
    return Table.of(("Harden", "kV", "Miles", "Otherwise out from"), rows)


def shed_by_budget(result: Findings) -> go.Figure:
    whole = result[WholeGrid]
    plans = result[HardeningPlans].by_budget
    in_miles = plans[0].budget.in_miles
    budgets = [0, *(plan.budget.amount for plan in plans)]
    worst_mwh = [whole.worst.shed_mwh, *(plan.left.shed_mwh for plan in plans)]
    ceiling_mwh = [whole.ceiling.shed_mwh, *(plan.left.ceiling_mwh for plan in plans)]
    figure = blank(
        390,
        xaxis={"title_text": f"Budget ({'miles' if in_miles else 'lines'})", "tickvals": budgets},
        yaxis={"title_text": "Shed (MWh)", "rangemode": "tozero"},
    )
    style = {"x": budgets, "hovertemplate": "%{y:,.0f} MWh", "cliponaxis": False}
    figure.add_scatter(
        y=worst_mwh,
        name="Worst fire found",
        mode="lines+markers",
        line={"color": palette.SHED, "width": 2.5},
        marker={"size": 8},
        **style,
    )
    dashed = {"color": palette.FIRE, "width": 2, "dash": "dash"}
    return figure.add_scatter(y=ceiling_mwh, name="Ceiling", mode="lines", line=dashed, **style)


def _basis(plan: HardeningPlan) -> str:
    if plan.proved:
        return "proved"
    return "best found in time" if plan.cut_short else "best found"
