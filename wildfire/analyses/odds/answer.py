"""What the ensemble says of a fire that escapes first attack and is then fought."""

from dataclasses import dataclass

from wildfire.core.values import Raster
from wildfire.landscape.ensemble import Range
from wildfire.landscape.ground import Cells


@dataclass(frozen=True)
class LineOdds:
    """Hours are after the start, and are those at which members first touch the line."""

    out_by_hour: tuple[float, ...]  # the chance that it is out in each of the study's hours
    likely_h: float  # the median, among the members that reach it

    @property
    def chance(self) -> float:
        """That the line is out by the end."""
        return self.out_by_hour[-1]


@dataclass(frozen=True, eq=False)
class Contour:
    """The ground that has at least one chance of having burnt, as it grows."""

    chance: float
    arrival_h: Raster  # when each cell's chance rises to that; NaN where it never does


@dataclass(frozen=True, eq=False)
class Odds:
    """Every figure is over equally likely fires, the members, at the end of the study."""

    members: int
    cells: Cells  # those of the worst fire's ground
    chance: Raster  # the burn probability of each cell
    contours: tuple[Contour, ...]  # by rising chance
    acres: Range
    lines_out: Range
    peak_mw: Range
    shed_mwh: Range
    shed_mw: tuple[Range, ...]  # in each hour
    loss_chance: float  # that any load is lost
    lines: dict[str, LineOdds]  # those that any member reaches, likeliest first
    cut_short: bool = False  # a time limit left fewer members than usual
