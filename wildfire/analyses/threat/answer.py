"""What the landscape model answers about every line of the grid."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from wildfire.core.values import Floats, Raster
from wildfire.grid.solution import NextLoss, Recourse, RecourseRule, Switching
from wildfire.landscape.ground import Ground

CeilingHolds = Literal["always", "with_switching", "exceeded"]

_CLOSED_MWH = 1e-3


@dataclass(frozen=True, eq=False)
class LandscapeFire:
    """One fire, or the envelope of all that are allowed. Points are in miles on the study's plane.

    Tables by line hold the lines that it touches, soonest first. Hardened lines are in none.
    """

    arrival_h: Raster  # hours after ignition in each cell of the ground; NaN where it does not burn
    acres: float
    touched_h: dict[str, float]  # when it first touches each line; negative if before the start
    recourse: tuple[Recourse, ...]  # one an hour
    opened: tuple[int, ...] = ()  # hours in which opening more lines would save load
    carried_mw: dict[str, float] = field(default_factory=dict)  # each line's flow as it trips
    behind_mw: dict[str, float] = field(default_factory=dict)  # what each cuts off, after the rest
    ignition: Floats | None = None  # the envelope has no ignition or wind
    wind_mph: Floats | None = None  # (hours - 1, 2): where it blows to
    paths: dict[str, Floats] = field(default_factory=dict)  # (x, y, hour) rows, to costly lines
    # The rest is empty for the envelope, and in runs from before operators responded. There, the
    # shed in the hours of `opened` is what is left once those lines are open.
    at_once_mw: Floats | None = None  # by hour: dropped or overloaded before anyone responds
    next_loss: tuple[NextLoss, ...] = ()  # one an hour, once the search has ended in time
    switching: tuple[Switching, ...] = ()  # the lines and the saving, for each hour of `opened`

    @property
    def outage_period(self) -> dict[str, int]:
        return {line: max(0, int(np.ceil(hour))) for line, hour in self.touched_h.items()}

    @property
    def by_period(self) -> Floats:
        """The MW shed in each hour."""
        return np.array([hour.shed_mw for hour in self.recourse])

    @property
    def shed_mwh(self) -> float:
        return float(self.by_period.sum())

    @property
    def interrupted_charging_mw(self) -> Floats:
        return np.array([hour.interrupted_charging_mw for hour in self.recourse])


@dataclass(frozen=True, eq=False)
class BeforeFire:
    """The load that is unserved with no fire, and with the study's opened lines out. By hour."""

    by_bus: tuple[dict[int, float], ...]  # position among the buses -> MW
    by_period: Floats
    demand_mw: Floats  # of the whole grid, served or not
    opening_mw: Floats  # the part of `by_period` that is owed to the opened lines

    @property
    def shed_mwh(self) -> float:
        return float(self.by_period.sum())

    @property
    def serves_nothing(self) -> bool:
        return 0 < self.demand_mw.sum() < self.shed_mwh + _CLOSED_MWH


@dataclass(frozen=True, eq=False)
class WholeGrid:
    """The forecast fire, the worst fire found, and a ceiling that no allowed fire can force.

    The ceiling's ground and lines are the whole envelope's. With an ignition area, its shed is that
    of the costliest part of the area.
    """

    ground: Ground  # about the envelope
    forecast: LandscapeFire
    worst: LandscapeFire
    ceiling: LandscapeFire
    searching: bool = False  # a worse fire, or a lower ceiling, may still follow
    cut_short: bool = False  # by a time limit
    age_hours: float = 0.0  # a burning fire is spread from this long before the start
    recourse: RecourseRule = "shed_only"
    before_fire: BeforeFire | None = None  # the fires' figures are net of it
    # `always`: every possible set of outages was solved. `with_switching`: it holds provided that
    # operators open the lines in reach ahead of the fire wherever that saves load. `exceeded`: the
    # worst fire, with no line opened, sheds more than that, and stands in for the ceiling.
    ceiling_holds: CeilingHolds = "with_switching"

    def is_inside(self, line: str) -> bool:
        """Whether a line in reach crosses the ground that was alight at first."""
        return self.ceiling.touched_h[line] <= -self.age_hours

    @property
    def proved(self) -> bool:
        """Whether the worst fire reaches the ceiling, so that none is worse if that holds."""
        reaches = self.worst.shed_mwh >= self.ceiling.shed_mwh - _CLOSED_MWH
        return reaches and self.ceiling_holds != "exceeded"


@dataclass(frozen=True, eq=False)
class Exposed:
    """What fire can still do after a decision."""

    shed_mw: Floats  # by hour, in the worst fire found
    outage_period: dict[str, int]  # of that fire
    ceiling_mwh: float  # no allowed fire forces more
    ceiling_holds: CeilingHolds = "with_switching"
    at_once_mw: Floats | None = None  # by hour, in that fire

    @property
    def shed_mwh(self) -> float:
        return float(self.shed_mw.sum())
