"""A study's grid, as it is solved and as it is drawn."""

from dataclasses import replace
from typing import TYPE_CHECKING

from wildfire.california import bundled
from wildfire.core.cache import cached, file_key
from wildfire.core.errors import InputError
from wildfire.grid.network import Grid
from wildfire.io.grids.chords import chord_map
from wildfire.model.grid_map import GridMap
from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.study.reading import source

if TYPE_CHECKING:
    from wildfire.io.grids.routing import Routing

_STRAIGHT = "Lines run straight between their buses. Give their routes in `files.routes`."


def grid(study: Study) -> Grid:
    files = study.files
    if files.grid is None:
        if files.buses or files.generators:
            raise InputError("A bus or generator table needs its case: name it in `files.grid`.")
        return bundled.grid()
    case = files.grid

    def read() -> Grid:
        from wildfire.io.grids.tables import read_grid

        return read_grid(case, files.buses, files.generators, study.read)

    return cached("grid", grid_key(study), read)


def grid_map(study: Study) -> GridMap:
    if routing := _routing(study):
        key = _routes_key(study)
        return cached("routed-map", key, lambda: replace(_chords(study), routes=routing.routes))
    return _chords(study)


def _chords(study: Study) -> GridMap:
    where = study.files.grid.name if study.files.grid else "The bundled grid"
    return cached("grid-map", grid_key(study), lambda: chord_map(grid(study), where))


def _routing(study: Study) -> "Routing | None":
    if (path := study.files.routes) is None:
        return None
    from wildfire.io.grids.routes import read_routes
    from wildfire.io.grids.routing import match_routes

    def match() -> "Routing":
        return match_routes(read_routes(path, study.read), grid(study), _chords(study))

    return cached("routes", _routes_key(study), match)


def _routes_key(study: Study) -> object:
    return [grid_key(study), file_key(study.files.routes), study.read]


def grid_key(study: Study) -> object:
    paths = (study.files.grid, study.files.buses, study.files.generators)
    return [[file_key(path) for path in paths], study.read] if any(paths) else "bundled"


def sources(study: Study) -> dict[str, Source]:
    case = source("grid", study.files.grid, grid(study))
    if routing := _routing(study):
        return {"grid": case, "routes": source("routes", study.files.routes, routing)}
    if study.files.grid is None:
        return {"grid": case}
    return {"grid": replace(case, notes=(*case.notes, _STRAIGHT))}


def warnings(study: Study) -> tuple[str, ...]:
    """What is so doubtful about the grid or its routes that it belongs beside the headline."""
    routing = _routing(study)
    from wildfire.io.grids.plausibility import doubts  # SciPy is slow to load

    own = doubts(grid(study), (study.ignition.lon, study.ignition.lat)) if study.files.grid else ()
    return (*own, *(routing.warnings if routing else ()))
