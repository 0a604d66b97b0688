"""The best outage sequence within given windows of time, whether or not a fire can cause it."""

from dataclasses import dataclass

import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.paper.fire.problem import FireProblem

Periods = tuple[int, ...]  # one an element; the number of periods stands for never


@dataclass(frozen=True)
class OutageSchedule:
    value: float
    outages: Periods


class Scheduler:
    """A dynamic program over periods and subsets, so weights need not be monotone."""

    def __init__(self, problem: FireProblem) -> None:
        self._never, self._count = problem.periods, len(problem.elements)
        bit = {name: 1 << number for number, name in enumerate(problem.elements)}
        self._subsets = np.arange(1 << self._count)
        self._weights = np.zeros((problem.periods, len(self._subsets)))
        for subset, values in problem.weights.items():
            self._weights[:, sum(bit[name] for name in subset)] = values
        self._sizes = np.bitwise_count(self._subsets)
        self._high, self._low = map(_containment, (self._count // 2, (self._count + 1) // 2))
        # Sums that differ by no more than rounding count as equal.
        self.tie = 1e-9 * float(np.abs(self._weights).max(axis=1).sum())
        self._unbounded = self._best_ahead(self._weights, np.zeros(len(self._subsets)))
        self._plans: dict[tuple[Periods, Periods], OutageSchedule] = {}

    def best(self, first: Periods, last: Periods | None = None) -> OutageSchedule:
        """The best sequence in which each element goes out between its `first` and its `last`.

        Of equal sequences it takes the one that trips least and latest, which is the easiest.
        """
        window = first, last or (self._never,) * self._count
        if window not in self._plans:
            self._plans[window] = self._followed(self._prospects(*window))
        return self._plans[window]

    def values(self, outages: Ints) -> Floats:
        """What each row of outage periods collects."""
        periods = np.arange(self._never)
        out = (outages[:, None] <= periods[:, None]) @ (1 << np.arange(self._count))
        return self._weights[periods, out].sum(axis=1)

    def ceiling(self, first: Periods) -> float:
        """A quick bound on `best`: each period's heaviest subset, whatever the others take."""
        barred = (np.arange(self._never)[:, None] < np.array(first)) @ (1 << np.arange(self._count))
        allowed = self._subsets & barred[:, None] == 0
        return float(self._weights.max(axis=1, where=allowed, initial=0).sum())

    def _prospects(self, first: Periods, last: Periods) -> Floats:
        bound = max((*first, *(due + 1 for due in last if due < self._never)), default=0)
        periods, bits = np.arange(bound)[:, None], 1 << np.arange(self._count)
        barred, due = (periods < np.array(first)) @ bits, (periods >= np.array(last)) @ bits
        fits = self._subsets & (barred | due)[:, None] == due[:, None]
        rest = self._unbounded[bound:]
        later = self._best_superset(rest[0]) if len(rest) else np.zeros(len(self._subsets))
        early = self._best_ahead(np.where(fits, self._weights[:bound], -np.inf), later)
        return np.concatenate([early, rest])

    def _best_ahead(self, weights: Floats, later: Floats) -> Floats:
        """For each period and subset that is out in it, the most that can be had from then on."""
        ahead = np.empty_like(weights)
        for period in reversed(range(len(weights))):
            ahead[period] = weights[period] + later
            later = self._best_superset(ahead[period])
        return ahead

    def _best_superset(self, values: Floats) -> Floats:
        """Taking half of the elements at a time keeps the arrays both small and few."""
        table = (values.reshape(-1, len(self._low)).T[:, :, None] + self._low[:, None]).max(axis=0)
        return (table[:, None] + self._high[:, :, None]).max(axis=0).ravel()

    def _followed(self, prospects: Floats) -> OutageSchedule:
        out, value, outages = 0, 0.0, [self._never] * self._count
        beyond = self._subsets
        for period, ahead in enumerate(prospects):
            good = ahead[beyond].max() - self.tie / self._never
            if ahead[out] < good:
                choices = beyond[ahead[beyond] >= good]
                now = int(choices[self._sizes[choices].argmin()])
                for element in range(self._count):
                    if (now & ~out) >> element & 1:
                        outages[element] = period
                out, beyond = now, beyond[beyond & now == now]
            value += self._weights[period, out]
        return OutageSchedule(float(value), tuple(outages))


def _containment(count: int) -> Floats:
    """0 where the row's subset contains the column's, and -inf elsewhere."""
    subsets = np.arange(1 << count)
    return np.where(subsets[:, None] & subsets == subsets, 0.0, -np.inf)
