"""The limits that bind only after an outage: emergency ratings and ramp rates.

Many cases leave these columns out or fill them with zeros, so a missing value is never an error.
"""

import numpy as np

from wildfire.core.values import Floats

RATE_B = 6
# By 0-based column, the longest period first: how many of its periods make an hour.
_RAMP_PERIODS_AN_HOUR = {18: 2, 17: 6, 16: 60}  # RAMP_30, RAMP_10, RAMP_AGC


def rate_b_mw(branch_table: Floats) -> Floats:
    """For each row of `branch`; 0 where the case states none."""
    return _stated(branch_table, RATE_B)


def ramp_mw_per_h(gen_table: Floats) -> Floats:
    """For each row of `gen`, from the longest period that the case states; 0 if it states none."""
    ramps = [_stated(gen_table, at) * periods for at, periods in _RAMP_PERIODS_AN_HOUR.items()]
    return np.select([ramp > 0 for ramp in ramps], ramps, 0.0)


def _stated(table: Floats, column: int) -> Floats:
    if not table.size:
        return np.zeros(0)
    if table.shape[1] <= column:
        return np.zeros(len(table))
    return np.where(table[:, column] > 0, np.minimum(table[:, column], 1e12), 0.0)
