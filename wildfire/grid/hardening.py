"""Which lines to harden so that the worst of some known fires sheds least.

Lines in series gain nothing alone, so the local search adds and drops whole paths. It ranks plans
by the screen's estimate and solves the leaders exactly. Where plans are few, all are accounted for.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from wildfire.core.control import Control
from wildfire.core.values import Floats, Ints
from wildfire.grid.corridors import corridors
from wildfire.grid.sequences import Sequences

Hardened = frozenset[int]  # positions among the lines in reach

_SAME_MWH = 1e-3
_ROUNDING = 1e-9
_MEAN_SHARE = 0.02  # so that of two equal fires, easing one counts as progress
_CLOSE = 0.003  # an estimate this near to the exact shed needs no further search
_SEARCHES = 3
_LEADERS = 3
_MOST_LISTED = 1_000  # plans
_MOST_SOLVED = 1_500  # plans, times the lines in reach


class Planner:
    """`costs` has one value for each line in reach. Fires are outage sequences."""

    def __init__(self, sequences: Sequences, costs: Floats) -> None:
        self._sequences, self._costs = sequences, costs
        self._at_risk = sequences.responder.at_risk
        self._never = len(sequences.hours)
        self._screen = sequences.screen()
        self.fires: list[Ints] = []
        self._estimates: dict[bytes, float] = {}
        self._scores: dict[Hardened, float] = {}

    def cost(self, plan: Hardened) -> float:
        return float(self._costs[list(plan)].sum())

    def affords(self, plan: Hardened, budget: float) -> bool:
        return self.cost(plan) <= budget + _ROUNDING

    def shed_mwh(self, plan: Hardened, cutoff_mwh: float = math.inf) -> float:
        """Exact, for the worst of the fires; or any value from `cutoff_mwh` up, if it is so."""
        worst_mwh = 0.0
        for fire in sorted(self.fires, key=lambda fire: -self._estimate_mwh(plan, fire)):
            worst_mwh = max(worst_mwh, self._fire_mwh(plan, fire))
            if worst_mwh >= cutoff_mwh:
                break
        return worst_mwh

    def best(
        self, budget: float, starts: Iterable[Hardened], control: Control
    ) -> tuple[Hardened, bool]:
        """The best plan found from these, and whether none does better against these fires."""
        starts = [frozenset(), *(plan for plan in starts if self.affords(plan, budget))]
        best = starts[-1]
        for _ in range(_SEARCHES):
            self._screen, self._estimates, self._scores = self._sequences.screen(), {}, {}
            filled = [self._filled(start, budget, control) for start in starts]
            leader = self._swapped(min(filled, key=self._score), budget, control)
            estimate_mwh = max(self._estimate_mwh(leader, fire) for fire in self.fires)
            best = self._least([best, leader], control)
            if control.expired or abs(self.shed_mwh(leader) - estimate_mwh) <= (
                _CLOSE * estimate_mwh + _SAME_MWH
            ):
                break
            best = self._least([best, *self._runners_up(leader)], control)
            starts = [frozenset(), best]
        rivals = self._rivals(best, budget)
        best = self._least([best, *(rivals or ())], control)
        for line in sorted(best, key=lambda line: -self._costs[line]):
            best = self._least([best, best - {line}], control)
        return best, rivals is not None and not control.expired

    def _least(self, plans: list[Hardened], control: Control) -> Hardened:
        """By exact shed, and then by cost."""
        best = plans[0]
        for plan in plans[1:]:
            if control.expired:
                break
            cheaper = self.cost(plan) < self.cost(best)
            cutoff_mwh = self.shed_mwh(best) + (_SAME_MWH if cheaper else -_SAME_MWH)
            if self._floor_mwh(plan) < cutoff_mwh and self.shed_mwh(plan, cutoff_mwh) < cutoff_mwh:
                best = plan
        return best

    def _rivals(self, best: Hardened, budget: float) -> list[Hardened] | None:
        """Every plan that its islands do not rule out; None if they are too many to solve."""
        cutoff_mwh = self.shed_mwh(best) - _SAME_MWH
        if cutoff_mwh <= 0:
            return []
        burnt = np.flatnonzero(np.min(self.fires, axis=0) < self._never).tolist()
        plans = list(islice(self._affordable(burnt, budget), _MOST_LISTED + 1))
        if len(plans) > _MOST_LISTED:
            return None
        rivals = [plan for plan in plans if self._floor_mwh(plan) < cutoff_mwh]
        if len(rivals) * len(self._costs) > _MOST_SOLVED:
            return None
        return sorted(rivals, key=self._floor_mwh)

    def _affordable(self, lines: list[int], budget: float) -> Iterator[Hardened]:
        yield frozenset()
        for at, line in enumerate(lines):
            if (rest := budget - self._costs[line]) >= -_ROUNDING:
                yield from (plan | {line} for plan in self._affordable(lines[at + 1 :], rest))

    def _runners_up(self, leader: Hardened) -> list[Hardened]:
        """The next best by estimate, one plan for each different value."""
        by_score: dict[float, Hardened] = {round(self._score(leader), 3): leader}
        for plan in sorted(self._scores, key=lambda plan: (self._scores[plan], len(plan))):
            by_score.setdefault(round(self._scores[plan], 3), plan)
        return list(by_score.values())[1 : 1 + _LEADERS]

    def _swapped(self, plan: Hardened, budget: float, control: Control) -> Hardened:
        """Drop a line, with all that was useless without it, and spend what that frees."""
        while not control.expired:
            rests = {self._trimmed(plan - {line}): line for line in sorted(plan)}
            others = (self._filled(rest, budget, control, line) for rest, line in rests.items())
            better = (
                other for other in others if self._score(other) < self._score(plan) - _SAME_MWH
            )
            if (other := next(better, None)) is None:
                break
            plan = self._filled(other, budget, control)
        return plan

    def _trimmed(self, plan: Hardened) -> Hardened:
        for line in sorted(plan):
            if self._score(plan - {line}) <= self._score(plan) + _SAME_MWH:
                plan -= {line}
        return plan

    def _filled(
        self, plan: Hardened, budget: float, control: Control, barred: int | None = None
    ) -> Hardened:
        """Add what gains most for its cost, while any fits; or else the one largest gain."""
        ends = [plan]
        while not control.expired:
            score, best_rate, best = self._score(plan), 0.0, None
            worst = max(self.fires, key=lambda fire: self._estimate_mwh(plan, fire))
            out = self._without(worst, plan) < self._never
            for added in corridors(self._at_risk, out, self._costs):
                if barred in added or not self.affords(plan | added, budget):
                    continue
                cost = self.cost(added) + _ROUNDING
                cutoff = max(score - best_rate * cost, self._score(ends[-1])) - _SAME_MWH
                after = self._score(plan | added, cutoff, first=worst)
                if after < self._score(ends[-1]) - _SAME_MWH:
                    ends[-1] = plan | added
                if after < score - best_rate * cost - _SAME_MWH:
                    best_rate, best = (score - after) / cost, plan | added
            if best is None:
                break
            plan = best
        return self._trimmed(ends[-1])

    def _score(self, plan: Hardened, cutoff: float = math.inf, first: Ints | None = None) -> float:
        """The estimate that the search lowers; infinite if the `first` fire rules the plan out."""
        if plan not in self._scores:
            if first is not None and self._estimate_mwh(plan, first) * (1 - _MEAN_SHARE) > cutoff:
                return math.inf
            each = [self._estimate_mwh(plan, fire) for fire in self.fires]
            self._scores[plan] = (1 - _MEAN_SHARE) * max(each) + _MEAN_SHARE * sum(each) / len(each)
        return self._scores[plan]

    def _estimate_mwh(self, plan: Hardened, fire: Ints) -> float:
        periods = self._without(fire, plan)
        if (key := periods.tobytes()) not in self._estimates:
            self._estimates[key] = float(self._screen.shed_mw(periods).sum())
        return self._estimates[key]

    def _floor_mwh(self, plan: Hardened) -> float:
        """What the islands lack, which no operator can serve."""
        islands = self._screen.islands
        return max(islands.floor_mw(self._without(fire, plan)).sum() for fire in self.fires)

    def _fire_mwh(self, plan: Hardened, fire: Ints) -> float:
        return float(self._sequences.shed_mw(self._without(fire, plan)).sum())

    def _without(self, periods: Ints, plan: Hardened) -> Ints:
        periods = periods.copy()
        periods[list(plan)] = self._never
        return periods
