"""Budgets for hardening lines, and the best plan found for each."""

import math
from dataclasses import dataclass

from wildfire.analyses.threat.answer import Exposed
from wildfire.core import limits
from wildfire.core.errors import InputError

_MILE_STEPS = 5


@dataclass(frozen=True)
class Budget:
    """For hardening: a number of lines, or of route miles."""

    amount: float
    in_miles: bool = False

    @classmethod
    def checked(cls, lines: int | None = None, miles: float | None = None) -> "Budget":
        """One line, if neither is given."""
        if miles is None:
            lines = 1 if lines is None else lines
            if lines not in range(1, limits.LINES + 1):
                raise InputError(f"The budget is {lines} lines; give 1 to {limits.LINES}.")
            return cls(int(lines))
        if lines is not None:
            raise InputError("Give the budget in lines or in miles, not both.")
        if not 0 < miles < math.inf:
            raise InputError(f"The budget is {miles:g} miles; give a length above 0.")
        return cls(float(miles), in_miles=True)

    def steps(self) -> list["Budget"]:
        """The budgets up to this one for which a plan is made."""
        if self.in_miles:
            shares = (step / _MILE_STEPS for step in range(1, _MILE_STEPS + 1))
            return [Budget(self.amount * share, True) for share in shares]
        return [Budget(lines) for lines in range(1, int(self.amount) + 1)]


USUAL_BUDGET = Budget(3)  # for a briefing that names none


@dataclass(frozen=True, eq=False)
class HardeningPlan:
    """The best lines found to harden, beyond the study's own. It spends only what gains."""

    budget: Budget
    lines: tuple[str, ...]
    miles: tuple[float, ...]  # along each
    left: Exposed
    proved: bool  # no plan within the budget does better, and no fire does worse
    cut_short: bool = False  # by a time limit


@dataclass(frozen=True, eq=False)
class HardeningPlans:
    by_budget: tuple[HardeningPlan, ...]  # by rising budget

    @property
    def chosen(self) -> HardeningPlan:
        """The plan for the whole budget."""
        return self.by_budget[-1]

    @property
    def cut_short(self) -> bool:
        return any(plan.cut_short for plan in self.by_budget)
