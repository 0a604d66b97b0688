"""The load that is unserved with no fire at all, which the fires' figures leave out."""

import numpy as np

from wildfire.analyses.threat.answer import BeforeFire
from wildfire.grid.opening import Operation
from wildfire.grid.solution import Dispatch
from wildfire.model.study import Study
from wildfire.report.text.wording import VISIBLE_MW, amount, counted

_SOME_MW = 1e-4


def before_fire(operation: Operation, intact: Dispatch) -> BeforeFire:
    """`intact` is the dispatch with no line held open."""
    dispatch, shunt_mw = operation.dispatch, operation.grid.buses.shunt_mw
    shed_mw = np.where(dispatch.shed_mw > _SOME_MW, dispatch.shed_mw, 0.0)
    demand_mw = operation.conditions.load_mw.clip(min=0) + shunt_mw.clip(min=0)
    return BeforeFire(
        by_bus=tuple({int(bus): hour[bus] for bus in np.flatnonzero(hour)} for hour in shed_mw),
        by_period=shed_mw.sum(axis=1),
        demand_mw=demand_mw.sum(axis=1),
        opening_mw=(dispatch.shed_mw - intact.shed_mw).sum(axis=1).round(4) + 0.0,
    )


def warnings(study: Study, before: BeforeFire | None) -> tuple[str, ...]:
    if before is None or before.by_period.max() < VISIBLE_MW:
        return ()
    peak_mw, opening_mwh = float(before.by_period.max()), float(before.opening_mw.sum())
    steady = before.by_period.min() > peak_mw - VISIBLE_MW
    peak = amount(peak_mw, "MW") if steady else f"Up to {amount(peak_mw, 'MW')}"
    said = (
        f"{peak} ({amount(before.shed_mwh, 'MWh')}) is unserved before any fire, and the fire's "
        "figures leave it out."
    )
    if opening_mwh < VISIBLE_MW:
        return (said,)
    share = (
        "all of it" if opening_mwh > before.shed_mwh - VISIBLE_MW else amount(opening_mwh, "MWh")
    )
    return (f"{said} Holding {counted(len(study.lines.opened), 'line')} open costs {share}.",)
