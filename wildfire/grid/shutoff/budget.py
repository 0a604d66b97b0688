"""How much searching is left. Work is counted and not timed, so one question has one answer.

Each step is charged the processor seconds that a step of its size usually takes. The clock is only
a backstop, and the meter notes when it has cut work short.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

from wildfire.core.control import Control, Progress


@dataclass(frozen=True)
class Effort:
    """The work that a search may do. A longer one begins as the usual one, so it is never worse."""

    usual_s: float
    total_s: float


EXHAUSTIVE = Effort(math.inf, math.inf)


@dataclass
class Meter:
    spent_s: float = 0.0
    stopped_by_clock: bool = False


@dataclass(frozen=True)
class Budget:
    meter: Meter
    control: Control
    until_s: float = math.inf  # on the meter

    @property
    def remaining_s(self) -> float:
        return max(0.0, self.until_s - self.meter.spent_s)

    @property
    def is_spent(self) -> bool:
        """Ask only when there is more to do, since a passed deadline is then noted."""
        if self.remaining_s > 0 and self.control.expired:
            self.meter.stopped_by_clock = True
            return True
        return self.remaining_s == 0

    def within(self, work_s: float) -> Self:
        return replace(self, until_s=min(self.until_s, self.meter.spent_s + work_s))

    def share(self, fraction: float) -> Self:
        """A fraction of the work that is left, so that later steps get some too."""
        return self.within(self.remaining_s * fraction)

    def report(self, progress: Progress) -> None:
        self.control.report(progress)
