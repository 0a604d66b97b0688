"""The whole grid's advice as tables: what to redispatch, what to harden, what treatments gain."""

import numpy as np

from wildfire.analyses.dispatch import sentences as securing
from wildfire.analyses.dispatch.sentences import rounded_up
from wildfire.analyses.hardening import sentences as hardening
from wildfire.model.advice import Plan
from wildfire.model.results import SpreadResult
from wildfire.report.tables import Cell, Table
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW


def moves(result: SpreadResult) -> Table:
    """One row for each plant or battery and direction, the most energy first."""
    rows = []
    for move in securing.of(result).moves:
        for sign in (-1, 1):
            change_mw = (sign * move.change_mw).clip(0)
            if len(hours := np.flatnonzero(change_mw >= VISIBLE_MW)):
                rows.append((
                    securing.name(result, move),
                    str(move.bus_number),
                    securing.action(move, sign),
                    securing.spans(result.study, hours.tolist()),
                    float(change_mw.max()),
                    float(change_mw.sum()),
                ))  # fmt: skip
    columns = ("Where", "Bus", "What to do", "When", "Up to (MW)", "Energy (MWh)")
    return Table.of(columns, sorted(rows, key=lambda row: -row[-1]))


def moves_by_hour(result: SpreadResult) -> Table:
    """Positive is more power into the bus than in the cheapest dispatch."""
    rows = (
        (
            hour,
            result.study.clock(hour).isoformat(timespec="minutes"),
            result.grid.bus_name[move.bus],
            str(move.bus_number),
            securing.equipment(move),
            float(move.change_mw[hour]),
        )
        for hour in range(result.study.hours)
        for move in securing.of(result).moves
        if move.change_mw[hour]
    )
    return Table.of(("Hour", "Time", "Place", "Bus", "Equipment", "Change (MW)"), rows)


def by_budget(result: SpreadResult) -> Table:
    whole = result.whole
    rows: list[tuple[Cell, ...]] = [
        ("None", "", 0.0, whole.worst.shed_mwh, rounded_up(whole.ceiling.shed_mwh), "")
    ]
    rows += [
        (
            wording.capitalized(hardening.budget(plan.budget)),
            ", ".join(f"#{line}" for line in plan.lines),
            float(sum(plan.miles)),
            plan.left.shed_mwh,
            rounded_up(plan.left.ceiling_mwh),
            "proved" if plan.proved else "best found" + " in time" * plan.cut_short,
        )
        for plan in whole.plans
    ]
    columns = ("Budget", "Lines", "Miles", "Worst fire (MWh)", "Ceiling (MWh)", "Choice")
    return Table.of(columns, rows)


def hardened_lines(result: SpreadResult, plan: Plan) -> Table:
    grid, out_at = result.grid, result.whole.worst.outage_period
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


def treated(result: SpreadResult) -> Table:
    whole = result.whole
    bare = whole.untreated
    assert bare
    rows = (
        ("Forecast fire (MWh)", bare.forecast_mwh, whole.forecast.shed_mwh),
        ("Worst fire (MWh)", bare.worst_mwh, whole.worst.shed_mwh),
        ("Ceiling (MWh)", rounded_up(bare.ceiling_mwh), rounded_up(whole.ceiling.shed_mwh)),
        ("Lines in reach", bare.lines_in_reach, len(whole.ceiling.touched_h)),
    )
    return Table.of(("Every line", "Untreated", "Treated"), rows)
