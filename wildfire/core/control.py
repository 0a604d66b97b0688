"""How a solve is run, how it reports progress, and how it ends."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Literal, Self

from wildfire.core.stopwatch import Overrun, Stopwatch

Engine = Literal["fast", "reference"]
Solver = Literal["highs", "scip", "gurobi"]


class Status(StrEnum):
    """`OPTIMAL` is proved. `TIME_LIMIT` comes with bounds and never means "safe"."""

    OPTIMAL = "optimal"
    TIME_LIMIT = "time_limit"

    @classmethod
    def of(cls, proved: bool) -> "Status":
        return cls.OPTIMAL if proved else cls.TIME_LIMIT

    @classmethod
    def overall(cls, parts: Iterable["Status"]) -> "Status":
        return cls.of(all(part is cls.OPTIMAL for part in parts))


@dataclass(frozen=True)
class Progress:
    """Where a solve stands. `stage` and `detail` (the bounds so far) are shown to users."""

    stage: str
    done: int = 0
    total: int = 0
    detail: str = ""


def _ignore(_progress: Progress) -> None:
    return None


@dataclass(frozen=True)
class Control:
    """The engine, solver, deadline and listener of a solve. None of them changes a proved answer.

    One-line notices, such as a change of solver, go to the `wildfire` logger as warnings.
    """

    engine: Engine = "fast"
    solver: Solver | None = None
    deadline: float = math.inf  # on the clock of time.monotonic
    report: Callable[[Progress], None] = _ignore
    stopwatch: Stopwatch | None = None

    @property
    def remaining_s(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def limit_s(self) -> float:
        """The user's time limit, which unlike the time that remains is the same in every run."""
        return self.stopwatch.limit_s if self.stopwatch else math.inf

    @property
    def expired(self) -> bool:
        return time.monotonic() >= self.deadline

    def within(self, seconds: float | None) -> Self:
        """The same control, ending `seconds` from now if that is sooner."""
        if seconds is None:
            return self
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def timed(self, limit_s: float | None) -> Self:
        """The same control under a user's time limit, whose overrun it can then explain."""
        if limit_s is None:
            return self
        stopwatch = Stopwatch(limit_s)

        def report(progress: Progress) -> None:
            stopwatch.enter(progress.stage)
            self.report(progress)

        return replace(self.within(limit_s), report=report, stopwatch=stopwatch)

    def overrun(self) -> Overrun | None:
        """How far past the user's time limit the solve has run, if by more than a moment."""
        return self.stopwatch.overrun() if self.stopwatch else None

    def share(self, fraction: float) -> Self:
        """The same control with a fraction of the time left, so that later work gets some too."""
        return self.within(self.remaining_s * fraction)

    def at_least(self, seconds: float) -> Self:
        """The same control, ending `seconds` from now if that is later."""
        return replace(self, deadline=max(self.deadline, time.monotonic() + seconds))

    def quiet(self) -> Self:
        return replace(self, report=_ignore)


UNLIMITED = Control()
