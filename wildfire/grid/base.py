"""The appendix's base model, with only the line limits and the offers that turn out to matter.

A *gauge* is a variable tied by one row to a quantity in one hour: the flow on a branch, or the room
for one way of relief. A line limit is a gauge's bound, and contingencies see nothing but gauges.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wildfire.grid.equipment import Units
from wildfire.grid.flows import PowerFlow
from wildfire.grid.offers import Offers, Opening, best_response
from wildfire.grid.program import OVERLOAD_MW, Program
from wildfire.grid.selection import largest_in_each_row, same_hour
from wildfire.values import Floats, Ints

_LIMITS_A_ROUND = 20
_OFFERS_A_ROUND = 200
_ABSENT = -1


@dataclass(frozen=True, eq=False)
class Regret:
    """What each unit would rather give at the present prices, and the dollars it would gain."""

    wanted_mw: Floats
    dollars: Floats


class BaseModel:
    """`output` and `flow_mw` hold the last solution that `read` took from the program."""

    def __init__(
        self, program: Program, network: PowerFlow, units: Units, opening: Opening, penalty: float
    ) -> None:
        self._program, self._network, self.units = program, network, units
        self._penalty, guess = penalty, opening.guess
        self._gauges = np.full((units.hours, network.branches + len(units.relief.into)), _ABSENT)
        self._hour = self._quantity = self._row = np.zeros(0, dtype=np.int64)

        balance, net_load_mw = _island_balance(units, network)
        storage = _state_of_charge(units)
        budget, budget_mwh = _energy_budgets(units)
        self._offers = Offers(program, units, guess)
        self._guessed_flow_mw = network.flows(units.injection_mw(guess))
        self._guessed = np.hstack([self._guessed_flow_mw, units.relief.room(guess)])

        self._coupling = sparse.vstack([balance, storage, budget], format="csc")
        zeros, used = np.zeros(storage.shape[0]), self._coupling @ guess.ravel()
        self._coupling_rows = program.add_rows(
            np.concatenate([net_load_mw, zeros, np.full(len(budget_mwh), -np.inf)]) - used,
            np.concatenate([net_load_mw, zeros, budget_mwh]) - used,
        )
        program.make_elastic(self._coupling_rows[: len(net_load_mw)], self._penalty)
        for targets in (opening.below, opening.above):
            self._offer(np.flatnonzero(targets != guess), targets[targets != guess])
        self.output, self.flow_mw = guess, self._guessed_flow_mw

    def read(self) -> None:
        self.output = self._offers.output()
        self.flow_mw = self._network.flows(self.units.injection_mw(self.output))

    def feasible(self) -> bool:
        """Whether the last solution balances every island and keeps every branch within limits."""
        injection_mw = self.units.injection_mw(self.output)
        unmet_mw = injection_mw - self.flow_mw @ self._network.incidence
        excess_mw = np.abs(self.flow_mw) - self._network.limit_mw
        return max(np.abs(unmet_mw).max(), excess_mw.max(initial=0)) <= 10 * OVERLOAD_MW

    def flow_columns(self, hours: Ints, branches: Ints) -> Ints:
        return self._gauge(hours, branches)

    def room_columns(self, hours: Ints, ways: Ints) -> Ints:
        return self._gauge(hours, self._network.branches + ways)

    def limit_overloads(self) -> int:
        """Add the limits that the last solution breaks most, and count them."""
        limit_mw = self._network.limit_mw
        excess_mw = np.abs(self.flow_mw) - limit_mw
        new = (excess_mw > OVERLOAD_MW) & (self._gauges[:, : len(limit_mw)] == _ABSENT)
        hours, branches = largest_in_each_row(np.where(new, excess_mw, 0), _LIMITS_A_ROUND)
        self.flow_columns(hours, branches)
        return len(hours)

    def regret(self, room_price: Floats | None = None) -> Regret:
        """Price every unit. `room_price` is what contingencies would pay for room they lack."""
        units, prices, branches = self.units, self._program.prices, self._network.branches
        solved = self._row < len(prices)
        on_gauges = sparse.csr_array(
            (prices[self._row[solved]], (self._hour[solved], self._quantity[solved])),
            shape=self._gauges.shape,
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
        self._tie(self._hour, self._quantity, self._row, slots, columns)
        return len(slots)

    def _gauge(self, hours: Ints, quantities: Ints) -> Ints:
        """The columns of these gauges, which are made if they are new."""
        keys = hours * self._gauges.shape[1] + quantities
        new = np.unique(keys[self._gauges.flat[keys] == _ABSENT])
        if len(new):
            hour, quantity = np.divmod(new, self._gauges.shape[1])
            is_flow = quantity < self._network.branches
            limit_mw = np.full(len(new), np.inf)
            limit_mw[is_flow] = self._network.limit_mw[quantity[is_flow]]
            columns = self._program.add_columns(0.0, -limit_mw, limit_mw)
            rows = self._program.add_rows(-self._guessed.flat[new], -self._guessed.flat[new])
            self._program.add_entries(rows, columns, -1.0)
            self._program.make_elastic(rows[np.isfinite(limit_mw)], self._penalty)
            self._tie(hour, quantity, rows, self._offers.slot, self._offers.column)
            self._gauges.flat[new] = columns
            self._hour, self._row = np.append(self._hour, hour), np.append(self._row, rows)
            self._quantity = np.append(self._quantity, quantity)
        return self._gauges.flat[keys].reshape(keys.shape)

    def _tie(self, hours: Ints, quantities: Ints, rows: Ints, slots: Ints, columns: Ints) -> None:
        """Enter the effect of these offers on these gauges."""
        slot_hours, units = np.divmod(slots, self.units.count)
        gauge, offer = same_hour(hours, slot_hours)
        quantities, quantity = np.unique(quantities, return_inverse=True)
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
        self._program.add_entries(rows[gauge], columns[offer], effect[quantity[gauge], unit[offer]])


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
