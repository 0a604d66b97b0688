"""A shut-off's risks and plans, with all that is needed to show them."""

from dataclasses import dataclass, replace
from typing import Self

from wildfire.core.geo import Box
from wildfire.core.values import Floats


@dataclass(frozen=True)
class LineRisk:
    line: str
    name: str
    share: float  # of all the risk
    miles: float | None = None  # within the area
    peak_gust_mph: float | None = None


@dataclass(frozen=True, eq=False)
class Risks:
    """`basis` is `acres`, `people` or `load` for modelled risk, and otherwise the file's name."""

    where: str  # as in a sentence: "in Sonoma County"
    lines: tuple[LineRisk, ...]  # riskiest first
    by_hour: Floats  # shares of all the risk
    basis: str
    is_modelled: bool
    outline: tuple[Floats, ...] = ()  # the area's outer rings in longitude and latitude
    bounds: Box | None = None
    fires: int = 0
    spacing_miles: float = 0.0

    @property
    def any(self) -> bool:
        return bool(self.by_hour.any())


@dataclass(frozen=True)
class Opening:
    """One line, open from the start of one hour until the start of another."""

    line: str
    from_hour: int
    until_hour: int
    risk_removed: float
    is_held: bool = False


@dataclass(frozen=True)
class DarkBus:
    bus: int  # its position in the grid
    name: str
    from_hour: int
    until_hour: int
    peak_mw: float
    shed_mwh: float
    people: float | None  # at the worst hour


@dataclass(frozen=True)
class LitIsland:
    """Load that is still served, but apart from the main grid."""

    places: tuple[str, ...]
    sources: tuple[str, ...]  # its supply, in words
    from_hour: int
    served_mw: float


@dataclass(frozen=True, eq=False)
class ShutoffPlan:
    """Its shed is all that goes unserved, with whatever would without any shut-off."""

    risk_removed: float
    shed_mw: Floats  # by hour
    openings: tuple[Opening, ...]
    dark: tuple[DarkBus, ...] = ()
    dark_sites: tuple[str, ...] = ()
    islands: tuple[LitIsland, ...] = ()

    @property
    def shed_mwh(self) -> float:
        return float(self.shed_mw.sum())

    @property
    def lines(self) -> tuple[str, ...]:
        return tuple(opening.line for opening in self.openings)

    @property
    def people(self) -> float | None:
        """Those who lose power at some time, or None if that is not known."""
        counts = [bus.people for bus in self.dark]
        return None if None in counts else float(sum(filter(None, counts)))


@dataclass(frozen=True, eq=False)
class FrontierPoint:
    """The best plan found for one share, beside the riskiest-first plan for the same share."""

    share: float
    plan: ShutoffPlan
    riskiest_first: ShutoffPlan

    @property
    def rule_reaches_it(self) -> bool:
        """Protected sites can stop riskiest first short of the share."""
        return self.riskiest_first.risk_removed >= self.share - 1e-9


@dataclass(frozen=True, eq=False)
class Shutoff:
    risks: Risks
    asked: float  # the share of the risk to remove
    frontier: tuple[FrontierPoint, ...] = ()  # by rising share; none until the search has ended
    searched: int = 0  # the point that the search and the bound were for
    picked: int = 0  # the point that is shown
    bound_mwh: float = 0.0
    shed_before_mwh: float = 0.0  # with only the lines that are held open
    counted: str = "people"  # or "customers"
    is_estimate: bool = True
    count_basis: str = ""  # a sentence on where those counts come from
    protected_sites: tuple[str, ...] = ()
    is_case: bool = False  # one hour of a case, with no clock and no places
    stopped_by_clock: bool = False  # before its counted work was done

    @property
    def cut_short(self) -> bool:
        """Whether the search ended without a proof."""
        return not self.frontier or not replace(self, picked=self.searched).is_proved

    @property
    def unit(self) -> str:
        return "MW" if self.is_case else "MWh"

    def distinct_points(self) -> list[FrontierPoint]:
        """By rising risk removed. Where shares have one plan, the searched one or the largest."""
        points = (*self.frontier, self.frontier[self.searched])
        by_removal = {point.plan.risk_removed: point for point in points}
        return [by_removal[removed] for removed in sorted(by_removal)]

    @property
    def point(self) -> FrontierPoint:
        return self.frontier[self.picked]

    @property
    def plan(self) -> ShutoffPlan:
        return self.point.plan

    @property
    def is_proved(self) -> bool:
        """Whether no plan removes the picked share for less."""
        return self.plan.shed_mwh <= self.picked_bound_mwh + 1e-3

    @property
    def picked_bound_mwh(self) -> float:
        """A bound for one share holds for every larger one."""
        return min(self.bound_mwh, self.plan.shed_mwh) if self.picked >= self.searched else 0.0

    def picking(self, point: FrontierPoint) -> Self:
        return replace(self, picked=self.frontier.index(point))
