"""Fuel classes and a hillshade as a picture, for every map that shows the ground."""

import numpy as np
from numpy.typing import NDArray

from wildfire.core.geo import METRES_PER_MILE
from wildfire.core.values import Floats
from wildfire.landscape.fuel import Codes, FuelClass
from wildfire.landscape.ground import Cover, Ground
from wildfire.report import palette

Colour = tuple[int, int, int]

# Muted, so that a fire drawn over them stands out, and of different lightness, for grey print.
_LOOKS = {
    FuelClass.GRASS: ("Grass", "#efe2a0"),
    FuelClass.SHRUB: ("Shrub", "#bfae6a"),
    FuelClass.TIMBER: ("Timber", "#5f9478"),
    FuelClass.INDEXED: ("Fuel, darker where it burns faster", "#bfae6a"),
    FuelClass.UNKNOWN: ("Unknown, taken to burn", "#d9a8b8"),
    FuelClass.TOWN: ("Town", "#a9a7b3"),
    FuelClass.FARM: ("Farmland", "#e3edd9"),
    FuelClass.BARE: ("Bare", "#f7f4ee"),
    FuelClass.WATER: ("Water", palette.SEA),
}
_INDEX_RAMP = ("#f7f4ee", "#efe2a0", "#bfae6a", "#8f7f3f")
_CLASS_OF_COVER = {
    Cover.WILDLAND: FuelClass.INDEXED,
    Cover.TOWN: FuelClass.TOWN,
    Cover.BARE: FuelClass.BARE,
    Cover.WATER: FuelClass.WATER,
}
_SUN = np.array([-0.5, 0.5, np.sqrt(0.5)])  # in the north-west, 45° up, as on any relief map
_RELIEF = 1.5  # cells are wider than ridges are, which flattens them


def fuel_image(ground: Ground) -> NDArray[np.uint8]:
    """Red, green, blue and alpha for each cell, with the northernmost row first."""
    classes = _classes(ground)
    colours = np.array([palette.rgb(_LOOKS[fuel_class][1]) for fuel_class in FuelClass])[classes]
    indexed = classes == FuelClass.INDEXED
    colours[indexed] = palette.along(_INDEX_RAMP, ground.multiplier[indexed])
    if ground.elevation_m is not None:
        light = hillshade(ground.elevation_m, ground.cells.size_miles)
        colours = colours * (0.35 + 0.65 * light / _SUN[2])[..., None]
    opaque = np.full(classes.shape, 255)
    return np.dstack([colours.clip(0, 255), opaque]).round().astype(np.uint8)[::-1]


def fuel_legend(ground: Ground) -> list[tuple[str, Colour]]:
    """The label and the colour of each class that the picture shows."""
    shown = np.bincount(_classes(ground).ravel(), minlength=len(FuelClass)) > 0
    return [(label, palette.rgb(colour)) for c, (label, colour) in _LOOKS.items() if shown[c]]


def hillshade(elevation_m: Floats, cell_miles: float) -> Floats:
    """The cosine of the sun's angle on each cell. Unknown ground is lit as if it were flat."""
    if min(elevation_m.shape) < 2:
        return np.full(elevation_m.shape, _SUN[2])
    slopes = np.gradient(elevation_m * _RELIEF, cell_miles * METRES_PER_MILE)
    north, east = np.nan_to_num(slopes)
    facing = _SUN[2] - east * _SUN[0] - north * _SUN[1]
    return np.maximum(0, facing / np.sqrt(1 + east**2 + north**2))


def _classes(ground: Ground) -> Codes:
    if ground.fuel_class is not None:
        return ground.fuel_class
    return np.array([_CLASS_OF_COVER[cover] for cover in Cover], np.uint8)[ground.cover]
