"""The operators' response in one hour: serve all the load that can be served, and move least.

It is a linear program over the resources. Each island with supply has a row that balances it, and
a branch gets a row only once a solution overloads it.
"""

from dataclasses import dataclass, field

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.program import OVERLOAD_MW, TOLERANCE_MW
from wildfire.grid.resources import Limits, Resources, Rules
from wildfire.grid.topology import Topology
from wildfire.solvers.boxed import Columns, Vertex, minimize

# A MW of shed costs 1. The other costs are small enough only to choose among equal answers.
_FAR_SHED = 5e-5  # more, at the greatest distance from the fire
_MOVE = 1e-6
_STORED_ENERGY = 10.0  # times the cost of a move, so that it is kept for when nothing else serves
# Shares of the cost of a move: near, large and cheap plants go first, which makes the moves few.
_FAR_PLANT, _SMALL_PLANT, _MERIT = 0.05, 0.1, 0.02
_SMALL_MW = 30.0

_LIMITS_A_ROUND = 12
_FORCING_PRICE = 1e-3  # a limit with a lower price moves plants, but sheds nothing to speak of
_NO_SHED_MW = 1e-4


def _none() -> Ints:
    return np.zeros(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Basis:
    """Where a solve ended, for a similar one to start from."""

    branches: Ints = field(default_factory=_none)  # those at their limits
    basic: Ints = field(default_factory=_none)


@dataclass(frozen=True, eq=False)
class Response:
    """Only the resources that leave their schedule are listed."""

    shed_mw: float = 0.0  # beyond what the dispatch itself leaves unserved
    moved: Ints = field(default_factory=_none)
    change_mw: Floats = field(default_factory=lambda: np.zeros(0))
    forcing: Ints = field(default_factory=_none)  # branches whose limits shed load, dearest first
    basis: Basis = Basis()

    def output_mw(self, schedule_mw: Floats) -> Floats:
        output_mw = schedule_mw.copy()
        output_mw[self.moved] += self.change_mw
        return output_mw


class ResponseProgram:
    """`farness` runs from 0 at the fire to 1 far from it, and has one value for each resource."""

    def __init__(self, resources: Resources, rules: Rules, farness: Floats) -> None:
        self.resources, self.rules = resources, rules
        self._slope_below, self._slope_above = _slopes(resources, farness)
        self._may_light = resources.may_light(rules)
        branches = resources.grid.branches
        self._trip_mw = branches.emergency_mw if rules == "redispatch" else branches.limit_mw
        count, to, start = len(resources.bus), resources.link_to, resources.link_from
        self._link_rows = np.zeros((to.stop - to.start, count))
        self._link_rows[:, to] = self._link_rows[:, start] = np.eye(len(self._link_rows))

    def solve(
        self, topology: Topology, hour: int, limits: Limits, is_trip: bool, start: Basis
    ) -> Response:
        """`is_trip` says that a line has gone out in this hour."""
        lit = self.lit(topology, limits)
        bounds = (mw * lit for mw in (limits.lower_mw, limits.planned_mw, limits.upper_mw))
        lower_mw, planned_mw, upper_mw = bounds
        columns = Columns(lower_mw, planned_mw, upper_mw, self._slope_below, self._slope_above)
        islands = np.flatnonzero(np.bincount(topology.island[lit]))
        matrix = np.vstack([topology.island == islands[:, None], self._link_rows])
        balances, limit_mw = len(matrix), self.limit_mw(topology, is_trip)
        branches = new = start.branches[(start.branches[:, None] != topology.out).all(axis=1)]
        basic, tight = start.basic, np.ones(balances + len(new), dtype=bool)
        while True:
            if len(new):
                matrix = np.vstack([matrix, topology.rows(new)])
            room_mw = np.append(np.zeros(balances), limit_mw[branches])
            loop_mw = np.append(np.zeros(balances), topology.circulating_mw[branches])
            vertex = minimize(columns, matrix, -room_mw - loop_mw, room_mw - loop_mw, basic, tight)
            excess_mw = np.abs(topology.flows(vertex.point)) - limit_mw
            excess_mw[branches] = 0
            (over,) = np.nonzero(excess_mw > OVERLOAD_MW)
            if not len(over):
                return self._response(hour, vertex, branches)
            new = over[np.argsort(-excess_mw[over], kind="stable")[:_LIMITS_A_ROUND]]
            branches = np.append(branches, new)
            basic, tight = vertex.basic, np.append(vertex.tight, np.zeros(len(new), dtype=bool))

    def limit_mw(self, topology: Topology, is_trip: bool) -> Floats:
        """A phase shifter's loop flow is allowed even above a rating, for nothing can remove it."""
        rating_mw = self._trip_mw if is_trip else self.resources.grid.branches.limit_mw
        if not topology.circulating_mw.any():
            return rating_mw
        return np.maximum(rating_mw, np.abs(topology.circulating_mw))

    def lit(self, topology: Topology, limits: Limits) -> Bools:
        """For each resource, whether its island holds one that can keep it alive."""
        resources = self.resources
        sources = (limits.upper_mw > TOLERANCE_MW) & self._may_light
        sources[resources.link_to] = sources[resources.link_from] = True
        is_lit = np.zeros(topology.island.max(initial=0) + 1, dtype=bool)
        is_lit[topology.island[sources]] = True
        return is_lit[topology.island]

    def _response(self, hour: int, vertex: Vertex, branches: Ints) -> Response:
        change_mw = vertex.point - self.resources.schedule_mw[hour]
        (moved,) = np.nonzero(np.abs(change_mw) > 1e-9)
        shed_mw = float(change_mw[self.resources.loads].sum())
        first = len(vertex.prices) - len(branches)
        price = np.abs(vertex.prices[first:])
        dearest = np.argsort(-price, kind="stable")[: np.count_nonzero(price > _FORCING_PRICE)]
        basis = Basis(branches[vertex.tight[first:]], vertex.basic)
        if shed_mw < _NO_SHED_MW:
            return Response(0.0, moved, change_mw[moved], _none(), basis)
        return Response(shed_mw, moved, change_mw[moved], branches[dearest], basis)


def _slopes(resources: Resources, farness: Floats) -> tuple[Floats, Floats]:
    """Each resource's cost for one more MW, below its schedule and above it."""
    fleet, count = resources.fleet, len(resources.bus)
    merit = np.zeros(count)
    order = np.argsort(fleet.cost_per_mwh, kind="stable")
    merit[order] = np.linspace(0, 1, len(order))
    size_mw = (resources.upper_mw - resources.lower_mw).max(axis=0)
    weight = 1 + _FAR_PLANT * farness + _SMALL_PLANT * _SMALL_MW / (_SMALL_MW + size_mw)
    below = -_MOVE * (weight + _MERIT * (1 - merit))
    above = _MOVE * (weight + _MERIT * merit) * np.where(resources.holds_energy, _STORED_ENERGY, 1)
    # Serving load that was already unserved gains less than any shed costs, so none is swapped.
    below[resources.loads] = 1 - _FAR_SHED
    above[resources.loads] = 1 + _FAR_SHED * farness[resources.loads]
    return below, above
