"""Downloads are read as the study will read them, so that one which cannot serve is never kept."""

from pathlib import Path

from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.io.gis.perimeter import read_perimeter
from wildfire.io.gis.raster import read_fuel
from wildfire.io.grids.tables import read_grid
from wildfire.io.places.districts import read_districts
from wildfire.io.places.population import read_population
from wildfire.io.places.red_flags import read_red_flags
from wildfire.io.places.sites import read_sites
from wildfire.io.series.demand import read_demand
from wildfire.io.series.wind_field import read_wind_field
from wildfire.model.study import ReadOptions, Study

_FOR_ANY_STUDY = {
    "perimeter": read_perimeter,
    "sites": read_sites,
    "population": read_population,
    "districts": read_districts,
    "red_flags": read_red_flags,
}


def check(files: dict[str, Path], study: Study | None, options: ReadOptions | None = None) -> None:
    """Raise the InputError that the study would meet."""
    options = options or ReadOptions()
    if "grid" in files:
        read_grid(files["grid"], files["buses"], files["generators"], options)
    for role in files.keys() & _FOR_ANY_STUDY.keys():
        _FOR_ANY_STUDY[role](files[role], options)
    if study is None:
        return
    lon, lat = study.ignition.lon, study.ignition.lat
    if "fuel" in files:
        read_fuel(files["fuel"], Plane(lon, lat), (-10, -10, 10, 10), options)
    if "wind" in files:
        field = read_wind_field(files["wind"], options).covering(study.start, study.hours - 1)
        field.near(lon, lat).steps(study.start, study.hours - 1)
    if "demand" in files:
        read_demand(files["demand"], options).hours(study.start, study.hours)


def serves(study: Study, role: str, path: Path, options: ReadOptions | None = None) -> bool:
    """Whether this file covers the study's place and hours."""
    try:
        check({role: path}, study, options)
    except InputError:
        return False
    return True
