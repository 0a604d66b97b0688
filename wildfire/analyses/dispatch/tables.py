"""What the secured dispatch changes, as tables."""

import numpy as np

from wildfire.analyses.dispatch import sentences
from wildfire.analyses.dispatch.answer import SecuredDispatch
from wildfire.model.findings import Findings
from wildfire.report.table import Table
from wildfire.report.text import wording

_LEAST_MW = 1.0


def moves(result: Findings) -> Table:
    """One row for each plant or battery and direction, the most energy first, less any trivia."""
    largest_mw = max(
        (np.abs(move.change_mw).max() for move in result[SecuredDispatch].moves), default=0
    )
    rows, least_mw = [], min(_LEAST_MW, largest_mw)
    for move in result[SecuredDispatch].moves:
        for sign in (-1, 1):
            change_mw = (sign * move.change_mw).clip(0)
            if len(hours := np.flatnonzero(change_mw >= least_mw)):
                rows.append((
                    sentences.name(result, move),
                    str(move.bus_number),
                    sentences.action(move, sign),
                    wording.spans(result.study, hours.tolist()),
                    float(change_mw.max()),
                    float(change_mw.sum()),
                ))  # fmt: skip
    columns = ("Where", "Bus", "What to do", "When", "Up to (MW)", "Energy (MWh)")
    return Table.of(columns, sorted(rows, key=lambda row: -row[-1]))


def moves_by_hour(result: Findings) -> Table:
    """Positive is more power into the bus than in the cheapest dispatch."""
    rows = (
        (
            hour,
            result.study.clock(hour).isoformat(timespec="minutes"),
            result.grid.bus_name[move.bus],
            str(move.bus_number),
            wording.equipment(move.kind),
            float(move.change_mw[hour]),
        )
        for hour in range(result.study.hours)
        for move in result[SecuredDispatch].moves
        if move.change_mw[hour]
    )
    return Table.of(("Hour", "Time", "Place", "Bus", "Equipment", "Change (MW)"), rows)
