"""The grid and its dispatch once operators hold some lines open, before any fire."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wildfire.core.values import Floats
from wildfire.grid.equipment import Units
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.resources import Resources, Rules
from wildfire.grid.responder import Responder
from wildfire.grid.solution import Dispatch


@dataclass(frozen=True, eq=False)
class Operation:
    """How a grid runs until a fire reaches it."""

    grid: Grid
    conditions: Conditions
    dispatch: Dispatch


def with_lines_open(intact: Operation, lines: Sequence[str], rules: Rules) -> Operation:
    """The opening is known ahead, so under redispatch no plant waits to ramp or to start."""
    if not lines:
        return intact
    grid, conditions = intact.grid, intact.conditions
    rules = "planned" if rules == "redispatch" else rules
    responder = Responder(grid, conditions, intact.dispatch, lines, rules)
    resources, out = responder.resources, np.ones((conditions.hours, len(lines)), dtype=bool)
    topology, course = responder.topology(out[0]), list(responder.course(out))
    output_mw = np.array([found.output_mw(resources.schedule_mw[at.hour]) for at, found in course])
    flow_mw = np.array([topology.flows(hourly) for hourly in output_mw])
    dispatch = _dispatch(resources, conditions, output_mw, np.delete(flow_mw, topology.out, axis=1))
    if rules != "shed_only":
        lit = np.array([responder.program.lit(topology, at.limits) for at, _ in course])
        # Wind and solar stay off in an island that they cannot keep alive.
        usable = (lit | resources.forms_grid)[:, resources.plants]
        usable = np.pad(usable, [(0, 0), (0, 1)])[:, resources.fleet.of_piece]
        conditions = replace(conditions, available_mw=conditions.available_mw * usable)
    return Operation(replace(grid, branches=grid.branches.without(lines)), conditions, dispatch)


def _dispatch(
    resources: Resources, conditions: Conditions, output_mw: Floats, flow_mw: Floats
) -> Dispatch:
    before, storage = resources.dispatch, resources.grid.storage
    battery_mw, fixed, loads = output_mw[:, resources.batteries], resources.fixed, resources.loads
    shed_mw, spilled_mw = np.zeros((2, *before.shed_mw.shape))
    shed_mw[:, resources.bus[loads]] = (output_mw - resources.lower_mw)[:, loads]
    spilled_mw[:, resources.bus[fixed]] = (resources.upper_mw - output_mw)[:, fixed]
    charged_mwh = resources.charged_mwh(output_mw).cumsum(axis=0)
    dispatch = Dispatch(
        generation_mw=resources.by_piece(output_mw[:, resources.plants]),
        charge_mw=(-battery_mw).clip(min=0),
        discharge_mw=battery_mw.clip(min=0),
        stored_mwh=(before.starting_charge_mwh(storage.efficiency) + charged_mwh).clip(
            0, storage.energy_mwh
        ),
        link_mw=output_mw[:, resources.link_to],
        shed_mw=shed_mw,
        flow_mw=flow_mw,
        cost_per_hour=0.0,
        spilled_mw=spilled_mw,
    )
    units = Units(resources.grid, conditions)
    return units.dispatch(units.output(dispatch), flow_mw)
