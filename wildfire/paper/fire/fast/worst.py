"""The worst outage sequence: propose the best that no refutation rules out, and test it."""

import heapq
from itertools import product
from typing import NamedTuple

import numpy as np

from wildfire.core.control import Control, Progress, Status
from wildfire.core.values import Ints, Subset
from wildfire.paper.fire.fast.oracle import Deadlines, Oracle, efforts
from wildfire.paper.fire.problem import WorstSequence
from wildfire.paper.fire.sequence import OutageSchedule, Periods, Scheduler

_EASY_WORK = 2  # a no that took more is close to a yes, so later deadlines are not worth trying
_SUSPECTS = 2
_FIRES_CREDITED = 3


class _Window(NamedTuple):
    """The sequences in which each element goes out between `first` and `last`."""

    loss: float  # minus a bound on their value, so that the most promising sorts first
    first: Periods
    last: Periods


class WorstSearch:
    """Best-first search over windows. Together they hold every sequence that a fire can cause."""

    def __init__(
        self, oracle: Oracle, planner: Scheduler, hardened: Subset, control: Control
    ) -> None:
        self._oracle, self._planner, self._control = oracle, planner, control
        oracle.screen(control)
        self._never, self._names = oracle.never, list(oracle.problem.elements)
        self._target = np.array([oracle.target_of[name] for name in self._names], int)
        self._floor = tuple(self._never * (name in hardened) for name in self._names)
        self._expanded = oracle.refuted, self._by_element(oracle.refuted)
        self._windows = self._narrowed(
            self._floor, (self._never,) * len(self._names), self._refuted
        )
        self._best, self._fire = self._plan_of(0), 0
        self._told = ""

    def run(self) -> WorstSequence:
        for effort in efforts(self._oracle, self._control):
            if self._prove(effort):
                break
            self._dive(effort)
        if not self._proved:
            self._credit()
        self._tell()
        fire = self._oracle.fire(self._fire, self._prompt_outages())
        value = sum(self._oracle.problem.weight_by_period(fire.outage_period))
        return WorstSequence(
            value, value if self._proved else self._bound, fire, Status.of(self._proved)
        )

    def _prompt_outages(self) -> dict[str, int]:
        """The best plan, except that no path waits at its element unless waiting gains weight."""
        outages, arrivals = np.array(self._best.outages, int), self._oracle.arrivals[self._fire]
        for element in np.flatnonzero(outages < self._never):
            sooner = outages.copy()
            sooner[element] = arrivals[self._target[element]]
            if self._planner.values(sooner[None])[0] >= self._best.value - self._planner.tie:
                outages = sooner
        periods = zip(self._names, outages.tolist(), strict=True)
        return {name: period for name, period in periods if period < self._never}

    @property
    def _proved(self) -> bool:
        return not self._windows or -self._windows[0].loss <= self._best.value + self._planner.tie

    @property
    def _bound(self) -> float:
        return self._best.value if self._proved else -self._windows[0].loss

    @property
    def _refuted(self) -> Ints:
        """The oracle's refutations, by element."""
        if self._expanded[0] is not self._oracle.refuted:
            self._expanded = self._oracle.refuted, self._by_element(self._oracle.refuted)
        return self._expanded[1]

    def _by_element(self, refuted: Ints) -> Ints:
        """A target is due when any of its elements is, so there is a row for each choice of one."""
        targets = range(self._oracle.targets)
        if len(targets) == len(self._names):
            return refuted[:, self._target]
        twins = [np.flatnonzero(self._target == target) for target in targets]
        rows = []
        for row in refuted:
            about = np.flatnonzero(row < self._never)
            for chosen in product(*(twins[target] for target in about)):
                rows.append(np.full(len(self._names), self._never))
                rows[-1][list(chosen)] = row[about]
        return np.array(rows, int).reshape(-1, len(self._names))

    def _prove(self, effort: int) -> bool:
        """Work on the most promising window until it holds a fire, or the effort is spent."""
        limit = self._oracle.work + 4 * effort
        while not self._proved and self._oracle.work < limit and not self._control.expired:
            parts = self._divided(self._windows[0], effort, self._refuted)
            if parts is None:
                break
            heapq.heappop(self._windows)
            for part in parts:
                heapq.heappush(self._windows, part)
        return self._proved

    def _dive(self, effort: int) -> None:
        """Look for a better fire depth first, as if every question left open were a no."""
        limit = self._oracle.work + 2 * effort
        stack, doubted = self._windows[:1], self._refuted[:0]
        while stack and self._oracle.work < limit and not self._control.expired:
            window = stack.pop()
            if -window.loss <= self._best.value + self._planner.tie:
                continue
            parts = self._divided(window, effort // 4, np.vstack([self._refuted, doubted]))
            if parts is None:
                plan = self._planner.best(window.first, window.last)
                doubted, parts = np.vstack([doubted, plan.outages]), [window]
            stack += sorted(parts, reverse=True)

    def _divided(self, window: _Window, effort: int, refuted: Ints) -> list[_Window] | None:
        """What is left of a window after one step of work; None if its question stays open."""
        self._oracle.work += 0.25
        if (narrower := self._narrowed(window.first, window.last, refuted)) != [window]:
            return narrower
        plan = self._planner.best(window.first, window.last)
        if len(broken := refuted[(refuted >= plan.outages).all(axis=1)]):
            return self._escaping(window, broken, refuted)
        answer = self._tested(deadlines := self._deadlines(plan), effort)
        if answer:
            self._consider(int((self._oracle.arrivals <= deadlines).all(axis=1).argmax()))
            return []
        return None if answer is None else [window]

    def _narrowed(self, first: Periods, last: Periods, refuted: Ints) -> list[_Window]:
        """What is left of a window: if only one element can miss a refuted deadline, it must."""
        can_miss = refuted < np.array(last, int)
        ways = can_miss.sum(axis=1)
        if (ways == 0).any():
            return []
        forced = np.where(can_miss, refuted + 1, 0)[ways == 1].max(axis=0, initial=0)
        first = tuple(map(max, first, forced.tolist()))
        return [_Window(-self._planner.best(first, last).value, first, last)]

    def _escaping(self, window: _Window, broken: Ints, refuted: Ints) -> list[_Window]:
        """Disjoint parts of the window, each with one element that misses a refuted deadline.

        The refutation with few elements and deep cuts leaves the fewest and smallest parts.
        """
        depth = np.where(broken < window.last, broken + 1 - window.first, self._never)
        row = broken[(depth.min(axis=1) / (broken < window.last).sum(axis=1)).argmax()]
        parts, last = [], list(window.last)
        for element, due in enumerate(row.tolist()):
            if due < last[element]:
                first = (*window.first[:element], due + 1, *window.first[element + 1 :])
                parts += self._narrowed(first, tuple(last), refuted)
                last[element] = due
        return parts

    def _deadlines(self, plan: OutageSchedule) -> Deadlines:
        due = np.full(self._oracle.targets, self._never)
        np.minimum.at(due, self._target, np.array(plan.outages, int))
        return tuple(due.tolist())

    def _tested(self, deadlines: Deadlines, effort: int) -> bool | None:
        """Parts come first, since a no about fewer targets is cheaper and rules out more."""
        oracle = self._oracle
        if (answer := oracle.known(deadlines)) is not None:
            return answer
        self._credit()
        self._tell()
        for question in (*self._suspects(deadlines), deadlines):
            work = oracle.work
            if (answer := oracle.ask(question, effort, self._control)) is False:
                if oracle.work - work <= _EASY_WORK:
                    oracle.strengthen(deadlines, self._control)
                break
        return answer

    def _suspects(self, deadlines: Deadlines) -> list[Deadlines]:
        """The open parts of a question that come nearest to being refuted already."""
        refuted = self._oracle.refuted
        about = refuted < self._never
        parts = np.where(about, deadlines, self._never)
        misses = (parts - refuted).clip(0).sum(axis=1)
        usable = (about == (parts < self._never)).all(axis=1) & (about.sum(axis=1) > 1)
        nearest = dict.fromkeys(map(tuple, parts[usable][misses[usable].argsort()].tolist()))
        return [part for part in nearest if self._oracle.known(part) is None][:_SUSPECTS]

    def _plan_of(self, fire: int) -> OutageSchedule:
        arrivals = self._oracle.arrivals[fire, self._target]
        return self._planner.best(tuple(map(max, arrivals.tolist(), self._floor)))

    def _consider(self, fire: int) -> None:
        if (plan := self._plan_of(fire)).value > self._best.value:
            self._best, self._fire = plan, fire

    def _credit(self) -> None:
        """Plan for the known fires that would collect most by tripping everything on arrival."""
        arrivals = np.maximum(self._oracle.arrivals[:, self._target], np.array(self._floor, int))
        for fire in np.argsort(-self._planner.values(arrivals))[:_FIRES_CREDITED].tolist():
            self._consider(fire)

    def _tell(self) -> None:
        value, bound = self._best.value, self._bound
        detail = f"A fire sheds {value:,.0f} MWh, and none sheds more than {bound:,.0f} MWh"
        if self._proved:
            detail = f"The worst fire sheds {value:,.0f} MWh"
        if detail != self._told:
            self._told = detail
            self._control.report(Progress("Finding the worst outage sequence", detail=detail))


def quick_bounds(
    oracle: Oracle, planner: Scheduler, hardened: Subset, bound: float
) -> WorstSequence:
    """What the known fires give with no search, and no more than `bound`.

    Even planning one sequence takes too long to do for a thousand subsets after a deadline.
    """
    names, never = list(oracle.problem.elements), oracle.never
    floor = tuple(never * (name in hardened) for name in names)
    arrivals = np.maximum(oracle.arrivals[:, [oracle.target_of[name] for name in names]], floor)
    values = planner.values(arrivals)
    number, value = int(values.argmax()), max(0.0, float(values.max()))
    periods = zip(names, arrivals[number].tolist(), strict=True)
    fire = oracle.fire(number, {name: t for name, t in periods if t < never and value > 0})
    bound = min(bound, planner.ceiling(floor))
    proved = bound <= value + planner.tie
    return WorstSequence(value, value if proved else bound, fire, Status.of(proved))
