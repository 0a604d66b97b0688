"""DC power flow from one sparse factorization a grid. The dense PTDF is never formed.

Sensitivities have one entry a bus and a last entry of zero, so that `NOWHERE` can index them.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import splu

from wildfire.core.errors import InputError
from wildfire.core.values import Floats, Ints
from wildfire.grid.network import Grid

if TYPE_CHECKING:
    from wildfire.grid.sweeps import Sweeps

NOWHERE = -1  # in place of a bus: power that comes from, or goes to, outside the network
LARGEST_SHIFT_FACTOR = 1e7  # MW of flow for 1 MW sent; with no negative reactance it is 1

_CACHE_BYTES = 256 * 2**20
_BATCH = 64
_MANY_BUSES, _MANY_SOLVES = 3_000, 3  # from which `Sweeps` is quicker than SuperLU
_UNDEFINED = (
    "The grid's flows are undefined, because negative reactances cancel positive ones around a "
    "loop. Change one of those reactances."
)


def components(count: int, start: Ints, end: Ints) -> Ints:
    """Number the connected parts of a graph of `count` nodes."""
    graph = sparse.csr_array((np.ones(len(start), dtype=bool), (start, end)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


class PowerFlow:
    """Flows as a linear function of injections. One bus in each island takes up any imbalance."""

    def __init__(self, grid: Grid) -> None:
        branches = grid.branches
        self.buses, self.branches = len(grid.buses.number), len(branches.id)
        self.from_bus, self.to_bus = branches.from_bus, branches.to_bus
        self.limit_mw = branches.limit_mw
        self.island = components(self.buses, self.from_bus, self.to_bus)
        ends = self.island[grid.links.from_bus], self.island[grid.links.to_bus]
        self.system = components(int(self.island.max()) + 1, *ends)  # islands joined by DC lines
        self._position = {line: position for position, line in enumerate(branches.id)}
        self._known: dict[int, Floats] = {}

        self.incidence = self._incidence()
        self._neighbours = abs(self.incidence.T @ self.incidence).tocsr()
        self.mw_per_rad = mw_per_rad = grid.base_mva / branches.reactance_pu
        free = np.ones(self.buses)
        free[self._references()] = 0
        grounded = self.incidence @ sparse.diags_array(free)
        self.flow_per_rad = sparse.csr_array(sparse.diags_array(mw_per_rad) @ grounded)
        susceptance = grounded.T @ self.flow_per_rad + sparse.diags_array(1 - free)
        try:
            self.factors = splu(
                sparse.csc_array(susceptance), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01
            )
        except RuntimeError:
            raise InputError(_UNDEFINED) from None
        if (mw_per_rad < 0).any() and self._cancels_to_rounding():
            raise InputError(_UNDEFINED)
        shift_mw = mw_per_rad * branches.shift_rad
        # What phase shifters drive around loops when nothing is injected.
        self.circulating_mw = self.response((self.incidence.T @ shift_mw)[None])[0] - shift_mw

    def _cancels_to_rounding(self) -> bool:
        """Whether some transfer of 1 MW drives flows so large that they are only rounding."""
        injection_mw = np.random.default_rng(0).uniform(-1, 1, (1, self.buses))
        return not np.abs(self.response(injection_mw)).max() < LARGEST_SHIFT_FACTOR * self.buses

    def _incidence(self) -> sparse.csr_array:
        rows = np.tile(np.arange(self.branches), 2)
        ends = np.concatenate([self.from_bus, self.to_bus])
        signs = np.repeat([1.0, -1.0], self.branches)
        return sparse.csr_array((signs, (rows, ends)), shape=(self.branches, self.buses))

    def _references(self) -> Ints:
        """Each island's best-connected bus, which keeps the sensitivities of spurs sparse."""
        degree = np.bincount(np.concatenate([self.from_bus, self.to_bus]), minlength=self.buses)
        order = np.argsort(-degree, kind="stable")
        return order[np.unique(self.island[order], return_index=True)[1]]

    def _solve(self, right: Floats) -> Floats:
        """The angles for each column of injections."""
        if self.buses < _MANY_BUSES or right.shape[1] < _MANY_SOLVES:
            return self.factors.solve(right)
        return self._sweeps.solve(right)

    @cached_property
    def _sweeps(self) -> "Sweeps":
        from wildfire.grid.sweeps import Sweeps  # a small case is solved before numba could load

        return Sweeps(self.factors)

    def positions(self, lines: Sequence[str]) -> Ints:
        """Where these ids are in `Branches`."""
        if unknown := [line for line in lines if line not in self._position]:
            raise InputError(
                f"The grid has no line in service with the id {', '.join(map(str, unknown[:10]))}. "
                "A line's id is its row in the case's branch table, counted from 1."
            )
        return np.array([self._position[line] for line in lines], dtype=np.int64)

    def hops(self, buses: Ints) -> Floats:
        """How many branches lie between each bus and the nearest of these."""
        return dijkstra(self._neighbours, indices=buses, unweighted=True, min_only=True)

    def response(self, injection_mw: Floats) -> Floats:
        """The change of flow on every branch, for each row of injections by bus."""
        return (self.flow_per_rad @ self._solve(injection_mw.T)).T

    def flows(self, injection_mw: Floats) -> Floats:
        return self.response(injection_mw) + self.circulating_mw

    def transfers(self, branches: Ints) -> Floats:
        """One row for each of these branches: the flows when 1 MW is sent between its ends."""
        return np.ascontiguousarray(self.response(self.incidence[branches].toarray()))

    def ptdf(self, branches: Ints, buses: Ints | slice = slice(None)) -> Floats:
        """Rows of the PTDF: the flow on each of these branches for 1 MW at each of these buses."""
        if len(self._known) * self.buses * 8 > _CACHE_BYTES:
            self._known = {}
        known, wanted = self._known, branches.tolist()
        missing = sorted(set(wanted) - known.keys())
        for first in range(0, len(missing), _BATCH):
            batch = missing[first : first + _BATCH]
            rows = np.zeros((len(batch), self.buses + 1))
            rows[:, :-1] = self._solve(self.flow_per_rad[batch].toarray().T).T
            known.update(zip(batch, rows, strict=True))
        width = self.buses + 1 if isinstance(buses, slice) else len(buses)
        return np.array([known[branch][buses] for branch in wanted]).reshape(len(wanted), width)

    def bus_prices(self, branch_prices: sparse.csr_array) -> Floats:
        """`branch_prices @ PTDF`: what 1 MW at each bus is worth, for each row of prices."""
        prices = np.zeros((branch_prices.shape[0], self.buses + 1))
        prices[:, :-1] = self._solve((branch_prices @ self.flow_per_rad).toarray().T).T
        return prices


_FACTORED: WeakKeyDictionary[Grid, PowerFlow] = WeakKeyDictionary()


def power_flow(grid: Grid) -> PowerFlow:
    """The grid's power flow, factored once for as long as the Grid object lives."""
    if grid not in _FACTORED:
        _FACTORED[grid] = PowerFlow(grid)
    return _FACTORED[grid]
