"""The branches of a large grid whose loss is worth watching, and how much each might shed.

The estimates come from line outage distribution factors (LODFs) and from what an island would
lack. They only choose which losses are solved exactly.
"""

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.further_loss import SettledHour
from wildfire.grid.responder import Responder
from wildfire.grid.topology import BRIDGE

_NEAR_FIRE = 160
_BRIDGES, _HEAVY_LINES, _OVERLOADING = 10, 400, 25
_SHED_AN_OVERLOAD = 2.0  # shed seldom eases an overload MW for MW


class Watchlist:
    """Branches that the outages disturb most, and the weakest elsewhere in the `peak` hour.

    `out` marks the lines at risk that some fire takes out.
    """

    def __init__(self, responder: Responder, out: Bools, peak: SettledHour) -> None:
        self._responder, self._network = responder, responder.at_risk.network
        self._transfer = responder.factors.substitution.transfer
        self.branches = np.union1d(self._near_fire(out, peak), self._weakest(peak))
        among = [self._transfer(branch)[self.branches] for branch in self.branches]
        self._intact = np.reshape(among, (len(among), len(among)))

    def at_stake_mw(self, hour: SettledHour) -> Floats:
        """For each watched branch, a generous guess at what its loss would shed."""
        transfers = hour.topology.transfers_among(self.branches, self._intact)
        is_in = ~np.isin(self.branches, hour.topology.out)
        flow_mw, detour = hour.flow_mw[self.branches], 1 - transfers.diagonal()
        is_bridge = np.abs(detour) < BRIDGE
        after_mw = flow_mw + transfers * (flow_mw / np.where(is_bridge, np.inf, detour))[:, None]
        np.fill_diagonal(after_mw, 0)
        excess_mw = (np.abs(after_mw) * is_in - hour.emergency_mw[self.branches]).max(
            axis=1, initial=0
        )
        lack_mw = self._lack_beyond_mw(hour)[self.branches]
        return np.where(is_bridge, lack_mw, _SHED_AN_OVERLOAD * excess_mw).clip(min=0) * is_in

    def _lack_beyond_mw(self, hour: SettledHour) -> Floats:
        """For each branch that is a bridge, the load beyond it less the firm supply there.

        A bridge carries the sum of the injections on its far side, so flows add them up.
        """
        resources, limits = self._responder.resources, hour.situation.limits
        topology, lit = hour.topology, self._responder.program.lit(hour.topology, limits)
        net_mw = limits.upper_mw * resources.forms_grid
        net_mw[resources.loads] = limits.planned_mw[resources.loads]
        side, spare_mw = (
            topology.flows(np.where(lit, mw, 0.0)) - topology.circulating_mw for mw in (1.0, net_mw)
        )
        return -np.sign(side) * spare_mw

    def _near_fire(self, out: Bools, peak: SettledHour) -> Ints:
        """By the flow that each could exchange with the lost lines, as a share of its rating."""
        at_risk, network, flow_mw = self._responder.at_risk, self._network, np.abs(peak.flow_mw)
        lost = at_risk.branches[out]
        taken_on = np.abs(at_risk.transfers[out])
        taken_on[np.arange(len(lost)), lost] = 0
        taken_on /= np.maximum(taken_on.max(axis=1, keepdims=True), BRIDGE)
        shifted_mw = (flow_mw[lost, None] * taken_on).max(axis=0, initial=0)
        scores = taken_on.max(axis=0, initial=0), shifted_mw, shifted_mw / network.limit_mw
        nearest = [_largest(score, _NEAR_FIRE * 2 // 3) for score in scores]
        return np.concatenate([lost[_largest(flow_mw[lost], _NEAR_FIRE)], *nearest])

    def _weakest(self, peak: SettledHour) -> Ints:
        """Bridges with most load beyond; and heavy lines that overload another, with that other."""
        network, flow_mw = self._network, peak.flow_mw
        # A phase shift on every branch drives a loop flow through all but the bridges.
        shift_mw = np.random.default_rng(0).uniform(1, 2, network.branches) * network.mw_per_rad
        loop_mw = network.response((network.incidence.T @ shift_mw)[None])[0] - shift_mw
        is_bridge = np.abs(loop_mw) < BRIDGE * np.abs(shift_mw)
        bridges = _largest(self._lack_beyond_mw(peak) * is_bridge, _BRIDGES)
        heavy = _largest(np.abs(flow_mw) * ~is_bridge, _HEAVY_LINES)
        victim, excess_mw = np.zeros(network.branches, dtype=np.int64), np.zeros(network.branches)
        for branch in heavy:
            transfer = self._transfer(branch)
            sent_mw = flow_mw[branch] / max(1 - transfer[branch], BRIDGE)
            over_mw = np.abs(flow_mw + transfer * sent_mw) - peak.emergency_mw
            over_mw[branch] = 0
            victim[branch] = over_mw.argmax()
            excess_mw[branch] = over_mw[victim[branch]]
        overloading = _largest(excess_mw, _OVERLOADING)
        return np.concatenate([bridges, overloading, victim[overloading]])


def _largest(scores: Floats, count: int) -> Ints:
    """The positions of up to so many of the largest positive scores."""
    best = np.argsort(-scores, kind="stable")[:count]
    return best[scores[best] > 0]
