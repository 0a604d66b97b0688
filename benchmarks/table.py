"""Rows of measurements, and their Markdown tables."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

T = TypeVar("T")


class Row(Protocol):
    def cells(self) -> dict[str, str]: ...


@dataclass(frozen=True)
class Ratio:
    """The same work done both ways in one run. `capped`: the slow side was stopped unfinished."""

    work: str
    fast_s: float
    slow_s: float
    capped: bool
    target: float

    @property
    def missed(self) -> bool:
        return self.slow_s < self.target * self.fast_s

    def cells(self) -> dict[str, str]:
        ratio = self.slow_s / self.fast_s
        return {
            "Work": self.work,
            "Fast": f"{self.fast_s:.3g} s",
            "Slow": f"{'stopped at ' if self.capped else ''}{self.slow_s:.3g} s",
            "Ratio": f"{'at least ' if self.capped else ''}{ratio:,.0f}×",
            "Target": f"{self.target:g}×" + (", missed" if self.missed else ""),
        }


@dataclass(frozen=True)
class Timing:
    """One piece of work. `outcome` gives its status, and its bounds if it was not proved."""

    work: str
    seconds: float
    peak_mb: float | None = None
    outcome: str = ""
    missed: bool = False

    def cells(self) -> dict[str, str]:
        return {
            "Work": self.work,
            "Time": f"{self.seconds:.3g} s",
            "Peak memory": "" if self.peak_mb is None else f"{self.peak_mb:,.0f} MB",
            "Outcome": self.outcome,
        }


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """The work's value, and the seconds that it took by the wall clock."""
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def median_run(run: Callable[[], tuple[T, float]]) -> tuple[T, float]:
    """The median of three timed runs: one hiccup is a large share of a short one."""
    return sorted((run() for _ in range(3)), key=lambda pair: pair[1])[1]


def require_same(fast: float, slow: float | None, within: float) -> None:
    if slow is None or not math.isclose(fast, slow, rel_tol=within):
        raise SystemExit(f"The two sides disagree: {fast} against {slow}.")


def markdown(rows: Sequence[Row]) -> str:
    cells = [row.cells() for row in rows]
    columns = [name for name in cells[0] if any(row[name] for row in cells)]
    lines = [columns, ["---"] * len(columns), *([row[name] for name in columns] for row in cells)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
