"""The shed that no allowed fire can force: branch and bound over the ignition area.

Operators can open any line that the envelope reaches, whether or not the fire gets there. So in
each hour, a fire from a part of the area forces no more than the least that is shed with the
envelope of that part out, or with that of any part that holds it.
"""

from dataclasses import dataclass

import numpy as np

from wildfire.core.control import Control, Progress
from wildfire.core.values import Ints
from wildfire.grid.sequences import Sequences
from wildfire.grid.solution import Recourse
from wildfire.landscape.exposure import Exposure
from wildfire.landscape.reach import Reach

Hourly = tuple[Recourse, ...]

SAME_MW = 1e-4

_MOST_SPLITS = 400
_WORK = 60_000  # contingencies solved, times the lines in reach; about 5 s


def lesser(own: Hourly, cap: Hourly) -> Hourly:
    pairs = zip(own, cap, strict=True)
    return tuple(most if most.shed_mw < hour.shed_mw - SAME_MW else hour for hour, most in pairs)


def total_mwh(hours: Hourly) -> float:
    return sum(hour.shed_mw for hour in hours)


@dataclass(frozen=True, eq=False)
class _Part:
    sources: Ints
    recourse: Hourly


class Ceiling:
    """`hardened` marks lines in reach that stay in."""

    def __init__(
        self, reach: Reach, exposure: Exposure, sequences: Sequences, hardened: np.ndarray
    ) -> None:
        self._reach, self._exposure, self._sequences = reach, exposure, sequences
        self._hardened = hardened
        self._parts = [_Part(reach.sources, self._recourse(exposure.hours(reach.envelope)))]
        self.whole_area = self._parts[0].recourse

    @property
    def recourse(self) -> Hourly:
        return self._highest().recourse

    @property
    def divisible(self) -> bool:
        return len(self._highest().sources) > 1 and not self._reach.allowed.alight

    def cap(self, ignition: int) -> Hourly:
        """The most that a fire from this cell can force in each hour, as far as is known."""
        holding = (part.recourse for part in self._parts if ignition in part.sources)
        return next(holding, self.whole_area)

    def lower(self, floor_mwh: float, control: Control) -> bool:
        """Split the highest part until it is one cell or at the floor. False if time ran out."""
        most_work = self._sequences.work + _WORK // (30 + len(self._exposure.lines))
        for _ in range(_MOST_SPLITS):
            part = self._highest()
            if not self.divisible or total_mwh(part.recourse) <= floor_mwh + SAME_MW:
                break
            if self._sequences.work + 2 * len(part.recourse) > most_work:
                break
            if control.expired:
                return False
            detail = f"{floor_mwh:,.0f} to {total_mwh(part.recourse):,.0f} MWh"
            control.report(Progress("Lowering the ceiling", detail=detail))
            self._parts.remove(part)
            self._parts += [self._part(half, part) for half in self._halves(part.sources)]
        return True

    def _highest(self) -> _Part:
        return max(self._parts, key=lambda part: total_mwh(part.recourse))

    def _halves(self, sources: Ints) -> list[Ints]:
        places = self._reach.cells.centres(sources)
        along = places[:, np.ptp(places, axis=0).argmax()]
        first = along <= (along.min() + along.max()) / 2
        return [sources[first], sources[~first]]

    def _part(self, sources: Ints, parent: _Part) -> _Part:
        own = self._recourse(self._exposure.hours(self._reach.envelope_from(sources)))
        return _Part(sources, lesser(own, parent.recourse))

    def _recourse(self, hours: np.ndarray) -> Hourly:
        periods = self._exposure.periods(np.where(self._hardened, np.inf, hours))
        return self._sequences.recourse(periods)
