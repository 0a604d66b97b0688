"""From readings at any spacing to a study's hours."""

from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.values import Floats

HOUR_S = 3600
LONGEST_GAP_HOURS = 6


def on_clock(seconds: float, zone: tzinfo) -> str:
    return f"{datetime.fromtimestamp(seconds, zone):%Y-%m-%d %H:%M %Z}"


@dataclass(frozen=True, eq=False)
class Readings:
    """One quantity, in order of time. A reading belongs to the hour that ends at or after it."""

    where: str
    seconds: Floats
    values: Floats  # a number or a vector for each reading
    zone: tzinfo  # in which to show its times

    @classmethod
    def known(cls, where: str, seconds: Floats, values: Floats, zone: tzinfo) -> "Readings":
        """Sorted, and without the readings that are missing."""
        order = np.argsort(seconds, kind="stable")
        order = order[np.isfinite(values[order].reshape(len(order), -1)).all(axis=1)]
        return cls(where, seconds[order], values[order], zone)

    @property
    def hour_ends(self) -> Floats:
        """The ends of the clock hours that hold a reading."""
        offset = datetime.fromtimestamp(self.seconds[0], self.zone).utcoffset() or timedelta()
        past = -offset.total_seconds() % HOUR_S  # some clocks are half an hour from UTC's
        return np.unique(np.ceil((self.seconds - past) / HOUR_S)) * HOUR_S + past

    @property
    def span_hours(self) -> int:
        return int(np.ptp(self.hour_ends) // HOUR_S) + 1

    def clock(self, seconds: float) -> str:
        return on_clock(seconds, self.zone)

    def gap_notes(self) -> tuple[str, ...]:
        missing = self.span_hours - len(self.hour_ends)
        note = (
            f"{missing:,} hour(s) have no reading. Gaps of up to {LONGEST_GAP_HOURS} hours are "
            "interpolated; a study cannot span a longer one."
        )
        return (note,) if missing else ()

    def within(self, end: float) -> Floats:
        """The readings of the hour up to `end`, or one interpolated if there are none."""
        first, last = np.searchsorted(self.seconds, [end - HOUR_S, end], side="right")
        if last > first:
            return self.values[first:last]
        if last in (0, len(self.seconds)):
            return self.values[[max(last - 1, 0)]]
        before, after = self.seconds[last - 1], self.seconds[last]
        share = (end - before) / (after - before)
        return ((1 - share) * self.values[last - 1] + share * self.values[last])[None]

    def means(self, hour_ends: Floats) -> Floats:
        """The mean of each hour; NaN beyond the readings, and in a gap too long to fill."""
        after = np.searchsorted(self.seconds, hour_ends - HOUR_S, side="right")
        edges = np.concatenate([[-np.inf], self.seconds, [np.inf]])
        short = edges[after + 1] - edges[after] <= (LONGEST_GAP_HOURS + 1) * HOUR_S
        known = short | (edges[after + 1] <= hour_ends)
        means = np.full(len(hour_ends), np.nan)
        means[known] = [self.within(end).mean() for end in hour_ends[known]]
        return means

    def covering(self, start: datetime, count: int) -> Floats:
        """The ends of `count` hours from `start`, once sure that the readings cover them."""
        ends = start.timestamp() + HOUR_S * np.arange(1, count + 1, dtype=np.float64)
        first, last = self.seconds[0], self.seconds[-1]
        if first > ends[0] or last <= ends[-1] - HOUR_S:
            raise InputError(
                f"{self.where}: the file covers {self.clock(self.hour_ends[0] - HOUR_S)} to "
                f"{self.clock(self.hour_ends[-1])}, but the study needs "
                f"{self.clock(start.timestamp())} to {self.clock(ends[-1])}. Change the study's "
                "start or hours, or the file."
            )
        before, after = self.seconds[:-1], self.seconds[1:]
        long = after - before > (LONGEST_GAP_HOURS + 1) * HOUR_S
        needed = (after > ends[0]) & (before <= ends[-1] - HOUR_S)
        for gap in np.flatnonzero(long & needed)[:1]:
            raise InputError(
                f"{self.where}: no readings between {self.clock(before[gap])} and "
                f"{self.clock(after[gap])}, within the study's hours. Gaps of up to "
                f"{LONGEST_GAP_HOURS} hours are filled; add rows for this one."
            )
        return ends
