"""The dispatch that readies the grid for what the response to some fires could not recover.

Operators can redispatch for nothing once a line has tripped. What they cannot do then is start a
slow plant, ramp faster, or draw energy that was never stored. So each fire is solved again with
those limits lifted. Whatever that uses beyond them is what the dispatch should hold ready.
This is a search and not a proof, but every dispatch that it gives is scored exactly.
"""

from dataclasses import dataclass, replace

import numpy as np

from wildfire.core.control import Control
from wildfire.core.errors import InputError
from wildfire.core.values import Floats, Ints
from wildfire.grid.dispatch import redispatch_from
from wildfire.grid.equipment import Commitments, Units
from wildfire.grid.network import SHED_COST_PER_MWH, Conditions
from wildfire.grid.resources import RUNNING_MW, Limits
from wildfire.grid.responder import Responder
from wildfire.grid.solution import Dispatch

_MINIMUM_STABLE_SHARE = 0.25  # of its capacity, for a slow plant that is kept running
_GAIN_MW = 0.01
_WORTH_SHARE = 0.005  # of a fire's shed
_MOST_TRIED_ALONE, _SHARES_TRIED = 3, (1.0, 0.5, 0.2)


@dataclass(frozen=True, eq=False)
class _Need:
    """One fire's response with no waiting and no end to stored energy. (hours, resources)."""

    first_trip: int
    output_mw: Floats
    beyond_mw: Floats  # what of that output the true response could not give, where it mattered


@dataclass(frozen=True, eq=False)
class _Reserves:
    running_mw: Floats  # (hours, plants): the least output
    stored_mwh: Floats  # (hours, batteries): the least charge
    water_mwh: Floats  # by plant: what the schedule leaves of its budget


class ReadyDispatch:
    """`responder` is under the cheapest dispatch, and `chance` is that of the fire.

    `latest` is the sequence before which every line is out, in whichever fire comes.
    """

    def __init__(
        self, responder: Responder, conditions: Conditions, chance: float, latest: Ints
    ) -> None:
        self._responder, self._resources = responder, responder.resources
        self._conditions, self._chance = conditions, chance
        self._last_trip = int(min(latest.max(initial=0), conditions.hours - 1))
        self._needs: list[_Need] = []
        self._fires: list[Ints] = []
        self._dispatch = self._resources.dispatch

    def against(self, periods: Ints, control: Control) -> Dispatch:
        """The dispatch for this fire and the earlier ones. It is the last if this adds no need."""
        self._fires.append(periods)
        if need := self._need(periods):
            self._needs.append(need)
            self._dispatch = self._best(control)
        return self._dispatch

    def _need(self, periods: Ints) -> _Need | None:
        resources, responder = self._resources, self._responder
        output_mw, beyond_mw = resources.schedule_mw.copy(), np.zeros_like(resources.schedule_mw)
        shed_mwh = saved_mwh = 0.0
        for situation, response in responder.follow(periods):
            shed_mwh += response.shed_mw
            hour, limits = situation.hour, situation.limits
            output_mw[hour] = response.output_mw(resources.schedule_mw[hour])
            if response.shed_mw > _GAIN_MW:
                # Moves are counted from the true response, so only those that save load are made.
                lifted = Limits(limits.lower_mw, output_mw[hour], resources.upper_mw[hour])
                ideal = responder.program.solve(
                    responder.topology(situation.out),
                    hour,
                    lifted,
                    situation.is_trip,
                    response.basis,
                )
                if ideal.shed_mw < response.shed_mw - _GAIN_MW:
                    saved_mwh += response.shed_mw - ideal.shed_mw
                    output_mw[hour] = ideal.output_mw(resources.schedule_mw[hour])
                    beyond_mw[hour] = (output_mw[hour] - limits.upper_mw).clip(min=0)
        if saved_mwh <= _WORTH_SHARE * shed_mwh:
            return None
        return _Need(int(periods.min()), output_mw, beyond_mw)

    def _best(self, control: Control) -> Dispatch:
        """Holding everything ready, unless that fails to pay; then as much of it as does pay."""
        resources = self._resources
        reserves = _Reserves(self._running_mw(), self._stored_mwh(), self._water_mwh())
        best, least_dollars = self._dispatch, self._dollars(self._dispatch)
        shares = np.zeros(resources.batteries.stop)
        whole = self._holding(reserves, shares + 1, control)
        if self._dollars(whole) < least_dollars and not self._cuts_in_advance(whole):
            return whole
        needed_mwh = np.max([need.beyond_mw.sum(axis=0) for need in self._needs], axis=0)
        largest = np.argsort(-needed_mwh, kind="stable")[:_MOST_TRIED_ALONE]
        for resource in largest[needed_mwh[largest] > _GAIN_MW]:
            for share in _SHARES_TRIED:
                if control.expired:
                    break
                tried = np.where(np.arange(len(shares)) == resource, share, shares)
                dispatch = self._holding(reserves, tried, control)
                if (dollars := self._dollars(dispatch)) < least_dollars:
                    best, least_dollars, shares = dispatch, dollars, tried
                    break
        return min(best, whole, key=self._dollars)

    def _cuts_in_advance(self, dispatch: Dispatch) -> bool:
        return dispatch.shed_mw.sum() > self._resources.dispatch.shed_mw.sum() + _GAIN_MW

    def _dollars(self, dispatch: Dispatch) -> float:
        """Its running cost, and the expected value of what the worst of the fires still sheds."""
        responder = self._responder
        if dispatch is not self._resources.dispatch:
            lines = responder.lines.tolist()
            responder = Responder(responder.grid, self._conditions, dispatch, lines)
        worst_mwh = max(responder.shed_mw(periods).sum() for periods in self._fires)
        risk = self._chance * SHED_COST_PER_MWH * worst_mwh
        return float(self._resources.hours * dispatch.cost_per_hour + risk)

    def _holding(self, reserves: _Reserves, shares: Floats, control: Control) -> Dispatch:
        """The cheapest dispatch that holds a share of each plant's and each battery's reserve."""
        resources, conditions = self._resources, self._conditions
        base, plants = resources.dispatch, resources.plants
        running_mw = reserves.running_mw * (shares[plants] > 0)  # less would not be stable
        stored_mwh = reserves.stored_mwh * shares[resources.batteries]
        water_mwh = reserves.water_mwh * shares[plants]
        if not (running_mw.any() or stored_mwh.any() or water_mwh.any()):
            return base
        stored_mwh[-1] = np.maximum(stored_mwh[-1], base.stored_mwh[-1])
        free_share = np.append(1 - water_mwh / np.maximum(resources.budget_mwh, 1e-9), 1)
        budget_mwh = conditions.budget_mwh * free_share[resources.fleet.of_piece]
        least_mw = np.where(running_mw > 0, running_mw, resources.lower_mw[:, plants])
        commitments = Commitments(
            base.starting_charge_mwh(resources.grid.storage.efficiency),
            least={"generation": resources.by_piece(least_mw), "stored": stored_mwh},
        )
        units = Units(resources.grid, replace(conditions, budget_mwh=budget_mwh), commitments)
        try:
            return redispatch_from(units, base, control).dispatch
        except InputError:  # the network cannot take what the plants would have to make
            return base

    def _running_mw(self) -> Floats:
        """(hours, plants): the output from which each could have given what was needed."""
        resources, fleet = self._resources, self._resources.fleet
        plants, hours = resources.plants, np.arange(resources.hours)[:, None]
        stable_mw = np.where(fleet.start_hours > 0, _MINIMUM_STABLE_SHARE * fleet.capacity_mw, 0)
        running_mw, saved_mwh = np.zeros((resources.hours, len(fleet.bus))), 0 * stable_mw
        for need in self._needs:
            beyond_mw = need.beyond_mw[:, plants] * ~resources.holds_energy[plants]
            is_late = beyond_mw > _GAIN_MW
            level_mw = (need.output_mw[:, plants] * is_late).max(axis=0) - fleet.ramp_mw_per_h
            first = is_late.argmax(axis=0)
            held = is_late.any(axis=0) & (hours >= first - 1)
            held &= hours < np.maximum(self._last_trip, first + 1)
            running_mw = np.maximum(running_mw, held * np.maximum(level_mw, stable_mw))
            saved_mwh = np.maximum(saved_mwh, beyond_mw.sum(axis=0))
        running_mw = np.minimum(running_mw, resources.upper_mw[:, plants])
        schedule_mw = resources.schedule_mw[:, plants]
        # What is kept running displaces about the dearest energy that the dispatch uses.
        price = fleet.cost_per_mwh[(schedule_mw > RUNNING_MW).any(axis=0)].max(initial=0)
        dollars = (running_mw - schedule_mw).clip(min=0).sum(axis=0) * (fleet.cost_per_mwh - price)
        return running_mw * (dollars < self._chance * SHED_COST_PER_MWH * saved_mwh)

    def _stored_mwh(self) -> Floats:
        """(hours, batteries): at each hour's end, what is needed later, if it can be charged."""
        resources, storage = self._resources, self._resources.grid.storage
        hours = np.arange(resources.hours)[:, None]
        stored_mwh = np.zeros_like(resources.dispatch.stored_mwh)
        for need in self._needs:
            drawn_mwh = (-resources.charged_mwh(need.output_mw)).clip(min=0)
            later_mwh = drawn_mwh.sum(axis=0) - drawn_mwh.cumsum(axis=0)
            runs_out = need.beyond_mw[:, resources.batteries].max(axis=0) > _GAIN_MW
            held = runs_out & (hours >= need.first_trip - 1) & (hours < max(self._last_trip, 1))
            stored_mwh = np.maximum(stored_mwh, later_mwh * held)
        start_mwh = resources.dispatch.starting_charge_mwh(storage.efficiency)
        attainable_mwh = np.minimum(start_mwh + storage.power_mw * (hours + 1), storage.energy_mwh)
        return np.minimum(stored_mwh, attainable_mwh)

    def _water_mwh(self) -> Floats:
        """For each plant, the part of its energy budget that the schedule must leave alone."""
        resources, plants = self._resources, self._resources.plants
        water_mwh = np.zeros(len(resources.fleet.bus))
        for need in self._needs:
            runs_out = need.beyond_mw[:, plants].max(axis=0) > _GAIN_MW
            used_mwh = need.output_mw[need.first_trip :, plants].sum(axis=0)
            water_mwh = np.maximum(water_mwh, used_mwh * runs_out * resources.holds_energy[plants])
        return np.minimum(water_mwh, resources.budget_mwh)
