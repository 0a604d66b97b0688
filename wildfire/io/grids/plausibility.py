"""Whether a case and the places of its buses make sense together."""

import numpy as np
import pyproj
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from wildfire.core.geo import METRES_PER_MILE
from wildfire.core.values import Floats
from wildfire.grid.network import Grid
from wildfire.io.text import listed

_LONGEST_LINE_MILES = 600  # the longest AC lines run about this far between substations
_LONGEST_TRANSFORMER_MILES = 5
_LEAST_OHMS_PER_MILE = 0.1  # overhead lines have 0.5 to 0.8, and cables about 0.2
_FAR_FROM_THE_GRID_MILES = 200


def doubts(grid: Grid, ignition: tuple[float, float] | None = None) -> tuple[str, ...]:
    """Sentences on what could make the whole answer wrong."""
    lonlat, branches = grid.buses.lonlat, grid.branches
    miles = _miles(lonlat[branches.from_bus], lonlat[branches.to_bus])
    found = (
        _too_long(grid, miles) or _misplaced(grid, miles),
        _unplaced(grid, miles),
        _stretched(grid, miles),
        _elsewhere(lonlat, ignition) if ignition else "",
        _short_of_supply(grid) or _stranded(grid),
    )
    return tuple(filter(None, found))


def _miles(start: Floats, end: Floats) -> Floats:
    """NaN where either point is unknown."""
    metres = pyproj.Geod(ellps="WGS84").inv(*start.T.tolist(), *end.T.tolist())[2]
    return np.array(metres) / METRES_PER_MILE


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


def _misplaced(grid: Grid, miles: Floats) -> str:
    """A table in some other numbering scatters the buses, which the reactances give away."""
    branches = grid.branches
    ohms = branches.reactance_pu * grid.buses.kv[branches.from_bus] ** 2 / grid.base_mva
    lines = ~branches.is_transformer & (ohms > 0) & (miles > 0)
    odd = np.flatnonzero(lines & (miles > 10) & (ohms < _LEAST_OHMS_PER_MILE * miles))
    if len(odd) < max(3, lines.sum() / 10):
        return ""
    return (
        f"{len(odd):,} of {lines.sum():,} lines are far longer than their reactance allows (line "
        f"{listed([branches.id[line] for line in odd], 5)}). Check that the buses' table is "
        "numbered as the case is."
    )


def _elsewhere(lonlat: Floats, ignition: tuple[float, float]) -> str:
    placed = lonlat[np.isfinite(lonlat[:, 0])]
    nearest, mirrored = (
        _miles(places, np.broadcast_to(ignition, places.shape)).min(initial=np.inf)
        for places in (placed, placed * (-1, 1))
    )
    if not _FAR_FROM_THE_GRID_MILES < nearest < np.inf:
        return ""
    far = f"The nearest bus is {nearest:,.0f} miles from the ignition"
    if mirrored > _FAR_FROM_THE_GRID_MILES:
        return f"{far}. Check both."
    unsigned = (
        "buses' longitudes lack their" if ignition[0] < 0 else "ignition's longitude lacks its"
    )
    return f"{far}, because the {unsigned} minus sign. As it is, no fire can reach the grid."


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


def _stranded(grid: Grid) -> str:
    """Load in a part of the grid with too little supply is shed before any fire."""
    joined = (grid.branches, grid.links)
    ends = tuple(
        np.concatenate([getattr(one, end) for one in joined]) for end in ("from_bus", "to_bus")
    )
    graph = coo_array((np.ones(len(ends[0])), ends), shape=(len(grid.buses.number),) * 2)
    count, island = connected_components(graph, directed=False)
    load_mw = np.bincount(island, grid.buses.load_mw, count)
    supply_mw = np.bincount(island[grid.generators.bus], grid.generators.capacity_mw, count)
    stored_mw = np.bincount(island[grid.storage.bus], grid.storage.power_mw, count)
    short_mw = np.maximum(load_mw - supply_mw - stored_mw, 0)
    if short_mw.sum() <= 0.001 * abs(load_mw.sum()):
        return ""
    buses = grid.buses.number[(short_mw[island] > 0) & (grid.buses.load_mw > 0)].tolist()
    return (
        f"{short_mw.sum():,.0f} MW of load has no supply before any fire, because bus "
        f"{listed(buses, 5)} is cut off from the rest of the grid. Check the equipment that is out "
        "of service or left out."
    )


def _short_of_supply(grid: Grid) -> str:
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
