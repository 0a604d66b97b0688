"""The appendix's recourse model for one outage over some hours, grown on demand.

It is written in relief taken from a balanced base, so that doing nothing is exactly feasible when
nothing is wrong. An hour enters the program only once a check fails in it.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.equipment import Relief
from wildfire.grid.outage import Outage
from wildfire.grid.program import OVERLOAD_MW, TOLERANCE_MW, UNCHANGED_MW, Program
from wildfire.grid.remedies import likely_ways, reserve_ways
from wildfire.grid.selection import NONE_LISTED, Listed, distinct, largest_in_each_group, same_hour
from wildfire.grid.solution import Recourse

_CHECKS_A_ROUND = 10
_WAYS_A_ROUND = 6
_FIRST_PENALTY = 100.0  # times the cost of shed
_LEAST_PRICE = 1e-7  # the solver's own tolerance


class Base(Protocol):
    """The dispatch as a contingency sees it: its last values, and its columns in the program."""

    flow_mw: Floats  # (hours, branches)
    room_mw: Floats  # (hours, ways)
    most_room_mw: Floats  # under any dispatch that the program could choose

    def flow_columns(self, hours: Ints, branches: Ints) -> Ints: ...

    def room_columns(self, hours: Ints, ways: Ints) -> Ints: ...


@dataclass(frozen=True, eq=False)
class Bids:
    """Ways of relief that are not yet in the program, and the dollars a MW of each would save."""

    hour: Ints
    way: Ints
    price: Floats


class Contingencies:
    """One outage in any hours. Every MW shed costs the program `weight`.

    Wherever `hours` selects which to look at, they are distinct and in rising order.
    """

    def __init__(
        self, program: Program, base: Base, relief: Relief, outage: Outage, weight: float
    ) -> None:
        self._program, self._base, self._relief = program, base, relief
        self.outage, self._weight = outage, weight
        self._rows = self._columns = self._capped = NONE_LISTED
        self._checked_mw: Floats = np.zeros(0)
        self._breached: Ints = np.zeros(0, dtype=np.int64)

    def shed_mwh(self) -> float:
        columns, taken_mw = self._columns.solved(self._program.values)
        shed_mw = taken_mw[self._relief.is_shed[columns.item]]
        return float(shed_mw[shed_mw > TOLERANCE_MW].sum())

    def values(self, hours: Ints) -> Floats:
        """Every check in these hours, after the relief that the last solution takes."""
        outage, relief = self.outage, self._relief
        flow_mw = self._base.flow_mw[hours]
        imbalance_mw = flow_mw[:, outage.branches] @ outage.exports()
        columns, taken_mw = self._columns.solved(self._program.values)
        used = (taken_mw != 0) & np.isin(columns.hour, hours, kind="table")
        if used.any():
            at, row = np.unique(np.searchsorted(hours, columns.hour[used]), return_inverse=True)
            ways, taken_mw = columns.item[used], taken_mw[used]
            injection_mw = np.zeros((len(at), outage.network.buses + 1))
            np.add.at(injection_mw, (row, relief.into[ways]), taken_mw)
            np.subtract.at(injection_mw, (row, relief.out_of[ways]), taken_mw)
            flow_mw[at] += outage.network.response(injection_mw[:, :-1])
            balancing_mw = outage.effect(outage.balances, relief, ways) * taken_mw
            np.add.at(imbalance_mw, at[row], balancing_mw.T)
        return outage.values(flow_mw, imbalance_mw)

    def enforce(self, hours: Ints) -> Ints:
        """Add rows for what the last solution breaks in these hours. Returns each row's hour."""
        if not len(hours):
            return self._cap_overdrawn()
        values, limit_mw = self.values(hours), self.outage.limits()
        (suspects,) = np.nonzero(np.maximum(values.max(0), -values.min(0)) > limit_mw + OVERLOAD_MW)
        excess_mw = np.abs(values[:, suspects]) - limit_mw[suspects]
        at, place = np.nonzero(excess_mw > OVERLOAD_MW)
        checks, excess_mw = suspects[place], excess_mw[at, place]
        (new,) = np.nonzero(self._rows.lacks(hours[at], checks))
        urgency = np.where(self.outage.is_flow(checks), excess_mw, np.inf)
        worst = new[largest_in_each_group(at[new], urgency[new], _CHECKS_A_ROUND)]
        breach_mw = np.copysign(excess_mw, values[at, checks])[worst]
        hours, checks = hours[at[worst]], checks[worst]
        overdrawn = self._cap_overdrawn()
        if len(hours):
            self._add_checks(hours, checks)
            room_mw = self._base.room_mw
            self._add_ways(
                *likely_ways(self.outage, self._relief, room_mw, hours, checks, breach_mw)
            )
        return np.concatenate([hours, overdrawn])

    def recheck(self, hours: Ints, moved: Bools) -> int:
        """`enforce`, less the hours that passed last time and whose flows and relief are the same.

        `moved` marks, among all hours, those whose base flows have changed since the last call.
        """
        columns, taken_mw = self._columns.solved(self._program.values)
        before_mw = np.pad(self._checked_mw, (0, len(taken_mw) - len(self._checked_mw)))
        stale = moved.copy()
        stale[columns.hour[np.abs(taken_mw - before_mw) > UNCHANGED_MW]] = True
        stale[self._breached] = True
        self._checked_mw, self._breached = taken_mw, self.enforce(hours[stale[hours]])
        return len(self._breached)

    def adopt(self, other: "Contingencies") -> None:
        """Add the rows that bind, and the ways that are used, in another program's solution."""
        rows, prices = other._rows.solved(other._program.prices)
        columns, taken_mw = other._columns.solved(other._program.values)
        used = columns[taken_mw > 0]
        balances = ~self.outage.is_flow(rows.item) & np.isin(rows.hour, used.hour)
        binding = rows[(prices != 0) | balances]
        self._add_checks(binding.hour, binding.item)
        self._add_ways(used.hour, used.item)
        hours = np.unique(used.hour)
        self._add_ways(*reserve_ways(self.outage, self._relief, self._base.room_mw, hours))

    def bids(self, hours: Ints) -> Bids:
        """Price the missing ways in these hours."""
        rows, price = self._rows.solved(self._program.prices)
        binding = (price != 0) & np.isin(rows.hour, hours, kind="table")
        hours, at = np.unique(rows.hour[binding], return_inverse=True)
        checks, check = np.unique(rows.item[binding], return_inverse=True)
        prices = np.zeros((len(hours), len(checks)))
        prices[at, check] = price[binding]
        saving = prices @ self.outage.effect(checks, self._relief)
        saving -= self._weight * self._relief.is_shed
        at, ways = np.nonzero(saving > _LEAST_PRICE)
        new = self._columns.lacks(hours[at], ways)
        return Bids(hours[at[new]], ways[new], saving[at[new], ways[new]])

    def accept(self, bids: Bids, wanted_room_mw: Floats, least_dollars: float) -> Listed:
        """Add the best bids, and return their columns.

        Ways with room now come before those that would have it only if the dispatch moved.
        """
        room_mw = self._base.room_mw[bids.hour, bids.way]
        wanted_mw = wanted_room_mw[bids.hour, bids.way]
        (worthy,) = np.nonzero(bids.price * wanted_mw > least_dollars)
        if not len(worthy):
            return NONE_LISTED
        hours, ways = bids.hour[worthy], bids.way[worthy]
        price = bids.price[worthy] * np.where(room_mw[worthy] > TOLERANCE_MW, 1, 1e-6)
        # An hour that has needed many ways is likely to need many more.
        held = np.bincount(self._columns.hour, minlength=len(wanted_room_mw))
        groups, count = 2 * hours + self._relief.is_shed[ways], _WAYS_A_ROUND + held[hours] // 2
        largest = largest_in_each_group(groups, price * wanted_mw[worthy], count)
        best = np.append(largest, largest_in_each_group(groups, price, count))
        return self._add_ways(hours[best], ways[best])

    def borrow(self, ways: Listed) -> None:
        """Add ways that other outages needed, in the hours when this one needs any relief."""
        usable = self.outage.touches(self._relief.bus[ways.item])
        useful = ways[np.isin(ways.hour, self._rows.hour) & usable]
        if len(useful.index):
            self._add_ways(useful.hour, useful.item)

    def recourse(self, line_ids: tuple[str, ...]) -> dict[int, Recourse]:
        """The last solution, for each hour in which load is lost."""
        columns, taken_mw = self._columns.solved(self._program.values)
        rows, prices = self._rows.solved(self._program.prices)
        forcing = rows[(np.abs(prices) > _LEAST_PRICE) & self.outage.is_flow(rows.item)]
        lost = (taken_mw > TOLERANCE_MW) & self._relief.is_shed[columns.item]
        hours, shed_mw = columns.hour[lost], taken_mw[lost]
        buses = self._relief.into[columns.item[lost]]
        cut_off = self.outage.cut_off(buses)
        answers = {}
        for hour in np.unique(hours).tolist():
            now = hours == hour
            answers[hour] = Recourse(
                shed_mw=float(shed_mw[now].sum()),
                by_bus=dict(sorted(zip(buses[now].tolist(), shed_mw[now].tolist(), strict=True))),
                islanded=tuple(sorted(buses[now & cut_off].tolist())),
                overloaded=tuple(line_ids[b] for b in sorted(forcing.item[forcing.hour == hour])),
            )
        return answers

    def _add_checks(self, hours: Ints, checks: Ints) -> None:
        """Add these rows, and the balance of every part in their hours."""
        outage, program, touched = self.outage, self._program, np.unique(hours)
        hours, checks = distinct(
            np.append(hours, np.repeat(touched, len(outage.balances))),
            np.append(checks, np.tile(outage.balances, len(touched))),
        )
        new = self._rows.lacks(hours, checks)
        hours, checks = hours[new], checks[new]
        limit_mw, flow = outage.limits()[checks], outage.is_flow(checks)
        rows = program.add_rows(-limit_mw, limit_mw)
        program.make_elastic(rows, _FIRST_PENALTY * self._weight)
        program.add_entries(rows[flow], self._base.flow_columns(hours[flow], checks[flow]), 1.0)
        lost = self._base.flow_columns(hours[:, None], outage.branches)
        program.add_entries(rows[:, None], lost, outage.carried(checks))
        added = Listed(hours, checks, rows)
        self._tie(added, self._columns)
        self._rows += added

    def _add_ways(self, hours: Ints, ways: Ints) -> Listed:
        hours, ways = distinct(hours, ways)
        new = self._columns.lacks(hours, ways)
        hours, ways = hours[new], ways[new]
        most_mw = self._base.most_room_mw[hours, ways]
        # Nudged down, the ways already here are never undercut by their missing equals.
        cost = self._weight * self._relief.is_shed[ways]
        columns = self._program.add_nudged(cost, 0.0, most_mw, -1)
        added = Listed(hours, ways, columns)
        self._tie(self._rows, added)
        self._columns += added
        self._cap(added[self._base.room_mw[hours, ways] < most_mw - TOLERANCE_MW])
        return added

    def _tie(self, rows: Listed, columns: Listed) -> None:
        """Enter the effect of these ways on these checks."""
        row, column = same_hour(rows.hour, columns.hour)
        if len(row):
            checks, check = np.unique(rows.item, return_inverse=True)
            ways, way = np.unique(columns.item, return_inverse=True)
            effect = self.outage.effect(checks, self._relief, ways)[check[row], way[column]]
            self._program.add_entries(rows.index[row], columns.index[column], effect)

    def _cap_overdrawn(self) -> Ints:
        columns, taken_mw = self._columns.solved(self._program.values)
        over = columns[taken_mw > self._base.room_mw[columns.hour, columns.item] + TOLERANCE_MW]
        over = over[self._capped.lacks(over.hour, over.item)]
        self._cap(over)
        return over.hour

    def _cap(self, columns: Listed) -> None:
        """Hold these columns to the room that the dispatch leaves them."""
        if len(columns.index):
            rows = self._program.add_rows(-np.inf, np.zeros(len(columns.index)))
            self._program.add_entries(rows, columns.index, 1.0)
            self._program.add_entries(rows, self._base.room_columns(columns.hour, columns.item), -1)
            self._capped += Listed(columns.hour, columns.item, rows)
