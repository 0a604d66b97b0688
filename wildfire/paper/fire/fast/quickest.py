"""Minimum times to outage: close the gap between each subset's refutations and its fires."""

from itertools import combinations, compress

import numpy as np

from wildfire.core.control import Control, Progress
from wildfire.core.values import Ints, Subset
from wildfire.paper.fire.fast.oracle import Oracle, efforts
from wildfire.paper.fire.problem import OutageTime

Targets = tuple[int, ...]

_QUICK_EFFORT = 12
_BEFORE_INCUMBENTS = 0.75  # of the time limit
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
        """Proofs come first, but pause near a time limit so that no bound is left loose."""
        whole = self._control
        self._oracle.screen(whole)
        self._control = whole.share(_BEFORE_INCUMBENTS)
        self._prove()
        if self._control.expired:
            self._control = whole
            self._find_incumbents()
            self._prove()
        self._tell()
        return {subset: self._outage_time(subset) for subset in self._subsets}

    def _open_groups(self) -> list[Targets]:
        """The largest come first."""
        low, high = self._bounds(self._members)
        groups = dict.fromkeys(compress(self._groups, low < high))
        return sorted(groups, key=len, reverse=True)

    def _prove(self) -> None:
        for effort in efforts(self._oracle, self._control):
            self._visited.clear()
            for group in self._open_groups():
                self._settle(group, effort)
            if not self._open_groups():
                break

    def _find_incumbents(self) -> None:
        """Look for a fire for each open group, at about the time that its slowest pair takes."""
        for group in sorted(self._open_groups(), key=lambda one: (len(one) > 2, -len(one))):
            if self._control.expired:
                return
            floor = self._bounds_of(self._slowest_pair(group))[1] if len(group) > 2 else 0
            self._narrow(group, _QUICK_EFFORT, floor, patience=2)

    def _slowest_pair(self, group: Targets) -> Targets:
        return max(combinations(group, 2), key=lambda pair: self._bounds_of(pair)[1])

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

    def _settle(self, group: Targets, effort: int) -> None:
        """One fire for a large group serves many subsets, but a hard no is cheaper on a pair."""
        if group in self._visited or self._control.expired:
            return
        self._visited.add(group)
        if len(group) <= 2:
            self._narrow(group, effort, 0, patience=2)
        elif not self._narrow(group, effort, 0, patience=0):
            self._settle_by_parts(group, effort)

    def _settle_by_parts(self, group: Targets, effort: int) -> None:
        """Easy parts come first, so that a time limit finds them done.

        Then the slowest pair takes on the other targets one at a time: a no is cheaper on three
        than on all, and a yes is a fire whose wind may serve the rest.
        """
        pairs = list(combinations(group, 2))
        for part in (*combinations(group, 1), *pairs):
            self._narrow(part, effort, 0, patience=0)
        for pair in pairs:
            self._settle(pair, effort)
        slowest = self._slowest_pair(group)
        floor = self._bounds_of(slowest)[1]
        for third in [target for target in group if len(group) > 3 and target not in slowest]:
            if self._narrow(group, effort, floor, patience=0):
                return
            self._settle(triple := tuple(sorted((*slowest, third))), effort)
            floor = max(floor, self._bounds_of(triple)[1])
        self._narrow(group, effort, floor, patience=2)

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
    lines = "1 line" if count == 1 else f"{count} lines"
    if low == never:
        return f"No fire takes out {lines} within the horizon"
    if high == never:
        return f"No fire takes out {lines} sooner than hour {low}"
    rest = "no sooner" if low == high else f"none does so sooner than hour {low}"
    return f"A fire takes out {lines} by hour {high}, and {rest}"
