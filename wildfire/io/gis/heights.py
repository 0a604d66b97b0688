"""What the numbers in an elevation raster mean: their unit, and which of them are no ground."""

import re
from dataclasses import replace

import numpy as np
import shapely

from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.ambiguity import ask
from wildfire.io.gis.geotiff import Raster
from wildfire.io.gis.raster_kinds import Band
from wildfire.io.tabular.table import words
from wildfire.io.text import quoted
from wildfire.model.files import ReadOptions

_METRES_PER = {"m": 1.0, "ft": 0.3048, "cm": 0.01, "dm": 0.1}
_UNIT_WORDS = {
    "m": r"\b(m|met(er|re)s?)\b",
    "ft": r"\b(ft|feet|foot|us ?ft|ft ?us)\b",
    "cm": r"\b(cm|centimet(er|re)s?)\b",
    "dm": r"\b(dm|decimet(er|re)s?)\b",
}
_UNIT_TAG = r"((elevation|height|vertical|z) ?)?units?( name| type)?|unittype"
_LOWEST_M, _HIGHEST_M = -450, 8850  # the Dead Sea's shore, and Everest
_LOWER_STATES = shapely.box(-126, 24, -66, 50)
_HIGHEST_IN_LOWER_STATES_M = 4500  # Mount Whitney has 4,421
_USUAL_FILLS = (0, -1, -99, 255, 999, 9999)
_MOST_TERRACES = 10
# A step from a value to its neighbour is a cliff if it is this much, and so many usual steps.
_CLIFF_M, _CLIFF_STEPS = 20.0, 5.0
_FILL_CLIFF_SHARE, _DOUBTFUL_CLIFF_SHARE = 0.95, 0.25


def measured(raster: Raster, band: Band, options: ReadOptions) -> Band:
    """The band with its unit and any untagged no-data, and with notes on them."""
    survey = raster.survey(band.number)
    unit, notes = _unit(raster, band, survey, options)
    band = replace(band, metres_per_unit=_METRES_PER[unit])
    heights_m = in_metres(survey, band)
    if len(impossible := survey[np.isfinite(survey) & np.isnan(heights_m)]):
        notes += (f"No land has a height of {np.median(impossible):g}, so it is read as no data.",)
    for value in _possible_fills(survey):
        share = _cliff_share(heights_m, survey == value)
        if share >= _FILL_CLIFF_SHARE:
            band = replace(band, fill=value)
            notes += (
                f"Cells of {value:g} in {raster.where} are read as no data, since they meet the "
                "other cells only in cliffs.",
            )
            break
        if share >= _DOUBTFUL_CLIFF_SHARE and value == 0:
            notes += (
                f"Warning: cells of 0 in {raster.where} are read as sea level, but {share:.0%} of "
                "their edge is a cliff. If they are a border, tag 0 as the raster's no-data.",
            )
    return replace(band, notes=band.notes + notes)


def _possible_fills(survey: Floats) -> list[float]:
    """The usual ones, and what the corners hold, unless the rest is a few flat terraces too."""
    corners = survey[[0, 0, -1, -1], [0, -1, 0, -1]]
    is_varied = len(np.unique(survey)) > _MOST_TERRACES
    repeated = [one for one in corners.tolist() if (survey == one).sum() >= min(survey.shape)]
    return list(dict.fromkeys([*_USUAL_FILLS, *(repeated if is_varied else [])]))


def in_metres(values: Floats, band: Band) -> Floats:
    """NaN where a value is no ground."""
    heights_m = values * band.metres_per_unit
    is_ground = (heights_m >= _LOWEST_M) & (heights_m <= _HIGHEST_M) & (values != band.fill)
    return np.where(is_ground, heights_m, np.nan)


def _unit(
    raster: Raster, band: Band, survey: Floats, options: ReadOptions
) -> tuple[str, tuple[str, ...]]:
    stated = _stated_unit(raster, band.number)
    unit = stated or options.height_unit
    if unit is None:
        if doubt := _sign_of_feet(raster, survey):
            cause = f"{raster.where}: the heights name no unit, and may be in feet: {doubt}."
            raise ask(cause, "height_unit", ("m", "ft"))
        return "m", ()
    notes = () if unit == "m" else (f"The heights in {raster.where} are converted from {unit}.",)
    if options.height_unit not in (None, unit):
        return unit, (*notes, f"`height_unit` was not used: the file says {unit}.")
    return unit, notes


def _stated_unit(raster: Raster, number: int) -> str | None:
    """By the band, by a tag, by the coordinate system's vertical axis, or in the band's name."""
    dataset = raster.dataset
    tags = [*dataset.tags(number).items(), *dataset.tags().items()]
    marks = [
        dataset.units[number - 1] or "",
        *(value for key, value in tags if re.fullmatch(_UNIT_TAG, words(key))),
        *(axis.unit_name for axis in raster.crs.axis_info if axis.direction == "up"),
        re.sub(r"\d+ ?[a-z]+", "", words(dataset.descriptions[number - 1] or "")),  # not "10 m"
    ]
    for mark in marks:
        for unit, spelling in _UNIT_WORDS.items():
            if re.search(spelling, words(mark)):
                return unit
        if re.fullmatch(r"km|mm|inch(es)?|yards?|fathoms?", words(mark)):
            raise InputError(f"{raster.where}: the heights are in {quoted(mark)}. Give metres.")
    return None


def _sign_of_feet(raster: Raster, survey: Floats) -> str:
    if re.search(_UNIT_WORDS["ft"], words(raster.crs.axis_info[0].unit_name)):
        return "the map's coordinates are in feet"
    if re.search(_UNIT_WORDS["ft"], words(raster.where)):
        return "the file's name says so"
    is_lower_states = _LOWER_STATES.contains(shapely.box(*raster.extent))
    highest_m = _HIGHEST_IN_LOWER_STATES_M if is_lower_states else _HIGHEST_M
    too_high = np.unique(survey[(survey > highest_m) & (survey < _HIGHEST_M / _METRES_PER["ft"])])
    # One such value, or two, would be a mark of no data.
    return f"no ground there is {too_high[-1]:,.0f} m high" if len(too_high) > 2 else ""


def _cliff_share(heights_m: Floats, is_marked: np.ndarray) -> float:
    """Of the steps between the marked cells and the others, the share that are cliffs.

    A shore has low ground beside it somewhere, while a border cuts across hills and valleys alike.
    """
    if not is_marked.any():
        return 0.0
    cliffs = edges = 0
    for heights, marked in ((heights_m, is_marked), (heights_m.T, is_marked.T)):
        steps_m = np.abs(np.diff(heights))
        known = np.isfinite(steps_m)
        inland = steps_m[known & ~marked[:, 1:] & ~marked[:, :-1]]
        edge = steps_m[known & (marked[:, 1:] != marked[:, :-1])]
        if len(inland):
            cliffs += int((edge > max(_CLIFF_M, _CLIFF_STEPS * np.percentile(inland, 75))).sum())
            edges += len(edge)
    return cliffs / edges if edges else 0.0
