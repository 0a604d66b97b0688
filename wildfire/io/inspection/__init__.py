"""How a file was understood, for `wildfire inspect` and for the Data page."""

from pathlib import Path

import shapely

from wildfire.io.gis.attributes import parts_of
from wildfire.io.gis.perimeter import perimeters_from
from wildfire.io.gis.vector import read_layers
from wildfire.io.grids import routes
from wildfire.io.grids import tables as grid_tables
from wildfire.io.inspection.finding import Inspection
from wildfire.io.inspection.grids import of_buses, of_generators, of_grid, of_routes
from wildfire.io.inspection.perimeters import of_perimeter
from wildfire.io.inspection.rasters import of_raster
from wildfire.io.inspection.series import of_demand, of_wind
from wildfire.io.inspection.studies import of_problem, of_study
from wildfire.io.kinds import family_of
from wildfire.io.series import demand, wind
from wildfire.io.series.formats import series_sheets
from wildfire.io.store.problem_file import read_problem
from wildfire.io.store.study_file import load_study
from wildfire.io.tabular.table import find_table
from wildfire.io.tabular.times import is_timed
from wildfire.model.study import ReadOptions

__all__ = ["Inspection", "inspect_file", "of_grid", "of_study"]


def inspect_file(path: Path, options: ReadOptions) -> Inspection:
    match family_of(path):
        case "perimeter":
            return _map(path, options)
        case "grid":
            return of_grid(grid_tables.read_grid(path, None, None, options))
        case "fuel":
            return of_raster(path, options)
        case "study":
            return of_study(load_study(path))
        case "problem":
            return of_problem(read_problem(path))
        case "table":
            return _table(path, options)


def _map(path: Path, options: ReadOptions) -> Inspection:
    layers = read_layers(path, options.encoding)
    features = [feature for layer in layers for feature in layer.features]
    lines = (feature for feature in features if parts_of(feature.shape, shapely.LineString))
    if any(map(routes.names_a_branch, lines)):
        return of_routes(routes.routes_from(layers, options, path.name))
    return of_perimeter(perimeters_from(layers, options, path), options)


def _table(path: Path, options: ReadOptions) -> Inspection:
    of_winds, of_demands = wind.wind_layout(options), demand.demand_layout(options)
    of_grids = [grid_tables.FUELS_BY_NAME, grid_tables.BUSES]
    layouts = [of_winds, of_demands, *of_grids]
    layout, table = find_table(series_sheets(path, options), layouts, path.name, options)
    fits_a_grid = any(not other.missing(table.header) for other in of_grids)
    if layout is of_demands and fits_a_grid and not is_timed(table):
        layout, table = find_table(series_sheets(path, options), of_grids, path.name, options)
    if layout is of_winds:
        return of_wind(wind.wind_from(table))
    if layout is of_demands:
        return of_demand(demand.demand_from(table))
    if layout is grid_tables.BUSES:
        return of_buses(grid_tables.buses_from(table))
    return of_generators(grid_tables.generators_from(table))
