"""What the landscape model answers about every line of the grid."""

from dataclasses import dataclass, field

import numpy as np

from wildfire.core.values import Floats, Raster
from wildfire.grid.solution import Recourse
from wildfire.landscape.ground import Ground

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
    opened: tuple[int, ...] = ()  # hours in which opening more lines saves load, and is counted
    carried_mw: dict[str, float] = field(default_factory=dict)  # each line's flow as it trips
    behind_mw: dict[str, float] = field(default_factory=dict)  # what each cuts off, after the rest
    ignition: Floats | None = None  # the envelope has no ignition or wind
    wind_mph: Floats | None = None  # (hours - 1, 2): where it blows to
    paths: dict[str, Floats] = field(default_factory=dict)  # (x, y, hour) rows, to costly lines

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

    def is_inside(self, line: str) -> bool:
        """Whether a line in reach crosses the ground that was alight at first."""
        return self.ceiling.touched_h[line] <= -self.age_hours

    @property
    def proved(self) -> bool:
        """Whether the worst fire reaches the ceiling, so that none is worse."""
        return self.worst.shed_mwh >= self.ceiling.shed_mwh - _CLOSED_MWH


@dataclass(frozen=True, eq=False)
class Exposed:
    """What fire can still do after a decision."""

    shed_mw: Floats  # by hour, in the worst fire found
    outage_period: dict[str, int]  # of that fire
    ceiling_mwh: float  # no allowed fire forces more

    @property
    def shed_mwh(self) -> float:
        return float(self.shed_mw.sum())
