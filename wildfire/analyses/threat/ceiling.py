"""The shed that no allowed fire can force: branch and bound over the ignition area.

Each part of the area has an envelope, which gives the earliest hour at which each line can go out.
`grid.worst_outages` bounds the shed of every fire within those hours.
"""

from dataclasses import dataclass

import numpy as np

from wildfire.analyses.threat.threat import Threat
from wildfire.core.control import Control, Progress
from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.sequences import Sequences
from wildfire.grid.worst_outages import Bound, bound

SAME_MWH = 1e-3

_MOST_SPLITS = 400
_WORK = 150_000  # hours solved, times the lines in reach; about 5 s


@dataclass(frozen=True, eq=False)
class _Part:
    sources: Ints
    bound: Bound


class Ceiling:
    """`hardened` marks lines in reach that stay in."""

    def __init__(self, threat: Threat, sequences: Sequences, hardened: Bools) -> None:
        self._threat, self._reach, self._exposure = threat, threat.reach, threat.exposure
        self._sequences, self._hardened = sequences, hardened
        self.earliest = self._periods(self._exposure.hours(self._reach.envelope))
        sequences.shed_mw(self.earliest)  # for the screen to learn from
        sources = self._reach.sources
        self._parts = [_Part(sources, self._bound(sources, self.earliest))]

    @property
    def bound(self) -> Bound:
        return self._highest().bound

    @property
    def unconditional(self) -> bool:
        """Whether it holds even if operators open no line ahead of the fire."""
        return all(part.bound.unconditional for part in self._parts)

    @property
    def divisible(self) -> bool:
        return len(self._highest().sources) > 1 and not self._reach.allowed.alight

    def lower(self, floor_mwh: float, control: Control) -> bool:
        """Split the highest part until it is one cell or at the floor. False if time ran out."""
        responder = self._sequences.responder
        most_work = responder.work + _WORK // (30 + len(self._exposure.lines))
        for _ in range(_MOST_SPLITS):
            part = self._highest()
            if not self.divisible or part.bound.shed_mwh <= floor_mwh + SAME_MWH:
                break
            if responder.work + 2 * len(responder.hours) > most_work:
                break
            if control.expired:
                return False
            detail = f"{floor_mwh:,.0f} to {part.bound.shed_mwh:,.0f} MWh"
            control.report(Progress("Lowering the ceiling", detail=detail))
            self._parts.remove(part)
            self._parts += [self._part(half, part) for half in self._halves(part.sources)]
        return True

    def _highest(self) -> _Part:
        return max(self._parts, key=lambda part: part.bound.shed_mwh)

    def _halves(self, sources: Ints) -> list[Ints]:
        places = self._reach.cells.centres(sources)
        along = places[:, np.ptp(places, axis=0).argmax()]
        first = along <= (along.min() + along.max()) / 2
        return [sources[first], sources[~first]]

    def _part(self, sources: Ints, parent: _Part) -> _Part:
        """The parent's bound holds here too, but one that assumes nothing is kept though higher."""
        earliest = self._periods(self._exposure.hours(self._reach.envelope_from(sources)))
        own = self._bound(sources, earliest)
        best = min(own, parent.bound, key=lambda one: (not one.unconditional, one.shed_mwh))
        return _Part(sources, best)

    def _bound(self, sources: Ints, earliest: Ints) -> Bound:
        latest = self._periods(self._threat.latest_hours(sources))
        return bound(self._sequences.responder, earliest, np.maximum(latest, earliest))

    def _periods(self, hours: Floats) -> Ints:
        return self._exposure.periods(np.where(self._hardened, np.inf, hours))
