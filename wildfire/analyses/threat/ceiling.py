"""The shed that no allowed fire can force: branch and bound over the ignition area.

Each part of the area has an envelope, which gives the earliest hour at which each line can go out.
`grid.worst_outages` bounds the shed of every fire within those hours.
"""

import math
from dataclasses import dataclass

import numpy as np

from wildfire.analyses.threat.threat import Threat
from wildfire.core.control import Control, Progress
from wildfire.core.threads import each
from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.sequences import Sequences
from wildfire.grid.worst_outages import Bound, bound

SAME_MWH = 1e-3

_MOST_PARTS = 400
_SPENT_AT_ONCE = 0.9  # of the solves that are left; the rest mend the estimates' mistakes
_WORK = 150_000  # hours solved, times the lines in reach; about 5 s


@dataclass(frozen=True, eq=False)
class _Part:
    sources: Ints
    bound: Bound


@dataclass(frozen=True, eq=False)
class _Piece:
    """A part whose bound is yet to be solved."""

    sources: Ints
    earliest: Ints
    estimate_mwh: float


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
        """Divide the highest part until it is one cell or at the floor. False if time ran out."""
        responder = self._sequences.responder
        most_work = responder.work + _WORK // (30 + len(self._exposure.lines))
        while self.divisible and self.bound.shed_mwh > floor_mwh + SAME_MWH:
            affordable = (most_work - responder.work) // len(responder.hours)
            count = min(affordable, _MOST_PARTS - len(self._parts))
            if count < 2:
                break
            part = self._highest()
            detail = f"{floor_mwh:,.0f} to {part.bound.shed_mwh:,.0f} MWh"
            progress = Progress("Lowering the ceiling", detail=detail)
            control.report(progress)
            pieces = self._pieces(
                part.sources, max(2, int(_SPENT_AT_ONCE * count)), floor_mwh, control
            )
            self._parts.remove(part)
            for piece in pieces:
                control.report(progress)
                own = part.bound if control.expired else self._bound_within(piece, part)
                self._parts.append(_Part(piece.sources, own))
            if control.expired:
                return False
        return True

    def _pieces(self, sources: Ints, most: int, floor_mwh: float, control: Control) -> list[_Piece]:
        """Halve the costliest piece again and again, going by the screen's estimates.

        Only the last pieces need to be solved, which is half of all those that are tried.
        """
        screen = self._sequences.screen()
        pieces: list[_Piece] = []
        while not control.expired:
            halves = self._halves(sources)
            earliest = np.array(each(self._earliest_from, halves))
            pieces += map(_Piece, halves, earliest, screen.shed_mw(earliest).sum(axis=1).tolist())
            top = max(pieces, key=lambda piece: (round(piece.estimate_mwh, 3), -len(piece.sources)))
            is_final = len(top.sources) == 1 or top.estimate_mwh <= floor_mwh + SAME_MWH
            if is_final or len(pieces) >= most:
                return pieces
            pieces.remove(top)
            sources = top.sources
        return [*pieces, _Piece(sources, self.earliest, math.inf)]

    def _highest(self) -> _Part:
        return max(self._parts, key=lambda part: part.bound.shed_mwh)

    def _halves(self, sources: Ints) -> list[Ints]:
        places = self._reach.cells.centres(sources)
        along = places[:, np.ptp(places, axis=0).argmax()]
        first = along <= (along.min() + along.max()) / 2
        return [sources[first], sources[~first]]

    def _earliest_from(self, sources: Ints) -> Ints:
        return self._periods(self._exposure.hours(self._reach.envelope_from(sources)))

    def _bound_within(self, piece: _Piece, parent: _Part) -> Bound:
        """The parent's bound holds here too, but one that assumes nothing is kept though higher."""
        own = self._bound(piece.sources, piece.earliest)
        return min(own, parent.bound, key=lambda one: (not one.unconditional, one.shed_mwh))

    def _bound(self, sources: Ints, earliest: Ints) -> Bound:
        latest = self._periods(self._threat.latest_hours(sources))
        return bound(self._sequences.responder, earliest, np.maximum(latest, earliest))

    def _periods(self, hours: Floats) -> Ints:
        return self._exposure.periods(np.where(self._hardened, np.inf, hours))
