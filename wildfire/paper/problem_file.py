"""Problem files: the fire model alone, in miles, hours and mph, as JSON."""

import json
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import Field

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.values import Floats, Subset
from wildfire.io.text import quoted, read_text
from wildfire.model.study import Settings, Speed, SpreadSettings
from wildfire.paper.fire.problem import FireProblem, Region, Spread

_Miles = Annotated[float, Field(ge=-1e5, le=1e5)]
_Mph = Annotated[float, Field(ge=-limits.GUST_MPH, le=limits.GUST_MPH)]
_Weight = Annotated[float, Field(ge=-1e15, le=1e15)]
_Vertices = Annotated[
    list[tuple[_Miles, _Miles]], Field(min_length=1, max_length=limits.DRAWN_VERTICES)
]

# Vertices are written to a few decimals, so shapes agree only to this share of their area.
_AREA_TOLERANCE = 1e-4


class _Wind(Settings):
    nominal: list[tuple[_Mph, _Mph]] = Field(max_length=limits.PERIODS)
    epsilon: Speed


class _Region(Settings):
    multiplier: float = Field(gt=0, le=1)
    vertices: _Vertices


class _ProblemFile(Settings):
    name: str = ""
    periods: int = Field(ge=1, le=limits.PERIODS)
    spread: SpreadSettings
    wind: _Wind
    ignition: _Vertices | None = None
    regions: list[_Region] = Field(min_length=1, max_length=limits.REGIONS)
    elements: dict[str, _Vertices] = Field(min_length=1)
    weights: dict[str, list[_Weight]] | None = None


def read_problem(path: str | Path) -> FireProblem:
    """Read and check a problem file."""
    path = Path(path)
    file = _ProblemFile.checked(_parse(read_text(path), path.name), path.name)
    try:
        return _problem(file)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def _parse(text: str, where: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key, value in pairs:
            if key in values:
                raise InputError(f"{where}: the key {quoted(key)} is given twice.")
            values[key] = value
        return values

    try:
        values = json.loads(text, object_pairs_hook=without_repeats)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{where}: not valid JSON: {error}.") from None
    if not isinstance(values, dict):
        raise InputError(f"{where}: a problem file is one JSON object, with `periods` and so on.")
    return values


def _problem(file: _ProblemFile) -> FireProblem:
    if len(file.wind.nominal) != file.periods - 1:
        raise InputError(
            f"`wind.nominal` has {len(file.wind.nominal)} vectors, but {file.periods} periods "
            f"need one for each of {file.periods - 1} steps."
        )
    regions = tuple(_region(region, number) for number, region in enumerate(file.regions, 1))
    box = _tiled_box(regions)
    return FireProblem(
        periods=file.periods,
        spread=Spread(**dict(file.spread)),
        wind_mph=np.array(file.wind.nominal, dtype=float).reshape(-1, 2),
        epsilon_mph=file.wind.epsilon,
        ignition=None if file.ignition is None else _ignition(file.ignition, box),
        regions=regions,
        elements={name: _element(name, points, box) for name, points in file.elements.items()},
        weights=_weights(file),
    )


def _region(region: _Region, number: int) -> Region:
    hull = shapely.orient_polygons(shapely.MultiPoint(region.vertices).convex_hull)
    if hull.area == 0:
        raise InputError(f"region {number} of `regions` has no area.")
    if shapely.Polygon(region.vertices).area < hull.area * (1 - _AREA_TOLERANCE):
        raise InputError(
            f"region {number} of `regions` is not convex, or its vertices are out of order."
        )
    return Region(region.multiplier, shapely.get_coordinates(hull)[:-1])


def _tiled_box(regions: tuple[Region, ...]) -> shapely.Polygon:
    polygons = [shapely.Polygon(region.vertices) for region in regions]
    union = shapely.union_all(polygons)
    box = union.envelope
    if (gap := box.area - union.area) > _AREA_TOLERANCE * box.area:
        raise InputError(f"`regions` must tile a box, but leave {gap:.3g} square miles uncovered.")
    if (overlap := shapely.area(polygons).sum() - union.area) > _AREA_TOLERANCE * box.area:
        raise InputError(f"`regions` must tile a box, but overlap by {overlap:.3g} square miles.")
    return box


def _ignition(points: list[tuple[float, float]], box: shapely.Polygon) -> Floats:
    distinct = list(dict.fromkeys(points))
    if len(distinct) == 2 or (len(distinct) > 2 and not shapely.Polygon(distinct).is_valid):
        raise InputError(
            "`ignition` must be null, one point, or a polygon that does not cross itself."
        )
    shape = shapely.Point(distinct[0]) if len(distinct) == 1 else shapely.Polygon(distinct)
    if not shape.intersects(box):
        raise InputError(f"`ignition` lies outside the regions, which cover {_extent(box)}.")
    return np.array(distinct)


def _element(name: str, points: list[tuple[float, float]], box: shapely.Polygon) -> Floats:
    if not name or "+" in name:
        raise InputError(f"element {quoted(name)}: an id cannot be empty or hold a `+`.")
    if not shapely.MultiPoint(points).convex_hull.intersects(box):
        raise InputError(
            f"element {quoted(name)} lies outside the regions, which cover {_extent(box)}."
        )
    return np.array(points)


def _extent(box: shapely.Polygon) -> str:
    west, south, east, north = box.bounds
    return f"x from {west:g} to {east:g} and y from {south:g} to {north:g} miles"


def _weights(file: _ProblemFile) -> dict[Subset, Floats]:
    weights = {}
    for key, values in (file.weights or {}).items():
        names = key.split("+")
        if unknown := [name for name in names if name not in file.elements]:
            raise InputError(f"`weights` names {quoted(unknown[0])}, which is not in `elements`.")
        if len(values) != file.periods:
            raise InputError(
                f"`weights` of {quoted(key)} has {len(values)} values, not one for each of "
                f"{file.periods} periods."
            )
        subset = tuple(name for name in file.elements if name in names)
        if subset in weights:
            raise InputError(f"`weights` gives the subset {quoted(key)} twice.")
        weights[subset] = np.array(values)
    return weights
