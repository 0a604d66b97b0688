"""Which contingencies a dispatch is secured against, and what each dispatch comes to."""

from dataclasses import replace

import numpy as np

from wildfire.core.control import Status
from wildfire.core.values import Floats, Subset
from wildfire.grid.network import GENERATOR_KINDS, SHED_COST_PER_MWH, Conditions, Grid
from wildfire.grid.solution import Contingency, Dispatch, Secured, ShedTable
from wildfire.paper.answer import Regime, RegimeName
from wildfire.paper.fire.problem import OutageTime

_VISIBLE_MW = 0.5


def contingencies(
    min_time: dict[Subset, OutageTime], hours: int
) -> dict[RegimeName, list[Contingency]]:
    """`threshold` starts each subset at its earlier bound, so a time limit can only add some."""
    threshold = [
        (subset, hour)
        for subset, time in min_time.items()
        if time.earliest is not None
        for hour in range(time.earliest, hours)
    ]
    every = [(subset, hour) for subset in min_time for hour in range(hours)]
    return {"none": [], "threshold": threshold, "all": every}


def unsecured(base: Secured, outages: ShedTable, chosen: list[Contingency]) -> Secured:
    """The base dispatch as an answer for these contingencies; its cost bounds any other's."""
    shed_mwh = _shed_mwh(outages, chosen)
    penalty = SHED_COST_PER_MWH * shed_mwh / (len(base.dispatch.shed_mw) * len(outages))
    return replace(base, objective=base.objective + penalty, status=Status.of(shed_mwh == 0))


def summed_up(
    grid: Grid,
    conditions: Conditions,
    secured: Secured,
    base: Dispatch,
    outages: ShedTable,
    chosen: dict[RegimeName, list[Contingency]],
    name: RegimeName,
) -> Regime:
    dispatch = secured.dispatch
    change_mw = _output_by_bus(grid, dispatch) - _output_by_bus(grid, base)
    moved = np.flatnonzero(np.abs(change_mw).max(axis=0) >= _VISIBLE_MW)
    return Regime(
        contingencies=len(chosen[name]),
        status=secured.status,
        base_cost=dispatch.cost_per_hour,
        objective=secured.objective,
        gap=secured.gap,
        shed_threshold_mwh=_shed_mwh(outages, chosen["threshold"]),
        shed_all_mwh=_shed_mwh(outages, chosen["all"]),
        demand_mw=conditions.load_mw.sum(axis=1),
        base_shed_mw=dispatch.shed_mw.sum(axis=1),
        mix_mw=_mix(grid, dispatch),
        stored_mwh=dispatch.stored_mwh.sum(axis=1),
        redispatch_mw={int(bus): change_mw[:, bus].round(2) for bus in moved},
        outages=outages,
    )


def _shed_mwh(outages: ShedTable, chosen: list[Contingency]) -> float:
    return float(sum(outages[subset][hour].shed_mw for subset, hour in chosen))


def _output_by_bus(grid: Grid, dispatch: Dispatch) -> Floats:
    output_mw = np.zeros_like(dispatch.shed_mw)
    np.add.at(output_mw.T, grid.generators.bus, dispatch.generation_mw.T)
    np.add.at(output_mw.T, grid.storage.bus, (dispatch.discharge_mw - dispatch.charge_mw).T)
    return output_mw


def _mix(grid: Grid, dispatch: Dispatch) -> dict[str, Floats]:
    kinds = np.array(grid.generators.kind, dtype=str)
    mix_mw = {
        kind: dispatch.generation_mw[:, kinds == kind].sum(axis=1)
        for kind in GENERATOR_KINDS
        if kind in kinds
    }
    if len(grid.storage.bus):
        mix_mw["storage"] = (dispatch.discharge_mw - dispatch.charge_mw).sum(axis=1)
    return mix_mw
