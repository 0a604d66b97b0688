"""The appendix's recourse model for one outage over some hours, grown on demand.

It is written in relief taken from a balanced base, so that doing nothing is exactly feasible when
nothing is wrong. An hour enters the program only once a check fails in it.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from wildfire.grid.equipment import Relief
from wildfire.grid.outage import Outage
from wildfire.grid.program import OVERLOAD_MW, TOLERANCE_MW, Program
from wildfire.grid.selection import largest_in_each_group, same_hour
from wildfire.grid.solution import Recourse
from wildfire.values import Floats, Ints

_CHECKS_A_ROUND = 10
_WAYS_A_ROUND = 6
_FIRST_WAYS = 6
_FIRST_PENALTY = 100  # times the cost of shed
_GROWTH = 2
_SHORTLIST = 400
_LEAST_PRICE = 1e-7  # times the cost of shed


class Base(Protocol):
    """The dispatch as a contingency sees it: columns of the program, variable or fixed."""

    def flow_columns(self, hours: Ints, branches: Ints) -> Ints: ...

    def room_columns(self, hours: Ints, ways: Ints) -> Ints: ...


@dataclass(frozen=True, eq=False)
class State:
    """The dispatch in the last solution. Arrays have one row an hour."""

    flow_mw: Floats
    room_mw: Floats
    most_room_mw: Floats  # under any dispatch


@dataclass(frozen=True, eq=False)
class Bids:
    """Ways of relief that are not yet in the program, and the dollars a MW of each would save."""

    hour: Ints
    way: Ints
    price: Floats


@dataclass(frozen=True, eq=False)
class _Listed:
    """Rows or columns of the program, each for one check or way in one hour."""

    hour: Ints
    item: Ints
    index: Ints

    def __add__(self, other: "_Listed") -> "_Listed":
        return _Listed(
            *map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def lacks(self, hours: Ints, items: Ints) -> np.ndarray:
        return ~np.isin(hours << 32 | items, self.hour << 32 | self.item)


_NONE = _Listed(*np.zeros((3, 0), dtype=np.int64))


class Contingencies:
    """One outage in each of `hours`. Every MW shed costs the program `weight`."""

    def __init__(
        self,
        program: Program,
        base: Base,
        relief: Relief,
        outage: Outage,
        hours: Ints,
        weight: float,
    ) -> None:
        self._program, self._base, self._relief = program, base, relief
        self.outage, self.hours, self._weight = outage, hours, weight
        self._rows = self._columns = self._capped = _NONE

    def shed_mwh(self) -> float:
        columns = self._solved(self._columns, self._program.values)
        return float(self._program.values[columns.index] @ self._relief.is_shed[columns.item])

    @staticmethod
    def _solved(listed: _Listed, solution: Floats) -> _Listed:
        count = np.searchsorted(listed.index, len(solution))
        return _Listed(listed.hour[:count], listed.item[:count], listed.index[:count])

    def enforce(self, state: State, hours: Ints) -> Ints:
        """Add rows for what the last solution breaks in these hours. Returns each row's hour."""
        values = self.values(state, hours)
        excess = np.abs(values) - self.outage.limits()
        at, checks = np.nonzero(excess > OVERLOAD_MW)
        new = self._rows.lacks(hours[at], checks)
        at, checks = at[new], checks[new]
        urgency = np.where(checks >= self.outage.network.branches, np.inf, excess[at, checks])
        worst = largest_in_each_group(at, urgency, _CHECKS_A_ROUND)
        at, checks = at[worst], checks[worst]
        overdrawn = self._cap_overdrawn(state)
        if len(at):
            self.add_checks(hours[at], checks)
            breach = np.copysign(excess[at, checks], values[at, checks])
            self.add_ways(state, *self._likely_ways(state, hours[at], checks, breach))
        return np.concatenate([hours[at], overdrawn])

    def values(self, state: State, hours: Ints) -> Floats:
        """Every check in these hours, after the relief that the last solution takes."""
        outage, network = self.outage, self.outage.network
        flow_mw = state.flow_mw[hours]
        imbalance_mw = flow_mw[:, outage.branches] @ outage.exports()
        columns = self._solved(self._columns, self._program.values)
        taken_mw = self._program.values[columns.index]
        used = (taken_mw != 0) & np.isin(columns.hour, hours)
        if used.any():
            at, row = np.unique(np.searchsorted(hours, columns.hour[used]), return_inverse=True)
            ways, way = np.unique(columns.item[used], return_inverse=True)
            taken = np.zeros((len(at), len(ways)))
            taken[row, way] = taken_mw[used]
            injection = np.zeros((len(at), network.buses + 1))
            np.add.at(injection, (row, self._relief.into[ways][way]), taken_mw[used])
            np.subtract.at(injection, (row, self._relief.out_of[ways][way]), taken_mw[used])
            flow_mw[at] += network.response(injection[:, :-1])
            imbalance_mw[at] += taken @ self._effect(outage.balances, ways).T
        return outage.values(flow_mw, imbalance_mw)

    def _effect(self, checks: Ints, ways: Ints | slice) -> Floats:
        """(checks, ways): the change in each check for 1 MW of each way."""
        ends = np.concatenate([self._relief.into[ways], self._relief.out_of[ways]])
        into, out_of = np.hsplit(self.outage.sensitivity(checks, ends), 2)
        return into - out_of

    def adopt(self, solved: "Contingencies", state: State) -> None:
        """Add the rows that bind, and the ways that are used, in another program's solution."""
        rows, columns, program = solved._rows, solved._columns, solved._program
        binding = program.prices[rows.index] != 0
        used = program.values[columns.index] > 0
        binding |= (rows.item >= self.outage.network.branches) & np.isin(
            rows.hour, columns.hour[used]
        )
        self.add_checks(rows.hour[binding], rows.item[binding])
        self.add_ways(state, columns.hour[used], columns.item[used])

    def add_checks(self, hours: Ints, checks: Ints) -> None:
        """Add these rows, and the balance of every part in their hours."""
        outage, program = self.outage, self._program
        keys = np.append(hours << 32 | checks, np.unique(hours)[:, None] << 32 | outage.balances)
        hours, checks = np.divmod(np.unique(keys), 1 << 32)
        new = self._rows.lacks(hours, checks)
        hours, checks = hours[new], checks[new]
        limit_mw = outage.limits()[checks]
        rows = program.add_rows(-limit_mw, limit_mw)
        program.make_elastic(rows, _FIRST_PENALTY * self._weight)
        flow = checks < outage.network.branches
        program.add_entries(rows[flow], self._base.flow_columns(hours[flow], checks[flow]), 1.0)
        lost = self._base.flow_columns(hours[:, None], outage.branches)
        program.add_entries(rows[:, None], lost, outage.carried(checks))
        added = _Listed(hours, checks, rows)
        self._tie(added, self._columns)
        self._rows += added

    def add_ways(self, state: State, hours: Ints, ways: Ints) -> None:
        hours, ways = np.divmod(np.unique(hours << 32 | ways), 1 << 32)
        new = self._columns.lacks(hours, ways)
        hours, ways = hours[new], ways[new]
        most_mw = state.most_room_mw[hours, ways]
        columns = self._program.add_columns(self._weight * self._relief.is_shed[ways], 0.0, most_mw)
        added = _Listed(hours, ways, columns)
        self._tie(self._rows, added)
        self._columns += added
        self._cap(added, state.room_mw[hours, ways] < most_mw - TOLERANCE_MW)

    def _tie(self, rows: _Listed, columns: _Listed) -> None:
        row, column = same_hour(rows.hour, columns.hour)
        if len(row):
            checks, check = np.unique(rows.item, return_inverse=True)
            ways, way = np.unique(columns.item, return_inverse=True)
            effect = self._effect(checks, ways)[check[row], way[column]]
            self._program.add_entries(rows.index[row], columns.index[column], effect)

    def _cap_overdrawn(self, state: State) -> Ints:
        columns = self._solved(self._columns, self._program.values)
        room_mw = state.room_mw[columns.hour, columns.item]
        over = self._program.values[columns.index] > room_mw + TOLERANCE_MW
        if over.any():
            over &= self._capped.lacks(columns.hour, columns.item)
            self._cap(columns, over)
        return columns.hour[over]

    def _cap(self, columns: _Listed, which: np.ndarray) -> None:
        """Hold these columns to the room that the dispatch leaves them."""
        if which.any():
            hours, ways = columns.hour[which], columns.item[which]
            rows = self._program.add_rows(-np.inf, np.zeros(len(hours)))
            self._program.add_entries(rows, columns.index[which], 1.0)
            self._program.add_entries(rows, self._base.room_columns(hours, ways), -1.0)
            self._capped += _Listed(hours, ways, rows)

    def _likely_ways(
        self, state: State, hours: Ints, checks: Ints, breach_mw: Floats
    ) -> tuple[Ints, Ints]:
        """For each new breach, enough of the best shed and curtailment to mend it alone.

        Among equals the nearest to the outage come first, since they disturb other flows least.
        """
        relief, outage = self._relief, self.outage
        bus = np.maximum(relief.into, relief.out_of)
        usable = self._usable() & state.room_mw.any(axis=0)
        sides = [np.flatnonzero(usable & (relief.is_shed == shed)) for shed in (True, False)]
        signed, which = np.unique(2 * checks + (breach_mw > 0), return_inverse=True)
        easing = self._effect(signed // 2, slice(None)) * np.where(signed % 2, -1, 1)[:, None]
        found = []
        for own, other in (sides, sides[::-1]):
            # Shed and curtailment go together, so each is judged beside the other's best.
            paired = easing[:, own] + easing[:, other].max(axis=1, initial=0)[:, None]
            rank = outage.hops[bus[own]] * 1e-7 - paired
            if len(own) > _SHORTLIST:
                short = np.argpartition(rank, _SHORTLIST, axis=1)[:, :_SHORTLIST]
            else:
                short = np.broadcast_to(np.arange(len(own)), rank.shape)
            short = np.take_along_axis(short, np.take_along_axis(rank, short, 1).argsort(1), 1)
            ways = own[short][which]
            eased_mw = (
                np.take_along_axis(paired, short, 1)[which] * state.room_mw[hours[:, None], ways]
            )
            helps = eased_mw > TOLERANCE_MW
            eased_mw *= helps
            needed = eased_mw.cumsum(axis=1) - eased_mw < 1.5 * np.abs(breach_mw)[:, None]
            few = (helps.cumsum(axis=1) <= _FIRST_WAYS) | (checks >= outage.network.branches)[
                :, None
            ]
            breach, place = np.nonzero(helps & needed & few)
            found.append((hours[breach], ways[breach, place]))
        return np.concatenate([f[0] for f in found]), np.concatenate([f[1] for f in found])

    def _usable(self) -> np.ndarray:
        """Ways that lie in the parts that the outage touches."""
        relief = self._relief
        return self.outage.part(np.maximum(relief.into, relief.out_of)) >= 0

    def bids(self, hours: Ints) -> Bids:
        """Price the missing ways in these hours."""
        rows = self._solved(self._rows, self._program.prices)
        price = self._program.prices[rows.index]
        binding = (price != 0) & np.isin(rows.hour, hours)
        hours, at = np.unique(rows.hour[binding], return_inverse=True)
        checks, check = np.unique(rows.item[binding], return_inverse=True)
        prices = np.zeros((len(hours), len(checks)))
        prices[at, check] = price[binding]
        saving = prices @ self._effect(checks, slice(None)) - self._weight * self._relief.is_shed
        at, ways = np.nonzero(saving > _LEAST_PRICE * self._weight)
        new = self._solved(self._columns, self._program.values).lacks(hours[at], ways)
        return Bids(hours[at[new]], ways[new], saving[at[new], ways[new]])

    def accept(self, state: State, bids: Bids, room_mw: Floats, least_dollars: float) -> Ints:
        """Add the best bids, judged at this room, and return the hour of each."""
        dollars = bids.price * room_mw[bids.hour, bids.way]
        (worthy,) = np.nonzero(dollars > least_dollars)
        if not len(worthy):
            return worthy
        groups = 2 * bids.hour[worthy] + self._relief.is_shed[bids.way[worthy]]
        # An hour that has needed many ways is likely to need many more.
        held = np.bincount(self._columns.hour, minlength=len(room_mw))
        count = _WAYS_A_ROUND + held[bids.hour[worthy]] // _GROWTH
        best = worthy[np.concatenate([
            largest_in_each_group(groups, score[worthy], count)
            for score in (dollars, bids.price)
        ])]  # fmt: skip
        self.add_ways(state, bids.hour[best], bids.way[best])
        return bids.hour[best]

    def recourse(self, line_ids: tuple[str, ...]) -> dict[int, Recourse]:
        """The last solution, for each hour in which load is lost."""
        columns, rows, program = self._columns, self._rows, self._program
        shed_mw = program.values[columns.index] * self._relief.is_shed[columns.item]
        lost = shed_mw > TOLERANCE_MW
        hours, buses, shed_mw = (
            columns.hour[lost],
            self._relief.into[columns.item[lost]],
            shed_mw[lost],
        )
        cut_off = self.outage.cut_off(buses)
        forcing = (np.abs(program.prices[rows.index]) > 1e-6) & (rows.item < len(line_ids))
        answers = {}
        for hour in np.unique(hours).tolist():
            now = hours == hour
            answers[hour] = Recourse(
                shed_mw=float(shed_mw[now].sum()),
                by_bus=dict(sorted(zip(buses[now].tolist(), shed_mw[now].tolist(), strict=True))),
                islanded=tuple(sorted(buses[now & cut_off].tolist())),
                overloaded=tuple(
                    line_ids[b] for b in sorted(rows.item[forcing & (rows.hour == hour)])
                ),
            )
        return answers
