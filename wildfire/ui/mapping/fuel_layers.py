"""The ground as a picture under a map: its fuel classes and relief, or its multipliers."""

import io
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import shapely
from PIL import Image

from wildfire.california import bundled
from wildfire.core.cache import cached, file_key
from wildfire.core.geo import Box, Plane
from wildfire.core.values import Floats
from wildfire.landscape.fuel_map import FULL_INDEX
from wildfire.landscape.ground import Cells, Ground
from wildfire.model.study import Study
from wildfire.paper.scenario import Scenario
from wildfire.report import palette
from wildfire.report.fuel_image import fuel_image, fuel_legend
from wildfire.report.overlay import Key
from wildfire.study.ground import ground as study_ground
from wildfire.study.inputs import Inputs
from wildfire.ui.mapping.basemap import latitude, northing
from wildfire.ui.mapping.overlay import Picture

MULTIPLIER_KEY = Key("Multiplier, 0 to 1", "ramp", palette.FUEL_RAMP)
_PIXELS = 400
_STATE_PLANE = Plane(-119.5, 37.5)


def classes(study: Study, plane: Plane, box: Box, opacity: float = 0.9) -> Picture:
    """Hillshaded where the study has terrain."""
    return _classes(_ground(study, plane, box), plane, opacity)


def statewide(study: Study) -> Picture:
    """The fuel of California. The land around it, for which none is bundled, is left clear."""
    state = _STATE_PLANE.shape_to_miles(bundled.outlines().state)
    return _classes(_ground(study, _STATE_PLANE, state.bounds), _STATE_PLANE, 0.75, state)


def _ground(study: Study, plane: Plane, box: Box) -> Ground:
    west, south, east, north = box
    size = max(east - west, north - south) / _PIXELS
    cells = Cells(west, south, size, round((north - south) / size), round((east - west) / size))
    files = [file_key(getattr(study.files, kind)) for kind in ("fuel", "canopy", "elevation")]
    key = [files, study.read, plane, cells, Inputs(study).forecast[0].mean()]
    return cached("map-ground", key, lambda: study_ground(study, plane, cells))


def multipliers(scenario: Scenario) -> Picture:
    """What the regions were fitted to."""
    fuel, share = scenario.fuel, np.nan_to_num(scenario.fit.rescaled) / FULL_INDEX
    colours = palette.along(palette.FUEL_RAMP, share)

    def at(miles: Floats) -> np.ndarray:
        column, row = (
            np.searchsorted((centres[1:] + centres[:-1]) / 2, miles[..., axis])
            for axis, centres in enumerate((fuel.x_mi, fuel.y_mi))
        )
        return colours[row, column]

    return _warped(at, scenario.plane, scenario.box, 0.9, (MULTIPLIER_KEY,))


@lru_cache(maxsize=16)
def _classes(
    ground: Ground, plane: Plane, opacity: float, within: shapely.Geometry | None = None
) -> Picture:
    cells, colours = ground.cells, fuel_image(ground)[::-1, :, :3].reshape(-1, 3)
    keys = [Key(label, "area", [f"#{bytes(rgb).hex()}"]) for label, rgb in fuel_legend(ground)]
    return _warped(
        lambda miles: colours[cells.at(miles)], plane, cells.box, opacity, tuple(keys), within
    )


def _warped(
    colours_at: Callable[[Floats], np.ndarray],
    plane: Plane,
    box: Box,
    opacity: float,
    keys: tuple[Key, ...],
    within: shapely.Geometry | None = None,
) -> Picture:
    extent, miles = _pixels(plane, box)
    shown = ((miles >= box[:2]) & (miles < box[2:])).all(axis=-1)
    if within is not None:
        shown &= shapely.contains_xy(within, miles[..., 0], miles[..., 1])
    pixels = np.dstack([colours_at(miles), shown * 255 * opacity]).astype(np.uint8)
    png = io.BytesIO()
    Image.fromarray(pixels).save(png, "PNG")
    return Picture(png.getvalue(), extent, keys)


@lru_cache(maxsize=4)
def _pixels(plane: Plane, box: Box) -> tuple[Box, Floats]:
    """A picture's bounds in degrees, and where on the plane its Web Mercator pixels lie."""
    west, south, east, north = extent = plane.shape_to_lonlat(shapely.box(*box)).bounds
    steps = (np.arange(_PIXELS) + 0.5) / _PIXELS
    northings = northing(north) + steps * (northing(south) - northing(north))
    lonlat = np.stack(np.meshgrid(west + steps * (east - west), latitude(northings)), axis=-1)
    return extent, plane.to_miles(lonlat)
