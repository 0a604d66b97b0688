"""Whether a case and the places of its buses make sense together."""

import numpy as np
import pyproj

from wildfire.core.geo import METRES_PER_MILE
from wildfire.core.values import Floats
from wildfire.grid.network import Grid
from wildfire.io.text import listed

_LONGEST_LINE_MILES = 600  # the longest AC lines run about this far between substations
_LONGEST_TRANSFORMER_MILES = 5


def span_miles(grid: Grid) -> Floats:
    """The distance between each branch's buses; NaN if either has no coordinates."""
    start, end = (grid.buses.lonlat[bus] for bus in (grid.branches.from_bus, grid.branches.to_bus))
    metres = pyproj.Geod(ellps="WGS84").inv(*start.T.tolist(), *end.T.tolist())[2]
    return np.array(metres) / METRES_PER_MILE


def doubts(grid: Grid) -> tuple[str, ...]:
    """Sentences on what could make the whole answer wrong."""
    miles = span_miles(grid)
    found = (_too_long(grid, miles), _unplaced(grid, miles), _stretched(grid, miles), _short(grid))
    return tuple(filter(None, found))


def _too_long(grid: Grid, miles: Floats) -> str:
    branches, number = grid.branches, grid.buses.number
    long = np.flatnonzero(miles > _LONGEST_LINE_MILES)
    if not len(long):
        return ""
    first, *others = long[np.argsort(-miles[long])]
    more = f", and {len(others):,} more are over {_LONGEST_LINE_MILES}" if others else ""
    return (
        f"Line {branches.id[first]}, from bus {number[branches.from_bus[first]]} to bus "
        f"{number[branches.to_bus[first]]}, is {miles[first]:,.0f} miles long{more}. Check those "
        "buses' coordinates for a lost minus sign or swapped columns."
    )


def _unplaced(grid: Grid, miles: Floats) -> str:
    placed = np.isfinite(grid.buses.lonlat[:, 0])
    lines = int((np.isnan(miles) & ~grid.branches.is_transformer).sum())
    if not (lines and placed.any()):
        return ""
    return (
        f"No fire can reach {lines:,} line(s), as there are no coordinates for bus "
        f"{listed(grid.buses.number[~placed].tolist(), 5)}. The loss may be understated."
    )


def _stretched(grid: Grid, miles: Floats) -> str:
    apart = np.flatnonzero(grid.branches.is_transformer & (miles > _LONGEST_TRANSFORMER_MILES))
    if not len(apart):
        return ""
    return (
        f"Branch {listed([grid.branches.id[branch] for branch in apart], 5)}: a transformer, which "
        f"no fire takes out, but its buses are up to {miles[apart].max():,.0f} miles apart. Check "
        "their coordinates and voltages."
    )


def _short(grid: Grid) -> str:
    load_mw = grid.buses.load_mw.sum()
    supply_mw = grid.generators.capacity_mw.sum() + grid.storage.power_mw.sum()
    if load_mw <= 0:
        return "The case has no load, so none can be lost."
    if load_mw > supply_mw * 1.001:
        return (
            f"The case's load, {load_mw:,.0f} MW, exceeds the {supply_mw:,.0f} MW of its "
            "generators in service."
        )
    return ""
