"""The least load that must be shed after an outage, under a given dispatch."""

from collections.abc import Iterable

import numpy as np

from wildfire.control import UNLIMITED, Control, Progress, Solver
from wildfire.grid.contingency import Contingencies, State
from wildfire.grid.equipment import Units
from wildfire.grid.flows import power_flow
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.outage import AtRisk, Outage
from wildfire.grid.program import TOLERANCE_MW, Program
from wildfire.grid.solution import Dispatch, Recourse, ShedTable
from wildfire.values import Ints, Subset

_NOTHING_LOST = Recourse()


def shed_table(
    grid: Grid,
    conditions: Conditions,
    dispatch: Dispatch,
    subsets: Iterable[Subset],
    control: Control = UNLIMITED,
) -> ShedTable:
    """The recourse to each subset of lines in each hour. A deadline does not cut this short."""
    subsets = [tuple(subset) for subset in subsets]
    at_risk = AtRisk(power_flow(grid), [line for subset in subsets for line in subset])
    fixed = FixedDispatch(Units(grid, conditions), dispatch, control.solver)
    hours = np.arange(conditions.hours)
    table = {}
    for done, subset in enumerate(subsets):
        control.report(Progress("Load shed", done, len(subsets)))
        lost = fixed.relieve(Outage(at_risk, subset), hours).recourse(grid.branches.id)
        table[subset] = tuple(lost.get(hour, _NOTHING_LOST) for hour in range(len(hours)))
    return table


class FixedDispatch:
    """A dispatch that is already decided, against which outages are tried."""

    def __init__(self, units: Units, dispatch: Dispatch, solver: Solver | None = None) -> None:
        self._relief, self._solver = units.relief, solver
        room_mw = units.relief.room(units.output(dispatch))
        self.state = State(dispatch.flow_mw, room_mw, room_mw)

    def relieve(self, outage: Outage, hours: Ints) -> Contingencies:
        """Solve the recourse to one outage in these hours, which are in rising order."""
        state, program = self.state, Program(self._solver)
        model = Contingencies(program, _Constants(program, state), self._relief, outage, hours, 1.0)
        # Hours do not affect each other, so one that asks for nothing more is finished.
        hours = np.unique(model.enforce(state, hours))
        while len(hours):
            program.solve()
            bids = model.bids(hours)
            growing = [
                model.enforce(state, hours),
                model.accept(state, bids, state.room_mw, TOLERANCE_MW),
            ]
            hours = np.unique(np.concatenate(growing))
            if not len(hours) and program.stiffen():
                hours = model.hours
        return model


class _Constants:
    """The dispatch as columns that cannot move."""

    def __init__(self, program: Program, state: State) -> None:
        self._program, self._state = program, state

    def flow_columns(self, hours: Ints, branches: Ints) -> Ints:
        return self._fixed(self._state.flow_mw[hours, branches])

    def room_columns(self, hours: Ints, ways: Ints) -> Ints:
        return self._fixed(self._state.room_mw[hours, ways])

    def _fixed(self, values: np.ndarray) -> Ints:
        return self._program.add_columns(0.0, values, values).reshape(values.shape)
