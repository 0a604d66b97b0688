"""A study's fuel and terrain: its own rasters, then the bundled fuel, then the full rate."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from wildfire.california import bundled
from wildfire.core.cache import cached, file_key
from wildfire.core.geo import Box, Plane
from wildfire.core.values import Floats
from wildfire.landscape.fuel import COVER_OF_CLASS, Codes, FuelClass, burns
from wildfire.landscape.fuel_map import FULL_INDEX, FuelMap, without_wind
from wildfire.landscape.ground import Cells, Ground
from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.study.reading import source
from wildfire.study.weather import forecast

if TYPE_CHECKING:
    from wildfire.io.gis.raster import FuelCells

_BUNDLED_BEYOND = "Where the fuel raster has no data, the bundled fuel is used."
_FULL_RATE_BEYOND = "Where no fuel is known, fire spreads at the full rate of chaparral."
_FLAT_BEYOND = "Where the elevation raster has no data, the ground is taken as flat."


def fuel(study: Study, plane: Plane, box_miles: Box) -> FuelMap:
    """What the fuel regions are fitted to."""
    files = [file_key(study.files.fuel), file_key(study.files.canopy)]
    # A raster may miss ground away from the ignition, but not all of the ground about it.
    ignition = plane.to_miles([study.ignition.lon, study.ignition.lat])
    may_miss = bool(np.any((ignition < box_miles[:2]) | (ignition > box_miles[2:])))
    inputs = [files, plane, box_miles, study.read, may_miss]
    return cached("fuel", inputs, lambda: _fuel_map(study, plane, box_miles, may_miss))


def ground(study: Study, plane: Plane, cells: Cells) -> Ground:
    """The fuel and terrain in each of these cells, whatever window they are part of."""
    from wildfire.io.gis import raster  # rasterio is slow to load

    files = study.files
    if files.fuel:
        classes, multiplier, notes = _own_fuel(study, files.fuel, plane, cells)
    else:
        coarse = _bundled(study, plane, cells)
        classes, multiplier = coarse.classes, coarse.multiplier
        notes = () if classes.all() else (_FULL_RATE_BEYOND,)
    multiplier = np.where(classes == FuelClass.UNKNOWN, 1.0, multiplier)

    with raster.open_terrain("elevation", files.elevation, files.fuel, study.read) as terrain:
        elevation_m = raster.elevation_cells(terrain, plane, cells) if terrain else None
        notes += terrain.band.notes if terrain else ()
    if elevation_m is not None and np.isnan(elevation_m).any():
        notes += (_FLAT_BEYOND,)
    return Ground(cells, multiplier, COVER_OF_CLASS.take(classes), elevation_m, notes, classes)


def _own_fuel(
    study: Study, path: Path, plane: Plane, cells: Cells
) -> tuple[Codes, Floats, tuple[str, ...]]:
    """The study's raster stops fire wherever it says so. The bundled fuel fills its gaps."""
    from wildfire.io.gis import raster

    with (
        raster.open_fuel(path, study.read) as layer,
        raster.open_terrain("canopy", study.files.canopy, path, study.read) as canopy,
    ):
        own = raster.fuel_cells(layer, canopy, plane, cells)
        notes = raster.notes_on(layer, canopy, own)
        is_index = layer.band.kind == "wfpi"
    classes, multiplier = own.classes, np.where(burns(own.classes), own.multiplier, 0.0)
    if is_index:
        multiplier = _windless(study, multiplier)
    beyond = classes == FuelClass.UNKNOWN
    barren = (classes == FuelClass.BARE) & is_index  # WFPI has no code for towns
    if beyond.any() or barren.any():
        coarse = _bundled(study, plane, cells)
        taken = beyond | (barren & (coarse.classes == FuelClass.TOWN))
        classes = np.where(taken, coarse.classes, classes)
        multiplier = np.where(beyond, coarse.multiplier, multiplier)
        notes += _notes_beyond(coarse.classes[beyond])
    return classes, multiplier, notes


def sources(study: Study) -> dict[str, Source]:
    given = {"canopy": study.files.canopy, "elevation": study.files.elevation}
    paths = {"fuel": study.files.fuel, **{kind: path for kind, path in given.items() if path}}
    return {kind: source(kind, path, None) for kind, path in paths.items()}


def _windless(study: Study, multiplier: Floats) -> Floats:
    return without_wind(multiplier * FULL_INDEX, float(forecast(study)[0].mean())) / FULL_INDEX


def _bundled(
    study: Study, plane: Plane, cells: Cells, samples: int = 1, fringes: bool = True
) -> "FuelCells":
    """Its patches are miles wide, so one point in a cell is enough to follow a fire."""
    from wildfire.io.gis import raster

    with (
        raster.open_land_cover(bundled.FUEL, fringes) as layer,
        raster.open_terrain("canopy", study.files.canopy, None, study.read) as canopy,
    ):
        return raster.fuel_cells(layer, canopy, plane, cells, samples)


def _notes_beyond(bundled_classes: Codes) -> tuple[str, ...]:
    """From the bundled classes of the cells that the study's raster leaves out."""
    known = bundled_classes != FuelClass.UNKNOWN
    notes = []
    if known.any():
        notes.append(_BUNDLED_BEYOND)
    if not known.all():
        notes.append(_FULL_RATE_BEYOND)
    return tuple(notes)


def _fuel_map(study: Study, plane: Plane, box_miles: Box, may_miss: bool) -> FuelMap:
    from wildfire.io.gis import raster

    cells = raster.cells_over(box_miles)
    # A region's multiplier is a mean over miles, so the exact edge of a town matters little to it.
    rest = _bundled(study, plane, cells, samples=2, fringes=False)
    filled = raster.fuel_map(rest, cells)
    if study.files.fuel:
        own = raster.read_fuel(
            study.files.fuel, plane, box_miles, study.read, study.files.canopy, may_miss
        )
        beyond = np.isnan(own.index)
        filled = replace(
            own,
            index=np.where(beyond, filled.index, own.index),
            burnable=np.where(beyond, filled.burnable, own.burnable),
            notes=(*own.notes, *_notes_beyond(rest.classes[beyond])),
            holds_wind=own.holds_wind & ~beyond,
        )
    elif not rest.classes.all():
        filled = replace(filled, notes=(_FULL_RATE_BEYOND,))
    return replace(filled, index=np.nan_to_num(filled.index, nan=FULL_INDEX))
