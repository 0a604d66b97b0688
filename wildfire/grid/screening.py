"""A quick estimate of the shed in a sequence of outages, to screen thousands of fires.

To what the islands lack is added a price on each overload of the monitored branches, which are
those that forced shed in the sequences solved so far. Redispatch clears the first part of an
overload for nothing, so the price may start at some share of the largest overload seen.
"""

import numpy as np
from scipy.optimize import nnls

from wildfire.core.compiling import inner_loops, loops
from wildfire.core.values import Floats, Ints
from wildfire.grid.islands import Breakup, Islands
from wildfire.grid.outage import AtRisk
from wildfire.grid.resources import Resources, Rules

_MOST_LINES = 600  # beyond this the cubic cost of following flows outweighs what it tells
_MOST_MONITORED = 60
_PRIOR_MW = 5.0  # a price of 1 counts as much as one solved hour with an overload this large
_RELIEVED_SHARES = (0.0, 0.4, 0.7, 0.9)
_LEAST_PIVOT = _LEAST_SHARE = 1e-9
# What is listed of each trip. The end of the line that it cuts off is 0 or 1, or -1 for neither.
_LINE, _HOUR, _CUT_END = range(3)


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
        """In each hour of one sequence, or of one in each row."""
        lack_mw = self.islands.breakup(np.atleast_2d(periods)).lack_mw
        return lack_mw if periods.ndim == 2 else lack_mw[0]

    def shed_mw(self, periods: Ints) -> Floats:
        """In each hour of one sequence, or of one in each row."""
        if periods.ndim == 1:
            return self.shed_mw(periods[None])[0]
        breakup = self.islands.breakup(periods)
        if not len(self.monitored):
            return breakup.lack_mw
        overloads_mw = self._overloads_mw(periods, breakup)
        shed_mw = breakup.lack_mw
        for relief_mw, prices in zip(self._relief_mw, self._prices, strict=True):
            shed_mw += (np.maximum(overloads_mw - relief_mw, 0) * prices).sum(axis=2)
        return shed_mw

    def learn(self, solved: list[tuple[Ints, Floats]], forcing: Ints) -> None:
        """Monitor these branches, and fit their prices to sequences and their exact hourly shed."""
        at_risk, network = self._at_risk, self._at_risk.network
        if not len(forcing) or len(at_risk.branches) > _MOST_LINES:
            return
        self.monitored = forcing[:_MOST_MONITORED]
        rows = np.append(at_risk.branches, self.monitored)
        factors = network.ptdf(rows)
        ends = np.column_stack([network.from_bus, network.to_bus])[at_risk.branches]
        self._factors = np.ascontiguousarray(
            factors[:, ends] - (factors @ self._slack)[:, None, None]
        )
        self._rows_mw = np.ascontiguousarray(self._flow_mw[:, rows].T)
        periods, shed_mw = map(np.array, zip(*solved, strict=True))
        breakup = self.islands.breakup(periods)
        overloads_mw = np.vstack(list(self._overloads_mw(periods, breakup)))
        self._relief_mw = self._shares[:, None] * overloads_mw.max(axis=0)
        unrelieved_mw = np.maximum(overloads_mw[:, None] - self._relief_mw, 0)
        prior = _PRIOR_MW * np.tile(np.eye(len(self.monitored)), len(self._shares))
        prices, _ = nnls(
            np.vstack([prior, unrelieved_mw.reshape(len(overloads_mw), -1)]),
            np.append(np.full(len(prior), _PRIOR_MW), shed_mw - breakup.lack_mw),
        )
        self._prices = prices.reshape(self._relief_mw.shape)

    def _overloads_mw(self, periods: Ints, breakup: Breakup) -> Floats:
        """(sequences, hours, monitored). What happens within an island is left out."""
        at_risk, network, monitored = self._at_risk, self._at_risk.network, self.monitored
        (count, lines), hours = periods.shape, len(self._flow_mw)
        trip_hours = np.take_along_axis(periods, breakup.order, axis=1).astype(np.int64)
        flow_mw = np.empty((count, hours, len(monitored)))
        _flows(
            trip_hours, breakup.order, breakup.cut_at, np.ascontiguousarray(at_risk.ends),
            self._factors, self._rows_mw, flow_mw,
            np.empty((lines, 3), np.int64), np.empty(len(self._rows_mw) * (lines + hours)),
        )  # fmt: skip
        # A branch counts until it trips or is cut off. The two added columns mean never and always.
        cut_hours = np.column_stack([trip_hours, np.full(count, hours), np.zeros(count, int)])
        cut_at = breakup.cut_at[:, at_risk.block[network.from_bus[monitored]]]
        until = np.take_along_axis(cut_hours, cut_at, axis=1)
        watched, line = np.nonzero(monitored[:, None] == at_risk.branches)
        until[:, watched] = np.minimum(until[:, watched], periods[:, line])
        counts = np.arange(hours)[:, None] < until[:, None]
        return np.maximum(np.abs(flow_mw) - network.limit_mw[monitored], 0) * counts


@loops()
def _flows(
    trip_hours: Ints, order: Ints, cut_at: Ints, ends: Ints, factors: Floats, flow_mw: Floats,
    after_mw: Floats, trips: Ints, work: Floats,
) -> None:  # fmt: skip
    """Fill `after_mw` with the monitored flows as lines trip, by line outage distribution factors.

    The rows of `factors` and `flow_mw` are the lines at risk and then the monitored branches.
    `factors` has two PTDF columns for each line, at its ends.
    """
    lines, (sequences, hours, monitored) = order.shape[1], after_mw.shape
    for sequence in range(sequences):
        count = _list_trips(
            trip_hours[sequence], order[sequence], cut_at[sequence], ends, hours, trips
        )
        width = count + hours
        for row in range(count + monitored):
            given = trips[row, _LINE] if row < count else lines + row - count
            for column in range(count):
                at_ends, end = factors[given, trips[column, _LINE]], trips[column, _CUT_END]
                work[row * width + column] = at_ends[0] - at_ends[1] if end < 0 else at_ends[end]
            for hour in range(hours):
                work[row * width + count + hour] = flow_mw[given, hour]
        trip = np.int64(0)
        for hour in range(hours):
            while trip < count and trips[trip, _HOUR] <= hour:
                _trip(work, count + monitored, width, trip, trips[trip, _CUT_END] >= 0)
                trip += 1
            for row in range(monitored):
                after_mw[sequence, hour, row] = work[(count + row) * width + count + hour]


@inner_loops()
def _list_trips(
    trip_hours: Ints, order: Ints, cut_at: Ints, ends: Ints, hours: int, trips: Ints
) -> int:
    """List and count the trips of lines that are still joined to the main island."""
    count = 0
    for place in range(len(order)):
        start, end = cut_at[ends[order[place], 0]], cut_at[ends[order[place], 1]]
        if trip_hours[place] < hours and start >= place and end >= place:
            trips[count, _LINE], trips[count, _HOUR] = order[place], trip_hours[place]
            trips[count, _CUT_END] = 0 if start == place else 1 if end == place else -1
            count += 1
    return count


@inner_loops(fastmath={"contract"})
def _trip(work: Floats, rows: int, width: int, trip: int, is_last: bool) -> None:
    """Share one line's flow among the later rows. The last to an island hands it to the slack."""
    own = work[trip * width + trip]
    pivot = -own if is_last else 1 - own
    if abs(pivot) < _LEAST_PIVOT:
        return
    lost = work[trip * width + trip + 1 : (trip + 1) * width]
    for row in range(trip + 1, rows):
        share = work[row * width + trip] / pivot
        if abs(share) > _LEAST_SHARE:
            rest = work[row * width + trip + 1 : (row + 1) * width]
            for column in range(len(lost)):
                rest[column] += share * lost[column]
