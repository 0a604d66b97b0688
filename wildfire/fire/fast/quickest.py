"""Minimum times to outage: close the gap between each subset's refutations and its fires."""

from itertools import combinations

import numpy as np

from wildfire.control import Control, Progress
from wildfire.fire.fast.oracle import Oracle, efforts
from wildfire.fire.problem import OutageTime
from wildfire.values import Ints, Subset

Targets = tuple[int, ...]

_QUICK_EFFORT = 12
_HURRY = 0.85  # earlier deadlines are worth a try if they cut the steps to this share


class QuickestSearch:
    def __init__(self, oracle: Oracle, subsets: list[Subset], control: Control) -> None:
        self._oracle, self._subsets, self._control = oracle, subsets, control
        self._never = oracle.never
        self._groups = [self._targets(subset) for subset in subsets]
        self._members = np.zeros((len(subsets), oracle.targets), bool)
        for row, group in enumerate(self._groups):
            self._members[row, group] = True
        self._visited: set[Targets] = set()  # with the current effort
        self._told = Progress("")

    def run(self) -> dict[Subset, OutageTime]:
        self._oracle.survey(self._control)
        order = sorted(dict.fromkeys(self._groups), key=len, reverse=True)
        for effort in efforts(self._oracle, self._control):
            self._visited.clear()
            for group in order:
                self._settle(group, effort)
            if not (order := [group for group in order if self._is_open(group)]):
                break
        self._tell()
        return {subset: self._outage_time(subset) for subset in self._subsets}

    def _targets(self, subset: Subset) -> Targets:
        return tuple(sorted({self._oracle.target_of[name] for name in subset}))

    def _bounds(self, members: np.ndarray) -> tuple[Ints, Ints]:
        """For each row of flags: no fire is sooner than the first, and one achieves the second."""
        refuted, members = self._oracle.refuted, members[:, None]
        applies = (members | (refuted == self._never)).all(axis=2)
        low = (applies * (refuted.min(axis=1, initial=self._never) + 1)).max(axis=1, initial=0)
        return low, (members * self._oracle.arrivals).max(axis=2, initial=0).min(axis=1)

    def _bounds_of(self, group: Targets) -> tuple[int, int]:
        members = np.zeros((1, self._oracle.targets), bool)
        members[0, group] = True
        low, high = self._bounds(members)
        return int(low[0]), int(high[0])

    def _is_open(self, group: Targets) -> bool:
        low, high = self._bounds_of(group)
        return low < high

    def _settle(self, group: Targets, effort: int) -> None:
        """One fire for a large group serves many subsets, but a hard no is cheaper on a pair."""
        if group in self._visited:
            return
        self._visited.add(group)
        if len(group) <= 2:
            self._narrow(group, effort, 0, patience=2)
        elif not self._narrow(group, effort, 0, patience=0):
            pairs = list(combinations(group, 2))
            for pair in pairs:
                self._settle(pair, effort)
            self._narrow(group, effort, max(self._bounds_of(pair)[1] for pair in pairs), patience=2)

    def _narrow(self, group: Targets, effort: int, floor: int, patience: int) -> bool:
        """Ask from `floor` up until the bounds meet, or `patience` questions have stayed open.

        The lower bound is usually right, so strides grow only after a few misses. With no
        patience the questions get only a glance.
        """
        oracle, misses, nodes = self._oracle, 0, effort if patience else _QUICK_EFFORT
        while not self._control.expired:
            low, high = self._bounds_of(group)
            if (low := max(low, floor)) >= high:
                return True
            period = low + min(misses * (misses - 1) // 2, (high - low - 1) // 2)
            deadlines = oracle.deadlines(dict.fromkeys(group, period))
            if not misses and oracle.known(deadlines) is None:
                self._try_hurried(group, period)
            answer = oracle.ask(deadlines, nodes, self._control)
            self._tell()
            if answer is None:
                if (patience := patience - 1) <= 0:
                    break
                # A later fire is still an upper bound worth having.
                floor, misses = period + 1, self._never
            elif not answer and len(core := tuple(oracle.core(deadlines))) < len(group):
                self._settle(core, effort)
            elif not answer:
                misses += 1
        return False

    def _try_hurried(self, group: Targets, period: int) -> None:
        """Near targets rarely need as long as the farthest does, and short paths are cheap."""
        alone = self._bounds(np.eye(self._oracle.targets, dtype=bool)[list(group)])[0]
        due = np.minimum(alone + alone // 2 + 2, period)
        if alone.max() == period and due.sum() < _HURRY * period * len(group):
            deadlines = self._oracle.deadlines(dict(zip(group, due.tolist(), strict=True)))
            self._oracle.ask(deadlines, 2 * _QUICK_EFFORT, self._control)

    def _outage_time(self, subset: Subset) -> OutageTime:
        oracle, group = self._oracle, self._targets(subset)
        low, high = self._bounds_of(group)
        fire = None
        if high < self._never:
            arrivals = oracle.arrivals[:, group]
            number = int(np.lexsort((arrivals.sum(axis=1), arrivals.max(axis=1)))[0])
            periods = {
                name: int(oracle.arrivals[number, oracle.target_of[name]]) for name in subset
            }
            fire = oracle.fire(number, periods)
        return OutageTime(low if low < self._never else None, fire)

    def _tell(self) -> None:
        """Report the bounds of the largest subset that a fire has been found for."""
        if not self._subsets:
            return
        low, high = self._bounds(self._members)
        sizes = [len(subset) for subset in self._subsets]
        row = np.lexsort(np.array([-high, sizes, high < self._never]))[-1]
        detail = _in_words(sizes[row], low[row], high[row], self._never)
        done = int((low >= high).sum())
        progress = Progress("Finding the minimum times to outage", done, len(sizes), detail)
        if progress != self._told:
            self._told = progress
            self._control.report(progress)


def _in_words(count: int, low: int, high: int, never: int) -> str:
    lines = f"{count} line{'s' * (count > 1)}"
    if low == never:
        return f"No fire takes out {lines} within the horizon"
    if high == never:
        return f"No fire takes out {lines} sooner than hour {low}"
    rest = "no sooner" if low == high else f"none does so sooner than hour {low}"
    return f"A fire takes out {lines} by hour {high}, and {rest}"
