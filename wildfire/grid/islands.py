"""What the islands of a sequence of outages lack, without a linear program.

A *block* is a set of buses that no outage of the lines at risk can separate. Its load and supply
are summed once, so a sequence costs only the joining of blocks.
"""

import numpy as np
from scipy import sparse

from wildfire.core.compiling import compiled
from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.outage import AtRisk
from wildfire.grid.resources import Resources, Rules

# What is summed over each block, by position: MW, except for the energy.
_LOAD, _FORMING, _FOLLOWING, _SLOW, _STORED, _ENERGY = range(6)
_SLOW_HOURS = 2  # the estimate gives every slow plant this long to start or to ramp
_SOME_MW = 1e-6


class Islands:
    """Sequences are arrays of the hour from which each line at risk is out."""

    def __init__(self, at_risk: AtRisk, resources: Resources, rules: Rules) -> None:
        self._at_risk, self._resources = at_risk, resources
        hours, count = range(resources.hours), len(resources.bus)
        block = at_risk.block[resources.bus]
        shape = count, len(at_risk.block_size)
        self._member = sparse.csr_array((np.ones(count), (np.arange(count), block)), shape)
        self._may_light = resources.may_light(rules)
        self._unserved_mw = resources.dispatch.shed_mw.sum(axis=1)
        carryovers = [resources.on_schedule(hour) for hour in hours]
        at_first_mw = np.array(
            [resources.limits(at, carryovers[at], rules).upper_mw for at in hours]
        )
        at_most_mw = at_first_mw if rules == "shed_only" else resources.upper_mw
        self._at_most = self._summed(at_most_mw, 0.0, 0.0, 0.0)
        self._likely = self._at_most
        if resources.has_memory(rules):
            holds, energy_mwh = resources.holds_energy, np.zeros_like(at_first_mw)
            energy_mwh[:, resources.plants] = [one.water_mwh for one in carryovers]
            energy_mwh[:, resources.batteries] = [one.stored_mwh for one in carryovers]
            self._likely = self._summed(
                at_first_mw * ~holds,
                (at_most_mw - at_first_mw) * ~holds,
                at_first_mw * holds,
                np.where(holds, energy_mwh, 0.0),
            )

    def lack_mw(self, periods: Ints) -> tuple[Floats, Bools]:
        """An estimate for each hour, and (hours, blocks): those cut off from the largest block."""
        labels = self._labels(periods)
        main = self._at_risk.block_size.argmax()
        return self._lack_mw(labels, self._likely), labels != labels[:, main, None]

    def floor_mw(self, periods: Ints) -> Floats:
        """No response sheds less in any hour."""
        lack_mw = self._lack_mw(self._labels(periods), self._at_most)
        return np.maximum(lack_mw - self._unserved_mw, 0)

    def _summed(
        self, ready_mw: Floats, slow_mw: Floats | float, stored_mw: Floats | float,
        energy_mwh: Floats | float,
    ) -> Floats:  # fmt: skip
        """(hours, blocks, quantities), from those of each resource."""
        resources = self._resources
        served_mw = np.zeros_like(ready_mw)
        served_mw[:, resources.loads] = -resources.schedule_mw[:, resources.loads]
        forming_mw = ready_mw * self._may_light
        quantities = served_mw, forming_mw, ready_mw - forming_mw, slow_mw, stored_mw, energy_mwh
        sums = [np.broadcast_to(each, ready_mw.shape) @ self._member for each in quantities]
        return np.ascontiguousarray(np.stack(sums, axis=-1))

    def _labels(self, periods: Ints) -> Ints:
        labels = np.empty(self._at_most.shape[:2], dtype=np.int64)
        _label(periods, np.argsort(periods, kind="stable"), self._at_risk.ends, labels)
        return labels

    def _lack_mw(self, labels: Ints, by_block: Floats) -> Floats:
        lack_mw = np.zeros(len(labels))
        _lack(labels, by_block, np.empty(by_block.shape[1:]), np.zeros(labels.shape[1]), lack_mw)
        return lack_mw


@compiled(nogil=True)
def _label(periods: Ints, order: Ints, ends: Ints, labels: Ints) -> None:
    """Give the blocks of each island one label. Time runs backwards, so lines only join blocks."""
    hours, blocks = labels.shape
    left = len(order) - 1
    for hour in range(hours - 1, -1, -1):
        label = labels[hour]
        for block in range(blocks):
            label[block] = labels[hour + 1, block] if hour + 1 < hours else block
        while left >= 0 and periods[order[left]] > hour:
            kept, gone = label[ends[order[left], 0]], label[ends[order[left], 1]]
            if kept != gone:
                for block in range(blocks):
                    label[block] = kept if label[block] == gone else label[block]
            left -= 1


@compiled(nogil=True, error_model="numpy")
def _lack(
    labels: Ints, by_block: Floats, total: Floats, spent_mwh: Floats, lack_mw: Floats
) -> None:
    """Each island draws on its stored energy last, and on slow plants once they have had time."""
    hours, blocks, quantities = by_block.shape
    first_loss = hours
    for hour in range(hours):
        for block in range(blocks):
            for quantity in range(quantities):
                total[block, quantity] = 0.0
        for block in range(blocks):
            island, own = total[labels[hour, block]], by_block[hour, block]
            energy_mwh = max(own[_ENERGY] - spent_mwh[block], 0.0)
            island[_LOAD] += own[_LOAD]
            island[_FORMING] += own[_FORMING]
            island[_FOLLOWING] += own[_FOLLOWING]
            island[_STORED] += min(own[_STORED], energy_mwh)
            if hour >= first_loss + _SLOW_HOURS:
                island[_FORMING] += own[_SLOW]
        for block in range(blocks):
            island = total[block]
            if island[_FORMING] + island[_STORED] > _SOME_MW:
                island[_LOAD] = max(island[_LOAD] - island[_FORMING] - island[_FOLLOWING], 0.0)
            lack_mw[hour] += max(island[_LOAD] - island[_STORED], 0.0)
        for block in range(blocks):
            island, own = total[labels[hour, block]], by_block[hour, block]
            if island[_LOAD] > 0 and island[_STORED] > 0:
                given_mw = min(own[_STORED], max(own[_ENERGY] - spent_mwh[block], 0.0))
                spent_mwh[block] += given_mw * min(island[_LOAD] / island[_STORED], 1.0)
        if lack_mw[hour] > _SOME_MW:
            first_loss = min(first_loss, hour)
