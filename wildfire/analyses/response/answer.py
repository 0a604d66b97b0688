"""Whom the worst fire leaves without supply, and the names that telling it needs."""

from dataclasses import dataclass, field
from typing import Literal

from wildfire.grid.solution import Recourse


@dataclass(frozen=True)
class DarkSite:
    """A critical site whose bus loses load."""

    name: str
    kind: str
    lonlat: tuple[float, float]
    bus: int  # its position among the buses
    share_shed: tuple[float, ...]  # of that bus's load, in each hour


@dataclass(frozen=True, eq=False)
class Impact:
    """A run that was saved before people were counted has the defaults."""

    counted: Literal["customers", "people"] | None = None
    is_estimate: bool = True
    basis: str = ""  # a sentence on where the counts come from
    at_bus: dict[int, float] = field(default_factory=dict)  # for each bus that loses load
    per_mw: float = 0.0  # of load, over the whole grid
    sites_checked: int = 0
    sites_off_grid: int = 0  # of those, the ones that are far from every loaded bus
    dark_sites: tuple[DarkSite, ...] = ()  # the soonest first
    transformer_at: dict[str, str] = field(default_factory=dict)  # for those that are a next loss
    cut_short: bool = False
    without_supply_before: float = 0.0  # the most in any hour, with no fire

    def without_supply(self, hour: Recourse, buses: tuple[int, ...] | None = None) -> float:
        """At these buses, or at all. A share of a bus's load is that share of its people."""
        return sum(
            self.at_bus.get(bus, 0.0) * hour.load_share.get(bus, 0.0)
            for bus in (hour.load_share if buses is None else buses)
        )
