"""The security-constrained DC OPF (SCOPF), by constraint and column generation.

One program holds the base model and every contingency that has needed action so far. Its prices
bound what the missing columns could save, and a solution that breaks no missing row is feasible.
"""

import math
import time
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from wildfire.core.control import UNLIMITED, Control, Progress, Solver, Status
from wildfire.core.errors import InputError
from wildfire.core.values import Floats, Ints, Subset
from wildfire.grid.base import BaseModel, ReducedCostGain
from wildfire.grid.contingency import CandidateColumns, Contingencies
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.equipment import Units
from wildfire.grid.flows import power_flow
from wildfire.grid.network import SHED_COST_PER_MWH, Conditions, Grid
from wildfire.grid.outage import AtRisk, Outage
from wildfire.grid.program import UNCHANGED_MW, Program
from wildfire.grid.recourse import FixedDispatch
from wildfire.grid.segments import around
from wildfire.grid.selection import EMPTY_INDEX, negligible
from wildfire.grid.solution import PROVED_GAP, Contingency, Dispatch, Secured

# Shed can be a small part of the objective, so a few rounds past the proof keep its tables tidy.
_AIMED_GAP = 1e-5
_POLISHING_ROUNDS = 4
_FIRST_PENALTY = 2 * SHED_COST_PER_MWH
_COLUMNS_SHARED = 6000
_STAGE = "Secured dispatch"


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
    if start is None or not math.isfinite(start.unsecured_bound):
        start = base_dispatch(grid, conditions, control)
    units, weight = Units(grid, conditions), shed_weight(lines)
    for steady in (True, False):
        search = Scopf(units, weight, start, steady, control.solver)
        for outage, hours in outages:
            search.add(outage, hours)
        start = search.solve(control)
        if not search.stalled:  # else the objective is so small that perturbations hid the proof
            break
    return start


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


class Scopf:
    """Every MWh shed costs `weight`. Costs here are dollars over all the hours.

    Contingencies may be added between solves, and the program carries on from where it was.
    """

    def __init__(
        self,
        units: Units,
        weight: float,
        start: Secured,
        steady: bool = True,
        solver: Solver | None = None,
    ) -> None:
        self._units, self._weight, self._start, self._solver = units, weight, start, solver
        self._program = program = Program(solver, steady)
        warm_start = around(units, units.output(start.dispatch))
        self._base = BaseModel(program, power_flow(units.grid), units, warm_start, _FIRST_PENALTY)
        self._base.limit_full_branches()
        self._models: list[tuple[Contingencies, Ints]] = []
        self._incumbent, self._dollars = start.dispatch, math.inf
        self._incumbent_mw: list[Floats] = []  # its hourly shed in each model
        self._bound = start.unsecured_bound * units.hours
        self._untried: Dispatch | None = None  # within its own limits; its shed is not yet known
        self._promised = math.inf  # the program's last objective
        self._checked_mw = np.full_like(start.dispatch.flow_mw, np.inf)  # the last flows checked
        self.stalled = False

    @property
    def best(self) -> Secured:
        objective = self._dollars / self._units.hours
        bound = min(objective, self._bound / self._units.hours)
        status = Status.of(objective - bound <= PROVED_GAP * max(1.0, abs(objective)))
        return Secured(self._incumbent, objective, bound, status, self._start.unsecured_bound)

    def add(self, outage: Outage, hours: Ints, shed_rows: Ints | None = None) -> None:
        corrective = self._units.corrective
        model = Contingencies(
            self._program, self._base, corrective, outage, self._weight, shed_rows
        )
        self._models.append((model, hours))

    def solve(self, control: Control) -> Secured:
        began = time.monotonic()
        pass_s = self._seed(control)
        # Keep back the time that it takes to try the last dispatch against every contingency.
        control = control.within(control.remaining_s - max(pass_s, time.monotonic() - began))
        polished, growing = 0, True
        while growing and self.best.gap > _AIMED_GAP and polished <= _POLISHING_ROUNDS:
            self._report(control)
            if control.expired or not self._program.solve(control.remaining_s):
                break
            growing = self._grow()
            polished += self.best.status is Status.OPTIMAL
        if self.best.gap > _AIMED_GAP:
            self._try_last()
        self.stalled = not growing and self.best.status is not Status.OPTIMAL
        return self.best

    def _counted_mwh(self, shed_mw: list[Floats]) -> float:
        """The shed that the objective counts, from each model's hourly shed."""
        return float(sum(hourly.sum() for hourly in shed_mw))

    def _charged_mwh(self, shed_mw: list[Floats]) -> float:
        """The shed that the last solution pays for, which is no more than that."""
        return self._counted_mwh(shed_mw)

    def _sharers(self) -> int:
        """The most models that any hour has."""
        return len(self._models)

    def _seed(self, control: Control) -> float:
        """Start each new contingency from its own recourse under the best dispatch.

        Returns the seconds that those took to solve, whether now or earlier.
        """
        fixed, pass_s = FixedDispatch(self._units, self._incumbent, self._solver), 0.0
        for model, hours in self._models[len(self._incumbent_mw) :]:
            control.report(Progress(_STAGE, len(self._incumbent_mw), len(self._models)))
            active, seconds = fixed.solved(model.outage, hours)
            pass_s += seconds
            self._incumbent_mw.append(active.shed_mw)
            if not control.expired:
                model.adopt(active)
        self._dollars = self._promised = math.inf
        self._checked_mw = np.full_like(self._checked_mw, np.inf)
        self._keep(self._incumbent, self._incumbent_mw)
        return pass_s

    def _grow(self) -> bool:
        """Take the bounds that the last solution gives, then add what it lacks, if anything."""
        base, program = self._base, self._program
        base.read()
        candidates = [model.price_actions(hours) for model, hours in self._models]
        shed_mw = [model.shed_mw() for model, _ in self._models]
        promised = self._units.cost(base.output) + program.penalties
        promised += self._weight * self._charged_mwh(shed_mw)
        gain, missed = self._price(candidates)
        self._bound = max(self._bound, promised - missed - program.perturbation_error)
        allowed = _AIMED_GAP * max(self._units.hours, abs(promised))
        settled = max(promised - self._bound, abs(promised - self._promised)) <= allowed
        self._promised = promised

        added = base.limit_overloads()
        moved = np.abs(base.flow_mw - self._checked_mw).max(axis=1, initial=0) > UNCHANGED_MW
        self._checked_mw = base.flow_mw
        violations = sum(model.recheck(hours, moved) for model, hours in self._models)
        if base.feasible():
            self._untried = base.dispatch()
            if not violations and not program.broken:
                self._keep(self._untried, shed_mw)
            elif settled:  # what is still violated is likely one of many equally cheap recourses
                self._try_last()

        wanted_headroom_mw = np.maximum(
            base.headroom_mw, self._units.corrective.headroom(gain.wanted_mw)
        )
        claims = [
            priced.price * wanted_headroom_mw[priced.hour, priced.action] for priced in candidates
        ]
        least = negligible(np.concatenate([gain.dollars.ravel(), *claims]), allowed / 2)
        added += self._accept(candidates, wanted_headroom_mw, least)
        return added + violations + base.add_segments(gain, least) + program.raise_penalties() > 0

    def _price(self, candidates: list[CandidateColumns]) -> tuple[ReducedCostGain, float]:
        """The units' gain, and the most that all missing columns together could save.

        A missing action's saving is moved onto its headroom, a valid price for its missing cap.
        That leaves the action nothing to gain, and pays the units that would make headroom for it.
        """
        headroom_price = np.zeros_like(self._base.headroom_mw)
        for priced in candidates:
            headroom_price[priced.hour, priced.action] += priced.price
        gain = self._base.price_units(headroom_price)
        return gain, float(gain.dollars.sum() + (headroom_price * self._base.headroom_mw).sum())

    def _accept(
        self, candidates: list[CandidateColumns], wanted_headroom_mw: Floats, least_dollars: float
    ) -> int:
        """Add the best actions, and count them.

        Outages with the same trouble share its price, which settles on whichever of them lacks an
        action. The last few actions therefore go to them all, rather than to one each round.
        """
        actions = EMPTY_INDEX
        for (model, _), priced in zip(self._models, candidates, strict=True):
            actions += model.accept(priced, wanted_headroom_mw, least_dollars)
        if 0 < len(actions.index) * self._sharers() <= _COLUMNS_SHARED:
            for model, _ in self._models:
                model.borrow(actions)
        return len(actions.index)

    def _try_last(self) -> None:
        if (dispatch := self._untried) is not None:
            fixed = FixedDispatch(self._units, dispatch, self._solver)
            solved = (fixed.solved(model.outage, hours) for model, hours in self._models)
            self._keep(dispatch, [active.shed_mw for active, _ in solved])

    def _keep(self, dispatch: Dispatch, shed_mw: list[Floats]) -> None:
        self._untried, shed_mwh = None, self._counted_mwh(shed_mw)
        dollars = dispatch.cost_per_hour * self._units.hours + self._weight * shed_mwh
        if dollars < self._dollars:
            self._incumbent, self._dollars, self._incumbent_mw = dispatch, dollars, shed_mw

    def _report(self, control: Control) -> None:
        best = self.best
        detail = f"${best.bound:,.0f} to ${best.objective:,.0f} an hour, gap {best.gap:.3%}"
        control.report(Progress(_STAGE, detail=detail))
