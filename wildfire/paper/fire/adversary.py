"""The fast adversary: minimum times to outage, and the worst outage sequence.

`paper.fire.fast` explains the method, and why each answer is a proof. Of equally bad sequences,
one with few outages is reported. Past a time limit, a hardening is bounded without a search: below
by the known fires, and above by the smaller hardenings.
"""

import math
from collections.abc import Iterable
from functools import cached_property

from wildfire.core import values
from wildfire.core.control import UNLIMITED, Control
from wildfire.core.errors import InputError
from wildfire.core.values import Subset
from wildfire.paper.fire.fast.oracle import Oracle
from wildfire.paper.fire.fast.quickest import QuickestSearch
from wildfire.paper.fire.fast.worst import WorstSearch, quick_bounds
from wildfire.paper.fire.problem import FireProblem, OutageTime, WorstSequence
from wildfire.paper.fire.sequence import Scheduler


class FastAdversary:
    """It keeps every answer that it finds, so later calls are cheap and resume earlier ones.

    `control` may be replaced between calls. At its time limit a call returns bounds.
    """

    def __init__(self, problem: FireProblem, control: Control = UNLIMITED) -> None:
        self.problem, self.control = problem, control
        self._bounds: dict[frozenset[str], float] = {}  # on the worst sequence, by hardened set

    @cached_property
    def _oracle(self) -> Oracle:
        return Oracle(self.problem)

    @cached_property
    def _planner(self) -> Scheduler:
        return Scheduler(self.problem)

    def min_times(self, subsets: Iterable[Subset] | None = None) -> dict[Subset, OutageTime]:
        """The soonest period by which one fire takes out each subset; by default, every subset."""
        wanted = values.subsets(list(self.problem.elements)) if subsets is None else list(subsets)
        if not all(wanted):
            raise InputError("A subset is empty. Name at least one element in each.")
        self._require_known(name for subset in wanted for name in subset)
        return QuickestSearch(self._oracle, wanted, self.control).run()

    def worst_sequence(self, hardened: Iterable[str] = ()) -> WorstSequence:
        """The outages that collect the most weight, if the hardened elements cannot go out."""
        self._require_known(hardened := tuple(hardened))
        key = frozenset(hardened)
        if hardened and self.control.expired:
            # A fire may leave any element in service, so hardening never adds to the worst.
            fewer = (key, frozenset(), *(key - {name} for name in key))
            bound = min(self._bounds.get(part, math.inf) for part in fewer)
            worst = quick_bounds(self._oracle, self._planner, hardened, bound)
        else:
            worst = WorstSearch(self._oracle, self._planner, hardened, self.control).run()
        self._bounds[key] = worst.bound
        return worst

    def _require_known(self, names: Iterable[str]) -> None:
        if unknown := sorted(set(names) - set(self.problem.elements)):
            known = ", ".join(self.problem.elements) or "none"
            raise InputError(f"There is no element {', '.join(unknown)}. The problem has {known}.")
