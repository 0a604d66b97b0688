"""How a file was understood, for `wildfire inspect` and for the Data page."""

from dataclasses import replace
from pathlib import Path

from wildfire.core.errors import InputError
from wildfire.inspection.finding import Inspection
from wildfire.inspection.grids import of_grid
from wildfire.inspection.maps import inspect_map
from wildfire.inspection.rasters import of_raster
from wildfire.inspection.studies import of_problem, of_study
from wildfire.inspection.tables import inspect_table
from wildfire.io.grids import routes
from wildfire.io.grids.chords import chord_map
from wildfire.io.grids.routing import match_routes
from wildfire.io.grids.tables import read_grid
from wildfire.io.kinds import family_of
from wildfire.io.store.study_file import load_study
from wildfire.model.study import ReadOptions
from wildfire.paper.problem_file import read_problem

__all__ = [
    "Inspection",
    "buses",
    "demand",
    "field_from",
    "find_table",
    "generators",
    "inspect_case",
    "inspect_file",
    "is_timed",
    "of_buses",
    "of_demand",
    "of_generators",
    "of_grid",
    "of_perimeter",
    "of_routes",
    "of_study",
    "of_wind",
    "parts_of",
    "perimeters_from",
    "read_layers",
    "series_sheets",
    "wind",
    "with_unused",
]

# The kinds of file that an option is for, unless it is for nearly all.
_OPTION_IS_FOR = {
    **dict.fromkeys(("fire", "observed"), ("perimeter",)),
    **dict.fromkeys(("wind_unit", "station", "speed_column", "direction_column"), ("wind",)),
    **dict.fromkeys(("area", "demand_column"), ("demand",)),
    "time_zone": ("wind", "demand", "perimeter", "detections"),
    "gust_factor": ("wind",),
    "fuel_kind": ("fuel",),
    "height_unit": ("elevation", "fuel"),
    "crs": (
        "perimeter",
        "grid",
        "buses",
        "routes",
        "fuel",
        "canopy",
        "elevation",
        "sites",
        "population",
        "districts",
        "detections",
    ),
}


def inspect_file(path: Path, options: ReadOptions) -> Inspection:
    match family_of(path):
        case "map":
            return inspect_map(path, options)
        case "grid":
            return of_grid(read_grid(path, None, None, options))
        case "fuel":
            return of_raster(path, options)
        case "study":
            return of_study(load_study(path))
        case "problem":
            return of_problem(read_problem(path))
        case "table":
            return inspect_table(path, options)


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
