"""Riskiest first: open each line while its risk is above a threshold, whatever that sheds."""

from bisect import bisect_left

import numpy as np

from wildfire.core.values import Bools, Ints
from wildfire.grid.shutoff.problem import SHARE_TOLERANCE
from wildfire.grid.shutoff.trials import Trials


class RiskiestFirst:
    """It obeys the same holds as a plan, and passes over lines that a protected bus needs."""

    def __init__(self, trials: Trials) -> None:
        self._problem = problem = trials.problem
        allowed = problem.free & (trials.share > 0)
        if problem.protected.any():
            ranked = np.argsort(-problem.risk.max(axis=0), kind="stable")
            allowed &= _opened_if_harmless(trials, problem.held_out, ranked[allowed[ranked]])
        hours = np.bincount(problem.period)[:, None]
        hourly = (problem.risk / hours * allowed).ravel()
        self._order = np.argsort(-hourly, kind="stable")[: np.count_nonzero(hourly)]

    def plan(self, share: float) -> Bools:
        """(periods, lines). It removes less than the share only if it can go no further."""

        def is_enough(count: int) -> bool:
            return self._problem.removed(self._first(count)) >= share - SHARE_TOLERANCE

        return self._first(bisect_left(range(len(self._order)), True, key=is_enough))

    def _first(self, count: int) -> Bools:
        marked = self._problem.throughout(self._problem.held_out)
        marked.flat[self._order[:count]] = True
        return one_stretch(marked)


def one_stretch(marked: Bools) -> Bools:
    """Every period from each line's first marked one to its last."""
    return np.logical_or.accumulate(marked) & np.logical_or.accumulate(marked[::-1])[::-1]


def _opened_if_harmless(trials: Trials, is_open: Bools, lines: Ints) -> Bools:
    wider = is_open.copy()
    wider[lines] = True
    if trials.run(wider, tidy=False).shed_mwh < np.inf:
        return wider
    if len(lines) <= 1:
        return is_open
    first, second = np.array_split(lines, 2)
    return _opened_if_harmless(trials, _opened_if_harmless(trials, is_open, first), second)
