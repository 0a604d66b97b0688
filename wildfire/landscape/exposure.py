"""The lines that an envelope reaches, and when a fire touches each."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wildfire.core.values import Floats, Ints
from wildfire.landscape.reach import Reach
from wildfire.landscape.spread import Burn


@dataclass(frozen=True, eq=False)
class Routes:
    """Lines as straight segments, in miles."""

    ids: tuple[str, ...]
    line: Ints  # of each segment, as a position in `ids`
    starts: Floats
    ends: Floats

    def without(self, lines: Collection[str]) -> "Routes":
        gone = set(lines)
        kept = np.array([line not in gone for line in self.ids], dtype=bool)[self.line]
        return Routes(self.ids, self.line[kept], self.starts[kept], self.ends[kept])


class Exposure:
    """`lines` are those in reach, soonest first. Arrays have one value for each of them."""

    def __init__(self, reach: Reach, routes: Routes) -> None:
        self._reach = reach
        # Only the envelope's cells can burn, so arrays by cell have a slot for those alone, and a
        # last slot for all the others.
        envelope = reach.envelope.cells
        self._slot = np.full(reach.cells.rows * reach.cells.columns, -1, dtype=np.int32)
        self._slot[envelope] = np.arange(len(envelope))
        segment, cell = reach.cells.along(routes.starts, routes.ends)
        burnt = self._slot[cell] >= 0
        line, cell = routes.line[segment[burnt]], cell[burnt]
        earliest = np.full(len(routes.ids), np.inf)
        np.minimum.at(earliest, line, reach.envelope.hours[self._slot[cell]])
        order = np.lexsort((line, earliest[line]))
        self._cells = cell[order]
        starts_line = np.diff(line[order], prepend=-1) != 0
        (self._first,), self._line = np.nonzero(starts_line), starts_line.cumsum() - 1
        self.lines = tuple(routes.ids[at] for at in line[order][self._first])

    @property
    def crossings(self) -> tuple[Ints, Ints]:
        """Pairs of a line's position and a cell of the envelope that the line passes over."""
        return self._line, self._cells

    @cached_property
    def envelope_trails(self) -> Ints:
        return self.hours_and_trails(self._reach.envelope)[1]

    def hours(self, burn: Burn) -> Floats:
        """When this fire first touches each line; inf if it never does."""
        return self._first_touches(burn)[0]

    def periods(self, hours: Floats) -> Ints:
        """A line is out from the first whole hour at or after that. Never is one past the last."""
        return np.clip(np.ceil(hours), 0, self._reach.steps + 1).astype(np.int64)

    def first_cells(self, burn: Burn) -> list[int]:
        """Where this fire first touches each line, if it does."""
        return self._first_touches(burn)[1].tolist()

    def hours_and_trails(self, burn: Burn) -> tuple[Floats, Ints]:
        """`hours`, and the cells on the fire's quickest paths to the lines that it touches."""
        hours, cells = self._first_touches(burn)
        envelope = self._reach.envelope.cells
        back = np.full(len(envelope) + 1, -1, dtype=np.int32)
        back[self._slot[burn.cells]] = np.where(burn.before < 0, -1, self._slot[burn.before])
        on_trail = np.zeros(len(back), dtype=bool)
        on_trail[-1] = True
        slots = self._slot[cells[np.isfinite(hours)]]
        while len(slots := slots[~on_trail[slots]]):
            on_trail[slots] = True
            slots = back[slots]
        return hours, envelope[on_trail[:-1]].astype(np.int64)

    def _first_touches(self, burn: Burn) -> tuple[Floats, Ints]:
        """For each line, the hour and the cell."""
        if not self.lines:
            return np.zeros(0), self._cells
        by_slot = np.full(len(self._reach.envelope.cells) + 1, np.inf)
        by_slot[self._slot[burn.cells]] = burn.hours
        under = by_slot[self._slot[self._cells]]
        hours = np.minimum.reduceat(under, self._first)
        (soonest,) = np.nonzero(under == hours[self._line])
        return hours, self._cells[soonest[np.searchsorted(soonest, self._first)]]
