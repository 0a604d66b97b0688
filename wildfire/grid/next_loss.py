"""The next loss: in each hour of a fire, the one further branch whose trip would shed most.

On a small grid every branch is solved. On a large one, a watchlist picks the few that are.
"""

from collections.abc import Sequence

import numpy as np

from wildfire.core.control import UNLIMITED, Control
from wildfire.core.values import Floats, Ints
from wildfire.grid.further_loss import WORTH_SAYING_MW, SettledHour
from wildfire.grid.responder import Responder
from wildfire.grid.response import Response
from wildfire.grid.solution import LineLoss, NextLoss
from wildfire.grid.watchlist import Watchlist

MOST_BRANCH_HOURS = 10_000  # up to this many branches times hours, every branch is solved

_FIRST_TRIES, _TRIES_AN_HOUR = 40, 4
_CLOSE = 0.9  # a branch is solved if its estimate reaches this share of the best so far


def next_losses(
    responder: Responder, fires: Sequence[Ints], control: Control = UNLIMITED
) -> list[tuple[NextLoss, ...]]:
    """For each of these sequences, one an hour; or none at all, if the time runs out."""
    never = np.full(len(responder.lines), len(responder.hours))
    calm = _settled(responder, never)
    finder = _EveryBranch(responder)
    if len(responder.grid.branches.id) * len(calm) > MOST_BRANCH_HOURS:
        finder = _Screened(responder, np.min(fires, axis=0) < never, calm)
    known: dict[Response | int, NextLoss] = {}
    found = []
    for periods in fires:
        losses = []
        for hour, before in zip(_settled(responder, periods), calm, strict=True):
            is_calm = not hour.situation.out.any()
            key = hour.situation.hour if is_calm else hour.response
            if key not in known:
                if control.expired:
                    return [() for _ in fires]
                known[key] = finder.next_loss(before if is_calm else hour, before)
            losses.append(known[key])
        found.append(tuple(losses))
    return found


def _settled(responder: Responder, periods: Ints) -> list[SettledHour]:
    return [SettledHour(responder, *hour) for hour in responder.follow(periods)]


class _EveryBranch:
    exhaustive = True

    def __init__(self, responder: Responder) -> None:
        self._ids = responder.grid.branches.id

    def next_loss(self, hour: SettledHour, before: SettledHour) -> NextLoss:
        """`before` is the same hour with no fire."""
        losses = [
            LineLoss(self._ids[branch], hour.added_mw(branch), before.added_mw(branch))
            for branch in self._tried(hour, before)
            if hour.added_mw(branch) > WORTH_SAYING_MW
        ]
        worsened = [loss for loss in losses if _owing_mw(loss) > WORTH_SAYING_MW]
        return NextLoss(
            worst=max(losses, key=lambda loss: round(loss.shed_mw, 4), default=None),
            owing_to_fire=max(worsened, key=lambda loss: round(_owing_mw(loss), 4), default=None),
            exhaustive=self.exhaustive,
        )

    def _tried(self, hour: SettledHour, _before: SettledHour) -> list[int]:
        return np.setdiff1d(np.arange(len(self._ids)), hour.topology.out).tolist()


def _owing_mw(loss: LineLoss) -> float:
    return loss.shed_mw - loss.without_fire_mw


class _Screened(_EveryBranch):
    """It learns by how much each branch's estimate overshoots, which is what redispatch saves."""

    exhaustive = False

    def __init__(self, responder: Responder, out: np.ndarray, calm: list[SettledHour]) -> None:
        super().__init__(responder)
        served_mw = -responder.resources.schedule_mw[:, responder.resources.loads].sum(axis=1)
        peak = calm[int(served_mw.argmax())]
        self._watchlist = watchlist = Watchlist(responder, out, peak)
        self._calm_mw = [watchlist.at_stake_mw(hour) for hour in calm]
        self._overshoot_mw, self._owed_overshoot_mw = np.zeros((2, len(watchlist.branches)))
        at_peak_mw = self._calm_mw[peak.situation.hour]
        self._leaders(at_peak_mw, self._overshoot_mw, [peak], _FIRST_TRIES)

    def _tried(self, hour: SettledHour, before: SettledHour) -> list[int]:
        calm_mw = self._calm_mw[hour.situation.hour]
        if hour is before:
            return self._leaders(calm_mw, self._overshoot_mw, [hour], _TRIES_AN_HOUR)
        at_stake_mw = self._watchlist.at_stake_mw(hour)
        owed_mw = (at_stake_mw - calm_mw).clip(min=0)
        worsened = self._leaders(owed_mw, self._owed_overshoot_mw, [hour, before], _TRIES_AN_HOUR)
        is_old = owed_mw < at_stake_mw / 2
        old = self._leaders(at_stake_mw * is_old, self._overshoot_mw, [hour], _TRIES_AN_HOUR)
        return sorted({*worsened, *old})

    def _leaders(
        self, at_stake_mw: Floats, overshoot_mw: Floats, hours: list[SettledHour], tries: int
    ) -> list[int]:
        """Solve the likeliest branches in the first of `hours`, net of the second if there is one.

        Returns the best, if any sheds. `overshoot_mw` is brought up to date.
        """
        estimate_mw = np.where(at_stake_mw > 0, at_stake_mw - overshoot_mw, 0)
        best: list[int] = []
        best_mw = WORTH_SAYING_MW
        # Rounding leaves parallel twins in the case's order.
        for place in np.argsort(-estimate_mw.round(4), kind="stable")[:tries]:
            if estimate_mw[place] <= _CLOSE * best_mw:
                break
            branch = int(self._watchlist.branches[place])
            shed_mw = hours[0].added_mw(branch)
            if shed_mw > 0:
                shed_mw -= sum(hour.added_mw(branch) for hour in hours[1:])
            # One that sheds nothing is left alone until far more is at stake.
            overshoot_mw[place] = at_stake_mw[place] * (1 if shed_mw > 0 else 1.25) - shed_mw
            if round(shed_mw, 4) > round(best_mw, 4):
                best, best_mw = [branch], shed_mw
        return best
