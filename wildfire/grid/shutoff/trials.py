"""Sets of lines that are open throughout, tried on the hours that are hardest to serve."""

from dataclasses import dataclass

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.shutoff.problem import ROUNDING_MW, SHARE_TOLERANCE, ShutoffProblem
from wildfire.grid.shutoff.shed import ShedPrograms

_IDLE_MW = 1e-7


@dataclass(frozen=True, eq=False)
class Tried:
    is_open: Bools  # (lines,)
    removed: float
    shed_mw: Floats  # in each hour; estimated for those that are not design hours
    shed_mwh: float  # inf if it cuts off a protected bus


@dataclass(frozen=True, eq=False)
class Trial(Tried):
    flow_mw: Floats  # on each line, in the first design hour
    price: Floats  # by bus, the highest of the design hours


class Trials:
    """It remembers each set that no other beats on both risk removed and shed."""

    def __init__(self, programs: ShedPrograms, hours: Ints | None = None) -> None:
        self.problem, self.blocks, self._programs = programs.problem, programs.blocks, programs
        self.meter = programs.meter
        self.share = self.problem.share.sum(axis=0)
        self.hours = _design_hours(self.problem) if hours is None else hours
        self._like, self._scale = _nearest_hours(self.problem, self.hours)
        self.best: list[Tried] = []

    def run(self, is_open: Bools, tidy: bool = True) -> Trial:
        """With `tidy`, lines that carry nothing are opened too, which changes no flow."""
        problem = self.problem
        served = [self._programs.solve(hour, is_open) for hour in self.hours.tolist()]
        by_bus = np.array([hour.shed_mw for hour in served])
        if tidy:
            is_idle = np.abs([hour.flow_mw for hour in served]).max(axis=0) < _IDLE_MW
            tidied = is_open | (is_idle & problem.free)
            is_open = tidied if self._keeps_lit(tidied, by_bus) else is_open
        shed_mw = by_bus.sum(axis=1)[self._like] * self._scale
        is_allowed = by_bus[:, problem.protected].sum() <= ROUNDING_MW
        figures = (
            is_open.copy(),
            float(self.share @ is_open),
            shed_mw,
            float(shed_mw.sum()) if is_allowed else np.inf,
        )
        self._remember(Tried(*figures))
        price = np.max([hour.price for hour in served], axis=0)
        return Trial(*figures, served[0].flow_mw, price)

    def least_shed(self, share: float) -> Tried | None:
        meeting = (tried for tried in self.best if tried.removed >= share - SHARE_TOLERANCE)
        return min(meeting, key=lambda tried: tried.shed_mwh, default=None)

    def _keeps_lit(self, is_open: Bools, shed_mw: Floats) -> bool:
        """An idle line may be all that ties wind or solar to a plant that can form a grid."""
        loading = self.problem.loading
        if loading.forms_grid.all():
            return True
        island = self.blocks.islands(is_open)[self.blocks.of_bus]
        is_dark = (np.bincount(island, loading.forms_grid) == 0)[island]
        return bool((loading.demand_mw[self.hours] - shed_mw)[:, is_dark].sum() <= ROUNDING_MW)

    def _remember(self, new: Tried) -> None:
        def beats(one: Tried, other: Tried) -> bool:
            return one.removed >= other.removed and one.shed_mwh <= other.shed_mwh + ROUNDING_MW

        if new.shed_mwh < np.inf and not any(beats(old, new) for old in self.best):
            self.best = [*(old for old in self.best if not beats(new, old)), new]


def _design_hours(problem: ShutoffProblem) -> Ints:
    """The hour of peak demand, and that with the least supply to spare."""
    demand_mw = problem.loading.demand_mw.sum(axis=1)
    spare_mw = problem.loading.supply_mw.sum(axis=1) - demand_mw
    return np.array(list(dict.fromkeys([int(demand_mw.argmax()), int(spare_mw.argmin())])))


def _nearest_hours(problem: ShutoffProblem, hours: Ints) -> tuple[Ints, Floats]:
    """For each hour, which of these is most like it, and the ratio of their demands."""
    demand_mw, supply_mw = problem.loading.demand_mw, problem.loading.supply_mw
    unlike_mw = [
        (np.abs(demand_mw - demand_mw[hour]) + np.abs(supply_mw - supply_mw[hour])).sum(axis=1)
        for hour in hours
    ]
    like, total_mw = np.argmin(unlike_mw, axis=0), demand_mw.sum(axis=1)
    return like, total_mw / np.maximum(total_mw[hours[like]], ROUNDING_MW)
