"""The least-cost dispatch with no contingency."""

from wildfire.control import UNLIMITED, Control, Progress, Status
from wildfire.errors import InputError
from wildfire.grid.base import BaseModel
from wildfire.grid.equipment import Units
from wildfire.grid.flows import power_flow
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.offers import merit_order
from wildfire.grid.program import Program
from wildfire.grid.selection import negligible
from wildfire.grid.solution import Secured

NO_DISPATCH = (
    "No dispatch keeps the grid within its ratings, even with all load shed: a phase shifter "
    "drives too much power around a loop. Check its angle."
)

_AIMED_GAP = 1e-6
_FIRST_PENALTY = 100.0  # $/MWh, a little above ordinary prices


def base_dispatch(grid: Grid, conditions: Conditions, control: Control = UNLIMITED) -> Secured:
    """Solve the base model. A deadline does not cut this short: all else needs a dispatch."""
    program, units = Program(control.solver), Units(grid, conditions)
    network = power_flow(grid)
    base = BaseModel(program, network, units, merit_order(units, network.island), _FIRST_PENALTY)
    dollars = _solve(program, base, control)
    dispatch = base.dispatch()
    cost = dispatch.cost_per_hour
    bound = min(cost, dollars / units.hours)
    return Secured(dispatch, cost, bound, Status.OPTIMAL, bound)


def _solve(program: Program, base: BaseModel, control: Control) -> float:
    """Grow and solve the model until it is optimal. Returns the proved bound, in dollars."""
    while True:
        program.solve()
        base.read()
        regret = base.regret()
        cost = base.units.cost(base.output)
        bound = cost + program.penalties - regret.dollars.sum()
        control.report(Progress("Base dispatch"))
        allowed = _AIMED_GAP * max(1.0, abs(cost))
        added = base.limit_overloads()
        if not added and not program.broken and cost - bound <= allowed:
            return bound
        added += base.make_offers(regret, negligible(regret.dollars, allowed / 2))
        if added + program.stiffen() == 0:
            if program.broken:
                raise InputError(NO_DISPATCH)
            return bound
