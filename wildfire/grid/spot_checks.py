"""The shed of many similar sequences, without a linear program for each hour of each.

Most fires shed only what their islands lack, and that needs no program. So some sequences are
solved exactly as checks. If every check finds just what the islands lack, the other sequences are
given that too. If any check finds otherwise, they are all solved.
"""

import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.grid.sequences import Sequences

_FIRST_CHECKS, _CHECK_EVERY = 10, 16
_FEWEST_BUSES = 300  # on a smaller grid every sequence is solved, since that takes no time
_SAME_MW = 1e-3


class SpotChecked:
    """The checks are the first sequences, some later ones, and each that is the worst so far."""

    def __init__(self, sequences: Sequences) -> None:
        self._sequences, self._islands = sequences, sequences.screen().islands
        self._added: list[Ints] = []
        self._shed_mw: list[Floats] = []
        self._most_line_hours, self._most_lack_mwh = 0, 0.0
        self._only_islands = sequences.responder.at_risk.network.buses >= _FEWEST_BUSES

    @property
    def shed_mw(self) -> Floats:
        """(sequences, hours), for all that have been added."""
        return np.array(self._shed_mw)

    def add(self, periods: Ints) -> None:
        self._added.append(periods)
        if not self._only_islands:
            self._shed_mw.append(self._sequences.shed_mw(periods))
            return
        (lack_mw,) = self._islands.breakup(periods[None]).lack_mw
        self._shed_mw.append(lack_mw)
        if not self._is_check(periods, lack_mw):
            return
        if np.abs(self._sequences.shed_mw(periods) - lack_mw).max() > _SAME_MW:
            self._only_islands = False
            self._shed_mw = [self._sequences.shed_mw(earlier) for earlier in self._added]

    def _is_check(self, periods: Ints, lack_mw: Floats) -> bool:
        line_hours, lack_mwh = int((len(lack_mw) - periods).clip(0).sum()), float(lack_mw.sum())
        is_worst = line_hours > self._most_line_hours or lack_mwh > self._most_lack_mwh
        self._most_line_hours = max(self._most_line_hours, line_hours)
        self._most_lack_mwh = max(self._most_lack_mwh, lack_mwh)
        count = len(self._added)
        return is_worst or count <= _FIRST_CHECKS or count % _CHECK_EVERY == 0
