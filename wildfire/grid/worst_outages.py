"""A ceiling on the shed of every sequence in which each line goes out between two given hours.

Losing one more line can lower the shed (Braess's paradox), so the sequence with the earliest
outages need not be the worst. Where the possibilities are few, they are all solved. Otherwise the
ceiling rests on what operators could do: open each line at its earliest hour, whether or not the
fire comes, and so shed just what that sequence does.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.responder import Responder, Situation
from wildfire.grid.response import Response

_SOLVES_TIMES_BUSES, _FEWEST_BUSES = 180_000, 300  # about half a second
_SAME_MW = 1e-4

Hour = tuple[Situation, Response]


@dataclass(frozen=True, eq=False)
class Bound:
    hours: tuple[Hour, ...]
    unconditional: bool  # it holds even if operators open no line

    @property
    def shed_mw(self) -> Floats:
        return np.array([response.shed_mw for _, response in self.hours])

    @property
    def shed_mwh(self) -> float:
        return float(self.shed_mw.sum())


def bound(responder: Responder, earliest: Ints, latest: Ints) -> Bound:
    """Both are sequences, and no line's `latest` is before its `earliest`."""
    soonest = tuple(responder.follow(earliest))
    if (earliest == latest).all():
        return Bound(soonest, unconditional=True)
    most_solves = _SOLVES_TIMES_BUSES // max(responder.at_risk.network.buses, _FEWEST_BUSES)
    if responder.resources.has_memory(responder.rules):
        windows = list(map(range, earliest.tolist(), (latest + 1).tolist()))
        if math.prod(map(len, windows)) * len(soonest) > most_solves:
            return Bound(soonest, unconditional=False)
        every = (Bound(tuple(responder.follow(np.array(one))), True) for one in product(*windows))
        return max(every, key=lambda one: round(one.shed_mwh, 4))

    in_doubt = responder.out_by_hour(earliest) & ~responder.out_by_hour(latest)
    counts = in_doubt.sum(axis=1).tolist()
    exhaustive = sum(2**count for count in counts) <= most_solves
    if not exhaustive and 2 * sum(counts) > most_solves:
        return Bound(soonest, unconditional=False)
    worst = _worst_subset if exhaustive else _climbed
    hours = (
        worst(_Subsets(responder, hour, earliest), doubtful)
        for hour, doubtful in zip(soonest, in_doubt, strict=True)
    )
    return Bound(tuple(hours), exhaustive)


@dataclass(frozen=True, eq=False)
class _Subsets:
    """Other outages in one hour, where the hours do not affect each other."""

    responder: Responder
    soonest: Hour
    earliest: Ints

    def solved(self, out: Bools) -> Hour:
        """The emergency rating is sure to apply only if a line is out that was safe until now."""
        situation, response = self.soonest
        is_trip = bool((self.earliest[out] == situation.hour).any())
        situation = replace(situation, out=out, is_trip=is_trip)
        if not out.any():
            return situation, Response()
        return situation, self.responder.respond(situation, response.basis)


def _shed_mw(hour: Hour) -> float:
    return round(hour[1].shed_mw, 4)


def _worst_subset(subsets: _Subsets, doubtful: Bools) -> Hour:
    def every() -> Iterator[Hour]:
        for choice in product((True, False), repeat=doubtful.sum()):
            out = subsets.soonest[0].out.copy()
            out[doubtful] = choice
            yield subsets.solved(out)

    return max(every(), key=_shed_mw)


def _climbed(subsets: _Subsets, doubtful: Bools) -> Hour:
    """Change one line at a time while that sheds more, from all of them out and from none."""
    all_out = subsets.soonest[0].out
    changes = np.eye(len(doubtful), dtype=bool)[doubtful]
    tops = []
    for top in (subsets.soonest, subsets.solved(all_out & ~doubtful)):
        for _ in changes:
            best = max((subsets.solved(top[0].out ^ change) for change in changes), key=_shed_mw)
            if _shed_mw(best) < _shed_mw(top) + _SAME_MW:
                break
            top = best
        tops.append(top)
    return max(tops, key=_shed_mw)
