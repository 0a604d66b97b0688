"""A study's inputs: from its files where it names them, else from the bundled default.

Readers are imported only when a file has to be read, since some of them are slow to load.
"""

from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.study import burnt, ground, load, network, weather
from wildfire.study.burnt import perimeter
from wildfire.study.ground import fuel
from wildfire.study.load import conditions
from wildfire.study.network import grid, grid_map
from wildfire.study.weather import air, forecast, wind

__all__ = [
    "air", "check", "conditions", "forecast", "fuel", "grid", "grid_map", "perimeter", "sources",
    "warnings", "wind",
]  # fmt: skip


def sources(study: Study) -> dict[str, Source]:
    """Where each input comes from. Those that the study has no use for are left out."""
    parts = (network, load, weather, ground, burnt)
    return {name: source for part in parts for name, source in part.sources(study).items()}


def warnings(study: Study) -> tuple[str, ...]:
    """Where the inputs do not make sense together. These belong beside the headline."""
    parts = (network, load, weather, burnt)
    return tuple(line for part in parts for line in part.warnings(study))


def check(study: Study) -> None:
    """Read all but the fuel raster, whose window depends on the area, or raise an InputError."""
    for read in (perimeter, forecast, grid_map, conditions):
        read(study)
