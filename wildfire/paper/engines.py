"""The fast or the reference engine, as a control asks. cvxpy loads only for the reference."""

import logging
from collections.abc import Sequence
from typing import Protocol

from wildfire.core import limits
from wildfire.core.control import Control
from wildfire.core.values import Subset
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.solution import Contingency, Secured
from wildfire.paper.fire.problem import FireProblem, OutageTime, WorstSequence


class FireEngine(Protocol):
    """What both engines answer about a fire problem."""

    problem: FireProblem
    control: Control

    def min_times(self, subsets: Sequence[Subset] | None = None, /) -> dict[Subset, OutageTime]: ...

    def worst_sequence(self, hardened: Subset = (), /) -> WorstSequence: ...


def adversary(problem: FireProblem, control: Control) -> FireEngine:
    if control.engine == "reference":
        from wildfire.paper.reference import adversary as reference

        return reference.PrintedAdversary(problem, control)
    from wildfire.paper.fire import adversary as fast

    return fast.FastAdversary(problem, control)


def secured_dispatch(
    grid: Grid,
    conditions: Conditions,
    lines: Subset,
    contingencies: list[Contingency],
    control: Control,
    start: Secured | None = None,
) -> Secured:
    if control.engine == "reference":
        buses = len(grid.buses.number) * (conditions.hours + len(contingencies))
        if buses <= limits.PRINTED_BUSES:
            from wildfire.paper.reference import dispatch as reference

            return reference.secured_dispatch(grid, conditions, lines, contingencies, control)
        logging.getLogger("wildfire").warning(
            "The printed dispatch would hold %s copies of a bus, and its limit is %s, so the fast "
            "engine solves this dispatch.",
            f"{buses:,}",
            f"{limits.PRINTED_BUSES:,}",
        )
    from wildfire.grid import secured as fast

    return fast.secured_dispatch(grid, conditions, lines, contingencies, control, start)
