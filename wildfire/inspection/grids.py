"""How a case, or a file of its buses, generators or routes, was understood."""

from collections import Counter

import numpy as np

from wildfire.core.geo import Box
from wildfire.grid.network import Grid
from wildfire.inspection.finding import Inspection
from wildfire.io.grids.buses import BusTable
from wildfire.io.grids.generators import GeneratorTable
from wildfire.io.grids.plausibility import doubts
from wildfire.io.grids.routes import RouteFile
from wildfire.io.text import describe_box, listed


def of_grid(grid: Grid) -> Inspection:
    buses, branches = len(grid.buses.number), len(grid.branches.id)
    load_mw, capacity_mw = float(grid.buses.load_mw.sum()), float(grid.generators.capacity_mw.sum())
    generators = len(np.unique(grid.generators.row))
    placed = int(np.isfinite(grid.buses.lonlat[:, 0]).sum())
    facts = {"Generators": f"{generators:,} in service, {capacity_mw:,.0f} MW"}
    if len(grid.storage.bus):
        facts["Storage"] = f"{len(grid.storage.bus):,} units, {grid.storage.power_mw.sum():,.0f} MW"
    facts["Coordinates"] = f"for {placed:,} buses" if placed else "they come from a table of buses"
    return Inspection(
        "grid",
        f"A grid of {buses:,} buses and {branches:,} branches, with {load_mw:,.0f} MW of load.",
        facts,
        {
            "buses": buses,
            "branches": branches,
            "load_mw": round(load_mw, 3),
            "generators": generators,
            "capacity_mw": round(capacity_mw, 3),
            "buses_placed": placed,
        },
        (*(f"Warning: {doubt}" for doubt in doubts(grid)), *grid.notes),
        grid,
    )


def of_buses(table: BusTable) -> Inspection:
    (west, south), (east, north) = np.nanmin(table.lonlat, 0), np.nanmax(table.lonlat, 0)
    box: Box = (float(west), float(south), float(east), float(north))
    count, named = len(table.number), sum(map(bool, table.name))
    placed = int(np.isfinite(table.lonlat[:, 0]).sum())
    return Inspection(
        "buses",
        f"Coordinates for {placed:,} of {count:,} buses.",
        {
            "Extent": describe_box(box),
            "Names": f"for {named:,} buses" if named else "nearest towns",
        },
        {"buses": count, "buses_placed": placed, "bounds": [round(edge, 6) for edge in box]},
        table.notes,
        table,
    )


def of_routes(file: RouteFile) -> Inspection:
    lonlat = np.vstack([part for route in file.routes for part in route.parts])
    box = [*lonlat.min(axis=0).tolist(), *lonlat.max(axis=0).tolist()]
    by_row = sum(route.branch_row is not None for route in file.routes)
    keys = {"branch row": by_row, "from and to bus": len(file.routes) - by_row}
    return Inspection(
        "routes",
        f"Routes for {len(file.routes):,} line(s).",
        {
            "Extent": describe_box(box),
            "Matched by": ", ".join(f"{key} ({count:,})" for key, count in keys.items() if count),
        },
        {"routes": len(file.routes), "vertices": len(lonlat), "bounds": box},
        file.notes,
        file,
    )


def of_generators(table: GeneratorTable) -> Inspection:
    kinds = dict(Counter(table.kind).most_common())
    return Inspection(
        "generators",
        f"Fuel types for {len(table.kind):,} generators.",
        {"Kinds": listed([f"{count:,} {kind}" for kind, count in kinds.items()], 15)},
        {"generators": len(table.kind), "kinds": kinds},
        table.notes,
        table,
    )
