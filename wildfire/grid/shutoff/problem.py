"""What a shut-off is asked to do, and the plans that answer it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wildfire.core.control import Status
from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.network import Conditions, Grid

SHARE_TOLERANCE = 1e-9
ROUNDING_MW = 1e-4

# The exact shed in MW, as (hours, buses), when the lines marked in (hours, lines) are open.
Scorer = Callable[[Bools], Floats]


@dataclass(frozen=True, eq=False)
class Loading:
    """Each bus's demand and the most that it can supply, as (hours, buses)."""

    demand_mw: Floats
    supply_mw: Floats
    draw_mw: Floats  # the most that it can absorb beyond its demand, as a charging battery does
    forms_grid: Bools  # (buses,): an island with none of these is dark

    @classmethod
    def of(cls, grid: Grid, conditions: Conditions) -> "Loading":
        """Every generator is free up to what it has available, and can hold up an island."""
        load_mw, shunt_mw = conditions.load_mw, grid.buses.shunt_mw
        supply_mw = np.maximum(-load_mw, 0) + np.maximum(-shunt_mw, 0)
        np.add.at(supply_mw.T, grid.generators.bus, conditions.available_mw.T)
        demand_mw = np.maximum(load_mw, 0) + np.maximum(shunt_mw, 0)
        return cls(
            demand_mw, supply_mw, np.zeros_like(demand_mw), np.ones(len(shunt_mw), dtype=bool)
        )


@dataclass(frozen=True, eq=False)
class ShutoffProblem:
    """A period is a run of hours that is switched as one, such as a day of a daily risk table."""

    grid: Grid
    loading: Loading
    lines: Ints  # the positions in `grid.branches` of the lines that carry risk or may be opened
    risk: Floats  # (periods, lines)
    period: Ints  # of each hour, rising from 0
    held_in: Bools  # (lines,): never opened
    held_out: Bools  # (lines,): open throughout
    protected: Bools  # (buses,): a plan may shed nothing here

    @property
    def periods(self) -> int:
        return len(self.risk)

    @cached_property
    def free(self) -> Bools:
        return ~(self.held_in | self.held_out)

    @cached_property
    def share(self) -> Floats:
        """(periods, lines): the risk as shares of its total."""
        total = self.risk.sum()
        return self.risk / total if total > 0 else np.zeros_like(self.risk)

    @cached_property
    def distinct_hours(self) -> tuple[Ints, Ints]:
        """The hours that differ in period, demand or supply, and how many each stands for."""
        loading = self.loading
        alike: dict[tuple[int, bytes], list[int]] = {}
        for hour, period in enumerate(self.period.tolist()):
            tables = loading.demand_mw[hour], loading.supply_mw[hour], loading.draw_mw[hour]
            alike.setdefault((period, np.array(tables).tobytes()), []).append(hour)
        groups = alike.values()
        return np.array([hours[0] for hours in groups]), np.array([len(hours) for hours in groups])

    def removed(self, is_open: Bools) -> float:
        """The share of the risk that goes with these lines open, by period or throughout."""
        return min(float((self.share * is_open).sum()), 1.0)

    def throughout(self, is_open: Bools) -> Bools:
        """(periods, lines) from one flag a line."""
        return np.broadcast_to(is_open, self.risk.shape).copy()


@dataclass(frozen=True, eq=False)
class SwitchingPlan:
    is_open: Bools  # (periods, lines); each line's open periods are consecutive
    risk_removed: float
    shed_mw: Floats  # (hours, buses), by the exact LP

    @cached_property
    def shed_mwh(self) -> float:
        return float(self.shed_mw.sum())

    def meets(self, share: float) -> bool:
        return self.risk_removed >= share - SHARE_TOLERANCE


@dataclass(frozen=True, eq=False)
class ShutoffSolution:
    plans: dict[float, SwitchingPlan]  # the frontier: the best found for each of some rising shares
    riskiest_first: dict[float, SwitchingPlan]  # for the same shares
    target: float  # the share asked for, or the most that holds and protection were found to allow
    bound_mwh: float  # no plan that removes `target` sheds less
    status: Status
    untouched: SwitchingPlan  # only the lines that are held out are open
    stopped_by_clock: bool  # so another run may give other plans

    @property
    def plan(self) -> SwitchingPlan:
        return self.plans[self.target]
