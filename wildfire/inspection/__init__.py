"""How a file was understood, for `wildfire inspect` and for the Data page."""

from dataclasses import replace
from pathlib import Path

import shapely

from wildfire.core.errors import InputError
from wildfire.inspection.finding import Inspection
from wildfire.inspection.grids import of_buses, of_generators, of_grid, of_routes
from wildfire.inspection.perimeters import of_perimeter
from wildfire.inspection.rasters import of_raster
from wildfire.inspection.series import of_demand, of_wind
from wildfire.inspection.studies import of_problem, of_study
from wildfire.io.gis.attributes import parts_of
from wildfire.io.gis.perimeter import perimeters_from
from wildfire.io.gis.vector import read_layers
from wildfire.io.grids import buses, generators, routes
from wildfire.io.grids.chords import chord_map
from wildfire.io.grids.routing import match_routes
from wildfire.io.grids.tables import read_grid
from wildfire.io.kinds import family_of
from wildfire.io.series import demand, wind
from wildfire.io.series.formats import series_sheets
from wildfire.io.series.wind_field import field_from
from wildfire.io.store.study_file import load_study
from wildfire.io.tabular.table import find_table
from wildfire.io.tabular.times import is_timed
from wildfire.model.study import ReadOptions
from wildfire.paper.problem_file import read_problem

__all__ = ["Inspection", "inspect_case", "inspect_file", "of_grid", "of_study", "with_unused"]

# The kinds of file that an option is for, unless it is for nearly all.
_OPTION_IS_FOR = {
    **dict.fromkeys(("fire", "observed"), ("perimeter",)),
    **dict.fromkeys(("wind_unit", "station", "speed_column", "direction_column"), ("wind",)),
    **dict.fromkeys(("area", "demand_column"), ("demand",)),
    "time_zone": ("wind", "demand"),
    "gust_factor": ("wind",),
    "fuel_kind": ("fuel",),
    "height_unit": ("elevation", "fuel"),
    "crs": ("perimeter", "grid", "buses", "routes", "fuel", "canopy", "elevation"),
}


def inspect_file(path: Path, options: ReadOptions) -> Inspection:
    match family_of(path):
        case "map":
            return _map(path, options)
        case "grid":
            return of_grid(read_grid(path, None, None, options))
        case "fuel":
            return of_raster(path, options)
        case "study":
            return of_study(load_study(path))
        case "problem":
            return of_problem(read_problem(path))
        case "table":
            return _table(path, options)


def inspect_case(
    case: Path, places: Path | None, fuels: Path | None, paths: Path | None, options: ReadOptions
) -> Inspection:
    """A case together with its buses, generators and routes."""
    if family_of(case) != "grid":
        raise InputError(f"{case.name}: not a MATPOWER or PSS/E case, so it takes no other files.")
    grid = read_grid(case, places, fuels, options)
    found = of_grid(grid)
    if paths is None:
        return found
    routing = match_routes(routes.read_routes(paths, options), grid, chord_map(grid, case.name))
    figures = {**found.figures, "lines_routed": routing.routed}
    return replace(found, figures=figures, notes=(*found.notes, *routing.notes))


def with_unused(found: Inspection, options: ReadOptions) -> Inspection:
    """With a note of the options that were given, but are for other kinds of file."""
    unused = [
        f"`{key}`"
        for key in options.model_dump(exclude_none=True)
        if found.kind == "study" or found.kind not in _OPTION_IS_FOR.get(key, (found.kind,))
    ]
    note = f"Not used for this kind of file: {', '.join(unused)}."
    return replace(found, notes=(*found.notes, note)) if unused else found


def _map(path: Path, options: ReadOptions) -> Inspection:
    layers = read_layers(path, options.encoding)
    features = [feature for layer in layers for feature in layer.features]
    lines = [feature for feature in features if parts_of(feature.shape, shapely.LineString)]
    if any(map(routes.names_a_branch, lines)):
        return of_routes(routes.routes_from(layers, options, path.name))
    if not any(parts_of(feature.shape, shapely.Polygon) for feature in features):
        if any(map(buses.is_bus_layer, layers)):
            return of_buses(buses.buses_from_layers(layers, options, path.name))
        drawn = (line for one in lines for line in parts_of(one.shape, shapely.LineString))
        if lines and not any(line.is_closed for line in drawn):
            raise InputError(
                f"{path.name}: no polygon, so it is no perimeter; and its lines do not say which "
                f"branches they are the routes of. {routes.HOW_TO_NAME}"
            )
    return of_perimeter(perimeters_from(layers, options, path), options)


def _table(path: Path, options: ReadOptions) -> Inspection:
    of_winds, of_demands = wind.wind_layout(options), demand.demand_layout(options)
    of_grids = [generators.FUELS_BY_NAME, buses.BUSES]
    layouts = [of_winds, of_demands, *of_grids]
    layout, table = find_table(series_sheets(path, options), layouts, path.name, options)
    fits_a_grid = any(not other.missing(table.header) for other in of_grids)
    if layout is of_demands and fits_a_grid and not is_timed(table):
        layout, table = find_table(series_sheets(path, options), of_grids, path.name, options)
    if layout is of_winds:
        return of_wind(field_from(table))
    if layout is of_demands:
        return of_demand(demand.demand_from(table))
    if layout is buses.BUSES:
        return of_buses(buses.buses_from(table))
    return of_generators(generators.generators_from(table))
