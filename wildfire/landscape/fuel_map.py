"""Fire potential on a raster, on the scale of the Wildland Fire Potential Index (WFPI)."""

from dataclasses import dataclass

import numpy as np

from wildfire.core.values import Bools, Floats

FULL_INDEX = 100.0  # the rescaled index at which fire runs at the full rate V
_KNOTS_PER_MPH = 0.868976


@dataclass(frozen=True, eq=False)
class FuelMap:
    """Fire potential at the centres of cells on the study's plane."""

    x_mi: Floats  # (nx,)
    y_mi: Floats  # (ny,)
    index: Floats  # (ny, nx): WFPI; 0 where it cannot burn, NaN where it is unknown
    burnable: Bools  # (ny, nx)
    notes: tuple[str, ...] = ()
    # Where this is False the index is not WFPI but FULL_INDEX × a multiplier, with no wind in it.
    holds_wind: Bools | bool = True


def without_wind(index: Floats, mean_wind_mph: Floats | float) -> Floats:
    """Undo WFPI's own wind factor, since the spread sets account for the wind."""
    return np.clip(index / (1 + 0.6 * mean_wind_mph * _KNOTS_PER_MPH / 35), 0, FULL_INDEX)
