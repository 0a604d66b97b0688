"""A case, with the files that place its buses and name its generators' fuels."""

from pathlib import Path

from wildfire.core.errors import InputError
from wildfire.grid.network import Grid
from wildfire.io.gis.vector import read_layers
from wildfire.io.grids.buses import BUSES, BusTable, buses_from, buses_from_layers, located
from wildfire.io.grids.cases import read_case_file
from wildfire.io.grids.generators import GENERATORS, fuelled, generators_from
from wildfire.io.kinds import family_of
from wildfire.io.tabular.sheets import read_sheets
from wildfire.io.tabular.table import Layout, Table, find_table
from wildfire.model.study import ReadOptions


def read_grid(
    case: Path, buses: Path | None, generators: Path | None, options: ReadOptions
) -> Grid:
    found = read_case_file(case, options.encoding)
    grid = located(found, _buses(buses, options) if buses else None)
    fuels = generators_from(_table(generators, GENERATORS, options)) if generators else None
    return fuelled(grid, found, fuels)


def _buses(path: Path, options: ReadOptions) -> BusTable:
    if family_of(path) == "map":
        return buses_from_layers(read_layers(path, options.encoding), options, path.name)
    return buses_from(_table(path, BUSES, options))


def _table(path: Path, layout: Layout, options: ReadOptions) -> Table:
    if family_of(path) != "table":
        raise InputError(f"{path.name}: not a table of {layout.kind}. Give CSV or .xlsx.")
    return find_table(read_sheets(path, options), [layout], path.name, options)[1]
