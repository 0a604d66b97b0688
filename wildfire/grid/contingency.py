"""The appendix's recourse model for one outage over some hours, grown on demand.

Its variables are corrective actions on a balanced base, so doing nothing is exactly feasible when
nothing is wrong. An hour enters the program only once a constraint is violated in it.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.equipment import CorrectiveActions
from wildfire.grid.initial_actions import likely_actions, reserve_actions
from wildfire.grid.outage import Outage
from wildfire.grid.program import OVERLOAD_MW, TOLERANCE_MW, UNCHANGED_MW, Program
from wildfire.grid.selection import (
    EMPTY_INDEX,
    HourlyIndex,
    distinct,
    largest_in_each_group,
    numbered,
    same_hour,
)

_CONSTRAINTS_A_ROUND = 10
_ACTIONS_A_ROUND = 6
_FIRST_PENALTY = 100.0  # times the cost of shed
LEAST_PRICE = 1e-7  # the solver's own tolerance


class Base(Protocol):
    """The dispatch as a contingency sees it: its last values, and its columns in the program."""

    flow_mw: Floats  # (hours, branches)
    peak_flow_mw: Floats  # (branches,): the largest either way, in any hour
    headroom_mw: Floats  # (hours, actions)
    most_headroom_mw: Floats  # under any dispatch that the program could choose

    def flow_columns(self, hours: Ints, branches: Ints) -> Ints: ...

    def headroom_columns(self, hours: Ints, actions: Ints) -> Ints: ...


@dataclass(frozen=True, eq=False)
class CandidateColumns:
    """Corrective actions not yet in the program, and the dollars that a MW of each would save."""

    hour: Ints
    action: Ints
    price: Floats


@dataclass(frozen=True, eq=False)
class ActiveSet:
    """The constraints that bind and the actions that are taken, in one outage's solution."""

    constraints: HourlyIndex
    prices: Floats
    actions: HourlyIndex
    taken_mw: Floats
    shed_mw: Floats  # in each hour of the dispatch


class Contingencies:
    """One outage in any hours. Every MW shed costs the program `weight`.

    With `shed_rows`, each hour's shed is instead entered in that hour's row, whose price it pays.
    Wherever `hours` selects which to look at, they are distinct and in rising order.
    """

    def __init__(
        self,
        program: Program,
        base: Base,
        corrective: CorrectiveActions,
        outage: Outage,
        weight: float,
        shed_rows: Ints | None = None,
    ) -> None:
        self._program, self._base, self._corrective = program, base, corrective
        self.outage, self._weight, self._shed_rows = outage, weight, shed_rows
        self._rows = self._columns = self._capped = EMPTY_INDEX
        self._checked_mw: Floats = np.zeros(0)
        self._violated: Ints = np.zeros(0, dtype=np.int64)

    def shed_mw(self) -> Floats:
        """In each hour of the dispatch, in the last solution."""
        columns, taken_mw = self._columns.solved(self._program.values)
        lost = (taken_mw > TOLERANCE_MW) & self._corrective.is_shed[columns.item]
        return np.bincount(columns.hour, taken_mw * lost, len(self._base.flow_mw)).astype(float)

    def shed_mwh(self) -> float:
        return float(self.shed_mw().sum())

    def values(self, hours: Ints) -> Floats:
        """Every constraint in these hours, after the actions that the last solution takes."""
        outage, corrective = self.outage, self._corrective
        flow_mw = self._base.flow_mw[hours]
        imbalance_mw = flow_mw[:, outage.branches] @ outage.exports()
        columns, taken_mw = self._columns.solved(self._program.values)
        used = (taken_mw != 0) & np.isin(columns.hour, hours, kind="table")
        if used.any():
            at, row = np.unique(np.searchsorted(hours, columns.hour[used]), return_inverse=True)
            actions, taken_mw = columns.item[used], taken_mw[used]
            injection_mw = np.zeros((len(at), outage.network.buses + 1))
            np.add.at(injection_mw, (row, corrective.into[actions]), taken_mw)
            np.subtract.at(injection_mw, (row, corrective.out_of[actions]), taken_mw)
            flow_mw[at] += outage.network.response(injection_mw[:, :-1])
            balancing_mw = outage.effect(outage.balances, corrective, actions) * taken_mw
            np.add.at(imbalance_mw, at[row], balancing_mw.T)
        return outage.values(flow_mw, imbalance_mw)

    def _screened(self, hours: Ints, limit_mw: Floats) -> tuple[Ints, Floats]:
        """The constraints that may be past these limits in these hours, and their values.

        Over many hours few actions serve them all, and a bound on their effect clears most lines.
        """
        outage, network, corrective = self.outage, self.outage.network, self._corrective
        columns, taken_mw = self._columns.solved(self._program.values)
        used = (taken_mw != 0) & np.isin(columns.hour, hours, kind="table")
        actions, action = np.unique(columns.item[used], return_inverse=True)
        if len(actions) >= len(hours):
            values = self.values(hours)
            (suspects,) = np.nonzero(np.maximum(values.max(0), -values.min(0)) > limit_mw)
            return suspects, values[:, suspects]
        action_mw = np.zeros((len(hours), len(actions)))
        action_mw[np.searchsorted(hours, columns.hour[used]), action] = taken_mw[used]
        injection_mw = np.zeros((len(actions), network.buses + 1))
        injection_mw[np.arange(len(actions)), corrective.into[actions]] = 1
        injection_mw[np.arange(len(actions)), corrective.out_of[actions]] -= 1
        balancing = outage.effect(outage.balances, corrective, actions).T
        effect = outage.values(network.response(injection_mw[:, :-1]), balancing)
        lodf = outage.every_lodf()
        lost_mw = self._base.flow_mw[np.ix_(hours, outage.branches)]
        most_mw = np.abs(lodf) @ np.abs(lost_mw).max(0) + np.abs(action_mw).max(0) @ np.abs(effect)
        most_mw[: network.branches] += self._base.peak_flow_mw
        most_mw[outage.branches] = 0
        (suspects,) = np.nonzero(most_mw > limit_mw)
        values = lost_mw @ lodf[suspects].T + action_mw @ effect[:, suspects]
        flows = suspects[outage.is_flow(suspects)]
        values[:, : len(flows)] += self._base.flow_mw[np.ix_(hours, flows)]
        return suspects, values

    def enforce(self, hours: Ints) -> Ints:
        """Add rows for what the last solution breaks in these hours. Returns each row's hour."""
        if not len(hours):
            return self._cap_overdrawn()
        limit_mw = self.outage.limits()
        suspects, values = self._screened(hours, limit_mw + OVERLOAD_MW)
        excess_mw = np.abs(values) - limit_mw[suspects]
        at, place = np.nonzero(excess_mw > OVERLOAD_MW)
        constraints, excess_mw = suspects[place], excess_mw[at, place]
        (new,) = np.nonzero(self._rows.lacks(hours[at], constraints))
        urgency = np.where(self.outage.is_flow(constraints), excess_mw, np.inf)
        worst = new[largest_in_each_group(at[new], urgency[new], _CONSTRAINTS_A_ROUND)]
        violation_mw = np.copysign(excess_mw, values[at, place])[worst]
        hours, constraints = hours[at[worst]], constraints[worst]
        overdrawn = self._cap_overdrawn()
        if len(hours):
            self._add_constraints(hours, constraints)
            headroom_mw = self._base.headroom_mw
            self._add_actions(
                *likely_actions(
                    self.outage, self._corrective, headroom_mw, hours, constraints, violation_mw
                )
            )
        return np.concatenate([hours, overdrawn])

    def recheck(self, hours: Ints, moved: Bools) -> int:
        """`enforce`, less the hours that passed last time and whose flows and actions are the same.

        `moved` marks, among all hours, those whose base flows have changed since the last call.
        """
        columns, taken_mw = self._columns.solved(self._program.values)
        before_mw = np.pad(self._checked_mw, (0, len(taken_mw) - len(self._checked_mw)))
        stale = moved.copy()
        stale[columns.hour[np.abs(taken_mw - before_mw) > UNCHANGED_MW]] = True
        stale[self._violated] = True
        self._checked_mw, self._violated = taken_mw, self.enforce(hours[stale[hours]])
        return len(self._violated)

    def active_set(self) -> ActiveSet:
        """That of the last solution. Every balance binds in an hour when any action is taken."""
        rows, prices = self._rows.solved(self._program.prices)
        columns, taken_mw = self._columns.solved(self._program.values)
        used = taken_mw > 0
        balances = ~self.outage.is_flow(rows.item) & np.isin(rows.hour, columns.hour[used])
        binds = (prices != 0) | balances
        return ActiveSet(rows[binds], prices[binds], columns[used], taken_mw[used], self.shed_mw())

    def adopt(self, active: ActiveSet) -> None:
        """Add the rows and the actions of another program's solution."""
        self._add_constraints(active.constraints.hour, active.constraints.item)
        self._add_actions(active.actions.hour, active.actions.item)
        hours = np.unique(active.actions.hour)
        self._add_actions(
            *reserve_actions(self.outage, self._corrective, self._base.headroom_mw, hours)
        )

    def price_actions(self, hours: Ints) -> CandidateColumns:
        """Price the missing actions in these hours."""
        rows, price = self._rows.solved(self._program.prices)
        binding = (price != 0) & np.isin(rows.hour, hours, kind="table")
        if not binding.any():
            return CandidateColumns(rows.hour[:0], rows.item[:0], price[:0])
        hours, at = np.unique(rows.hour[binding], return_inverse=True)
        constraints, constraint = np.unique(rows.item[binding], return_inverse=True)
        prices = np.zeros((len(hours), len(constraints)))
        prices[at, constraint] = price[binding]
        saving = prices @ self.outage.effect(constraints, self._corrective)
        if self._shed_rows is None:
            saving -= self._weight * self._corrective.is_shed
        else:
            saving += self._program.prices[self._shed_rows[hours], None] * self._corrective.is_shed
        at, actions = np.nonzero(saving > LEAST_PRICE)
        new = self._columns.lacks(hours[at], actions)
        return CandidateColumns(hours[at[new]], actions[new], saving[at[new], actions[new]])

    def accept(
        self, candidates: CandidateColumns, wanted_headroom_mw: Floats, least_dollars: float
    ) -> HourlyIndex:
        """Add the best candidates, and return their columns.

        Actions with headroom now come before those that would have it only if the dispatch moved.
        """
        headroom_mw = self._base.headroom_mw[candidates.hour, candidates.action]
        wanted_mw = wanted_headroom_mw[candidates.hour, candidates.action]
        (worthy,) = np.nonzero(candidates.price * wanted_mw > least_dollars)
        if not len(worthy):
            return EMPTY_INDEX
        hours, actions = candidates.hour[worthy], candidates.action[worthy]
        price = candidates.price[worthy] * np.where(headroom_mw[worthy] > TOLERANCE_MW, 1, 1e-6)
        # An hour that has needed many actions is likely to need many more.
        held = np.bincount(self._columns.hour, minlength=len(wanted_headroom_mw))
        groups, count = (
            2 * hours + self._corrective.is_shed[actions],
            _ACTIONS_A_ROUND + held[hours] // 2,
        )
        largest = largest_in_each_group(groups, price * wanted_mw[worthy], count)
        best = np.append(largest, largest_in_each_group(groups, price, count))
        return self._add_actions(hours[best], actions[best])

    def borrow(self, actions: HourlyIndex) -> None:
        """Add actions that other outages needed, in the hours when this one needs any."""
        usable = self.outage.touches(self._corrective.bus[actions.item])
        useful = actions[np.isin(actions.hour, self._rows.hour) & usable]
        if len(useful.index):
            self._add_actions(useful.hour, useful.item)

    def _add_constraints(self, hours: Ints, constraints: Ints) -> None:
        """Add these rows, and the balance of every part in their hours."""
        outage, program, touched = self.outage, self._program, np.unique(hours)
        hours, constraints = distinct(
            np.append(hours, np.repeat(touched, len(outage.balances))),
            np.append(constraints, np.tile(outage.balances, len(touched))),
        )
        new = self._rows.lacks(hours, constraints)
        hours, constraints = hours[new], constraints[new]
        limit_mw, flow = outage.limits()[constraints], outage.is_flow(constraints)
        rows = program.add_rows(-limit_mw, limit_mw)
        program.make_elastic(rows, _FIRST_PENALTY * self._weight)
        program.add_entries(
            rows[flow], self._base.flow_columns(hours[flow], constraints[flow]), 1.0
        )
        lost = self._base.flow_columns(hours[:, None], outage.branches)
        program.add_entries(rows[:, None], lost, outage.lodf(constraints))
        added = HourlyIndex(hours, constraints, rows)
        self._tie(added, self._columns)
        self._rows += added

    def _add_actions(self, hours: Ints, actions: Ints) -> HourlyIndex:
        hours, actions = distinct(hours, actions)
        new = self._columns.lacks(hours, actions)
        hours, actions = hours[new], actions[new]
        most_mw = self._base.most_headroom_mw[hours, actions]
        # Perturbed down, the actions already here are never undercut by their missing equals.
        shed = self._corrective.is_shed[actions]
        cost = self._weight * shed if self._shed_rows is None else 0.0
        columns = self._program.add_perturbed(cost, 0.0, most_mw, -1)
        if self._shed_rows is not None:
            self._program.add_entries(self._shed_rows[hours[shed]], columns[shed], 1.0)
        added = HourlyIndex(hours, actions, columns)
        self._tie(self._rows, added)
        self._columns += added
        self._cap(added[self._base.headroom_mw[hours, actions] < most_mw - TOLERANCE_MW])
        return added

    def _tie(self, rows: HourlyIndex, columns: HourlyIndex) -> None:
        """Enter the effect of these actions on these constraints."""
        row, column = same_hour(rows.hour, columns.hour)
        if len(row):
            constraints, constraint = numbered(rows.item)
            actions, action = numbered(columns.item)
            effect = self.outage.effect(constraints, self._corrective, actions)[
                constraint[row], action[column]
            ]
            self._program.add_entries(rows.index[row], columns.index[column], effect)

    def _cap_overdrawn(self) -> Ints:
        columns, taken_mw = self._columns.solved(self._program.values)
        over = columns[taken_mw > self._base.headroom_mw[columns.hour, columns.item] + TOLERANCE_MW]
        over = over[self._capped.lacks(over.hour, over.item)]
        self._cap(over)
        return over.hour

    def _cap(self, columns: HourlyIndex) -> None:
        """Hold these columns to the headroom that the dispatch leaves them."""
        if len(columns.index):
            rows = self._program.add_rows(-np.inf, np.zeros(len(columns.index)))
            self._program.add_entries(rows, columns.index, 1.0)
            self._program.add_entries(
                rows, self._base.headroom_columns(columns.hour, columns.item), -1
            )
            self._capped += HourlyIndex(columns.hour, columns.item, rows)
