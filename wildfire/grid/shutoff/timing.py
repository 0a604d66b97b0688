"""When to open each line: a step of a chain for each period, rising to one peak and then falling.

Each step's lines include those of the step before, so every line is open for one stretch.
"""

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.shutoff.problem import ROUNDING_MW, SHARE_TOLERANCE, ShutoffProblem
from wildfire.grid.shutoff.trials import Tried

_BISECTIONS = 30
_PRICES = 1e-3, 1e10  # MWh for the whole of the risk


def timed(problem: ShutoffProblem, chain: list[Tried], share: float) -> tuple[float, Bools] | None:
    """The estimated shed, and (periods, lines). None if the chain cannot remove the share."""
    is_open = np.array([step.is_open for step in chain])
    removed = problem.share @ is_open.T  # (periods, steps), like `shed_mwh`
    shed_mwh = np.array([np.bincount(problem.period, step.shed_mw) for step in chain], float).T
    periods = np.arange(problem.periods)

    def surplus(steps: Ints) -> float:
        return float(removed[periods, steps].sum()) - share + SHARE_TOLERANCE / 2

    best = np.full(problem.periods, len(chain) - 1)
    if surplus(best) < 0:
        return None
    low, high = _PRICES
    for _ in range(_BISECTIONS):
        price = float(np.sqrt(low * high))
        steps = _best_single_peak(price * removed - shed_mwh)
        if surplus(steps) >= 0:
            best, high = steps, price
        else:
            low = price
    while (lowered := _lowered(best, removed, shed_mwh, surplus(best))) is not None:
        best = lowered
    return float(shed_mwh[periods, best].sum()), is_open[best]


def _best_single_peak(value: Floats) -> Ints:
    """The steps with the most value, of those that rise and then fall, by dynamic programming."""
    rising, falling = value.copy(), value.copy()
    for period in range(1, len(value)):
        rising[period] += np.maximum.accumulate(rising[period - 1])
        either = np.maximum(rising[period - 1], falling[period - 1])
        falling[period] += np.maximum.accumulate(either[::-1])[::-1]
    steps = np.zeros(len(value), dtype=np.int64)
    step, is_falling = 0, True
    for period in reversed(range(len(value))):
        if is_falling:
            step += int(np.maximum(rising[period], falling[period])[step:].argmax())
            is_falling = falling[period, step] > rising[period, step]
        else:
            step = int(rising[period, : step + 1].argmax())
        steps[period] = step
    return steps


def _lowered(steps: Ints, removed: Floats, shed_mwh: Floats, surplus: float) -> Ints | None:
    """Spend removal beyond the share on the one period where it saves the most load."""
    periods = np.arange(len(steps))
    before = np.maximum.accumulate(np.append(0, steps[:-1]))
    after = np.maximum.accumulate(np.append(steps[1:], 0)[::-1])[::-1]
    step = np.arange(removed.shape[1])
    allowed = (step < steps[:, None]) & (step >= np.minimum(before, after)[:, None])
    allowed &= removed[periods, steps][:, None] - removed <= surplus
    saved_mwh = np.where(allowed, shed_mwh[periods, steps][:, None] - shed_mwh, 0)
    if saved_mwh.max() <= ROUNDING_MW:
        return None
    period, lower = np.unravel_index(saved_mwh.argmax(), saved_mwh.shape)
    return np.where(periods == period, lower, steps)
