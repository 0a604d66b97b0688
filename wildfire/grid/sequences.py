"""The shed as lines go out one after another under one dispatch: exact, and as a quick estimate."""

from collections import Counter
from functools import cached_property

import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.grid.account import account
from wildfire.grid.responder import Responder
from wildfire.grid.screening import Screen
from wildfire.grid.solution import Recourse


class Sequences:
    """A sequence is an array of the hour from which each of `lines` is out; a later one is never.

    Each sequence that is solved exactly also trains the screen.
    """

    def __init__(self, responder: Responder) -> None:
        self.responder, self.lines, self.hours = responder, responder.lines, responder.hours
        self.flow_mw = responder.resources.dispatch.flow_mw[:, responder.at_risk.branches]
        self._solved: dict[bytes, tuple[Ints, Floats]] = {}
        self._forcing: Counter[int] = Counter()
        self._learnt = 0

    def shed_mw(self, periods: Ints) -> Floats:
        """Exact, for each hour."""
        if (key := periods.tobytes()) not in self._solved:
            responses = [response for _, response in self.responder.follow(periods)]
            self._forcing.update(branch for one in responses for branch in one.forcing.tolist())
            self._solved[key] = periods, np.array([response.shed_mw for response in responses])
        return self._solved[key][1]

    def recourse(self, periods: Ints) -> tuple[Recourse, ...]:
        """The same, with where the load is lost and what is moved."""
        return tuple(account(self.responder, *hour) for hour in self.responder.follow(periods))

    def at_once_mw(self, periods: Ints) -> Floats:
        """What is dropped or overloaded in each hour, if no supply is turned up from the dispatch.

        That is the paper's recourse. It keeps alive an island of wind and solar, and a battery
        whose charging was stopped, so it is raised to the shed where it would be less.
        """
        return np.maximum(self._unanswered.shed_mw(periods), self.shed_mw(periods))

    @cached_property
    def _unanswered(self) -> Responder:
        return self.responder.under("shed_only")

    @cached_property
    def _screen(self) -> Screen:
        responder = self.responder
        return Screen(responder.at_risk, responder.resources, responder.rules)

    def screen(self) -> Screen:
        """The quick estimate, brought up to date with all that has been solved."""
        if self._learnt < len(self._solved):
            self._learnt = len(self._solved)
            forcing = np.array(
                [branch for branch, _ in self._forcing.most_common()], dtype=np.int64
            )
            self._screen.learn(list(self._solved.values()), forcing)
        return self._screen

    def load_behind_mw(self, periods: Ints, order: Ints) -> Floats:
        """What each line adds to the islands' shortfall when they trip in this order."""
        hours = len(self.hours)
        tripped, behind_mw = order[periods[order] < hours], np.zeros(len(periods))
        # Row k is the sequence of the first k trips alone.
        so_far = np.full((len(tripped) + 1, len(periods)), hours)
        has_tripped = np.tri(len(so_far), len(tripped), -1, dtype=bool)
        so_far[:, tripped] = np.where(has_tripped, periods[tripped], hours)
        added_mw = np.diff(self._screen.islanded_mw(so_far), axis=0)
        behind_mw[tripped] = added_mw[np.arange(len(tripped)), periods[tripped]].clip(min=0)
        return behind_mw
