"""A study's inputs: from its files where it names them, else from the bundled default.

Readers are imported only when a file has to be read, since some of them are slow to load.
"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import shapely

from wildfire.cache import cached, file_key
from wildfire.errors import InputError
from wildfire.fire.regions import FuelMap
from wildfire.geo import Box, Plane
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.profiles import hourly_conditions
from wildfire.io import bundled
from wildfire.results import GridMap, Source
from wildfire.study import ReadOptions, Study
from wildfire.values import Floats

if TYPE_CHECKING:
    from wildfire.io.demand import DemandSeries
    from wildfire.io.perimeter import Perimeter
    from wildfire.io.wind import WindSeries

T = TypeVar("T")

# Ends closer than this, about 10 m, are one place: the branch has no length for a fire to cross.
_SAME_PLACE_DEG = 1e-4


def grid(study: Study) -> Grid:
    files = study.files
    if files.grid is None:
        if files.buses or files.generators:
            raise InputError("A bus or generator table needs its case: name it in `files.grid`.")
        return bundled.grid()
    case = files.grid

    def read() -> Grid:
        from wildfire.io.grid_tables import read_grid

        return read_grid(case, files.buses, files.generators, study.read)

    return cached("grid", _grid_key(study), read)


def grid_map(study: Study) -> GridMap:
    return cached("grid-map", _grid_key(study), lambda: _drawn(grid(study), study.files.grid))


def conditions(study: Study) -> Conditions:
    def model() -> Conditions:
        series = _demand_file(study)
        demand = series.hours(study.start, study.hours) if series else None
        return hourly_conditions(grid(study), study.start, study.hours, demand)

    key = [_grid_key(study), file_key(study.files.demand), study.read, study.start, study.hours]
    return cached("conditions", key, model)


def perimeter(study: Study) -> shapely.Geometry | None:
    """In longitude and latitude. A study needs none."""
    if file := _perimeter_file(study):
        return file.shape
    return bundled.sketch(study.preset) if study.preset else None


def forecast(study: Study) -> tuple[Floats, Floats]:
    """The gust in mph and the bearing that it blows from, by step, before any what-if."""
    if series := _wind_file(study):
        return series.steps(study.start, study.hours - 1)
    return bundled.modelled_wind(study.preset, study.start, study.hours - 1)


def wind(study: Study) -> tuple[Floats, Floats]:
    """The forecast, with the study's what-if speed and direction in its place where given."""
    gust_mph, from_deg = forecast(study)
    what_if = study.wind
    return (
        gust_mph if what_if.speed_mph is None else np.resize(what_if.speed_mph, len(gust_mph)),
        from_deg if what_if.from_deg is None else np.resize(what_if.from_deg, len(from_deg)),
    )


def fuel(study: Study, plane: Plane, box_miles: Box) -> FuelMap:
    path = study.files.fuel or bundled.FUEL

    def read() -> FuelMap:
        from wildfire.io.raster import read_fuel

        return read_fuel(path, plane, box_miles, study.read)

    return cached("fuel", [file_key(path), plane, box_miles, study.read], read)


def sources(study: Study) -> dict[str, Source]:
    """Where each input comes from. Those that the study has no use for are left out."""
    files = study.files
    found = {
        "grid": _source("grid", files.grid, grid(study)),
        "demand": _source("demand", files.demand, _demand_file(study)),
        "wind": _source("wind" if study.preset else "generic wind", files.wind, _wind_file(study)),
        "fuel": _source("fuel", files.fuel, None),
    }
    if study.wind.speed_mph or study.wind.from_deg:
        found["wind"] = Source("stand-in", "A what-if wind, set in the study")
    if files.perimeter or study.preset:
        found["perimeter"] = _source("perimeter", files.perimeter, _perimeter_file(study))
    return found


def check(study: Study) -> None:
    """Read all but the fuel raster, whose window depends on the area, or raise an InputError."""
    for read in (perimeter, forecast, grid_map, conditions):
        read(study)


def _perimeter_file(study: Study) -> "Perimeter | None":
    if study.files.perimeter is None:
        return None
    from wildfire.io.perimeter import read_perimeter

    return _read(read_perimeter, study.files.perimeter, study.read)


def _wind_file(study: Study) -> "WindSeries | None":
    if study.files.wind is None:
        return None
    from wildfire.io.wind import read_wind

    return _read(read_wind, study.files.wind, study.read)


def _demand_file(study: Study) -> "DemandSeries | None":
    if study.files.demand is None:
        return None
    from wildfire.io.demand import read_demand

    return _read(read_demand, study.files.demand, study.read)


def _read(reader: Callable[[Path, ReadOptions], T], path: Path, options: ReadOptions) -> T:
    return cached(reader.__name__, [file_key(path), options], lambda: reader(path, options))


def _grid_key(study: Study) -> object:
    paths = (study.files.grid, study.files.buses, study.files.generators)
    return [[file_key(path) for path in paths], study.read] if any(paths) else "bundled"


def _source(kind: str, path: Path | None, content: Any) -> Source:
    if path is None:
        return bundled.SOURCES[kind]
    from wildfire.io.remote.downloads import origin

    source = origin(path) or Source("supplied", path.name)
    return replace(source, notes=(*source.notes, *(content.notes if content else ())))


def _drawn(network: Grid, case: Path | None) -> GridMap:
    buses, branches = network.buses, network.branches
    if case and np.isnan(buses.lonlat).all():
        raise InputError(
            f"{case.name}: the buses have no coordinates, so no fire can be placed. "
            "Give a table of bus, latitude and longitude in `files.buses`."
        )
    ends = np.column_stack([branches.from_bus, branches.to_bus])
    span = np.abs(buses.lonlat[branches.from_bus] - buses.lonlat[branches.to_bus]).max(axis=1)
    lines = np.flatnonzero(~branches.is_transformer & (span > _SAME_PLACE_DEG))
    return GridMap(
        bus_name=buses.name,
        bus_lonlat=buses.lonlat,
        line_id=tuple(branches.id[line] for line in lines),
        line_buses=ends[lines],
        line_kv=buses.kv[ends[lines]].max(axis=1),
    )
