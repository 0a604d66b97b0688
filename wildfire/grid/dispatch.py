"""The least-cost dispatch with no contingency."""

import numpy as np

from wildfire.core.control import UNLIMITED, Control, Progress, Status
from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.grid.base import BaseModel
from wildfire.grid.equipment import Units
from wildfire.grid.flows import power_flow
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.program import Program
from wildfire.grid.segments import around, merit_order
from wildfire.grid.selection import negligible
from wildfire.grid.solution import PROVED_GAP, Dispatch, Secured

NO_DISPATCH = (
    "No dispatch keeps the grid within its ratings, even with all load shed: a phase shifter "
    "drives too much power around a loop. Check its angle."
)

_AIMED_GAP = 1e-6
_FIRST_PENALTY = 100.0  # $/MWh, a little above ordinary prices


def base_dispatch(grid: Grid, conditions: Conditions, control: Control = UNLIMITED) -> Secured:
    """Solve the base model. A deadline does not cut this short: all else needs a dispatch."""
    program, units, network = Program(control.solver), Units(grid, conditions), power_flow(grid)
    base = BaseModel(program, network, units, merit_order(units, network.island), _FIRST_PENALTY)
    program.solve()
    base.read()
    if units.hours == 1 or not base.overloaded():
        return _solve(program, base, control)
    # A limit's row holds every segment in its hour, so begin again with most units settled.
    return _solve_around(units, base.output, control)


def redispatch_from(units: Units, start: Dispatch, control: Control) -> Secured:
    """The cheapest dispatch of units whose limits are tighter than they were for `start`."""
    output, budgeted = units.output(start), units.budgeted
    used_mwh = np.maximum(output[:, budgeted].sum(axis=0), 1e-9)
    output[:, budgeted] *= np.minimum(units.conditions.budget_mwh[budgeted] / used_mwh, 1)
    return _solve_around(units, output, control)


def _solve_around(units: Units, output: Floats, control: Control) -> Secured:
    for steady in (True, False):
        program, network = Program(control.solver, steady), power_flow(units.grid)
        base = BaseModel(program, network, units, around(units, output), _FIRST_PENALTY)
        base.limit_overloads()
        best, output = _solve(program, base, control), base.output
        if best.gap <= PROVED_GAP:  # else the cost is so small that the perturbations hid the proof
            break
    return best


def _solve(program: Program, base: BaseModel, control: Control) -> Secured:
    """Grow and solve the model until nothing left out of it could matter."""
    while True:
        program.solve()
        base.read()
        gain = base.price_units()
        cost = base.units.cost(base.output)
        bound = cost + program.penalties - gain.dollars.sum()
        control.report(Progress("Base dispatch"))
        allowed = _AIMED_GAP * max(1.0, abs(cost))
        added = base.limit_overloads()
        if not added and not program.broken and cost - bound <= allowed:
            break
        added += base.add_segments(gain, negligible(gain.dollars, allowed / 2))
        if added + program.raise_penalties() == 0:
            if program.broken:
                raise InputError(NO_DISPATCH)
            break
    dispatch = base.dispatch()
    bound = min(dispatch.cost_per_hour, float(bound) / base.units.hours)
    return Secured(dispatch, dispatch.cost_per_hour, bound, Status.OPTIMAL, bound)
