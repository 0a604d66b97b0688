"""Which stage took a solve past its time limit."""

import time
from collections import defaultdict
from dataclasses import dataclass

# A search stops within about this long of its deadline, which is no overrun.
_GRACE_S, _GRACE_SHARE = 0.5, 0.05


@dataclass(frozen=True)
class Overrun:
    limit_s: float
    took_s: float
    stage: str  # the one that ran longest after the limit

    @property
    def sentence(self) -> str:
        return (
            f"The time limit of {self.limit_s:g} s was overrun: the solve took "
            f"{self.took_s:.1f} s. Most of the extra time went to the stage “{self.stage}”, "
            "which has steps that cannot be cut short."
        )


class Stopwatch:
    """Adds up, by stage, the time that is spent after the limit."""

    def __init__(self, limit_s: float) -> None:
        self.limit_s = limit_s
        self._began = self._entered = time.monotonic()
        self._stage = "Starting"
        self._late_s: dict[str, float] = defaultdict(float)

    def enter(self, stage: str) -> None:
        now = time.monotonic()
        late_from = max(self._entered, self._began + self.limit_s)
        self._late_s[self._stage] += max(0.0, now - late_from)
        self._stage, self._entered = stage, now

    def overrun(self) -> Overrun | None:
        self.enter(self._stage)
        took_s = self._entered - self._began
        if took_s - self.limit_s <= max(_GRACE_S, _GRACE_SHARE * self.limit_s):
            return None
        return Overrun(self.limit_s, took_s, max(self._late_s, key=self._late_s.__getitem__))
