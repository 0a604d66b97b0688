"""What the islands of a sequence of outages lack, without a linear program.

A *block* is a set of buses that no outage of the lines at risk can separate. Its load and supply
are summed once, so a sequence costs only the joining of blocks.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wildfire.core.compiling import inner_loops, loops
from wildfire.core.values import Floats, Ints
from wildfire.grid.outage import AtRisk
from wildfire.grid.resources import Resources, Rules

# What is summed over each block, by position. The first five are MW. The last two are MWh: the
# energy that the schedule has left at the start of the hour, and how much of it the hour uses.
_LOAD, _FORMING, _FOLLOWING, _SLOW, _STORED, _ENERGY, _SCHEDULED = range(7)
_SLOW_HOURS = 2  # the estimate gives every slow plant this long to start or to ramp
_SOME_MW = 1e-6


@dataclass(frozen=True, eq=False)
class Breakup:
    """How several sequences break the grid up. Each array has one row for each sequence."""

    lack_mw: Floats  # an estimate of what the islands lack in each hour
    order: Ints  # the lines, in the order in which they trip
    # For each block, the place in `order` of the trip that cuts it off from the largest block.
    # It is -1 if the two were never joined, and the number of lines if they stay joined.
    cut_at: Ints


class Islands:
    """Sequences are arrays of the hour from which each line at risk is out."""

    def __init__(self, at_risk: AtRisk, resources: Resources, rules: Rules) -> None:
        self._resources, self._main = resources, int(at_risk.block_size.argmax())
        self._ends = np.ascontiguousarray(at_risk.ends)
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
            energy_mwh[:, resources.batteries] *= resources.grid.storage.efficiency
            self._likely = self._summed(
                at_first_mw * ~holds,
                (at_most_mw - at_first_mw) * ~holds,
                at_most_mw * holds,
                np.where(holds, energy_mwh, 0.0),
            )

    def breakup(self, periods: Ints) -> Breakup:
        """`periods` has one sequence in each row."""
        return self._breakup(periods, self._likely)

    def floor_mw(self, periods: Ints) -> Floats:
        """No response to this sequence sheds less in any hour."""
        (lack_mw,) = self._breakup(periods[None], self._at_most).lack_mw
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
        sums.append(-np.diff(sums[_ENERGY], axis=0, append=sums[_ENERGY][-1:]))
        return np.ascontiguousarray(np.stack(sums, axis=-1))

    def _breakup(self, periods: Ints, by_block: Floats) -> Breakup:
        hours, blocks, quantities = by_block.shape
        periods = np.minimum(periods, hours, dtype=np.int64, order="C")
        order = np.argsort(periods.astype(np.int16), kind="stable")
        lack_mw, cut_at = (
            np.zeros((len(periods), hours)),
            np.empty((len(periods), blocks), np.int64),
        )
        _break_up(
            periods, order, self._ends, self._main, by_block, lack_mw, cut_at,
            np.empty((hours + 1, blocks), np.int32), np.empty(blocks, np.int32),
            np.empty((blocks, quantities)), np.empty(blocks),
        )  # fmt: skip
        return Breakup(lack_mw, order, cut_at)


@loops()
def _break_up(
    periods: Ints, order: Ints, ends: Ints, main: int, by_block: Floats,
    lack_mw: Floats, cut_at: Ints,
    labels: Ints, listed: Ints, total: Floats, spent_mwh: Floats,
) -> None:  # fmt: skip
    """It fills `lack_mw` and `cut_at`, and works in the arrays after those."""
    for row in range(len(periods)):
        _label(periods[row], order[row], ends, main, labels, cut_at[row], listed)
        _lack(labels, main, by_block, lack_mw[row], listed, total, spent_mwh)


@inner_loops()
def _label(
    periods: Ints, order: Ints, ends: Ints, main: int, labels: Ints, cut_at: Ints, ring: Ints
) -> None:
    """Label the blocks of each island with one of them, and those of `main`'s island with it.

    Time runs backwards, so lines only join blocks. `ring` links each island's blocks in a circle.
    """
    hours, blocks = len(labels) - 1, labels.shape[1]
    label, left = labels[hours], len(order) - 1
    for block in range(blocks):
        label[block], ring[block], cut_at[block] = block, block, -1
    cut_at[main] = len(order)
    for hour in range(hours - 1, -2, -1):
        while left >= 0 and periods[order[left]] > hour:
            kept, gone = label[ends[order[left], 0]], label[ends[order[left], 1]]
            if gone == main:
                kept, gone = gone, kept
            if kept != gone:
                member = gone
                while label[member] == gone:
                    label[member] = kept
                    if kept == main:
                        cut_at[member] = left
                    member = ring[member]
                ring[kept], ring[gone] = ring[gone], ring[kept]
            left -= 1
        if hour >= 0:
            for block in range(blocks):
                labels[hour, block] = label[block]


@inner_loops()
def _lack(
    labels: Ints, main: int, by_block: Floats, lack_mw: Floats,
    listed: Ints, total: Floats, spent_mwh: Floats,
) -> None:  # fmt: skip
    """Each island draws on its stored energy last, and on slow plants once they have had time.

    `spent_mwh` is the energy that each block has used beyond its schedule. Only the main island
    can go on following that schedule.
    """
    hours, blocks, quantities = by_block.shape
    first_loss = hours
    for block in range(blocks):
        spent_mwh[block] = 0.0
    for hour in range(hours):
        label, count = labels[hour], _list_at_risk(labels[hour], main, by_block[hour], listed)
        for at in range(count):
            for quantity in range(quantities):
                total[listed[at], quantity] = 0.0
        for at in range(count):
            block = listed[at]
            island, own = total[label[block]], by_block[hour, block]
            energy_mwh = max(own[_ENERGY] - spent_mwh[block], 0.0)
            island[_LOAD] += own[_LOAD]
            island[_FORMING] += own[_FORMING]
            island[_FOLLOWING] += own[_FOLLOWING]
            island[_STORED] += min(own[_STORED], energy_mwh)
            island[_SCHEDULED] += max(own[_SCHEDULED], 0.0)
            if hour >= first_loss + _SLOW_HOURS:
                island[_FORMING] += own[_SLOW]
        for at in range(count):
            island = total[listed[at]]
            if island[_FORMING] + island[_STORED] > _SOME_MW:
                island[_LOAD] = max(island[_LOAD] - island[_FORMING] - island[_FOLLOWING], 0.0)
            lack_mw[hour] += max(island[_LOAD] - island[_STORED], 0.0)
        for at in range(count):
            block = listed[at]
            island, own = total[label[block]], by_block[hour, block]
            ready_mw = min(own[_STORED], max(own[_ENERGY] - spent_mwh[block], 0.0))
            share = ready_mw / max(island[_STORED], _SOME_MW)
            drawn_mw = min(island[_LOAD], island[_STORED])
            if label[block] == main:
                spent_mwh[block] += share * max(drawn_mw - island[_SCHEDULED], 0.0)
            else:
                spent_mwh[block] += share * drawn_mw - own[_SCHEDULED]
        if lack_mw[hour] > _SOME_MW:
            first_loss = min(first_loss, hour)


@inner_loops()
def _list_at_risk(label: Ints, main: int, by_block: Floats, listed: Ints) -> int:
    """List and count the blocks that may lack supply. The main island's usually have plenty."""
    count, forming_mw, spare_mw = 0, 0.0, 0.0
    for block in range(len(label)):
        if label[block] == main:
            forming_mw += by_block[block, _FORMING]
            spare_mw += by_block[block, _FOLLOWING] - by_block[block, _LOAD]
        else:
            listed[count] = block
            count += 1
    if forming_mw > _SOME_MW and forming_mw + spare_mw >= 0:
        return count
    for block in range(len(label)):
        listed[block] = block
    return len(label)
