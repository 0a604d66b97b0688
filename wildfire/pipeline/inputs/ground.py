"""A study's fuel."""

from typing import TYPE_CHECKING

import numpy as np

from wildfire.california import bundled
from wildfire.core.cache import cached, file_key
from wildfire.core.geo import Box, Plane
from wildfire.fire.regions import FULL_INDEX, FuelMap, without_wind
from wildfire.landscape.ground import Cells, Cover, Ground
from wildfire.model.results import Source
from wildfire.model.study import Study
from wildfire.pipeline.inputs.reading import source
from wildfire.pipeline.inputs.weather import forecast

if TYPE_CHECKING:
    pass


def fuel(study: Study, plane: Plane, box_miles: Box) -> FuelMap:
    path = study.files.fuel or bundled.FUEL

    def read() -> FuelMap:
        from wildfire.io.gis.raster import read_fuel

        return read_fuel(path, plane, box_miles, study.read)

    return cached("fuel", [file_key(path), plane, box_miles, study.read], read)


def ground(study: Study, plane: Plane, cells: Cells) -> Ground:
    """The fuel and terrain in each of these cells."""
    from wildfire.io.gis.raster import LARGEST_INDEX, UNBURNABLE_CODES, open_raster

    lonlat = plane.to_lonlat(cells.centres(np.arange(cells.rows * cells.columns)))
    values = np.full(len(lonlat), np.nan)
    for path in filter(None, (study.files.fuel, bundled.FUEL)):
        unknown = ~((values <= LARGEST_INDEX) | np.isin(values, UNBURNABLE_CODES))
        with open_raster(path, study.read) as raster:
            values[unknown] = raster.sample(lonlat[unknown])
    values = values.reshape(cells.shape)
    codes = [values == 254, values == 252, np.isin(values, UNBURNABLE_CODES)]
    cover = np.select(codes, [Cover.WATER, Cover.TOWN, Cover.BARE], Cover.WILDLAND)
    index = without_wind(values, float(forecast(study)[0].mean()))
    multiplier = np.where(values <= LARGEST_INDEX, index / FULL_INDEX, cover == Cover.WILDLAND)
    return Ground(cells, multiplier, cover.astype(np.uint8))


def sources(study: Study) -> dict[str, Source]:
    return {"fuel": source("fuel", study.files.fuel, None)}
