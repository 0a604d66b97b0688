"""What operators can move after an outage, and how far they can move it in each hour.

A *resource* is an injection at one bus, in MW: a plant, a battery, one end of a DC line, a fixed
injection, or a load, whose injection is minus what is served. Zero is within every resource's
limits, so every outage has a response.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.flexibility import plants_of
from wildfire.grid.flows import power_flow
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.solution import Dispatch

# `planned` is redispatch for switching that is known ahead: nothing waits to ramp or to start, and
# no emergency rating applies.
Rules = Literal["redispatch", "shed_only", "planned"]

RUNNING_MW = 1e-3  # a plant below this is off
_NOT_CALLED = 10**6


@dataclass(frozen=True, eq=False)
class Limits:
    """One hour's range for each resource. `planned_mw` is as near its schedule as it can be."""

    lower_mw: Floats
    planned_mw: Floats
    upper_mw: Floats


@dataclass(frozen=True, eq=False)
class Carryover:
    """What the hours so far leave for the next one."""

    output_mw: Floats  # by plant, in the last hour
    water_mwh: Floats  # by plant: what is left of its energy budget
    stored_mwh: Floats  # by battery
    running: Bools  # by plant: whether it has run since the hour before the first trip
    called_hour: int = _NOT_CALLED  # when load was first lost, and slow plants were told to start


class Resources:
    """The table of resources, with the dispatch's schedule for each. Slices name its groups."""

    def __init__(self, grid: Grid, conditions: Conditions, dispatch: Dispatch) -> None:
        self.grid, self.dispatch, self.hours = grid, dispatch, conditions.hours
        self._available_mw = conditions.available_mw
        self.fleet = fleet = plants_of(grid.generators)
        storage, links, shunt_mw = grid.storage, grid.links, grid.buses.shunt_mw
        demand_mw = np.maximum(conditions.load_mw, 0) + np.maximum(shunt_mw, 0)
        surplus_mw = np.maximum(-conditions.load_mw, 0) + np.maximum(-shunt_mw, 0)
        loaded, injecting = (np.flatnonzero(mw.any(axis=0)) for mw in (demand_mw, surplus_mw))
        least_mw, most_mw = links.min_mw.clip(max=0), links.max_mw.clip(min=0)
        # Each group's buses, lower limit, schedule and upper limit.
        groups: list[tuple[Any, ...]] = [
            (fleet.bus, fleet.total(grid.generators.min_mw), fleet.total(dispatch.generation_mw),
             fleet.total(conditions.available_mw)),
            (storage.bus, (dispatch.discharge_mw - dispatch.charge_mw).clip(max=0),
             dispatch.discharge_mw - dispatch.charge_mw, storage.power_mw * storage.efficiency),
            (links.to_bus, least_mw, dispatch.link_mw, most_mw),
            (links.from_bus, -most_mw, -dispatch.link_mw, -least_mw),
            (injecting, 0.0, (surplus_mw - dispatch.spilled_mw)[:, injecting],
             surplus_mw[:, injecting]),
            (loaded, -demand_mw[:, loaded], (dispatch.shed_mw - demand_mw)[:, loaded], 0.0),
        ]  # fmt: skip
        self.bus: Ints = np.concatenate([group[0] for group in groups]).astype(np.int64)
        self.lower_mw, schedule_mw, self.upper_mw = (
            np.hstack([np.broadcast_to(one[at], (self.hours, len(one[0]))) for one in groups])
            for at in (1, 2, 3)
        )
        self.schedule_mw = schedule_mw.clip(self.lower_mw, self.upper_mw)
        ends = np.cumsum([0, *(len(group[0]) for group in groups)]).tolist()
        self.plants, self.batteries, self.link_to, self.link_from, self.fixed, self.loads = map(
            slice, ends, ends[1:]
        )
        self.kind = (
            *fleet.kind,
            *["storage"] * len(storage.bus),
            *["link"] * (2 * len(links.to_bus)),
            *["other"] * len(injecting),
            *["load"] * len(loaded),
        )
        self.forms_grid = np.arange(len(self.bus)) < self.fixed.start
        self.forms_grid[self.plants] = fleet.forms_grid
        self.budget_mwh = fleet.total(conditions.budget_mwh)

    @cached_property
    def holds_energy(self) -> Bools:
        """Whether each is a battery, or a plant whose energy budget could run out."""
        holds = np.zeros(len(self.bus), dtype=bool)
        holds[self.plants] = self.budget_mwh < self.upper_mw[:, self.plants].sum(axis=0)
        holds[self.batteries] = True
        return holds

    def by_piece(self, plant_mw: Floats) -> Floats:
        """Hourly output, shared among each plant's cost pieces in their order: cheapest first."""
        least_mw, fleet = self.grid.generators.min_mw, self.fleet
        left_mw, piece_mw = plant_mw - fleet.total(least_mw), np.tile(least_mw, (self.hours, 1))
        for piece in np.flatnonzero(fleet.of_piece >= 0):
            plant = fleet.of_piece[piece]
            taken_mw = left_mw[:, plant].clip(0, self._available_mw[:, piece] - least_mw[piece])
            piece_mw[:, piece] += taken_mw
            left_mw[:, plant] -= taken_mw
        return piece_mw

    def may_light(self, rules: Rules) -> Bools:
        """Whether each could keep an island alive, if it has power to give."""
        if rules == "shed_only":
            return np.ones(len(self.bus), dtype=bool)
        # A case that runs on wind and solar alone must form its grid by some means unstated.
        home = power_flow(self.grid).island[self.bus]
        return self.forms_grid | (np.bincount(home, self.forms_grid)[home] == 0)

    def has_memory(self, rules: Rules) -> bool:
        """Whether one hour's response can limit that of a later hour."""
        if rules == "shed_only":
            return False
        is_slow = np.isfinite(self.fleet.ramp_mw_per_h) | (self.fleet.start_hours > 0)
        return bool(self.holds_energy.any() or (rules == "redispatch" and is_slow.any()))

    def on_schedule(self, hour: int) -> Carryover:
        """At the start of this hour, if nothing has happened yet."""
        output_mw = self.schedule_mw[:, self.plants]
        last_mw = output_mw[max(hour - 1, 0)]
        stored_mwh = self.dispatch.stored_mwh[hour - 1]
        if hour == 0:
            stored_mwh = self.dispatch.starting_charge_mwh(self.grid.storage.efficiency)
        water_mwh = self.budget_mwh - output_mw[:hour].sum(axis=0)
        return Carryover(last_mw, water_mwh, stored_mwh, last_mw > RUNNING_MW)

    def limits(self, hour: int, carryover: Carryover, rules: Rules) -> Limits:
        lower_mw, upper_mw = self.lower_mw[hour].copy(), self.upper_mw[hour].copy()
        schedule_mw, plants, batteries = self.schedule_mw[hour], self.plants, self.batteries
        if rules == "shed_only":
            for supply in (plants, self.fixed):
                upper_mw[supply] = schedule_mw[supply].clip(min=0)
            lower_mw[batteries] = -self.dispatch.charge_mw[hour]
            upper_mw[batteries] = self.dispatch.discharge_mw[hour]
            lower_mw[self.loads] = schedule_mw[self.loads]
            return Limits(lower_mw, schedule_mw, upper_mw)
        storage = self.grid.storage
        upper_mw[plants] = np.minimum(upper_mw[plants], carryover.water_mwh.clip(min=0))
        if rules == "redispatch":
            upper_mw[plants] = np.minimum(upper_mw[plants], self._reachable_mw(hour, carryover))
        stored_mwh = carryover.stored_mwh.clip(0, storage.energy_mwh)
        room_mw = (storage.energy_mwh - stored_mwh) / storage.efficiency
        upper_mw[batteries] = np.minimum(upper_mw[batteries], stored_mwh * storage.efficiency)
        lower_mw[batteries] = np.maximum(lower_mw[batteries], -room_mw)
        return Limits(lower_mw, schedule_mw.clip(lower_mw, upper_mw), upper_mw)

    def _reachable_mw(self, hour: int, carryover: Carryover) -> Floats:
        """By ramping and starting. The schedule itself ignores both, and is always allowed."""
        fleet, schedule_mw = self.fleet, self.schedule_mw[hour, self.plants]
        waited_hours = max(hour - carryover.called_hour, 0)
        ready = carryover.running | (schedule_mw > RUNNING_MW) | (fleet.start_hours <= waited_hours)
        ramped_mw = carryover.output_mw.clip(min=0) + fleet.ramp_mw_per_h
        return np.maximum(schedule_mw, np.where(ready, ramped_mw, 0.0))

    def after(self, hour: int, before: Carryover, output_mw: Floats, lost: bool) -> Carryover:
        """At the end of an hour with this output, in which load was or was not `lost`."""
        plant_mw = output_mw[self.plants]
        return Carryover(
            output_mw=plant_mw,
            water_mwh=before.water_mwh - plant_mw,
            stored_mwh=before.stored_mwh + self.charged_mwh(output_mw),
            running=before.running | (plant_mw > RUNNING_MW),
            called_hour=min(before.called_hour, hour) if lost else before.called_hour,
        )

    def charged_mwh(self, output_mw: Floats) -> Floats:
        """What each battery gains in an hour at this output."""
        battery_mw, efficiency = output_mw[..., self.batteries], self.grid.storage.efficiency
        return -np.where(battery_mw > 0, battery_mw / efficiency, battery_mw * efficiency)
