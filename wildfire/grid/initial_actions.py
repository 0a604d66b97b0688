"""A first guess at the actions that a violation needs. A poor guess costs time, never accuracy."""

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.equipment import CorrectiveActions
from wildfire.grid.outage import Outage
from wildfire.grid.program import TOLERANCE_MW
from wildfire.grid.selection import largest_in_each_row

_SHORTLIST, _FIRST_FEW = 400, 40  # the first few are enough for most violations
_ACTIONS_FOR_AN_OVERLOAD = 6
_MARGIN = 1.5
_HOP = 1e-7  # small enough only to break ties
_RESERVES = 3


def likely_actions(
    outage: Outage,
    corrective: CorrectiveActions,
    headroom_mw: Floats,
    hours: Ints,
    constraints: Ints,
    violation_mw: Floats,
) -> tuple[Ints, Ints]:
    """Hours and actions: enough of the best shed and curtailment to mend each violation alone.

    Among equals the nearest to the outage come first, since they disturb other flows least. A pair
    may be listed more than once.
    """
    signed, which = np.unique(2 * constraints + (violation_mw > 0), return_inverse=True)
    easing = outage.effect(signed // 2, corrective) * np.where(signed % 2, -1, 1)[:, None]
    usable = outage.touches(corrective.bus) & headroom_mw.any(axis=0)
    shed, free = (
        np.flatnonzero(usable & corrective.is_shed),
        np.flatnonzero(usable & ~corrective.is_shed),
    )
    most = np.where(outage.is_flow(constraints), _ACTIONS_FOR_AN_OVERLOAD, _SHORTLIST)
    need_mw, found = _MARGIN * np.abs(violation_mw), []
    for own, other in ((shed, free), (free, shed)):
        # Shed and curtailment go together, so each is judged beside the other's best.
        paired = easing[:, own] + easing[:, other].max(axis=1, initial=0)[:, None]
        best = _smallest(outage.hops[corrective.bus[own]] * _HOP - paired)
        shortlist, ease = own[best], np.take_along_axis(paired, best, 1)
        unmet = np.arange(len(hours))
        for length in (_FIRST_FEW, _SHORTLIST):
            actions = shortlist[which[unmet], :length]
            eased_mw = ease[which[unmet], :length] * headroom_mw[hours[unmet, None], actions]
            taken, is_met = _taken_in_turn(eased_mw, need_mw[unmet], most[unmet])
            violation, place = np.nonzero(taken)
            found.append([hours[unmet[violation]], actions[violation, place]])
            unmet = unmet[~is_met]
    hours, actions = np.hstack(found)
    return hours, actions


def _taken_in_turn(eased_mw: Floats, need_mw: Floats, most: Ints) -> tuple[Bools, Bools]:
    """In each row, the first that help until there are enough; and whether there are enough."""
    helps = eased_mw > TOLERANCE_MW
    helping_mw = eased_mw * helps
    needed = helping_mw.cumsum(axis=1) - eased_mw < need_mw[:, None]
    is_met = (helping_mw.sum(axis=1) >= need_mw) | (helps.sum(axis=1) >= most)
    return helps & needed & (helps.cumsum(axis=1) <= most[:, None]), is_met


def _smallest(rank: Floats) -> Ints:
    """In each row, the positions of a shortlist of the smallest values, in rising order."""
    if rank.shape[1] <= _SHORTLIST:
        return np.argsort(rank, axis=1, stable=True)
    short = np.argpartition(rank, _SHORTLIST, axis=1)[:, :_SHORTLIST]
    return np.take_along_axis(short, np.take_along_axis(rank, short, 1).argsort(stable=True), 1)


def reserve_actions(
    outage: Outage, corrective: CorrectiveActions, headroom_mw: Floats, hours: Ints
) -> tuple[Ints, Ints]:
    """The largest supplies in these hours, which can still be curtailed when the dispatch moves."""
    curtails = outage.touches(corrective.bus) & ~corrective.is_shed
    at, actions = largest_in_each_row(headroom_mw[hours] * curtails, _RESERVES)
    return hours[at], actions
