"""What is on the ground besides the grid: critical sites, people and areas of fire danger."""

from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
import shapely
from numpy.typing import ArrayLike

from wildfire.core.values import Floats, Ints


@dataclass(frozen=True, eq=False)
class CriticalSites:
    """Places that should keep their supply, such as hospitals."""

    lonlat: Floats  # (sites, 2)
    names: tuple[str, ...]
    kinds: tuple[str, ...]  # such as "Hospital"; "" where the file does not say
    notes: tuple[str, ...] = ()
    bus_numbers: dict[int, int] = field(default_factory=dict)  # by row, where the file gives one


@dataclass(frozen=True, eq=False)
class Population:
    """Residents, gathered at points such as the centres of census block groups."""

    lonlat: Floats  # (points, 2)
    people: Floats
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class ThreatDistricts:
    """The High Fire-Threat District: Tier 2 is elevated risk, Tier 3 extreme, and 1 is Zone 1."""

    areas: dict[int, shapely.Geometry]  # by tier, in longitude and latitude
    notes: tuple[str, ...] = ()

    def tier_at(self, lonlat: ArrayLike) -> Ints:
        """The highest tier at each point of shape (..., 2), and 0 outside the district."""
        lon, lat = np.moveaxis(np.asarray(lonlat, dtype=float), -1, 0)
        tiers = np.zeros(lon.shape, dtype=np.int64)
        for tier, area in sorted(self.areas.items()):
            shapely.prepare(area)
            tiers[shapely.intersects_xy(area, lon, lat)] = tier
        return tiers


@dataclass(frozen=True, eq=False)
class RedFlag:
    """A Red Flag Warning, or a Fire Weather Watch, which is issued sooner and is less certain."""

    event: str
    area: shapely.Geometry | None  # in longitude and latitude; None if it is not known
    area_name: str
    onset: datetime | None
    ends: datetime | None

    def overlaps(self, start: datetime, end: datetime) -> bool:
        return (self.onset or start) < end and (self.ends or end) > start


@dataclass(frozen=True, eq=False)
class RedFlags:
    alerts: tuple[RedFlag, ...]
    notes: tuple[str, ...] = ()
