"""Decisions on the whole grid, each scored by searching again for the worst fire after it."""

import math
from dataclasses import dataclass

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.values import Floats

_MILE_STEPS = 5


@dataclass(frozen=True, eq=False)
class Exposed:
    """What fire can still do after a decision."""

    shed_mw: Floats  # by hour, in the worst fire found
    outage_period: dict[str, int]  # of that fire
    ceiling_mwh: float  # no allowed fire forces more

    @property
    def shed_mwh(self) -> float:
        return float(self.shed_mw.sum())


@dataclass(frozen=True, eq=False)
class Move:
    """A change to the cheapest dispatch at one bus, for one kind of equipment."""

    bus: int  # its position among the buses
    bus_number: int  # as in the case
    kind: str  # a kind of generator, "storage", "load" (cut in advance) or "link" (at its far end)
    change_mw: Floats  # by hour; positive is more power into the bus


@dataclass(frozen=True, eq=False)
class SecuredDispatch:
    """The dispatch with the least running cost plus the fire's chance times its worst shed."""

    left: Exposed
    extra_cost: float  # $/h above the cheapest dispatch, with load cut in advance at its value
    base_shed_mw: Floats  # by hour: unserved before any outage
    cut_in_advance_mwh: float  # how much more that is than in the cheapest dispatch
    moves: tuple[Move, ...]  # the largest first
    fires: int  # that it was secured against
    settled: bool  # the adversary's last answer was no worse than those
    cut_short: bool = False  # by a time limit

    def saved_mwh(self, unsecured_mwh: float) -> float:
        """In the worst fire. Load cut in advance counts against the saving."""
        return unsecured_mwh - self.left.shed_mwh - self.cut_in_advance_mwh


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


@dataclass(frozen=True, eq=False)
class Plan:
    """The best lines found to harden, beyond the study's own. It spends only what gains."""

    budget: Budget
    lines: tuple[str, ...]
    miles: tuple[float, ...]  # along each
    left: Exposed
    proved: bool  # no plan within the budget does better, and no fire does worse
    cut_short: bool = False  # by a time limit


@dataclass(frozen=True)
class BareGround:
    """What the study's fuel treatments are measured against: the same ground without them."""

    forecast_mwh: float
    worst_mwh: float
    ceiling_mwh: float
    lines_in_reach: int
    effective: tuple[float, ...]  # the share of each treatment that is too wide for embers
    in_reach: tuple[bool, ...]  # whether any allowed fire gets to each
    cut_short: bool = False  # by a time limit
