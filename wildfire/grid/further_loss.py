"""What one more branch out would do in an hour: as the next loss, or as a line opened to help."""

from functools import cached_property

import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.grid.program import OVERLOAD_MW
from wildfire.grid.responder import Responder, Situation
from wildfire.grid.response import Response
from wildfire.grid.solution import Switching
from wildfire.grid.topology import OneMoreOut, Topology

WORTH_SAYING_MW = 0.01

_OPENINGS_TRIED = 3
_MOST_OPENED = 3


class SettledHour:
    """An hour in which the operators have responded."""

    def __init__(self, responder: Responder, situation: Situation, response: Response) -> None:
        self.situation, self.response, self._program = situation, response, responder.program
        self.topology = responder.topology(situation.out)
        self._output_mw = response.output_mw(responder.resources.schedule_mw[situation.hour])
        self._added_mw: dict[int, float] = {}

    @cached_property
    def flow_mw(self) -> Floats:
        return self.topology.flows(self._output_mw)

    @cached_property
    def emergency_mw(self) -> Floats:
        return self._program.limit_mw(self.topology, is_trip=True)

    def added_mw(self, branch: int) -> float:
        """The shed that this branch's trip would add, after the response to it."""
        if branch not in self._added_mw:
            after, shed_mw = OneMoreOut(self.topology, branch), 0.0
            overloads = np.abs(after.shifted(self.flow_mw)) > self.emergency_mw + OVERLOAD_MW
            if after.is_bridge or overloads.any():
                shed_mw = self.respond(after, self.response, is_trip=True).shed_mw
            self._added_mw[branch] = max(0.0, shed_mw - self.response.shed_mw)
        return self._added_mw[branch]

    def respond(self, topology: Topology, start: Response, is_trip: bool) -> Response:
        hour, limits = self.situation.hour, self.situation.limits
        return self._program.solve(topology, hour, limits, is_trip, start.basis)


def switching(responder: Responder, periods: Ints) -> tuple[Switching, ...]:
    """The hours in which opening an overloaded line would save load: Braess's paradox.

    It is a greedy search among the lines whose limits force the shed, so it may miss some.
    """
    found = []
    for situation, response in responder.follow(periods):
        if len(response.forcing):
            opened, saved_mw = _best_openings(SettledHour(responder, situation, response))
            if opened:
                lines = tuple(responder.grid.branches.id[branch] for branch in opened)
                found.append(Switching(situation.hour, lines, saved_mw))
    return tuple(found)


def _best_openings(hour: SettledHour) -> tuple[list[int], float]:
    """Parallel circuits gain nothing until both are open, so a step that loses is followed too."""
    topology: Topology = hour.topology
    response = hour.response
    opened: list[int] = []
    best: tuple[list[int], float] = [], 0.0
    while len(response.forcing) and len(opened) < _MOST_OPENED:
        tried = response.forcing[: 1 if opened else _OPENINGS_TRIED].tolist()
        afters = {branch: OneMoreOut(topology, branch) for branch in tried}
        responses = {
            branch: hour.respond(after, response, hour.situation.is_trip)
            for branch, after in afters.items()
            if not after.is_bridge
        }
        if not responses:
            break
        branch = min(responses, key=lambda branch: responses[branch].shed_mw)
        topology, response, opened = afters[branch], responses[branch], [*opened, branch]
        if (saved_mw := hour.response.shed_mw - response.shed_mw) > best[1] + WORTH_SAYING_MW:
            best = opened, saved_mw
    return best
