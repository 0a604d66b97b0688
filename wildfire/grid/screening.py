"""A quick estimate of the shed in a sequence of outages, to screen thousands of fires.

What the islands lack is exact, and a lower bound on the shed. To it is added a price on each
overload of the monitored branches, which are those that forced shed in the sequences solved so far.
"""

import numpy as np
from scipy.optimize import nnls

from wildfire.core.compiling import compiled
from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.outage import AtRisk
from wildfire.grid.solution import Dispatch

_MOST_LINES = 400  # beyond this the cubic cost of following flows outweighs what it tells
_MOST_MONITORED = 60
_BRIDGE = 1e-6
_PRIOR_MW = 5.0  # a price of 1 counts as much as one solved hour with an overload this large


class Screen:
    """Sequences are arrays of the hour from which each line at risk is out."""

    def __init__(self, at_risk: AtRisk, dispatch: Dispatch, supply_mw: Floats) -> None:
        self._at_risk, self._flow_mw = at_risk, dispatch.flow_mw
        self._slack = np.append(supply_mw / max(supply_mw.sum(), 1e-9), 0)
        self._import_mw = np.zeros((len(at_risk.block_size), len(self._flow_mw)))
        carried_mw = self._flow_mw[:, at_risk.branches].T
        np.add.at(self._import_mw, at_risk.ends[:, 1], carried_mw)
        np.subtract.at(self._import_mw, at_risk.ends[:, 0], carried_mw)
        self.monitored: Ints = np.zeros(0, dtype=np.int64)
        self._prices: Floats = np.zeros(0)

    def islanded_mw(self, periods: Ints) -> Floats:
        return self._islands(periods)[0]

    def shed_mw(self, periods: Ints) -> Floats:
        islanded_mw, cut_off = self._islands(periods)
        if not len(self.monitored):
            return islanded_mw
        return islanded_mw + self._overloads_mw(periods, cut_off) @ self._prices

    def learn(self, solved: list[tuple[Ints, Floats]], forcing: Ints) -> None:
        """Monitor these branches, and fit their prices to sequences and their exact hourly shed."""
        at_risk, network = self._at_risk, self._at_risk.network
        if not len(forcing) or len(at_risk.branches) > _MOST_LINES:
            return
        self.monitored = forcing[:_MOST_MONITORED]
        rows = np.append(at_risk.branches, self.monitored)
        factors = network.ptdf(rows)
        ends = np.column_stack([network.from_bus, network.to_bus])[at_risk.branches]
        self._factors = factors[:, ends.ravel()] - (factors @ self._slack)[:, None]
        self._rows_mw = np.ascontiguousarray(self._flow_mw[:, rows].T)
        overloads, extra = (
            [_PRIOR_MW * np.eye(len(self.monitored))],
            [np.full(len(self.monitored), _PRIOR_MW)],
        )
        for periods, shed_mw in solved:
            islanded_mw, cut_off = self._islands(periods)
            overloads.append(self._overloads_mw(periods, cut_off))
            extra.append(shed_mw - islanded_mw)
        self._prices = nnls(np.vstack(overloads), np.concatenate(extra))[0]

    def _islands(self, periods: Ints) -> tuple[Floats, Bools]:
        at_risk = self._at_risk
        order = np.argsort(periods, kind="stable")
        return _islands(
            periods, order, at_risk.ends, self._import_mw, int(at_risk.block_size.argmax())
        )

    def _overloads_mw(self, periods: Ints, cut_off: Bools) -> Floats:
        """(hours, monitored). What happens within an island is left out."""
        at_risk, network, monitored = self._at_risk, self._at_risk.network, self.monitored
        order = np.argsort(periods, kind="stable")
        flow_mw = _flows(periods, order, self._factors, self._rows_mw)
        dark = cut_off[:, at_risk.block[network.from_bus[monitored]]]
        out = (monitored[:, None] == at_risk.branches) @ (periods[:, None] <= np.arange(len(dark)))
        return np.maximum(np.abs(flow_mw) - network.limit_mw[monitored], 0) * ~(dark | out.T)


@compiled(nogil=True)
def _islands(
    periods: Ints, order: Ints, ends: Ints, import_mw: Floats, main: int
) -> tuple[Floats, Bools]:
    """Each hour's shortfall over all islands, and the blocks that are cut off from the main one.

    Time runs backwards, so that lines only ever join blocks.
    """
    blocks, hours = import_mw.shape
    label, net_mw = np.empty(blocks, np.int64), np.empty(blocks)
    short_mw, cut_off = np.empty(hours), np.empty((hours, blocks), np.bool_)
    for block in range(blocks):
        label[block] = block
    left = len(order) - 1
    for hour in range(hours - 1, -1, -1):
        while left >= 0 and periods[order[left]] > hour:
            kept, gone = label[ends[order[left], 0]], label[ends[order[left], 1]]
            for block in range(blocks * (kept != gone)):
                label[block] = kept if label[block] == gone else label[block]
            left -= 1
        for block in range(blocks):
            net_mw[block] = 0
        for block in range(blocks):
            net_mw[label[block]] += import_mw[block, hour]
            cut_off[hour, block] = label[block] != label[main]
        short_mw[hour] = 0
        for block in range(blocks):
            if net_mw[block] > 0:
                short_mw[hour] += net_mw[block]
    return short_mw, cut_off


@compiled(nogil=True, fastmath=True, error_model="numpy")
def _flows(periods: Ints, order: Ints, factors: Floats, flow_mw: Floats) -> Floats:
    """(hours, monitored): flows as lines trip in turn, by line outage distribution factors.

    Rows are the lines at risk and then the monitored branches. `factors` has two PTDF columns for
    each line, at its ends. A line that is the last to an island hands its flow to the slack.
    """
    lines, hours = len(order), flow_mw.shape[1]
    monitored, tripped = len(flow_mw) - lines, 0
    while tripped < lines and periods[order[tripped]] < hours:
        tripped += 1
    work = np.empty((tripped + monitored, 2 * tripped + hours))
    for row in range(len(work)):
        given = order[row] if row < tripped else lines + row - tripped
        for column in range(2 * tripped):
            work[row, column] = factors[given, 2 * order[column // 2] + column % 2]
        for hour in range(hours):
            work[row, 2 * tripped + hour] = flow_mw[given, hour]
    after_mw, line = np.empty((hours, monitored)), 0
    for hour in range(hours):
        while line < tripped and periods[order[line]] <= hour:
            start, end, lost = 2 * line, 2 * line + 1, work[line, 2 * line + 2 :]
            detour = 1 - work[line, start] + work[line, end]
            inner = start if abs(work[line, start]) > abs(work[line, end]) else end
            for row in range(line + 1, len(work)):
                if abs(detour) > _BRIDGE:
                    share = (work[row, start] - work[row, end]) / detour
                else:
                    share = -work[row, inner] / work[line, inner]
                rest = work[row, 2 * line + 2 :]
                for column in range(len(lost)):
                    rest[column] += share * lost[column]
            line += 1
        for row in range(monitored):
            after_mw[hour, row] = work[tripped + row, 2 * tripped + hour]
    return after_mw
