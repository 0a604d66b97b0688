"""The base-case DC OPF, with only the line limits and cost segments that turn out to matter.

A *monitored* quantity is a variable tied by one row to the dispatch in one hour: a branch's flow,
or a corrective action's headroom. A line limit is its bound, and contingencies see nothing else.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wildfire.core.values import Floats, Ints
from wildfire.grid.equipment import Units
from wildfire.grid.flows import PowerFlow
from wildfire.grid.program import OVERLOAD_MW, Program
from wildfire.grid.segments import CostSegments, WarmStart, best_response
from wildfire.grid.selection import (
    EMPTY_INDEX,
    HourlyIndex,
    largest_in_each_row,
    numbered,
    same_hour,
)
from wildfire.grid.solution import Dispatch

_LIMITS_A_ROUND = 20
_SEGMENTS_A_ROUND = 200
_ROUNDING_MW = 10 * OVERLOAD_MW
_ABSENT = -1


@dataclass(frozen=True, eq=False)
class ReducedCostGain:
    """Each unit's best output at the present prices, and the dollars that it would gain there."""

    wanted_mw: Floats
    dollars: Floats


class BaseModel:
    """`output`, `flow_mw` and `headroom_mw` hold the guess, and then the last solution `read`.

    `penalty` is the first cost, in $/MWh, of leaving an island unbalanced or a branch overloaded.
    """

    def __init__(
        self, program: Program, network: PowerFlow, units: Units, start: WarmStart, penalty: float
    ) -> None:
        self._program, self._network, self.units, self._penalty = program, network, units, penalty
        self._column_of = np.full(
            (units.hours, network.branches + len(units.corrective.bus)), _ABSENT
        )
        self._monitored = EMPTY_INDEX
        self._segments = CostSegments(program, units, start.guess)
        self.most_headroom_mw = units.most_headroom_mw()
        self._take(start.guess)
        self._guessed = np.hstack([self.flow_mw, self.headroom_mw])
        self._coupling, self._coupling_rows = self._couple(start.guess)
        for targets in start.breakpoints:
            self._add_breakpoints(
                np.flatnonzero(targets != start.guess), targets[targets != start.guess]
            )

    def _couple(self, guess: Floats) -> tuple[sparse.csc_array, Ints]:
        """Add the rows that are always there. Returns their matrix over the slots, and the rows."""
        balance, net_load_mw = _island_balance(self.units, self._network)
        storage, carried_mwh = _state_of_charge(self.units)
        budget, budget_mwh = _energy_budgets(self.units)
        matrix = sparse.vstack([balance, storage, budget], format="csc")
        equal = np.append(net_load_mw, carried_mwh)
        used = matrix @ guess.ravel()
        rows = self._program.add_rows(
            np.append(equal, np.full(len(budget_mwh), -np.inf)) - used,
            np.append(equal, np.maximum(budget_mwh, used[len(equal) :])) - used,
        )
        self._program.make_elastic(rows[: len(net_load_mw)], self._penalty)
        return matrix, rows

    def read(self) -> None:
        self._take(self._segments.output())

    def _take(self, output: Floats) -> None:
        self.output, self.headroom_mw = output, self.units.corrective.headroom(output)
        self.flow_mw = np.ascontiguousarray(self._network.flows(self.units.injection_mw(output)))
        self.peak_flow_mw = np.abs(self.flow_mw).max(axis=0)

    def dispatch(self) -> Dispatch:
        return self.units.dispatch(self.output, self.flow_mw)

    def overloaded(self) -> bool:
        return bool((np.abs(self.flow_mw) > self._network.limit_mw + _ROUNDING_MW).any())

    def feasible(self) -> bool:
        """Whether the last solution balances every island and keeps every branch within limits."""
        injection_mw = self.units.injection_mw(self.output)
        unmet_mw = injection_mw - self.flow_mw @ self._network.incidence
        return np.abs(unmet_mw).max() <= _ROUNDING_MW and not self.overloaded()

    def flow_columns(self, hours: Ints, branches: Ints) -> Ints:
        return self._monitor(hours, branches)

    def headroom_columns(self, hours: Ints, actions: Ints) -> Ints:
        return self._monitor(hours, self._network.branches + actions)

    def limit_full_branches(self) -> None:
        """Add the limits that the guess is up against."""
        self.flow_columns(*np.nonzero(np.abs(self.flow_mw) > self._network.limit_mw - OVERLOAD_MW))

    def limit_overloads(self) -> int:
        """Add the limits that the last solution breaks most, and count them."""
        limit_mw = self._network.limit_mw
        excess_mw = np.abs(self.flow_mw) - limit_mw
        new = (excess_mw > OVERLOAD_MW) & (self._column_of[:, : len(limit_mw)] == _ABSENT)
        hours, branches = largest_in_each_row(np.where(new, excess_mw, 0), _LIMITS_A_ROUND)
        self.flow_columns(hours, branches)
        return len(hours)

    def price_units(self, headroom_price: Floats | None = None) -> ReducedCostGain:
        """Price every unit. `headroom_price` is what contingencies would pay for more headroom."""
        units, prices, branches = self.units, self._program.prices, self._network.branches
        monitored, paid = self._monitored.solved(prices)
        on_monitored = sparse.csr_array(
            (paid, (monitored.hour, monitored.item)),
            shape=self._column_of.shape,
        )
        on_headroom = on_monitored[:, branches:].toarray() + (
            0 if headroom_price is None else headroom_price
        )
        price = (prices[self._coupling_rows] @ self._coupling).reshape(self.output.shape)
        price += units.worth(self._network.bus_prices(on_monitored[:, :branches]))
        price += on_headroom @ units.corrective.headroom_per_mw.T
        wanted_mw = best_response(units, price, self.output)
        saving = units.running_cost(self.output) - units.running_cost(wanted_mw)
        return ReducedCostGain(wanted_mw, np.maximum(saving + price * (wanted_mw - self.output), 0))

    def add_segments(self, gain: ReducedCostGain, least_dollars: float) -> int:
        """Add cost segments for the units with the largest reduced-cost gain, and count them."""
        dollars = np.where(gain.dollars > least_dollars, gain.dollars, 0)
        hours, units = largest_in_each_row(dollars, _SEGMENTS_A_ROUND)
        return self._add_breakpoints(hours * self.units.count + units, gain.wanted_mw[hours, units])

    def _add_breakpoints(self, slots: Ints, targets: Floats) -> int:
        slots, columns = self._segments.reach(slots, targets)
        coupled = self._coupling[:, slots].tocoo()
        self._program.add_entries(
            self._coupling_rows[coupled.row], columns[coupled.col], coupled.data
        )
        self._tie(self._monitored, slots, columns)
        return len(slots)

    def _monitor(self, hours: Ints, quantities: Ints) -> Ints:
        """The columns of these quantities, which are made if they are new."""
        keys = hours * self._column_of.shape[1] + quantities
        new = np.unique(keys[self._column_of.flat[keys] == _ABSENT])
        if len(new):
            hour, quantity = np.divmod(new, self._column_of.shape[1])
            is_flow = quantity < self._network.branches
            limit_mw = np.full(len(new), np.inf)
            limit_mw[is_flow] = self._network.limit_mw[quantity[is_flow]]
            columns = self._program.add_columns(0.0, -limit_mw, limit_mw)
            rows = self._program.add_rows(-self._guessed.flat[new], -self._guessed.flat[new])
            self._program.add_entries(rows, columns, -1.0)
            self._program.make_elastic(rows[np.isfinite(limit_mw)], self._penalty)
            added = HourlyIndex(hour, quantity, rows)
            self._tie(added, self._segments.slot, self._segments.column)
            self._column_of.flat[new] = columns
            self._monitored += added
        return self._column_of.flat[keys].reshape(keys.shape)

    def _tie(self, monitored: HourlyIndex, slots: Ints, columns: Ints) -> None:
        """Enter the effect of these cost segments on these monitored quantities."""
        slot_hours, units = np.divmod(slots, self.units.count)
        row, segment = same_hour(monitored.hour, slot_hours)
        quantities, quantity = np.unique(monitored.item, return_inverse=True)
        units, unit = numbered(units)
        branches = self._network.branches
        flows, actions = (
            quantities[quantities < branches],
            quantities[quantities >= branches] - branches,
        )
        effect = np.vstack([
            self._network.ptdf(flows, self.units.into[units])
            - self._network.ptdf(flows, self.units.out_of[units]),
            self.units.corrective.headroom_per_mw[units][:, actions].toarray().T,
        ])  # fmt: skip
        entries = effect[quantity[row], unit[segment]]
        self._program.add_entries(monitored.index[row], columns[segment], entries)


def _pick(units: Units, group: str, factors: Floats | float = 1.0) -> sparse.csr_array:
    """One row for each unit of the group, with its factor in that unit's column."""
    own = units.of[group]
    values = np.broadcast_to(factors, own.shape)
    return sparse.csr_array((values, (np.arange(len(own)), own)), shape=(len(own), units.count))


def _island_balance(units: Units, network: PowerFlow) -> tuple[sparse.csr_array, Floats]:
    """In each hour and island, the units meet the net load."""
    buses = np.arange(network.buses)
    member = sparse.csr_array((np.ones(network.buses), (buses, network.island)))
    supplied = sparse.csr_array((units.injection(network.buses) @ member).T)
    (live,) = np.nonzero(np.diff(supplied.indptr))
    net_load_mw = (units.demand_mw - units.surplus_mw) @ member
    return sparse.kron(sparse.eye_array(units.hours), supplied[live]), net_load_mw[:, live].ravel()


def _state_of_charge(units: Units) -> tuple[sparse.csr_array, Floats]:
    """Stored energy follows charge and discharge. Returns the rows, and what each equals.

    The first hour follows the last, unless the starting charge is given.
    """
    efficiency, stored = units.grid.storage.efficiency, _pick(units, "stored")
    now = stored - _pick(units, "charge", efficiency) + _pick(units, "discharge", 1 / efficiency)
    each_hour = np.eye(units.hours)
    hour_before, carried_mwh = np.roll(each_hour, 1, 0), np.zeros((units.hours, len(efficiency)))
    if units.commitments:
        hour_before[0], carried_mwh[0] = 0, units.commitments.starting_charge_mwh
    rows = sparse.kron(each_hour, now, "csr") - sparse.kron(hour_before, stored, "csr")
    return rows, carried_mwh.ravel()


def _energy_budgets(units: Units) -> tuple[sparse.csr_array, Floats]:
    """Rows for the generators whose budget could run out, and those budgets."""
    rows = sparse.kron(np.ones((1, units.hours)), _pick(units, "generation")[units.budgeted], "csr")
    return rows, units.conditions.budget_mwh[units.budgeted]
