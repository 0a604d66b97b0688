"""The network without the lines that a plan may open. It falls into blocks, and is factored once.

The flow on a switchable line is then a pair of injections, so switching changes no factor. Angles
are in per unit times MW, and are zero at one bus of each block.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from wildfire.core.errors import InputError
from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.equipment import Injections
from wildfire.grid.flows import components
from wildfire.grid.network import Grid


class Blocks:
    def __init__(self, grid: Grid, lines: Ints) -> None:
        branches = grid.branches
        self.grid, self.lines, self.buses = grid, lines, len(grid.buses.number)
        self.fixed = np.setdiff1d(np.arange(len(branches.id)), lines)
        self.of_bus = components(
            self.buses, branches.from_bus[self.fixed], branches.to_bus[self.fixed]
        )
        self.size = np.bincount(self.of_bus)
        self.count = len(self.size)
        self.ends = self.of_bus[[branches.from_bus[lines], branches.to_bus[lines]]].T
        self.incidence = Injections(branches.from_bus, branches.to_bus).injection(self.buses)
        self.shift = branches.shift_rad * grid.base_mva

        mw_per_angle = 1 / branches.reactance_pu[self.fixed]
        self.flow_per_angle = sparse.csr_array(
            sparse.diags_array(mw_per_angle) @ self.incidence[self.fixed]
        )
        self.shift_mw = mw_per_angle * self.shift[self.fixed]
        self._shift_injection_mw = self.incidence[self.fixed].T @ self.shift_mw
        self._is_free = np.ones(self.buses)
        self._is_free[self._references()] = 0
        grounded = sparse.diags_array(self._is_free)
        susceptance = grounded @ self.incidence[self.fixed].T @ self.flow_per_angle @ grounded
        try:
            self._factors = splu(
                sparse.csc_array(susceptance + sparse.diags_array(1 - self._is_free)),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.01,
            )
        except RuntimeError:
            raise InputError(
                "With the lines at risk open the grid's flows are undefined, because negative "
                "reactances exactly cancel positive ones. Change one of those reactances."
            ) from None

    def _references(self) -> Ints:
        degree = abs(self.incidence[self.fixed]).sum(axis=0)
        order = np.argsort(-degree, kind="stable")
        return order[np.unique(self.of_bus[order], return_index=True)[1]]

    def response(self, injection_mw: Floats) -> Floats:
        """The change of angles, for one vector of injections or for each row of them."""
        return self._factors.solve((injection_mw * self._is_free).T).T

    def angles(self, injection_mw: Floats) -> Floats:
        return self.response(injection_mw + self._shift_injection_mw)

    def flows_mw(self, injection_mw: Floats) -> Floats:
        """On the fixed branches."""
        return self.flow_per_angle @ self.angles(injection_mw) - self.shift_mw

    def islands(self, is_open: Bools) -> Ints:
        """The island of each block."""
        return components(self.count, *self.ends[~is_open].T)

    @cached_property
    def neighbours(self) -> list[list[tuple[int, int]]]:
        """For each block, its switchable lines with the block at the far end of each."""
        found: list[list[tuple[int, int]]] = [[] for _ in range(self.count)]
        for line, (start, end) in enumerate(self.ends.tolist()):
            found[start].append((line, end))
            found[end].append((line, start))
        return found
