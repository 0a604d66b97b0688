"""The colours of every map and chart.

Hues come from Okabe and Ito's set for colour-blind readers, and ramps run from light to dark, so
that they also survive a washed-out projector and a grey print.
"""

import numpy as np
from numpy.typing import ArrayLike

from wildfire.core.values import Ints

INK, MUTED, RULE, PAPER = "#1f2933", "#52606d", "#ddd8d0", "#fffefc"

LAND, NEIGHBOUR, SEA = "#f7f4ee", "#e9e6e0", "#d3e3ec"
COAST, COUNTY, LABEL = "#8fa3b0", "#cfc8bc", "#3e4c59"

FIRE, BURNT, PERIMETER, IGNITION = "#d55e00", "#f0a23c", "#8c510a", "#ffd21f"
ROTHERMEL, WIND = "#008060", "#2f6f8f"

GRID_LINE, CANDIDATE, PICKED, TRIPPED = "#9aa5b1", "#56b4e9", "#0061a0", "#8b0f1f"
HARDENED, OPENED = "#009e73", "#111111"
SHED, OVERLOAD = "#2d1b5e", "#c2559a"  # load cut off on an island, and to relieve an overload
MORE, LESS = "#e69f00", "#56b4e9"  # generation, against the unsecured dispatch

# The lowest kV of each class, and its colour.
VOLTAGE = {0: "#9fb3c8", 200: "#4a86b8", 400: "#1b2f6b"}

LOADING_RAMP = ("#c3d0db", "#56b4e9", "#7a5fb0", "#8b0f1f")
FUEL_RAMP = ("#f7f4ee", "#f3e3a3", "#e9b44c", "#c8702a", "#7f3410")
CHANCE_RAMP = ("#fbd9a5", "#f0a23c", "#d55e00", "#8c2d04")
SHED_RAMP = ("#f4f1ec", "#c9bfe0", "#9380c4", "#5b429b", SHED)

GENERATION = {
    "nuclear": "#cc79a7",
    "geothermal": "#8c510a",
    "biomass": "#6b8e23",
    "coal": "#222222",
    "hydro": "#0072b2",
    "wind": "#56b4e9",
    "solar": "#f0d442",
    "import": "#a9b4bf",
    "gas": "#d55e00",
    "oil": "#5c4033",
    "other": "#7b8794",
    "storage": "#009e73",
}
REGIME = {"none": "#7b8794", "threshold": "#d55e00", "all": "#0072b2"}

# For things with no colour of their own, in this order.
SERIES = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222")


def rgb(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return red, green, blue


def along(ramp: tuple[str, ...], share: ArrayLike) -> Ints:
    """Colours of shape (..., 3) at shares from 0 to 1 of a ramp."""
    stops = np.linspace(0, 1, len(ramp))
    shares = np.asarray(share, dtype=float)
    channels = [np.interp(shares, stops, channel) for channel in np.array([*map(rgb, ramp)]).T]
    return np.stack(channels, axis=-1).round().astype(np.int64)
