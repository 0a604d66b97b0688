"""What every scene holds: its clock, its ground, and each hour's dark places."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wildfire.core.values import Floats
from wildfire.grid.solution import Recourse
from wildfire.model.findings import Findings
from wildfire.report import routes
from wildfire.report.player import ground
from wildfire.report.player.ground import rounded
from wildfire.report.text import outages

_MOST_DISCS = 100  # beside islands: a shortfall is shared by every bus in the state


@dataclass
class Catalogue:
    """Places and reasons are listed once and referred to by number, since hours repeat them."""

    result: Findings
    sites: dict[Hashable, int] = field(default_factory=dict)
    reasons: dict[Hashable, int] = field(default_factory=dict)
    any_overload: bool = False
    _site_of_bus: dict[int, int] = field(default_factory=dict)

    def site(self, bus: int) -> int:
        if bus not in self._site_of_bus:
            name, lonlat = self.result.grid.bus_name[bus], self.result.grid.bus_lonlat[bus]
            at = tuple(rounded(lonlat)) if np.isfinite(lonlat).all() else None
            self._site_of_bus[bus] = self.sites.setdefault((name, at), len(self.sites))
        return self._site_of_bus[bus]

    def outage(self, recourse: Recourse) -> dict[str, Any]:
        grid, dark = self.result.grid, outages.blackouts(self.result, recourse)
        reason = outages.why(self.result, recourse, dark)
        self.any_overload |= any(place.cause != "island" for place in dark)
        marked = [b for rank, b in enumerate(dark) if rank < _MOST_DISCS or b.cause == "island"]
        drawn = [line for line in recourse.overloaded if line in grid.line_position]
        return {
            "mw": round(recourse.shed_mw, 4),
            "dark": [(self.site(b.bus), round(b.shed_mw, 2), b.cause) for b in marked],
            "overloaded": [part for line in drawn for part in routes.drawn_parts(grid, line)],
            "why": self.reasons.setdefault(reason, len(self.reasons)),
        }

    def islands_miles(self, hours: list[Recourse]) -> list[Floats]:
        """Where islands go dark. Shed to relieve an overload may be anywhere in the state."""
        lonlat = self.result.grid.bus_lonlat[[bus for hour in hours for bus in hour.islanded]]
        miles = self.result.plane.to_miles(lonlat[np.isfinite(lonlat).all(axis=1)])
        return [miles] if len(miles) else []

    def scene(self, **parts: Any) -> dict[str, Any]:
        study = self.result.study
        clocks = [study.clock(period) for period in range(study.hours + 1)]
        return {
            "hours": study.hours,
            "clocks": [(f"{t:%a} {t.day} {t:%b}", t.hour, t.minute) for t in clocks],
            "ground": ground.ground(self.result),
            "sites": list(self.sites),
            "reasons": list(self.reasons),
            "anyOverload": self.any_overload,
            **parts,
        }
