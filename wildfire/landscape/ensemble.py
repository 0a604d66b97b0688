"""Fires as they usually go once they escape first attack: fought, narrow, and off the wind.

Each member draws its own pace and heading. Its speed along every edge is then capped at that of one
allowed wind, so the member lies inside an allowed fire, and therefore inside the envelope.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from wildfire.core.values import Floats
from wildfire.landscape import rate
from wildfire.landscape.ground import Cells
from wildfire.landscape.reach import Allowed, Reach
from wildfire.landscape.spread import Burn

MEMBERS = 200
LIKELY_CHANCE = 0.5  # ground with at least this chance of burning is the likely area
AT_GUST_MPH = 20.0
DRIFT_MPH = 3.0  # the standard deviation of a local breeze, which steers fire when it is calm
FIRST_SEEN_HOURS = 5.0  # a fire that has a perimeter has usually been fought for this long


@dataclass(frozen=True)
class Behaviour:
    """How real fires have spread while they were fought."""

    head_mph: float  # the median head rate in chaparral at ignition, in a gust of AT_GUST_MPH
    gust_exponent: float  # the head rate grows with this power of the gust
    pace_sigma: float  # the standard deviation of the logarithm of a member's rate
    halving_hours: float  # the rate is down to a half after this long, and a third after twice it
    length_over_width: float
    turn_deg: float  # the standard deviation of a member's heading about the wind's


# From `python -m scripts.fit_odds`; docs/odds.md has the scores.
FITTED = Behaviour(
    head_mph=1.05,
    gust_exponent=0.75,
    pace_sigma=0.81,
    halving_hours=1.64,
    length_over_width=1.55,
    turn_deg=27.11,
)


@dataclass(frozen=True)
class Range:
    """One member in ten lies below `p10`, and one in ten above `p90`."""

    p10: float
    p50: float
    p90: float
    mean: float

    @classmethod
    def of(cls, values: ArrayLike) -> "Range":
        values = np.asarray(values, dtype=float)
        p10, p50, p90 = np.percentile(values, [10, 50, 90]).tolist()
        return cls(p10, p50, p90, float(values.mean()))


class Tally:
    """What the members that are added have burnt by one hour."""

    def __init__(self, cells: Cells, by_hour: float = np.inf) -> None:
        self._cells, self._by_hour = cells, by_hour
        self._times_burnt = np.zeros(cells.shape, dtype=np.int32)
        self.acres: list[float] = []  # of each member

    def add(self, member: Burn) -> None:
        burnt = member.cells[member.hours <= self._by_hour]
        self._times_burnt.ravel()[burnt] += 1
        self.acres.append(len(burnt) * self._cells.acres_each)

    @property
    def chance(self) -> Floats:
        """The burn probability of each cell."""
        return self._times_burnt / len(self.acres)


def members(
    reach: Reach, seed: int, count: int = MEMBERS, behaviour: Behaviour = FITTED
) -> Iterator[Burn]:
    """Equally likely fires. With an ignition area, each starts at a random place in it."""
    allowed = reach.allowed
    place, *others = _quantiles(seed, count)
    pace, turn, east, north = ndtri(others)
    ignitions = reach.ignitions[(place * len(reach.ignitions)).astype(int)]

    wind_mph = allowed.from_first_seen(allowed.forecast_mph)
    median_mph = _median_head_mph(allowed, np.linalg.norm(wind_mph, axis=1), behaviour)
    for member, ignition in enumerate(ignitions.tolist()):
        local_mph = wind_mph + DRIFT_MPH * np.array([east[member], north[member]])
        heading = _turned(local_mph, behaviour.turn_deg * turn[member])
        head_mph = median_mph * np.exp(behaviour.pace_sigma * pace[member])
        own_mph = rate.ellipse_speeds_mph(head_mph, heading, behaviour.length_over_width)
        # The cap is the allowed wind that leans furthest toward the member's heading.
        leaning_mph = allowed.nominal_mph + allowed.epsilon_mph * heading[-reach.steps :]
        cap_mph = reach.speeds_mph(leaning_mph)
        speeds_mph = np.minimum(own_mph, cap_mph)
        uphill_share = float(speeds_mph.max(axis=1).sum() / cap_mph.max(axis=1).sum())
        yield reach.burn(reach.lit(ignition), speeds_mph, uphill_share)


def _median_head_mph(allowed: Allowed, gust_mph: Floats, behaviour: Behaviour) -> Floats:
    """For each hour since the fire was first seen. Crews hold more of its edge as time passes."""
    step_middles = np.arange(len(gust_mph)) + 0.5 - len(allowed.earlier_mph)
    fought_hours = np.maximum(step_middles + allowed.age_hours, 0)
    if allowed.alight:
        fought_hours += FIRST_SEEN_HOURS
    unfought_mph = behaviour.head_mph * (gust_mph / AT_GUST_MPH) ** behaviour.gust_exponent
    return (rate.CALM_MPH + unfought_mph) / (1 + fought_hours / behaviour.halving_hours)


def _turned(wind_mph: Floats, angle_deg: float) -> Floats:
    """Unit vectors at this angle to each of (n, 2) winds."""
    angle = np.arctan2(wind_mph[:, 1], wind_mph[:, 0]) + np.radians(angle_deg)
    return np.column_stack([np.cos(angle), np.sin(angle)])


def _quantiles(seed: int, count: int) -> Floats:
    """Rows of evenly spaced quantiles, in orders that fill their joint space evenly too.

    The orders are those of a Kronecker sequence, whose odds vary far less by seed than plain draws.
    """
    strides = np.sqrt([2, 3, 5, 7, 11])[:, None]
    points = (np.random.default_rng(seed).random(strides.shape) + strides * np.arange(count)) % 1
    return (points.argsort().argsort() + 0.5) / count
