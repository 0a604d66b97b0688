"""The network with some lines out, as the response sees it: islands, and flows by resource.

Flows are right only once every island balances.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.flows import PowerFlow
from wildfire.grid.outage import AtRisk, Outage
from wildfire.grid.substitution import Substitution

BRIDGE = 1e-8  # a line is the last to an island if less than this of its flow can go around it
_CACHE_BYTES = 64 * 2**20


class ShiftFactors:
    """Rows of the intact grid's PTDF at the resources' buses, and its flows for a transfer."""

    def __init__(self, network: PowerFlow, bus: Ints) -> None:
        self.network, self.bus = network, bus
        self.substitution = Substitution(network)
        self._rows: dict[int, Floats] = {}
        self._transfers: dict[int, Floats] = {}

    def rows(self, branches: Ints) -> Floats:
        if len(self._rows) * len(self.bus) * 8 > _CACHE_BYTES:
            self._rows = {}
        known, wanted = self._rows, branches.tolist()
        if missing := sorted(set(wanted) - known.keys()):
            known.update(zip(missing, self.network.ptdf(np.array(missing), self.bus), strict=True))
        return np.array([known[branch] for branch in wanted]).reshape(len(wanted), len(self.bus))

    def transfer(self, branch: int) -> Floats:
        if len(self._transfers) * self.network.branches * 8 > _CACHE_BYTES:
            self._transfers = {}
        if branch not in self._transfers:
            self._transfers[branch] = self.substitution.transfer(branch)
        return self._transfers[branch]


class Topology(ABC):
    network: PowerFlow
    island: Ints  # of each resource
    out: Ints  # the branches that are out

    @abstractmethod
    def flows(self, output_mw: Floats) -> Floats:
        """On every branch, with this output from each resource."""

    @abstractmethod
    def rows(self, branches: Ints) -> Floats:
        """The flow on each of these branches for 1 MW from each resource."""

    @abstractmethod
    def transfer(self, branch: int) -> Floats:
        """The flow on every branch when 1 MW is sent between this one's ends."""

    @cached_property
    def circulating_mw(self) -> Floats:
        """What phase shifters drive around loops when nothing is injected."""
        if not self.network.circulating_mw.any():
            return self.network.circulating_mw
        return self.flows(np.zeros(len(self.island)))


class LinesOut(Topology):
    """A subset of the lines at risk is out. `at_risk_rows` are their rows of `factors`."""

    def __init__(
        self, factors: ShiftFactors, at_risk: AtRisk, at_risk_rows: Floats, outage: Outage
    ) -> None:
        self.network, self.outage, self.out = factors.network, outage, outage.branches
        self._factors, self._at_risk = factors, at_risk
        self.island = outage.island(factors.bus)
        self._places, self._cancel = outage.cancelling()
        self._opened = at_risk.branches[self._places]
        # Lines at risk come soonest first, so most outages need only the first of their rows.
        self._at_risk_rows = at_risk_rows[: self._places.max(initial=-1) + 1]

    def flows(self, output_mw: Floats) -> Floats:
        network, opened = self.network, self._opened
        former_mw = (self._at_risk_rows @ output_mw)[self._places] + network.circulating_mw[opened]
        return self._with_cancelled(former_mw, self._factors.bus, output_mw, network.circulating_mw)

    def rows(self, branches: Ints) -> Floats:
        lodf = np.zeros((len(branches), len(self._at_risk_rows)))
        shares = self._at_risk.transfers[np.ix_(self._places, branches)]
        lodf[:, self._places] = (self._cancel @ shares).T
        return self._factors.rows(branches) + lodf @ self._at_risk_rows

    def transfer(self, branch: int) -> Floats:
        intact = self._factors.transfer(branch)
        return self._with_cancelled(intact[self._opened], self.out[:0], np.zeros(0), intact)

    def transfers_among(self, branches: Ints, intact: Floats) -> Floats:
        """`transfer` for each of these branches, on these branches, from those of the intact grid.

        A transfer's effect on an open line follows by reciprocity from that line's effect on it.
        """
        shares = self._at_risk.transfers[np.ix_(self._places, branches)]
        mw_per_rad = self.network.mw_per_rad
        former = shares.T * mw_per_rad[self._opened] / mw_per_rad[branches, None]
        return intact + former @ self._cancel @ shares

    def _with_cancelled(
        self, former_mw: Floats, buses: Ints, injection_mw: Floats, flow_mw: Floats
    ) -> Floats:
        """`flow_mw` and that of the injections. A transfer between its ends cancels each line."""
        network, opened, sent_mw = self.network, self._opened, former_mw @ self._cancel
        flow_mw = flow_mw + self._factors.substitution.response(
            np.concatenate([buses, network.from_bus[opened], network.to_bus[opened]]),
            np.concatenate([injection_mw, sent_mw, -sent_mw]),
        )
        flow_mw[self.out] = 0
        return flow_mw


class OneMoreOut(Topology):
    """Another topology, less any one branch."""

    def __init__(self, before: Topology, branch: int) -> None:
        self.network, self.out = before.network, np.append(before.out, branch)
        self._before, self._branch = before, branch
        transfer = before.transfer(branch)
        self.is_bridge = abs(1 - transfer[branch]) < BRIDGE
        # A bridge is left in, for it carries nothing once both its sides balance.
        self._lodf = 0 * transfer if self.is_bridge else transfer / (1 - transfer[branch])
        self._lodf[branch] = -1

    @cached_property
    def _row(self) -> Floats:
        return self._before.rows(np.array([self._branch]))[0]

    @cached_property
    def island(self) -> Ints:  # type: ignore[override]
        island = self._before.island
        if not self.is_bridge:
            return island
        # An island that lies wholly beyond the bridge keeps all of its resources together.
        beyond: Bools = np.abs(self._row) > 0.5
        return np.where(beyond, island + island.max(initial=0) + 1, island)

    def shifted(self, flow_mw: Floats) -> Floats:
        """Flows from before the loss, with the branch's own shared among the rest."""
        return flow_mw + self._lodf * flow_mw[self._branch]

    def flows(self, output_mw: Floats) -> Floats:
        return self.shifted(self._before.flows(output_mw))

    def rows(self, branches: Ints) -> Floats:
        return self._before.rows(branches) + self._lodf[branches, None] * self._row

    def transfer(self, branch: int) -> Floats:
        return self.shifted(self._before.transfer(branch))
