"""The rate of spread in chaparral: a head rate from the gust, on an ellipse about the ignition."""

import numpy as np
from numpy.typing import ArrayLike

from wildfire.core.values import Floats
from wildfire.landscape.edges import DIRECTIONS

# Fitted to five real fires (docs/trust.md). The head rate rises steeply up to AT_GUST_MPH, and with
# the square root beyond: those fires ran little faster in gusts of 60 mph than in gusts of 40.
HEAD_MPH, AT_GUST_MPH, GUST_EXPONENT, GALE_EXPONENT = 2.65, 40.0, 1.75, 0.5
CALM_MPH = 0.05  # Rothermel's rate in chaparral with no wind and no slope
LENGTHENING_PER_MPH = 0.015  # the ellipse's length over its width is 1 + this × the gust
LONGEST_ELLIPSE = 2.25  # the edges follow this within 5%; a rounder fire only burns more
# Rothermel's slope term adds to the wind's, and grows with the square of the grade. In chaparral a
# 50% slope is worth about 2 mph of wind at midflame, or 0.35 mph of spread.
UPHILL_MPH = 0.35 / 0.5**2

_GUST_INTERVALS = 96


def head_mph(gust_mph: ArrayLike) -> Floats:
    """It rises with the gust, which the envelope relies on."""
    ratio = np.asarray(gust_mph) / AT_GUST_MPH
    return CALM_MPH + HEAD_MPH * np.minimum(ratio**GUST_EXPONENT, ratio**GALE_EXPONENT)


def eccentricity(gust_mph: ArrayLike) -> Floats:
    """It rises with the gust, which the envelope relies on."""
    length = np.minimum(1 + LENGTHENING_PER_MPH * np.asarray(gust_mph), LONGEST_ELLIPSE)
    return np.sqrt(1 - length**-2.0)


def edge_speeds_mph(wind_mph: Floats) -> Floats:
    """(..., steps, edges) from (..., steps, 2) winds, each given by where it blows to."""
    gust_mph = np.linalg.norm(wind_mph, axis=-1, keepdims=True)
    cosine = wind_mph @ DIRECTIONS.T / np.maximum(gust_mph, 1e-300)
    return head_mph(gust_mph) * _share_of_head(eccentricity(gust_mph), cosine)


def ellipse_speeds_mph(head_mph: Floats, heading: Floats, length_over_width: float) -> Floats:
    """(steps, edges) for an ellipse of one shape, from each step's head rate and unit vector."""
    shape = np.sqrt(1 - length_over_width**-2.0)
    return head_mph[:, None] * _share_of_head(shape, heading @ DIRECTIONS.T)


def fastest_edge_speeds_mph(wind_mph: Floats, epsilon_mph: float) -> Floats:
    """(steps, edges): at least each edge's speed in any wind within ε of that step's.

    The allowed gusts are cut into intervals. Each takes the head rate of its strongest gust, the
    rounder ellipse of its weakest, and the furthest that any of its winds can turn.
    """
    if epsilon_mph == 0:
        return edge_speeds_mph(wind_mph)
    weakest, strongest, turn, off_wind = _intervals(wind_mph, epsilon_mph)
    nearest = np.cos(np.maximum(off_wind - turn[..., None], 0))
    shares = _share_of_head(eccentricity(weakest)[..., None], nearest)
    return (head_mph(strongest)[..., None] * shares).max(axis=0) * (1 + 1e-9)


def slowest_edge_speeds_mph(wind_mph: Floats, epsilon_mph: float) -> Floats:
    """(steps, edges): at most each edge's speed in any of those winds, by the opposite choices."""
    if epsilon_mph == 0:
        return edge_speeds_mph(wind_mph)
    weakest, strongest, turn, off_wind = _intervals(wind_mph, epsilon_mph)
    furthest = np.cos(np.minimum(off_wind + turn[..., None], np.pi))
    shares = _share_of_head(eccentricity(strongest)[..., None], furthest)
    return (head_mph(weakest)[..., None] * shares).min(axis=0) * (1 - 1e-9)


def _intervals(wind_mph: Floats, epsilon_mph: float) -> tuple[Floats, Floats, Floats, Floats]:
    """Each interval's weakest and strongest gust and widest turn; each edge's angle off wind."""
    nominal = np.linalg.norm(wind_mph, axis=-1)
    ends = np.linspace(np.maximum(nominal - epsilon_mph, 0), nominal + epsilon_mph, _GUST_INTERVALS)
    weakest, strongest = ends[:-1], ends[1:]
    tangent = np.sqrt(np.maximum(nominal**2 - epsilon_mph**2, 0))  # the gust that turns furthest
    gust = np.clip(tangent, weakest, strongest)
    with np.errstate(divide="ignore", invalid="ignore"):
        cosine = (gust**2 + nominal**2 - epsilon_mph**2) / (2 * gust * nominal)
    turn = np.arccos(np.clip(np.nan_to_num(cosine, nan=-1.0), -1, 1))
    off_wind = np.arccos(
        np.clip(wind_mph @ DIRECTIONS.T / np.maximum(nominal, 1e-300)[:, None], -1, 1)
    )
    return weakest, strongest, turn, off_wind


def _share_of_head(eccentricity: Floats, cosine: Floats) -> Floats:
    """An ellipse seen from its rear focus, at an angle from the wind."""
    return (1 - eccentricity) / (1 - eccentricity * cosine)
