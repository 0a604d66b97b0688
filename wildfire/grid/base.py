"""The appendix's base model, with only the line limits and the offers that turn out to matter.

A *gauge* is a variable tied by one row to a quantity in one hour: the flow on a branch, or the room
for one way of relief. A line limit is a gauge's bound, and contingencies see nothing but gauges.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wildfire.core.values import Floats, Ints
from wildfire.grid.equipment import Units
from wildfire.grid.flows import PowerFlow
from wildfire.grid.offers import Offers, Opening, best_response
from wildfire.grid.program import OVERLOAD_MW, Program
from wildfire.grid.selection import NONE_LISTED, Listed, largest_in_each_row, same_hour
from wildfire.grid.solution import Dispatch

_LIMITS_A_ROUND = 20
_OFFERS_A_ROUND = 200
_ROUNDING_MW = 10 * OVERLOAD_MW
_ABSENT = -1


@dataclass(frozen=True, eq=False)
class Regret:
    """What each unit would rather give at the present prices, and the dollars it would gain."""

    wanted_mw: Floats
    dollars: Floats


class BaseModel:
    """`output`, `flow_mw` and `room_mw` hold the guess, and then the last solution `read`.

    `penalty` is the first cost, in $/MWh, of leaving an island unbalanced or a branch overloaded.
    """

    def __init__(
        self, program: Program, network: PowerFlow, units: Units, opening: Opening, penalty: float
    ) -> None:
        self._program, self._network, self.units, self._penalty = program, network, units, penalty
        self._column_of = np.full((units.hours, network.branches + len(units.relief.bus)), _ABSENT)
        self._gauges = NONE_LISTED
        self._offers = Offers(program, units, opening.guess)
        self.most_room_mw = units.most_room_mw()
        self._take(opening.guess)
        self._guessed = np.hstack([self.flow_mw, self.room_mw])
        self._coupling, self._coupling_rows = self._couple(opening.guess)
        for targets in opening.corners:
            self._offer(np.flatnonzero(targets != opening.guess), targets[targets != opening.guess])

    def _couple(self, guess: Floats) -> tuple[sparse.csc_array, Ints]:
        """Add the rows that are always there. Returns their matrix over the slots, and the rows."""
        balance, net_load_mw = _island_balance(self.units, self._network)
        storage = _state_of_charge(self.units)
        budget, budget_mwh = _energy_budgets(self.units)
        matrix = sparse.vstack([balance, storage, budget], format="csc")
        equal = np.append(net_load_mw, np.zeros(storage.shape[0]))
        used = matrix @ guess.ravel()
        rows = self._program.add_rows(
            np.append(equal, np.full(len(budget_mwh), -np.inf)) - used,
            np.append(equal, np.maximum(budget_mwh, used[len(equal) :])) - used,
        )
        self._program.make_elastic(rows[: len(net_load_mw)], self._penalty)
        return matrix, rows

    def read(self) -> None:
        self._take(self._offers.output())

    def _take(self, output: Floats) -> None:
        self.output, self.room_mw = output, self.units.relief.room(output)
        self.flow_mw = np.ascontiguousarray(self._network.flows(self.units.injection_mw(output)))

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
        return self._gauge(hours, branches)

    def room_columns(self, hours: Ints, ways: Ints) -> Ints:
        return self._gauge(hours, self._network.branches + ways)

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

    def regret(self, room_price: Floats | None = None) -> Regret:
        """Price every unit. `room_price` is what contingencies would pay for room they lack."""
        units, prices, branches = self.units, self._program.prices, self._network.branches
        gauges, paid = self._gauges.solved(prices)
        on_gauges = sparse.csr_array(
            (paid, (gauges.hour, gauges.item)),
            shape=self._column_of.shape,
        )
        on_room = on_gauges[:, branches:].toarray() + (0 if room_price is None else room_price)
        price = (prices[self._coupling_rows] @ self._coupling).reshape(self.output.shape)
        price += units.worth(self._network.bus_prices(on_gauges[:, :branches]))
        price += on_room @ units.relief.room_per_mw.T
        wanted_mw = best_response(units, price, self.output)
        saving = units.running_cost(self.output) - units.running_cost(wanted_mw)
        return Regret(wanted_mw, np.maximum(saving + price * (wanted_mw - self.output), 0))

    def make_offers(self, regret: Regret, least_dollars: float) -> int:
        """Let the units with most regret move as they wish, and count the new columns."""
        dollars = np.where(regret.dollars > least_dollars, regret.dollars, 0)
        hours, units = largest_in_each_row(dollars, _OFFERS_A_ROUND)
        return self._offer(hours * self.units.count + units, regret.wanted_mw[hours, units])

    def _offer(self, slots: Ints, targets: Floats) -> int:
        slots, columns = self._offers.reach(slots, targets)
        coupled = self._coupling[:, slots].tocoo()
        self._program.add_entries(
            self._coupling_rows[coupled.row], columns[coupled.col], coupled.data
        )
        self._tie(self._gauges, slots, columns)
        return len(slots)

    def _gauge(self, hours: Ints, quantities: Ints) -> Ints:
        """The columns of these gauges, which are made if they are new."""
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
            added = Listed(hour, quantity, rows)
            self._tie(added, self._offers.slot, self._offers.column)
            self._column_of.flat[new] = columns
            self._gauges += added
        return self._column_of.flat[keys].reshape(keys.shape)

    def _tie(self, gauges: Listed, slots: Ints, columns: Ints) -> None:
        """Enter the effect of these offers on these gauges."""
        slot_hours, units = np.divmod(slots, self.units.count)
        gauge, offer = same_hour(gauges.hour, slot_hours)
        quantities, quantity = np.unique(gauges.item, return_inverse=True)
        units, unit = np.unique(units, return_inverse=True)
        branches = self._network.branches
        flows, ways = (
            quantities[quantities < branches],
            quantities[quantities >= branches] - branches,
        )
        effect = np.vstack([
            self._network.sensitivity(flows, self.units.into[units])
            - self._network.sensitivity(flows, self.units.out_of[units]),
            self.units.relief.room_per_mw[units][:, ways].toarray().T,
        ])  # fmt: skip
        entries = effect[quantity[gauge], unit[offer]]
        self._program.add_entries(gauges.index[gauge], columns[offer], entries)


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


def _state_of_charge(units: Units) -> sparse.csr_array:
    """Stored energy follows charge and discharge, and the first hour follows the last."""
    efficiency, stored = units.grid.storage.efficiency, _pick(units, "stored")
    now = stored - _pick(units, "charge", efficiency) + _pick(units, "discharge", 1 / efficiency)
    each_hour = np.eye(units.hours)
    return sparse.kron(each_hour, now, "csr") - sparse.kron(np.roll(each_hour, 1, 0), stored, "csr")


def _energy_budgets(units: Units) -> tuple[sparse.csr_array, Floats]:
    """Rows for the generators whose budget could run out, and those budgets."""
    rows = sparse.kron(np.ones((1, units.hours)), _pick(units, "generation")[units.budgeted], "csr")
    return rows, units.conditions.budget_mwh[units.budgeted]
