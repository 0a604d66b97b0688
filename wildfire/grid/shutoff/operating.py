"""A plan's exact shed over a study's hours, by the operators' response to planned switching.

Hours are linked there by stored energy and water, and an island needs a plant that can form a grid.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.flows import PowerFlow, power_flow
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.resources import Resources
from wildfire.grid.response import Basis, ResponseProgram
from wildfire.grid.shutoff.problem import Loading
from wildfire.grid.solution import Dispatch
from wildfire.grid.topology import Topology

_TOPOLOGIES_KEPT = 32
_PROTECTED_FARNESS = 2e6  # the response sheds the farthest last; this makes it 100 times as dear


class Refactored(Topology):
    """The network factored afresh, which is quicker than LODFs with hundreds of lines out."""

    def __init__(self, grid: Grid, out: Ints, bus: Ints) -> None:
        self.network, self.out, self._bus = power_flow(grid), out, bus
        self._kept = np.setdiff1d(np.arange(self.network.branches), out)
        remaining = grid.branches.without([grid.branches.id[branch] for branch in out])
        self._after = PowerFlow(replace(grid, branches=remaining))
        self.island = self._after.island[bus]

    def flows(self, output_mw: Floats) -> Floats:
        injection_mw = np.bincount(self._bus, output_mw, self.network.buses).astype(float)
        return self._on_every_branch(self._after.flows(injection_mw[None])[0])

    def rows(self, branches: Ints) -> Floats:
        return self._after.ptdf(np.searchsorted(self._kept, branches), self._bus)

    def transfer(self, branch: int) -> Floats:
        ends = self.network.incidence[[branch]].toarray()
        return self._on_every_branch(self._after.response(ends)[0])

    def _on_every_branch(self, flow_mw: Floats) -> Floats:
        return np.bincount(self._kept, flow_mw, self.network.branches).astype(float)


class PlannedOperation:
    def __init__(
        self, grid: Grid, conditions: Conditions, dispatch: Dispatch, lines: Ints, protected: Bools
    ) -> None:
        self._grid, self._lines = grid, lines
        self._resources = resources = Resources(grid, conditions, dispatch)
        farness = np.zeros(len(resources.bus))
        farness[resources.loads] = _PROTECTED_FARNESS * protected[resources.bus[resources.loads]]
        self._program = ResponseProgram(resources, "planned", farness)
        self._topology = lru_cache(_TOPOLOGIES_KEPT)(self._factored)

    def _factored(self, is_open: bytes) -> Topology:
        out = self._lines[np.frombuffer(is_open, dtype=bool)]
        return Refactored(self._grid, out, self._resources.bus)

    def shed_mw(self, is_open: Bools) -> Floats:
        """A `Scorer`. Until the first line opens, the grid runs to its schedule."""
        resources, basis = self._resources, Basis()
        output_mw = resources.schedule_mw.copy()
        first = int(is_open.any(axis=1).argmax()) if is_open.any() else resources.hours
        carryover = resources.on_schedule(min(first, resources.hours - 1))
        for hour in range(first, resources.hours):
            limits = resources.limits(hour, carryover, "planned")
            topology = self._topology(is_open[hour].tobytes())
            response = self._program.solve(topology, hour, limits, False, basis)
            output_mw[hour], basis = response.output_mw(output_mw[hour]), response.basis
            carryover = resources.after(hour, carryover, output_mw[hour], response.shed_mw > 0)
        return self._by_bus(output_mw - resources.lower_mw, resources.loads).clip(min=0)

    def loading(self) -> Loading:
        """The most that the response could ever use, on which bounds are valid."""
        return self._loading(self._resources.upper_mw)

    def sustained_loading(self) -> Loading | None:
        """With stored energy spread over the hours. None if no resource holds any."""
        resources, storage = self._resources, self._grid.storage
        if not resources.holds_energy.any():
            return None
        energy_mwh = np.full(len(resources.bus), np.inf)
        energy_mwh[resources.plants] = resources.budget_mwh
        energy_mwh[resources.batteries] = resources.on_schedule(0).stored_mwh * storage.efficiency
        steady_mw = np.maximum(energy_mwh / resources.hours, resources.schedule_mw)
        return self._loading(np.minimum(resources.upper_mw, steady_mw))

    def _loading(self, upper_mw: Floats) -> Loading:
        resources, island = self._resources, power_flow(self._grid).island
        supplying = np.r_[resources.plants, resources.batteries, resources.fixed]
        forms_grid = np.isin(np.arange(len(island)), resources.bus[resources.forms_grid])
        forms_grid |= np.bincount(island, forms_grid)[island] == 0
        return Loading(
            demand_mw=self._by_bus(-resources.lower_mw, resources.loads),
            supply_mw=self._by_bus(upper_mw, supplying),
            draw_mw=self._by_bus(-resources.lower_mw, supplying),
            forms_grid=forms_grid,
        )

    def _by_bus(self, by_resource: Floats, which: slice | Ints) -> Floats:
        bus, buses = self._resources.bus[which], len(self._grid.buses.number)
        return np.array([np.bincount(bus, hour[which], buses) for hour in by_resource], dtype=float)
