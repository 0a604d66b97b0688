"""The least load that must be shed after an outage, under a given dispatch."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from wildfire.core import values
from wildfire.core.control import UNLIMITED, Control, Progress, Solver
from wildfire.core.values import Floats, Ints, Subset
from wildfire.grid.contingency import LEAST_PRICE, ActiveSet, Contingencies
from wildfire.grid.equipment import CorrectiveActions, Units
from wildfire.grid.flows import power_flow
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.outage import AtRisk, Outage
from wildfire.grid.program import TOLERANCE_MW, Program
from wildfire.grid.solution import Dispatch, Recourse, ShedTable

_NOTHING_LOST = Recourse()
_SAMPLED_SUBSETS = 8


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
    units = Units(grid, conditions)
    fixed = FixedDispatch(units, dispatch, control.solver)
    hours = np.arange(conditions.hours)
    charging_mw = np.zeros_like(dispatch.shed_mw)
    np.add.at(charging_mw.T, grid.storage.bus, dispatch.charge_mw.T)
    table = {}
    for done, subset in enumerate(subsets):
        control.report(Progress("Load shed", done, len(subsets)))
        outage = Outage(at_risk, subset)
        active, _ = fixed.solved(outage, hours)
        lost = _by_hour(outage, active, units.corrective, grid.branches.id)
        table[subset] = tuple(
            _charging_apart(lost[hour], charging_mw[hour]) if hour in lost else _NOTHING_LOST
            for hour in range(len(hours))
        )
    return table


def table_seconds(grid: Grid, conditions: Conditions, dispatch: Dispatch, lines: Subset) -> float:
    """About how long a shed table for every subset takes, from a sample of them."""
    every, at_risk = values.subsets(lines), AtRisk(power_flow(grid), lines)
    fixed, hours = FixedDispatch(Units(grid, conditions), dispatch), np.arange(conditions.hours)
    sample = every[:: max(1, len(every) // _SAMPLED_SUBSETS)]
    seconds = sum(fixed.solved(Outage(at_risk, subset), hours)[1] for subset in sample)
    return seconds * len(every) / max(1, len(sample))


def _by_hour(
    outage: Outage, active: ActiveSet, corrective: CorrectiveActions, line_ids: tuple[str, ...]
) -> dict[int, Recourse]:
    """The recourse in each hour in which load is lost."""
    rows, actions = active.constraints, active.actions
    forcing = rows[(np.abs(active.prices) > LEAST_PRICE) & outage.is_flow(rows.item)]
    lost = (active.taken_mw > TOLERANCE_MW) & corrective.is_shed[actions.item]
    hours, shed_mw = actions.hour[lost], active.taken_mw[lost]
    buses = corrective.into[actions.item[lost]]
    cut_off = outage.cut_off(buses)
    answers = {}
    for hour in np.unique(hours).tolist():
        now = hours == hour
        answers[hour] = Recourse(
            shed_mw=float(shed_mw[now].sum()),
            by_bus=dict(sorted(zip(buses[now].tolist(), shed_mw[now].tolist(), strict=True))),
            islanded=tuple(sorted(buses[now & cut_off].tolist())),
            overloaded=tuple(line_ids[b] for b in sorted(forcing.item[forcing.hour == hour])),
        )
    return answers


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
        self._case = units.grid, units.conditions, units.charging_is_load, dispatch, solver

    def solved(self, outage: Outage, hours: Ints) -> tuple[ActiveSet, float]:
        """What `correct` finds, and the seconds that it took.

        Both are remembered, since a shed table and a SCOPF ask the same of the same dispatch.
        """
        known = _solved_under(*self._case, outage.at_risk.branches.tobytes())
        key = outage.branches.tobytes(), hours.tobytes()
        if key not in known:
            began = time.monotonic()
            known[key] = self.correct(outage, hours).active_set(), time.monotonic() - began
        return known[key]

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


@lru_cache(maxsize=6)
def _solved_under(*_case: object) -> dict[tuple[bytes, bytes], tuple[ActiveSet, float]]:
    """The outages solved so far for one dispatch and one set of lines at risk."""
    return {}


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
