"""A stand-in offshore wind event, for planning shut-offs with no forecast at hand.

It is drawn to the pattern of such events, and is no record of one. The wind rises once and falls
again. It peaks first in the north, as a Diablo wind, and later in the south, as a Santa Ana.
"""

import numpy as np

from wildfire.core.values import Floats
from wildfire.model.sources import Source

SOURCE = Source(
    "stand-in",
    "An invented offshore wind event that gusts to between 32 and 55 mph by place, first in the "
    "north and later in the south; not a forecast",
)

_LULL_MPH, _PEAK_MPH, _CORRIDOR_MPH = 10.0, 32.0, 23.0
_LATITUDES = (34.0, 39.0)  # of the south and the north, for the next two
_FROM_DEG = (55.0, 30.0)
_PEAKS_AT = (0.6, 0.35)  # as shares of the study's length
_LASTS, _LEAST_HOURS = 0.22, 3.0  # the standard deviation of the rise and fall
# Where offshore winds are strongest: longitude, latitude and a radius in degrees.
_CORRIDORS = np.array([
    (-122.70, 38.70, 0.35),  # the Mayacamas Mountains
    (-121.95, 37.85, 0.20),  # the East Bay hills
    (-121.45, 39.80, 0.40),  # the Feather River Canyon
    (-120.70, 38.85, 0.35),  # the central Sierra foothills
    (-118.75, 34.35, 0.35),  # the Santa Clara River valley
    (-117.55, 34.20, 0.40),  # the San Gabriel Mountains and Cajon Pass
    (-116.65, 32.95, 0.35),  # San Diego's backcountry
])  # fmt: skip


def offshore_event(lonlat: Floats, steps: int) -> tuple[Floats, Floats]:
    """Gust in mph and the bearing that it blows from, each of shape (places, steps)."""
    apart = np.linalg.norm(lonlat[:, None] - _CORRIDORS[:, :2], axis=-1) / _CORRIDORS[:, 2]
    peak_mph = _PEAK_MPH + _CORRIDOR_MPH * np.exp(-(apart.min(axis=1) ** 2) / 2)
    peak_step = steps * np.interp(lonlat[:, 1], _LATITUDES, _PEAKS_AT)
    off_peak = (np.arange(steps) - peak_step[:, None]) / max(_LASTS * steps, _LEAST_HOURS)
    gust_mph = _LULL_MPH + (peak_mph[:, None] - _LULL_MPH) * np.exp(-(off_peak**2) / 2)
    from_deg = np.interp(lonlat[:, 1], _LATITUDES, _FROM_DEG)
    return gust_mph, np.repeat(from_deg[:, None], steps, axis=1)
