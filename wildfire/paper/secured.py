"""The paper's three SCOPF regimes for a study's chosen lines."""

import math

from wildfire.core.cache import cached
from wildfire.core.control import UNLIMITED, Control, Status
from wildfire.core.values import Subset, subsets
from wildfire.grid.recourse import shed_table, table_seconds
from wildfire.grid.solution import Contingency, Secured, ShedTable
from wildfire.paper import engines, regimes
from wildfire.paper.answer import (
    PaperAnswer,
    Regime,
    RegimeName,
)
from wildfire.study.inputs import Inputs
from wildfire.study.operation import base_dispatch


def secure(
    inputs: Inputs, paper: PaperAnswer, control: Control = UNLIMITED
) -> dict[RegimeName, Regime]:
    """Dispatch secured against no contingency, those that a fire can cause, and all."""
    study, lines = inputs.study, paper.lines
    grid, conditions = inputs.grid, inputs.conditions
    base = base_dispatch(inputs, control)
    chosen = regimes.contingencies(paper.min_time, study.hours)

    # A search passes over every outage to start, to try its last dispatch, and for its table.
    is_timed = 0 < control.remaining_s < math.inf
    pass_s = table_seconds(grid, conditions, base.dispatch, lines) if is_timed else 0.0

    def solve(contingencies: list[Contingency], start: Secured, control: Control) -> Secured:
        def search() -> Secured:
            if control.remaining_s <= 3 * pass_s:
                return regimes.unsecured(base, paper.outages, contingencies)
            timely = control.within(control.remaining_s - pass_s)
            return engines.secured_dispatch(grid, conditions, lines, contingencies, timely, start)

        if not contingencies:
            return base
        key = [inputs.operation_key, lines, contingencies, control.engine, control.solver]
        return cached("secured", key, search, keep=lambda found: found.status is Status.OPTIMAL)

    # `all` does not depend on the fire, so it is cached across what-ifs and starts `threshold`.
    against_all = solve(chosen["all"], base, control.share(0.6))
    answers: dict[RegimeName, Secured] = {
        "none": base,
        "threshold": solve(chosen["threshold"], against_all, control),
        "all": against_all,
    }
    summaries = {}
    for name, secured in answers.items():
        outages = outage_table(inputs, lines, secured, control)
        summaries[name] = regimes.summed_up(
            grid, conditions, secured, base.dispatch, outages, chosen, name
        )
    return summaries


def outage_table(inputs: Inputs, lines: Subset, secured: Secured, control: Control) -> ShedTable:
    grid, conditions, dispatch = inputs.grid, inputs.conditions, secured.dispatch
    return cached(
        "outages",
        [inputs.operation_key, lines, dispatch],
        lambda: shed_table(grid, conditions, dispatch, subsets(lines), control),
    )
