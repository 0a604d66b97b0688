"""The operators' response, hour after hour, as lines go out under one dispatch.

Operators do not know what the fire will do next. So each hour is solved on its own, from the
output, charge and water that the hours before it have left.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.flows import power_flow
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.outage import AtRisk, Outage
from wildfire.grid.resources import Carryover, Limits, Resources, Rules
from wildfire.grid.response import Basis, Response, ResponseProgram
from wildfire.grid.solution import Dispatch
from wildfire.grid.topology import LinesOut, ShiftFactors

_HALFWAY_MILES, _HALFWAY_HOPS = 30.0, 5.0  # the distances at which farness is one half
_MILES_A_DEGREE = 69.0
_TOPOLOGIES_KEPT = 128


@dataclass(frozen=True, eq=False)
class Situation:
    """All that one hour's response depends on."""

    hour: int
    out: Bools  # for each line at risk
    is_trip: bool  # a line has gone out in this hour
    limits: Limits


@lru_cache(maxsize=2)
def _shared(
    grid: Grid, conditions: Conditions, dispatch: Dispatch
) -> tuple[Resources, ShiftFactors]:
    """What every set of lines at risk has in common, as the cells of an atlas do."""
    resources = Resources(grid, conditions, dispatch)
    return resources, ShiftFactors(power_flow(grid), resources.bus)


class Responder:
    """Exact responses to outages of `lines`. A situation that recurs is solved only once.

    A *sequence*, `periods`, is the hour from which each line is out; one past the last is never.
    Among equal answers, load is shed nearest to `fire_lonlat`, or else nearest to the lines.
    """

    def __init__(
        self,
        grid: Grid,
        conditions: Conditions,
        dispatch: Dispatch,
        lines: Sequence[str],
        rules: Rules = "redispatch",
        fire_lonlat: tuple[float, float] | None = None,
    ) -> None:
        self.grid, self.rules = grid, rules
        self.lines, self.hours = np.array(lines, dtype=object), np.arange(conditions.hours)
        self.resources, self.factors = _shared(grid, conditions, dispatch)
        self.at_risk = AtRisk(power_flow(grid), lines)
        self.farness = self._farness(fire_lonlat)
        self.program = ResponseProgram(self.resources, rules, self.farness[self.resources.bus])
        self._at_risk_rows = self.factors.rows(self.at_risk.branches)
        self._topologies: dict[bytes, LinesOut] = {}
        self._known: dict[tuple[int, bytes, bool, int], Response] = {}
        self._bases: dict[int, Basis] = {}  # the last in each hour

    @property
    def work(self) -> int:
        """The situations solved so far."""
        return len(self._known)

    def under(self, rules: Rules) -> Self:
        """The same lines and dispatch under other rules."""
        other = copy(self)
        other.rules, other._known, other._bases = rules, {}, {}
        other.program = ResponseProgram(self.resources, rules, self.farness[self.resources.bus])
        return other

    def out_by_hour(self, periods: Ints) -> Bools:
        return periods <= self.hours[:, None]

    def shed_mw(self, periods: Ints) -> Floats:
        """In each hour, beyond what the dispatch itself leaves unserved."""
        return self.shed_while(self.out_by_hour(periods))

    def follow(self, periods: Ints) -> Iterator[tuple[Situation, Response]]:
        """Each hour of a sequence in turn."""
        return self.course(self.out_by_hour(periods))

    def shed_while(self, out: Bools) -> Floats:
        """The same for lines that may come back. `out` has the shape (hours, lines)."""
        return np.array([response.shed_mw for _, response in self.course(out)])

    def course(self, out: Bools) -> Iterator[tuple[Situation, Response]]:
        """Each hour in turn. `out` has the shape (hours, lines)."""
        resources, was_out = self.resources, np.zeros(len(self.lines), dtype=bool)
        carryover: Carryover | None = None  # until the first outage
        response = Response()
        for hour, now in enumerate(out):
            before = carryover or resources.on_schedule(hour)
            limits = resources.limits(hour, before, self.rules)
            situation = Situation(hour, now, bool((now & ~was_out).any()), limits)
            if carryover or now.any():
                response = self.respond(situation, response.basis if carryover else None)
                output_mw = response.output_mw(resources.schedule_mw[hour])
                carryover = resources.after(hour, before, output_mw, response.shed_mw > 0)
            was_out = now
            yield situation, response

    def respond(self, situation: Situation, start: Basis | None = None) -> Response:
        hour, limits, loads = situation.hour, situation.limits, self.resources.loads
        range_mw = np.append(limits.lower_mw[: loads.start], limits.upper_mw[: loads.start])
        key = hour, situation.out.tobytes(), situation.is_trip, hash(range_mw.round(6).tobytes())
        if key not in self._known:
            start = self._bases.get(hour) or start or Basis()
            topology = self.topology(situation.out)
            self._known[key] = self.program.solve(topology, hour, limits, situation.is_trip, start)
            self._bases[hour] = self._known[key].basis
        return self._known[key]

    def topology(self, out: Bools) -> LinesOut:
        if (key := out.tobytes()) not in self._topologies:
            if len(self._topologies) >= _TOPOLOGIES_KEPT:
                del self._topologies[next(iter(self._topologies))]
            outage = Outage(self.at_risk, self.lines[out].tolist())
            self._topologies[key] = LinesOut(self.factors, self.at_risk, self._at_risk_rows, outage)
        return self._topologies[key]

    def _farness(self, fire_lonlat: tuple[float, float] | None) -> Floats:
        """For each bus. One that has no place is as far as can be."""
        network = self.at_risk.network
        if fire_lonlat is not None:
            east, north = (self.grid.buses.lonlat - fire_lonlat).T * _MILES_A_DEGREE
            distance = np.hypot(east * np.cos(np.radians(fire_lonlat[1])), north) / _HALFWAY_MILES
        elif len(self.lines):
            hops = network.hops(network.from_bus[self.at_risk.branches])
            # Buses often tie, and would then take turns to be dark from one hour to the next.
            distance = (hops + np.linspace(0, 0.5, network.buses)) / _HALFWAY_HOPS
        else:
            distance = np.zeros(network.buses)
        return np.nan_to_num(1 - 1 / (1 + distance), nan=1.0)
