"""The least load that must be shed after an outage, under a given dispatch."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from wildfire.core.control import UNLIMITED, Control, Progress, Solver
from wildfire.core.values import Floats, Ints, Subset
from wildfire.grid.contingency import Contingencies
from wildfire.grid.equipment import Units
from wildfire.grid.flows import power_flow
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.outage import AtRisk, Outage
from wildfire.grid.program import TOLERANCE_MW, Program
from wildfire.grid.solution import Dispatch, Recourse, ShedTable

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
    charging_mw = np.zeros_like(dispatch.shed_mw)
    np.add.at(charging_mw.T, grid.storage.bus, dispatch.charge_mw.T)
    table = {}
    for done, subset in enumerate(subsets):
        control.report(Progress("Load shed", done, len(subsets)))
        lost = fixed.correct(Outage(at_risk, subset), hours).recourse(grid.branches.id)
        table[subset] = tuple(
            _charging_apart(lost[hour], charging_mw[hour]) if hour in lost else _NOTHING_LOST
            for hour in range(len(hours))
        )
    return table


def _charging_apart(lost: Recourse, charging_mw: Floats) -> Recourse:
    """The paper's shed includes charging that is stopped, but that leaves no place dark."""
    stopped_mw = {bus: min(shed_mw, charging_mw[bus]) for bus, shed_mw in lost.by_bus.items()}
    by_bus = {
        bus: float(shed_mw - stopped_mw[bus])
        for bus, shed_mw in lost.by_bus.items()
        if shed_mw - stopped_mw[bus] > TOLERANCE_MW
    }
    return replace(
        lost,
        by_bus=by_bus,
        islanded=tuple(bus for bus in lost.islanded if bus in by_bus),
        interrupted_charging_mw=float(sum(stopped_mw.values())),
    )


class FixedDispatch:
    """A dispatch that is already decided, against which outages are tried."""

    def __init__(self, units: Units, dispatch: Dispatch, solver: Solver | None = None) -> None:
        self._corrective, self._solver = units.corrective, solver
        self._flow_mw, self._headroom_mw = (
            dispatch.flow_mw,
            units.corrective.headroom(units.output(dispatch)),
        )
        self._peak_flow_mw = np.abs(dispatch.flow_mw).max(axis=0)

    def correct(self, outage: Outage, hours: Ints) -> Contingencies:
        """Solve the recourse to one outage in these hours, which are in rising order."""
        program = Program(self._solver)
        base = _Constants(
            program, self._flow_mw, self._peak_flow_mw, self._headroom_mw, self._headroom_mw
        )
        model = Contingencies(program, base, self._corrective, outage, weight=1.0)
        # Hours do not affect each other, so one that asks for nothing more is finished.
        unfinished = np.unique(model.enforce(hours))
        while len(unfinished):
            program.solve()
            candidates = model.price_actions(unfinished)
            violated = model.enforce(unfinished)
            unfinished = np.union1d(
                violated, model.accept(candidates, self._headroom_mw, TOLERANCE_MW).hour
            )
            if not len(unfinished) and program.raise_penalties():
                unfinished = hours
        return model


@dataclass(eq=False)
class _Constants:
    """The dispatch as columns that cannot move."""

    program: Program
    flow_mw: Floats
    peak_flow_mw: Floats
    headroom_mw: Floats
    most_headroom_mw: Floats

    def flow_columns(self, hours: Ints, branches: Ints) -> Ints:
        return self._fixed(self.flow_mw[hours, branches])

    def headroom_columns(self, hours: Ints, actions: Ints) -> Ints:
        return self._fixed(self.headroom_mw[hours, actions])

    def _fixed(self, values: Floats) -> Ints:
        return self.program.add_columns(0.0, values, values).reshape(values.shape)
