"""What the grid model answers."""

import math
from dataclasses import dataclass, field
from typing import Literal

from wildfire.core.control import Status
from wildfire.core.values import Floats, Subset

PROVED_GAP = 1e-4  # a dispatch this close to its bound is called optimal

Contingency = tuple[Subset, int]  # the lines that are out, and the hour
RecourseRule = Literal["redispatch", "shed_only"]  # whether supply may rise after an outage
# Why a bus loses load.
Cause = Literal[
    "cut_off",  # no line joins it to any supply
    "no_grid_forming",  # its island has only wind and solar
    "waiting_for_plant",  # its island's plants are still starting or ramping
    "out_of_energy",  # its island's batteries or reservoirs are spent
    "short_of_supply",  # its island's plants give all that they may
    "overload",  # there is supply, but the lines that remain cannot carry it
]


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
class Correction:
    """A corrective action: a change from the dispatch, at one bus and for one kind of plant."""

    bus: int  # its position among the buses
    kind: str  # a kind of generator, "storage", or "link" (at the DC line's far end)
    change_mw: float  # positive is more power into the bus


@dataclass(frozen=True)
class Recourse:
    """The least load that must go, beyond the dispatch's own shed, when some lines are out."""

    shed_mw: float = 0.0
    by_bus: dict[int, float] = field(default_factory=dict)  # position in Buses -> MW
    islanded: tuple[int, ...] = ()  # those of `by_bus` that the outage cut off from the grid
    overloaded: tuple[str, ...] = ()  # the branches whose limits force the rest
    # Not in `by_bus`. The paper's model alone counts it in `shed_mw`, and leaves the rest empty.
    interrupted_charging_mw: float = 0.0
    cause: dict[int, Cause] = field(default_factory=dict)  # for each of `by_bus`
    # Of each bus's whole load, the share that it loses: its `by_bus` and its `shifted_mw`.
    load_share: dict[int, float] = field(default_factory=dict)
    corrections: tuple[Correction, ...] = ()  # the largest first
    # Supply that an outage frees may serve load that was unserved before, and `shed_mw` is net of
    # that. This is the further load that each bus really loses, or with a minus regains.
    shifted_mw: dict[int, float] = field(default_factory=dict)


@dataclass(frozen=True)
class LineLoss:
    """The load that losing one more branch would shed, after the response to it."""

    line: str
    shed_mw: float
    without_fire_mw: float  # what losing it would shed in that hour if there were no fire


@dataclass(frozen=True)
class NextLoss:
    """In one hour. Either is None if no branch is found that would shed so."""

    worst: LineLoss | None = None  # of any branch, which may be a weakness that the grid always has
    owing_to_fire: LineLoss | None = None  # the branch whose loss the fire has made most worse
    exhaustive: bool = True  # every branch was solved, rather than those that a screen picked


@dataclass(frozen=True)
class Switching:
    """Further lines that operators could open in one hour, and the load that they would save."""

    hour: int
    lines: tuple[str, ...]
    saved_mw: float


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
