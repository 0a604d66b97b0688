"""Plans with their exact shed. Nothing is reported that has not been through here."""

import time

import numpy as np

from wildfire.core.values import Bools, Floats
from wildfire.grid.shutoff.problem import (
    ROUNDING_MW,
    SHARE_TOLERANCE,
    Scorer,
    ShutoffProblem,
    SwitchingPlan,
)
from wildfire.grid.shutoff.ranking import one_stretch


def same_or_less(shed_mwh: float, other_mwh: float) -> bool:
    return shed_mwh <= other_mwh + 10 * ROUNDING_MW + 1e-7 * other_mwh


class ScoredPlans:
    def __init__(self, problem: ShutoffProblem, scorer: Scorer) -> None:
        self.problem, self._scorer = problem, scorer
        self._known: dict[bytes, SwitchingPlan] = {}
        self.seconds_each = 0.0  # what the latest score took

    def score(self, is_open: Bools) -> SwitchingPlan:
        """`is_open` is by period and line, or by line for the whole time."""
        is_open = self.problem.throughout(is_open)
        if (key := is_open.tobytes()) not in self._known:
            began = time.monotonic()
            self.add(is_open, self._scorer(is_open[self.problem.period]))
            self.seconds_each = time.monotonic() - began
        return self._known[key]

    def add(self, is_open: Bools, shed_mw: Floats) -> None:
        plan = SwitchingPlan(is_open, self.problem.removed(is_open), shed_mw)
        self._known[is_open.tobytes()] = plan

    def is_allowed(self, plan: SwitchingPlan) -> bool:
        return plan.shed_mw[:, self.problem.protected].max(initial=0) <= ROUNDING_MW

    def most_removed(self) -> float:
        return max(plan.risk_removed for plan in self._known.values() if self.is_allowed(plan))

    def best(self, share: float) -> SwitchingPlan | None:
        """The least shed. Of equals, the plan with the fewest lines, and then the least risk."""
        plans = [p for p in self._known.values() if p.meets(share) and self.is_allowed(p)]
        least_mwh = min((plan.shed_mwh for plan in plans), default=0.0)
        return min(
            (plan for plan in plans if same_or_less(plan.shed_mwh, least_mwh)),
            key=lambda plan: (plan.is_open.any(axis=0).sum(), -plan.risk_removed),
            default=None,
        )

    def offer(self, is_open: Bools, share: float, expected_mwh: float) -> None:
        """Score a plan that is expected to shed so much, without the switching that it can spare.

        A line stays closed where it has no risk. A plan that adds no shed also keeps its least
        risky lines closed, as far as the share allows. Closing a line can add to the shed, and
        then the plan is scored as it came too.
        """
        problem = self.problem
        lean = one_stretch(is_open & (problem.risk > 0)) | problem.held_out
        if same_or_less(expected_mwh, self.score(problem.held_out).shed_mwh):
            removed = (problem.share * lean).sum(axis=0) * problem.free
            order = np.argsort(removed, kind="stable")
            spare = problem.removed(lean) - share + SHARE_TOLERANCE / 2
            lean[:, order[(np.cumsum(removed[order]) <= spare) & problem.free[order]]] = False
        plan = self.score(lean)
        if not (self.is_allowed(plan) and same_or_less(plan.shed_mwh, expected_mwh)):
            self.score(is_open)
