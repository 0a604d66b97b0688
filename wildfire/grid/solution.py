"""What the grid model answers."""

import math
from dataclasses import dataclass, field

from wildfire.core.control import Status
from wildfire.core.values import Floats, Subset

PROVED_GAP = 1e-4  # a dispatch this close to its bound is called optimal

Contingency = tuple[Subset, int]  # the lines that are out, and the hour


@dataclass(frozen=True, eq=False)
class Dispatch:
    """Operation before any outage. Every array has one row an hour."""

    generation_mw: Floats
    charge_mw: Floats  # drawn from the grid
    discharge_mw: Floats  # delivered to the grid
    stored_mwh: Floats  # at the end of the hour
    link_mw: Floats
    shed_mw: Floats  # by bus
    flow_mw: Floats  # by branch
    cost_per_hour: float
    spilled_mw: Floats  # by bus: negative load that had nowhere to go

    def starting_charge_mwh(self, efficiency: Floats) -> Floats:
        """What each battery holds before the first hour."""
        gained_mwh = self.charge_mw[0] * efficiency - self.discharge_mw[0] / efficiency
        return self.stored_mwh[0] - gained_mwh


@dataclass(frozen=True)
class Recourse:
    """The least load that must go, beyond the dispatch's own shed, when some lines are out."""

    shed_mw: float = 0.0
    by_bus: dict[int, float] = field(default_factory=dict)  # position in Buses -> MW
    islanded: tuple[int, ...] = ()  # those of `by_bus` that the outage cut off from the grid
    overloaded: tuple[str, ...] = ()  # the branches whose limits force the rest


ShedTable = dict[Subset, tuple[Recourse, ...]]  # one an hour


@dataclass(frozen=True, eq=False)
class Secured:
    """A dispatch that weighs its own cost against the shed in a set of contingencies."""

    dispatch: Dispatch
    objective: float  # $/h: what this dispatch achieves
    bound: float  # $/h, proved: no dispatch does better
    status: Status
    unsecured_bound: float = -math.inf  # $/h, proved: no dispatch has a lower base cost

    @property
    def gap(self) -> float:
        return max(0.0, self.objective - self.bound) / max(1.0, abs(self.objective))
