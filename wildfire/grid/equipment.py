"""Everything that a dispatch sets, and everything that can be dropped after an outage.

Both are tables of one shape: an entry moves power into one bus and out of another, and either may
be NOWHERE. The solvers need know nothing else about generators, storage, links or load.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.flows import NOWHERE
from wildfire.grid.network import SHED_COST_PER_MWH, Conditions, Grid
from wildfire.grid.solution import Dispatch

_SHIFTING = ("charge", "discharge", "stored", "link")  # these move energy rather than supply it


@dataclass(frozen=True, eq=False)
class Injections:
    into: Ints
    out_of: Ints

    @cached_property
    def bus(self) -> Ints:
        """A bus that each entry touches."""
        return np.maximum(self.into, self.out_of)

    def injection(self, buses: int) -> sparse.csr_array:
        """(entries, buses): the injection at each bus for 1 MW of each entry."""
        return _at(self.into, buses) - _at(self.out_of, buses)

    def worth(self, bus_prices: Floats) -> Floats:
        """The value of 1 MW of each entry, from prices whose last column is NOWHERE's zero."""
        return bus_prices[:, self.into] - bus_prices[:, self.out_of]


def _at(bus: Ints, buses: int) -> sparse.csr_array:
    (entry,) = np.nonzero(bus != NOWHERE)
    return sparse.csr_array((np.ones(len(entry)), (entry, bus[entry])), shape=(len(bus), buses))


class _Group(NamedTuple):
    into: Ints | int
    out_of: Ints | int
    upper: Floats
    lower: Floats | float = 0.0
    cost_per_mwh: Floats | float = 0.0
    cost_per_mw2h: Floats | float = 0.0


@dataclass(frozen=True, eq=False)
class CorrectiveActions(Injections):
    """What can be done after an outage. The dispatch sets the headroom of each."""

    is_shed: Bools  # the others curtail supply or reset a DC line, at no cost
    fixed_headroom_mw: Floats  # (hours, actions)
    headroom_per_mw: sparse.csr_array  # (units, actions)

    def headroom(self, output: Floats) -> Floats:
        return np.maximum(self.fixed_headroom_mw + output @ self.headroom_per_mw, 0)


@dataclass(frozen=True, eq=False)
class Commitments:
    """What a dispatch must keep to, so that it can be compared with another.

    Its batteries start from the given charge, rather than from the one that they end with.
    """

    starting_charge_mwh: Floats
    # Tighter limits, as (hours, units) arrays, for the groups of `Units` that they name.
    least: dict[str, Floats] = field(default_factory=dict)
    most: dict[str, Floats] = field(default_factory=dict)


class Units(Injections):
    """The variables of the base dispatch. An `output` is an array of shape (hours, units).

    The paper counts charging that an outage stops as shed, which is `charging_is_load`.
    """

    def __init__(
        self,
        grid: Grid,
        conditions: Conditions,
        commitments: Commitments | None = None,
        charging_is_load: bool = True,
    ) -> None:
        self.grid, self.conditions, self.hours = grid, conditions, conditions.hours
        self.commitments, self.charging_is_load = commitments, charging_is_load
        load_mw, shunt_mw = conditions.load_mw, grid.buses.shunt_mw
        self.demand_mw = np.maximum(load_mw, 0) + np.maximum(shunt_mw, 0)
        self.surplus_mw = np.maximum(-load_mw, 0) + np.maximum(-shunt_mw, 0)
        groups = self._groups()
        sizes = [group.upper.shape[-1] for group in groups.values()]
        self.count = sum(sizes)
        self.of = dict(zip(groups, np.split(np.arange(self.count), np.cumsum(sizes)), strict=False))

        def column(name: str, *rows: int) -> np.ndarray:
            parts = zip(groups.values(), sizes, strict=True)
            return np.hstack([np.broadcast_to(getattr(g, name), (*rows, n)) for g, n in parts])

        super().__init__(column("into"), column("out_of"))
        self.lower, self.upper = column("lower", self.hours), column("upper", self.hours)
        if commitments:
            for name, least in commitments.least.items():
                self.lower[:, self.of[name]] = least
            for name, most in commitments.most.items():
                self.upper[:, self.of[name]] = most
        self.cost_per_mwh, self.cost_per_mw2h = column("cost_per_mwh"), column("cost_per_mw2h")
        (self.budgeted,) = np.nonzero(conditions.budget_mwh < conditions.available_mw.sum(axis=0))
        self.shifting = np.concatenate([self.of[name] for name in _SHIFTING])

    def _groups(self) -> dict[str, _Group]:
        plants, storage, links = self.grid.generators, self.grid.storage, self.grid.links
        loaded = np.flatnonzero(self.demand_mw.any(axis=0))
        injecting = np.flatnonzero(self.surplus_mw.any(axis=0))
        # The paper rates and prices storage inside its losses; these units are at the bus.
        power_mw, efficiency = storage.power_mw, storage.efficiency
        return {
            "generation": _Group(
                plants.bus, NOWHERE, self.conditions.available_mw, plants.min_mw,
                plants.cost_per_mwh, plants.cost_per_mw2h,
            ),
            "charge": _Group(NOWHERE, storage.bus, power_mw / efficiency),
            "discharge": _Group(
                storage.bus, NOWHERE, power_mw * efficiency, 0.0, storage.cost_per_mwh / efficiency
            ),
            "stored": _Group(NOWHERE, NOWHERE, storage.energy_mwh),
            "link": _Group(
                links.to_bus, links.from_bus, links.max_mw.clip(min=0), links.min_mw.clip(max=0)
            ),
            "shed": _Group(loaded, NOWHERE, self.demand_mw[:, loaded], 0.0, SHED_COST_PER_MWH),
            "spill": _Group(
                NOWHERE, injecting, self.surplus_mw[:, injecting], 0.0, SHED_COST_PER_MWH
            ),
        }  # fmt: skip

    @cached_property
    def _injection(self) -> sparse.csr_array:
        return self.injection(len(self.grid.buses.number))

    def injection_mw(self, output: Floats) -> Floats:
        return output @ self._injection + self.surplus_mw - self.demand_mw

    def running_cost(self, output: Floats) -> Floats:
        """Dollars for each unit and hour, without the constant terms."""
        return (self.cost_per_mwh + self.cost_per_mw2h * output) * output

    def cost(self, output: Floats) -> float:
        """Dollars over all the hours."""
        constant = self.hours * self.grid.generators.cost_per_hour.sum()
        return float(self.running_cost(output).sum() + constant)

    def dispatch(self, output: Floats, flow_mw: Floats) -> Dispatch:
        of = self.of
        shed_mw, spilled_mw = np.zeros_like(self.demand_mw), np.zeros_like(self.demand_mw)
        shed_mw[:, self.into[of["shed"]]] = output[:, of["shed"]]
        spilled_mw[:, self.out_of[of["spill"]]] = output[:, of["spill"]]
        return Dispatch(
            generation_mw=output[:, of["generation"]],
            charge_mw=output[:, of["charge"]],
            discharge_mw=output[:, of["discharge"]],
            stored_mwh=output[:, of["stored"]],
            link_mw=output[:, of["link"]],
            shed_mw=shed_mw,
            flow_mw=flow_mw,
            cost_per_hour=self.cost(output) / self.hours,
            spilled_mw=spilled_mw,
        )

    def output(self, dispatch: Dispatch) -> Floats:
        """The inverse of `dispatch`."""
        return np.hstack([
            dispatch.generation_mw, dispatch.charge_mw, dispatch.discharge_mw, dispatch.stored_mwh,
            dispatch.link_mw, dispatch.shed_mw[:, self.into[self.of["shed"]]],
            dispatch.spilled_mw[:, self.out_of[self.of["spill"]]],
        ])  # fmt: skip

    @cached_property
    def corrective(self) -> CorrectiveActions:
        """Shed where there is demand, curtailment where there is supply, and links either way.

        Taking all of it leaves no injection anywhere, so every contingency has a solution.
        """
        plants, link = self.grid.generators, self.of["link"]
        buses = self.demand_mw.shape[1]
        # A generator that can draw power is a load of that size beside a larger generator.
        draw_mw = np.bincount(plants.bus, -plants.min_mw, minlength=buses)
        demand_mw, supply_mw = self.demand_mw + draw_mw, self.surplus_mw + draw_mw
        demand_per_mw = -self._only("charge", "shed")
        stopped = self.of["charge"][:0]  # charging that can be stopped at no cost
        if not self.charging_is_load:
            demand_per_mw, stopped = -self._only("shed"), self.of["charge"]
        supply_per_mw = self._only("generation", "discharge", "spill")
        most = self.upper.max(axis=0)
        loaded = np.flatnonzero(demand_mw.any(axis=0) | (most @ demand_per_mw.maximum(0) > 0))
        supplied = np.flatnonzero(supply_mw.any(axis=0) | (most @ supply_per_mw.maximum(0) > 0))
        link_per_mw = _at(link, self.count).T
        ends = self.into[link], self.out_of[link]
        into = [loaded, np.full(len(supplied), NOWHERE), *ends, self.out_of[stopped]]
        out_of = [np.full(len(loaded), NOWHERE), supplied, *ends[::-1], self.into[stopped]]
        return CorrectiveActions(
            into=np.concatenate(into),
            out_of=np.concatenate(out_of),
            is_shed=np.arange(sum(map(len, into))) < len(loaded),
            fixed_headroom_mw=np.hstack([
                demand_mw[:, loaded], supply_mw[:, supplied],
                self.upper[:, link], -self.lower[:, link], np.zeros((self.hours, len(stopped))),
            ]),
            headroom_per_mw=sparse.hstack([
                demand_per_mw[:, loaded], supply_per_mw[:, supplied], -link_per_mw, link_per_mw,
                _at(stopped, self.count).T,
            ], format="csr"),
        )  # fmt: skip

    def most_headroom_mw(self) -> Floats:
        """The headroom for each corrective action under the dispatch that leaves it the most."""
        corrective = self.corrective
        gains = (self.upper - self.lower) @ corrective.headroom_per_mw.maximum(0)
        return corrective.fixed_headroom_mw + self.lower @ corrective.headroom_per_mw + gains

    def _only(self, *groups: str) -> sparse.csr_array:
        """The injection matrix with the rows of all other units zeroed."""
        kept = np.zeros(self.count)
        kept[np.concatenate([self.of[group] for group in groups])] = 1
        return sparse.diags_array(kept) @ self._injection
