"""How a model fire compares with a real one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wildfire.core.geo import ACRES_PER_SQUARE_MILE
from wildfire.core.values import Bools, Floats
from wildfire.landscape.ground import OUTSIDE, Cells

OBSERVED_CELL_MILES = 0.25
OBSERVED_CELL_ACRES = OBSERVED_CELL_MILES**2 * ACRES_PER_SQUARE_MILE


@dataclass(frozen=True, eq=False)
class Observed:
    """The quarter-mile cells that were seen burnt."""

    lonlat: Floats  # (n, 2): their centres
    hours: Floats  # after ignition, when each was first seen
    notes: tuple[str, ...] = ()

    @property
    def last_hour(self) -> int:
        return int(whole_hours(self.hours).max())

    @property
    def acres(self) -> float:
        return len(self.hours) * OBSERVED_CELL_ACRES


@dataclass(frozen=True)
class Scores:
    """Areas are those at the last observation, rounded up to a whole hour."""

    contained: float  # the share of observed cells that the envelope reaches by their hour
    area_ratio: float  # the envelope's area over the observed area
    overlap: float  # of the unfought fire in the forecast wind and the real one


def whole_hours(hours: Floats) -> Floats:
    return np.ceil(np.round(hours, 6))


def arrivals(hours: np.ndarray, cells: Cells, miles: Floats) -> Floats:
    """A raster of arrival times at each of (n, 2) points; NaN where the fire does not arrive."""
    numbers = cells.at(miles)
    return np.where(numbers == OUTSIDE, np.nan, hours.flat[numbers])


def score(
    observed: Observed, miles: Floats, cells: Cells, envelope: Floats, forecast: Floats
) -> Scores:
    """`miles` places the observed cells on the plane of two rasters of arrival times."""
    last = observed.last_hour
    envelope_acres = int((envelope <= last).sum()) * cells.acres_each
    return Scores(
        contained=float(np.mean(arrivals(envelope, cells, miles) <= whole_hours(observed.hours))),
        area_ratio=envelope_acres / observed.acres,
        overlap=overlap(forecast <= last, cells, miles),
    )


def overlap(area: Bools, cells: Cells, miles: Floats) -> float:
    """Sørensen's 2|A∩B| / (|A| + |B|), of some cells and the observed ones at (n, 2) points."""
    acres, observed_acres = int(area.sum()) * cells.acres_each, len(miles) * OBSERVED_CELL_ACRES
    shared_acres = int((arrivals(area, cells, miles) == 1).sum()) * OBSERVED_CELL_ACRES
    return 2 * min(shared_acres, acres) / (acres + observed_acres)


def mean_scores(scores: Sequence[Scores]) -> Scores:
    """The mean of the ratios is geometric."""
    return Scores(
        contained=float(np.mean([one.contained for one in scores])),
        area_ratio=math.prod(one.area_ratio ** (1 / len(scores)) for one in scores),
        overlap=float(np.mean([one.overlap for one in scores])),
    )
