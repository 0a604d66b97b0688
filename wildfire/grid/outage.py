"""The grid with some lines out, described by the factors of the intact grid.

An outaged line is cancelled by a transfer between its ends. Where the outage makes islands that
system is singular, so just enough lines to tie the islands together are left in. They carry
nothing once each island balances.

Post-contingency constraints are numbered, and those below the number of
branches are flows. The rest are the imbalances of the parts that the outage touches: those of
the islands that lose a line, and of any that DC lines join to them.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from wildfire.core.errors import InputError
from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.equipment import Injections
from wildfire.grid.flows import NOWHERE, PowerFlow, components
from wildfire.grid.selection import largest_in_each_group

_UNTOUCHED = -1
_MANY_LINES = 24  # with more out, a sparse solve costs less than combining their dense factors
_LARGEST_CANCELLING_MW = 1e12  # for 1 MW of flow; more is the inverse of a rounding error


class AtRisk:
    """What the outages of any subset of some lines have in common."""

    def __init__(self, network: PowerFlow, lines: Sequence[str]) -> None:
        self.network = network
        self.place = {line: place for place, line in enumerate(dict.fromkeys(lines))}
        self.branches = network.positions(list(self.place))
        self.transfers = network.transfers(self.branches)
        safe = np.ones(network.branches, dtype=bool)
        safe[self.branches] = False
        # A block is a set of buses that no outage of these lines can separate.
        self.block = components(network.buses, network.from_bus[safe], network.to_bus[safe])
        self.block_size = np.bincount(self.block)
        self.ends = self.block[[network.from_bus[self.branches], network.to_bus[self.branches]]].T
        self.block_island = np.zeros_like(self.block_size)
        self.block_island[self.block] = network.island

    @cached_property
    def hops(self) -> Floats:
        """(lines, buses): how many branches lie between each."""
        starts = self.network.from_bus[self.branches]
        return np.array([self.network.hops(bus) for bus in starts[:, None]])

    def is_largest(self, blocks: Ints) -> Bools:
        """Whether each of these blocks is the largest of those in its island."""
        largest = largest_in_each_group(self.block_island[blocks], self.block_size[blocks], 1)
        return np.isin(np.arange(len(blocks)), largest)


class Outage:
    """An N-k contingency: one subset of the lines at risk, out of service."""

    def __init__(self, at_risk: AtRisk, lines: Sequence[str]) -> None:
        self.network = network = at_risk.network
        self.at_risk = at_risk
        places = np.array([at_risk.place[line] for line in dict.fromkeys(lines)], dtype=np.int64)
        self._places = places
        self.branches = at_risk.branches[places]
        self._part_of_block = _parts(at_risk, places)
        self.parts = int(self._part_of_block.max(initial=_UNTOUCHED)) + 1
        self._end_parts = self._part_of_block[at_risk.ends[places]]

        _, self._is_tie = _joined(self.parts, self._end_parts)
        opened = ~self._is_tie
        self._opened = places[opened]
        own_share = at_risk.transfers[np.ix_(self._opened, self.branches[opened])]
        # Flows on the outaged lines, times this, are the transfers that cancel them.
        self._cancel = np.zeros((len(places), len(self._opened)))
        try:
            self._cancel[opened] = np.linalg.inv(np.eye(len(self._opened)) - own_share)
        except np.linalg.LinAlgError:
            raise _undefined(lines) from None
        if np.abs(self._cancel).max(initial=0) > _LARGEST_CANCELLING_MW:
            raise _undefined(lines)
        self._ptdf: dict[int, Floats] = {}
        self.balances = network.branches + np.arange(self.parts)

    @cached_property
    def hops(self) -> Floats:
        """How many branches lie between each bus and the nearest outaged line."""
        if len(self.at_risk.branches) > _MANY_LINES:
            return self.network.hops(self.network.from_bus[self.branches])
        return self.at_risk.hops[self._places].min(axis=0, initial=np.inf)

    @cached_property
    def _opened_ends(self) -> sparse.csc_array:
        return self.network.incidence[self.at_risk.branches[self._opened]].T

    def is_flow(self, constraints: Ints) -> Bools:
        return constraints < self.network.branches

    def touches(self, buses: Ints) -> Bools:
        return self.part(buses) != _UNTOUCHED

    def part(self, buses: Ints) -> Ints:
        """The part of each bus, or -1 in a system that loses no line."""
        return self._part_of_block[self.at_risk.block[buses]]

    def island(self, buses: Ints) -> Ints:
        """A number for each bus that is shared by just those that lines still join to it."""
        at_risk, touched = self.at_risk, self._part_of_block != _UNTOUCHED
        of_block = np.where(touched, self._part_of_block, self.parts + at_risk.block_island)
        return of_block[at_risk.block[buses]]

    def cancelling(self) -> tuple[Ints, Floats]:
        """The places of the lines that are not left in as ties, and a square matrix.

        The flows that the intact grid would put on them, times it, are the transfers that cancel.
        """
        return self._opened, self._cancel[~self._is_tie]

    def cut_off(self, buses: Ints) -> Bools:
        """Whether each bus is now apart from the largest piece of the island that it was in."""
        touched = self._part_of_block != _UNTOUCHED
        size = np.bincount(self._part_of_block[touched], self.at_risk.block_size[touched])
        island = np.zeros(self.parts, dtype=np.int64)
        island[self._part_of_block[touched]] = self.at_risk.block_island[touched]
        largest = largest_in_each_group(island, size, 1)
        return ~np.isin(self.part(buses), [_UNTOUCHED, *largest])

    def values(self, flow_mw: Floats, imbalance_mw: Floats | float = 0.0) -> Floats:
        """Every constraint, from rows of flows that the intact grid would carry.

        `imbalance_mw` is any change to each part's injection that those flows already include.
        """
        branches = self.network.branches
        sent_mw = flow_mw[:, self.branches] @ self._cancel
        values = np.empty((len(flow_mw), branches + self.parts))
        if len(self._opened) > _MANY_LINES * len(flow_mw):
            values[:, :branches] = self.network.response((self._opened_ends @ sent_mw.T).T)
        else:
            values[:, :branches] = sent_mw @ self.at_risk.transfers[self._opened]
        values[:, :branches] += flow_mw
        values[:, self.branches] = 0
        values[:, branches:] = imbalance_mw
        return values

    def limits(self) -> Floats:
        """The limit of every constraint.

        A phase shifter's loop flow is allowed even above a rating, for no shed can remove it.
        """
        limit = np.concatenate([self.network.limit_mw, np.zeros(self.parts)])
        if not self.network.circulating_mw.any():
            return limit
        return np.maximum(limit, np.abs(self.values(self.network.circulating_mw[None])[0]))

    def exports(self) -> Floats:
        """(outaged lines, parts): 1 where the line leaves the part, -1 where it enters."""
        exports, lines = np.zeros((len(self.branches), self.parts)), np.arange(len(self.branches))
        exports[lines, self._end_parts[:, 0]] = 1
        exports[lines, self._end_parts[:, 1]] -= 1
        return exports

    def lodf(self, constraints: Ints) -> Floats:
        """(constraints, outaged lines): the share of each line's former flow that each takes on."""
        is_flow = self.is_flow(constraints)
        factors = np.empty((len(constraints), len(self.branches)))
        shares = self.at_risk.transfers[np.ix_(self._opened, constraints[is_flow])]
        factors[is_flow] = (self._cancel @ shares).T
        factors[~is_flow] = self.exports().T[constraints[~is_flow] - self.network.branches]
        return factors

    def every_lodf(self) -> Floats:
        """`lodf` of all the constraints."""
        return np.hstack([self._cancel @ self.at_risk.transfers[self._opened], self.exports()]).T

    def effect(
        self, constraints: Ints, injections: Injections, which: Ints | slice = slice(None)
    ) -> Floats:
        """(constraints, injections): the change in each for 1 MW of each chosen injection."""
        buses = np.concatenate([injections.into[which], injections.out_of[which]])
        change, flow = np.empty((len(constraints), len(buses))), self.is_flow(constraints)
        if flow.any() and len(self.branches) > _MANY_LINES:
            change[flow] = [row[buses] for row in self._ptdf_after(constraints[flow])]
        elif flow.any():
            own = self.network.ptdf(constraints[flow], buses)
            lost = self.network.ptdf(self.branches, buses)
            change[flow] = own + self.lodf(constraints[flow]) @ lost
        parts = constraints[~flow, None] - self.network.branches
        change[~flow] = (self.part(buses) == parts) & (buses != NOWHERE)
        into, out_of = np.hsplit(change, 2)
        return into - out_of

    def _ptdf_after(self, branches: Ints) -> list[Floats]:
        """Rows of the PTDF with these lines out."""
        missing = np.array(sorted(set(branches.tolist()) - self._ptdf.keys()), dtype=np.int64)
        if len(missing):
            shares = np.zeros((len(missing), self.network.branches))
            shares[:, self.branches] = self.lodf(missing)
            shares[np.arange(len(missing)), missing] += 1
            rows = self.network.bus_prices(sparse.csr_array(shares))
            self._ptdf.update(zip(missing.tolist(), rows, strict=True))
        return [self._ptdf[branch] for branch in branches.tolist()]


def _undefined(lines: Sequence[str]) -> InputError:
    return InputError(
        f"With line {', '.join(lines)} out the grid's flows are undefined, because negative "
        "reactances cancel positive ones. Change one of them."
    )


def _parts(at_risk: AtRisk, places: Ints) -> Ints:
    """For each block, its connected part after the outage, in the systems that lose a line."""
    label, _ = _joined(len(at_risk.block_size), np.delete(at_risk.ends, places, axis=0))
    system = at_risk.network.system[at_risk.block_island]
    loses_a_line = np.zeros(system.max(initial=0) + 1, dtype=bool)
    loses_a_line[system[at_risk.ends[places]]] = True
    is_part = loses_a_line[system] & (label == np.arange(len(label)))
    return np.where(is_part, is_part.cumsum() - 1, _UNTOUCHED)[label]


def _joined(nodes: int, pairs: Ints) -> tuple[Ints, Bools]:
    """Union-find: one node of its component for each node, and the pairs of a spanning forest."""
    parent, in_forest = list(range(nodes)), []

    def root(node: int) -> int:
        while node != parent[node]:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for start, end in pairs.tolist():
        kept, gone = root(start), root(end)
        parent[gone] = kept
        in_forest.append(kept != gone)
    label = np.array(parent, dtype=np.int64)
    while (label != label[label]).any():
        label = label[label]
    return label, np.array(in_forest, dtype=bool)
