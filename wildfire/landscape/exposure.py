"""The lines that an envelope reaches, and when a fire touches each."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass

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
        segment, cell = reach.cells.along(routes.starts, routes.ends)
        hours = reach.envelope.raster(reach.cells).flat[cell]
        burnt = np.isfinite(hours)
        line, cell, hours = routes.line[segment[burnt]], cell[burnt], hours[burnt]
        earliest = np.full(len(routes.ids), np.inf)
        np.minimum.at(earliest, line, hours)
        order = np.lexsort((line, earliest[line]))
        self._cells = cell[order]
        (self._first,) = np.nonzero(np.diff(line[order], prepend=-1))
        self.lines = tuple(routes.ids[at] for at in line[order][self._first])
        self._known: dict[tuple[int, bytes], Floats] = {}

    def hours(self, burn: Burn) -> Floats:
        """When this fire first touches each line; inf if it never does."""
        return self._soonest(self._under(burn))

    def periods(self, hours: Floats) -> Ints:
        """A line is out from the first whole hour at or after that. Never is one past the last."""
        return np.clip(np.ceil(hours), 0, self._reach.steps + 1).astype(np.int64)

    def hours_in(self, ignition: int, speeds_mph: Floats) -> Floats:
        """`hours` of a fire that is not otherwise wanted. Searches often try a fire again."""
        reach, key = self._reach, (ignition, hashlib.sha256(speeds_mph.tobytes()).digest())
        if key not in self._known:
            hours = reach.hours_at(ignition, speeds_mph, self._cells)
            self._known[key] = self._soonest(hours)
        return self._known[key]

    def first_cells(self, burn: Burn) -> list[int]:
        """Where this fire first touches each line, if it does."""
        parts = zip(
            *(np.split(a, self._first)[1:] for a in (self._cells, self._under(burn))), strict=True
        )
        return [int(cells[hours.argmin()]) for cells, hours in parts]

    def _under(self, burn: Burn) -> Floats:
        hours = burn.raster(self._reach.cells).flat[self._cells]
        return np.where(np.isnan(hours), np.inf, hours)

    def _soonest(self, hours: Floats) -> Floats:
        return np.minimum.reduceat(hours, self._first) if len(hours) else hours
