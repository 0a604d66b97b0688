"""A quick estimate of the shed in a sequence of outages, to screen thousands of fires.

To what the islands lack is added a price on each overload of the monitored branches, which are
those that forced shed in the sequences solved so far. Redispatch clears the first part of an
overload for nothing, so the price may start at some share of the largest overload seen.
"""

import numpy as np
from scipy.optimize import nnls

from wildfire.core.compiling import compiled
from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.islands import Islands
from wildfire.grid.outage import AtRisk
from wildfire.grid.resources import Resources, Rules

_MOST_LINES = 400  # beyond this the cubic cost of following flows outweighs what it tells
_MOST_MONITORED = 60
_BRIDGE = 1e-6
_PRIOR_MW = 5.0  # a price of 1 counts as much as one solved hour with an overload this large
_RELIEVED_SHARES = (0.0, 0.4, 0.7, 0.9)


class Screen:
    """Sequences are arrays of the hour from which each line at risk is out."""

    def __init__(self, at_risk: AtRisk, resources: Resources, rules: Rules) -> None:
        self._at_risk, self._flow_mw = at_risk, resources.dispatch.flow_mw
        self.islands = Islands(at_risk, resources, rules)
        plants = resources.plants
        made_mwh = resources.schedule_mw[:, plants].sum(axis=0)
        supply_mwh = np.bincount(resources.bus[plants], made_mwh, at_risk.network.buses + 1)
        self._slack = supply_mwh / max(supply_mwh.sum(), 1e-9)
        self._shares = np.array([0.0] if rules == "shed_only" else _RELIEVED_SHARES)
        self.monitored: Ints = np.zeros(0, dtype=np.int64)

    def islanded_mw(self, periods: Ints) -> Floats:
        return self.islands.lack_mw(periods)[0]

    def shed_mw(self, periods: Ints) -> Floats:
        islanded_mw, cut_off = self.islands.lack_mw(periods)
        if not len(self.monitored):
            return islanded_mw
        return (
            islanded_mw + self._unrelieved_mw(self._overloads_mw(periods, cut_off)) @ self._prices
        )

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
        overloads, extra = [], []
        for periods, shed_mw in solved:
            islanded_mw, cut_off = self.islands.lack_mw(periods)
            overloads.append(self._overloads_mw(periods, cut_off))
            extra.append(shed_mw - islanded_mw)
        overloads_mw = np.vstack(overloads)
        self._relief_mw = self._shares[:, None] * overloads_mw.max(axis=0)
        prior = _PRIOR_MW * np.tile(np.eye(len(self.monitored)), len(self._shares))
        self._prices = nnls(
            np.vstack([prior, self._unrelieved_mw(overloads_mw)]),
            np.concatenate([np.full(len(prior), _PRIOR_MW), *extra]),
        )[0]

    def _unrelieved_mw(self, overloads_mw: Floats) -> Floats:
        """For each hour, what is left of each overload after each amount of relief."""
        left_mw = np.maximum(overloads_mw[:, None] - self._relief_mw, 0)
        return left_mw.reshape(len(overloads_mw), -1)

    def _overloads_mw(self, periods: Ints, cut_off: Bools) -> Floats:
        """(hours, monitored). What happens within an island is left out."""
        at_risk, network, monitored = self._at_risk, self._at_risk.network, self.monitored
        order = np.argsort(periods, kind="stable")
        flow_mw = _flows(periods, order, self._factors, self._rows_mw)
        dark = cut_off[:, at_risk.block[network.from_bus[monitored]]]
        out = (monitored[:, None] == at_risk.branches) @ (periods[:, None] <= np.arange(len(dark)))
        return np.maximum(np.abs(flow_mw) - network.limit_mw[monitored], 0) * ~(dark | out.T)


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
