"""From what a fuel raster holds to a class of fuel and a multiplier on the rate of spread."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from wildfire.core.values import Floats
from wildfire.landscape.ground import Cover

Codes = NDArray[np.uint8]

# Surface rates alone are falsely safe in forest, where fire runs through the crowns.
CROWN_MULTIPLIER, CROWN_CANOPY_PERCENT = 0.75, 30.0
LARGEST_INDEX = 247  # of WFPI


class FuelClass(IntEnum):
    """Those before TOWN carry fire."""

    UNKNOWN = 0
    INDEXED = 1  # WFPI says how well it burns, but not what it is
    GRASS = 2
    SHRUB = 3
    TIMBER = 4
    TOWN = 5
    FARM = 6
    BARE = 7
    WATER = 8


COVER_OF_CLASS = np.array(
    [Cover.WILDLAND] * FuelClass.TOWN + [Cover.TOWN, Cover.BARE, Cover.BARE, Cover.WATER], np.uint8
)

# Rothermel's head rates in chains an hour, as Behave gives them on flat ground in a 10 mph midflame
# wind, with dead fuels at 3, 4 and 5% moisture, live herbs at 30% and live wood at 60%.
_ANDERSON_13 = {
    FuelClass.GRASS: {1: 446.5, 2: 192.8, 3: 387.1},
    FuelClass.SHRUB: {4: 326.6, 5: 105.5, 6: 112.1, 7: 102.9},
    FuelClass.TIMBER: {8: 7.0, 9: 36.5, 10: 34.8, 11: 16.7, 12: 36.8, 13: 44.5},
}
_SCOTT_BURGAN_40 = {
    FuelClass.GRASS: {
        101: 27.3, 102: 175.0, 103: 211.9, 104: 351.9, 105: 278.0, 106: 409.5, 107: 510.6,
        108: 463.3, 109: 820.9,
    },
    FuelClass.SHRUB: {
        121: 75.3, 122: 103.7, 123: 151.6, 124: 124.4,
        141: 39.6, 142: 27.7, 143: 14.3, 144: 121.8, 145: 202.9, 146: 77.4, 147: 131.2, 148: 78.8,
        149: 146.5,
    },
    FuelClass.TIMBER: {
        161: 11.9, 162: 44.4, 163: 109.6, 164: 52.8, 165: 28.8,
        181: 1.4, 182: 3.7, 183: 5.2, 184: 7.9, 185: 15.1, 186: 21.5, 187: 8.1, 188: 20.1,
        189: 29.8, 201: 20.8, 202: 54.5, 203: 100.5, 204: 193.8,
    },
}  # fmt: skip
_CHAPARRAL = 145  # SH5

Legend = dict[int, tuple[FuelClass, float]]  # a raster's code -> its class and multiplier

NONBURNABLE: Legend = {
    **dict.fromkeys(range(91, 100), (FuelClass.BARE, 0.0)),
    91: (FuelClass.TOWN, 0.0),
    93: (FuelClass.FARM, 0.0),
    98: (FuelClass.WATER, 0.0),
}


def _relative(rates: dict[FuelClass, dict[int, float]]) -> Legend:
    chaparral = _SCOTT_BURGAN_40[FuelClass.SHRUB][_CHAPARRAL]
    return NONBURNABLE | {
        code: (fuel_class, rate / chaparral)
        for fuel_class, models in rates.items()
        for code, rate in models.items()
    }


FBFM13, FBFM40 = _relative(_ANDERSON_13), _relative(_SCOTT_BURGAN_40)

WFPI_UNBURNABLE: Legend = {
    250: (FuelClass.BARE, 0.0),  # snow
    251: (FuelClass.FARM, 0.0),
    252: (FuelClass.BARE, 0.0),  # barren, which takes in towns
    253: (FuelClass.BARE, 0.0),  # marsh
    254: (FuelClass.WATER, 0.0),
}

# The IGBP classes of the bundled land cover, each as a typical fuel model. MODIS's open shrubland
# is desert scrub, and its woody savanna has a canopy of 30% or more.
LAND_COVER: Legend = {
    0: FBFM40[98],
    **dict.fromkeys((1, 2, 3, 4, 5, 8), (FuelClass.TIMBER, CROWN_MULTIPLIER)),  # forests
    6: FBFM40[_CHAPARRAL],  # closed shrubland
    7: FBFM40[121],  # open shrubland: GS1
    **dict.fromkeys((9, 10), FBFM40[102]),  # savanna and grassland: GR2
    12: FBFM40[93],
    13: FBFM40[91],
    16: FBFM40[99],
}

# A block of that map is named for its largest class, so wildland can run on past the mapped edge of
# a lake, a farm, a town or barren ground. The map adds FRINGE to the class of a cell in such doubt.
FRINGE = 100
MIXED_MULTIPLIER = 0.7  # about four fifths of the rate in grass
LAND_COVER_FRINGES: Legend = {
    FRINGE + 0: (FuelClass.WATER, MIXED_MULTIPLIER),
    FRINGE + 12: (FuelClass.FARM, MIXED_MULTIPLIER),
    FRINGE + 13: (FuelClass.TOWN, MIXED_MULTIPLIER),
    FRINGE + 16: (FuelClass.BARE, LAND_COVER[7][1]),  # as desert scrub
}


def decoded(values: Floats, legend: Legend) -> tuple[Codes, Floats]:
    """The class and the surface multiplier of each code. Other values are UNKNOWN, with 0."""
    classes, multipliers = np.zeros(256, np.uint8), np.zeros(256)
    classes[list(legend)], multipliers[list(legend)] = zip(*legend.values(), strict=True)
    with np.errstate(invalid="ignore"):
        code = values.astype(np.uint8)
    code[code != values] = 255
    return classes.take(code), multipliers.take(code)


def burns(classes: Codes) -> NDArray[np.bool_]:
    return (classes != FuelClass.UNKNOWN) & (classes < FuelClass.TOWN)


def with_crown_fire(multiplier: Floats, classes: Codes, canopy_percent: Floats | None) -> Floats:
    """Wherever the canopy is unknown, timber is taken to have one."""
    crowns = classes == FuelClass.TIMBER
    if canopy_percent is not None:
        closed = burns(classes) & (canopy_percent >= CROWN_CANOPY_PERCENT)
        crowns = np.where(np.isnan(canopy_percent), crowns, closed)
    return np.maximum(multiplier, CROWN_MULTIPLIER * crowns)
