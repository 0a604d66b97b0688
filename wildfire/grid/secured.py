"""The security-constrained dispatch, by rows and columns on demand.

One program holds the base model and every contingency that has needed relief so far. Its prices
bound what the missing columns could save, and a solution that breaks no missing row is feasible.
"""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wildfire.control import UNLIMITED, Control, Progress, Status
from wildfire.errors import InputError
from wildfire.grid.base import BaseModel
from wildfire.grid.contingency import Contingencies, State
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.equipment import Units
from wildfire.grid.flows import power_flow
from wildfire.grid.network import SHED_COST_PER_MWH, Conditions, Grid
from wildfire.grid.offers import around
from wildfire.grid.outage import AtRisk, Outage
from wildfire.grid.program import Program
from wildfire.grid.recourse import FixedDispatch
from wildfire.grid.solution import Contingency, Dispatch, Secured
from wildfire.values import Floats, Ints, Subset

PROVED_GAP = 1e-4
AIMED_GAP = 1e-5
# Shed is a small part of the objective, so a few rounds past the proof keep its tables tidy.
_POLISHING_ROUNDS = 6


def secured_dispatch(
    grid: Grid,
    conditions: Conditions,
    lines: Subset,
    contingencies: Sequence[Contingency],
    control: Control = UNLIMITED,
    start: Secured | None = None,
) -> Secured:
    """Minimize the hourly base cost plus the contingencies' shed costs over hours × K.

    K is 2ⁿ − 1 for n `lines`. At the deadline this returns the best dispatch so far, which is no
    worse than `start`, and a proved bound.
    """
    outages = outages_by_hour(grid, conditions, lines, contingencies)
    if not outages:
        return base_dispatch(grid, conditions, control)
    if start is None or not np.isfinite(start.unsecured_bound):
        start = base_dispatch(grid, conditions, control)
    search = _Search(grid, conditions, outages, shed_weight(lines), control, start)
    search.run()
    return search.best


def shed_weight(lines: Subset) -> float:
    """Dollars for each MWh shed in one contingency, over the K contingencies of an hour."""
    return SHED_COST_PER_MWH / max(1, 2 ** len(set(lines)) - 1)


def outages_by_hour(
    grid: Grid, conditions: Conditions, lines: Subset, contingencies: Sequence[Contingency]
) -> list[tuple[Outage, Ints]]:
    """The distinct outages among the contingencies, each with its hours in rising order."""
    at_risk = AtRisk(power_flow(grid), lines)
    hours: dict[frozenset[str], set[int]] = defaultdict(set)
    for subset, hour in contingencies:
        if not set(subset) <= set(lines) or not 0 <= hour < conditions.hours:
            raise InputError(
                f"The contingency {'+'.join(subset)} in hour {hour} is not among the lines "
                f"{', '.join(lines)} and the hours 0 to {conditions.hours - 1}."
            )
        hours[frozenset(subset)].add(hour)
    return [
        (Outage(at_risk, [line for line in lines if line in subset]), np.array(sorted(when)))
        for subset, when in hours.items()
    ]


@dataclass(frozen=True, eq=False)
class _Incumbent:
    dispatch: Dispatch
    dollars: float


class _Search:
    """Costs here are dollars over all the hours."""

    def __init__(
        self,
        grid: Grid,
        conditions: Conditions,
        outages: list[tuple[Outage, Ints]],
        weight: float,
        control: Control,
        start: Secured,
    ) -> None:
        self._weight, self._control = weight, control
        self._program, self._units = program, units = (
            Program(control.solver),
            Units(grid, conditions),
        )
        self._base = BaseModel(
            program, power_flow(grid), units, around(units, units.output(start.dispatch)), 2e4
        )
        self._base.output, self._base.flow_mw = units.output(start.dispatch), start.dispatch.flow_mw
        self._base.flow_columns(
            *np.nonzero(np.abs(start.dispatch.flow_mw) > grid.branches.limit_mw - 1e-4)
        )
        self._unsecured_bound = start.unsecured_bound
        self._models = [
            Contingencies(program, self._base, units.relief, outage, hours, weight)
            for outage, hours in outages
        ]
        self._most_room_mw = units.most_room_mw()
        self._bound = start.unsecured_bound * units.hours
        self._incumbent = _Incumbent(self._dispatch(), np.inf)
        self._untried: Dispatch | None = None

    @property
    def best(self) -> Secured:
        hours, dollars = self._units.hours, self._incumbent.dollars
        bound = min(self._bound, dollars)
        proved = dollars - bound <= PROVED_GAP * max(hours, abs(dollars))
        return Secured(
            self._incumbent.dispatch,
            dollars / hours,
            bound / hours,
            Status.of(proved),
            self._unsecured_bound,
        )

    def run(self) -> None:
        began = time.monotonic()
        self._seed()
        # Keep back the time that it takes to try the last dispatch against every contingency.
        control = self._control.within(self._control.remaining_s - (time.monotonic() - began))
        polished = 0
        while self.best.gap > AIMED_GAP and polished <= _POLISHING_ROUNDS:
            self._report()
            if control.expired or not self._program.solve(control.remaining_s):
                break
            if not self._grow():
                break
            polished += self.best.status is Status.OPTIMAL
        if self._untried is not None and self.best.gap > AIMED_GAP:
            self.consider(self._untried)

    def consider(self, dispatch: Dispatch) -> None:
        """Try a dispatch against every contingency, and keep it if it is the best so far."""
        fixed = FixedDispatch(self._units, dispatch, self._control.solver)
        self._keep(dispatch, sum(fixed.relieve(m.outage, m.hours).shed_mwh() for m in self._models))

    def _seed(self) -> None:
        """Start each contingency from its own recourse under the unsecured dispatch."""
        dispatch, state = self._dispatch(), self._state()
        fixed, shed_mwh = FixedDispatch(self._units, dispatch, self._control.solver), 0.0
        for done, model in enumerate(self._models):
            self._control.report(Progress("Secured dispatch", done, len(self._models)))
            solved = fixed.relieve(model.outage, model.hours)
            shed_mwh += solved.shed_mwh()
            if not self._control.expired:
                model.adopt(solved, state)
        self._keep(dispatch, shed_mwh)

    def _grow(self) -> bool:
        """Take the bounds that the last solution gives, then add what it lacks, if anything."""
        base, program, models = self._base, self._program, self._models
        base.read()
        state = self._state()
        bids = [model.bids(model.hours) for model in models]
        # A missing way is given no price of its own; the room for it is paid instead.
        room_price = np.zeros_like(state.room_mw)
        for bid in bids:
            room_price[bid.hour, bid.way] += bid.price
        regret = base.regret(room_price)
        shed_mwh = sum(model.shed_mwh() for model in models)
        dollars = self._units.cost(base.output) + self._weight * shed_mwh
        missed = regret.dollars.sum() + (room_price * state.room_mw).sum()
        self._bound = max(self._bound, dollars + program.penalties - missed)

        overloads = base.limit_overloads()
        breaches = sum(len(model.enforce(state, model.hours)) for model in models)
        if base.feasible():
            self._untried = self._dispatch()
            if not breaches and not program.broken:
                self._keep(self._untried, shed_mwh)
                self._untried = None

        claims = (regret.dollars > 0).sum() + sum(len(bid.way) for bid in bids)
        least = AIMED_GAP * max(1.0, abs(dollars)) / (2 * max(1, claims))
        room_mw = np.maximum(state.room_mw, self._units.relief.room(regret.wanted_mw))
        ways = sum(
            len(m.accept(state, bid, room_mw, least)) for m, bid in zip(models, bids, strict=True)
        )
        offers = base.make_offers(regret, least)
        return overloads + breaches + ways + offers + program.stiffen() > 0

    def _keep(self, dispatch: Dispatch, shed_mwh: float) -> None:
        dollars = dispatch.cost_per_hour * self._units.hours + self._weight * shed_mwh
        if dollars < self._incumbent.dollars:
            self._incumbent = _Incumbent(dispatch, dollars)

    def _dispatch(self) -> Dispatch:
        return self._units.dispatch(self._base.output, self._base.flow_mw)

    def _state(self) -> State:
        room_mw: Floats = self._units.relief.room(self._base.output)
        return State(self._base.flow_mw, room_mw, self._most_room_mw)

    def _report(self) -> None:
        best = self.best
        detail = f"${best.bound:,.0f} to ${best.objective:,.0f} an hour, gap {best.gap:.3%}"
        self._control.report(Progress("Secured dispatch", detail=detail))
