"""A study laid out on a plane: its area, its fuel regions, and the lines that a fire threatens."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from wildfire.california import bundled
from wildfire.core import limits
from wildfire.core.cache import cached
from wildfire.core.errors import InputError
from wildfire.core.geo import Box, Plane, wind_vectors
from wildfire.core.values import Floats, Subset
from wildfire.fire.problem import FireProblem, Region, Spread
from wildfire.fire.regions import FuelMap, RegionFit, fit_regions
from wildfire.fire.treatment import treated
from wildfire.model.results import GridMap
from wildfire.model.study import Study
from wildfire.pipeline import inputs

BUFFER_MILES = 5.0  # about the perimeter, as in the paper
IGNITION_BUFFER_MILES = 10.0  # about an ignition that has no perimeter near it
MARGIN_MILES = 3.0  # room beyond the buffer for a fire to go round slow ground

# The plane and the area snap to these steps, so that a nudged ignition keeps its regions.
_PLANE_STEP_DEG, _AREA_STEP_MILES = 0.5, 2.0
_CIRCLE_SIDES = 32


@dataclass(frozen=True, eq=False)
class Scenario:
    """Everything is in miles on `plane`, except `grid`."""

    study: Study
    plane: Plane
    box: Box  # the study area: fires start and stay inside it
    grid: GridMap
    perimeter: shapely.Geometry | None
    buffer: shapely.Geometry
    candidates: Subset  # the lines that touch the buffer
    fuel: FuelMap
    fit: RegionFit  # as fitted
    untreated: tuple[Region, ...]  # with the study's overrides
    problem: FireProblem  # with its treatments too; it has no elements
    notes: tuple[str, ...]

    def threatening(self, lines: Sequence[str]) -> FireProblem:
        """The fire problem for these lines. Only the part of a line in the area is at risk."""
        inside = shapely.intersection(
            _segments(self.grid, self.plane, lines), shapely.box(*self.box)
        )
        elements = dict(zip(lines, map(shapely.get_coordinates, inside), strict=True))
        return replace(self.problem, elements=elements)


def prepare(study: Study) -> Scenario:
    """Read the study's files and fit its regions, or raise an InputError."""
    inputs.check(study)
    grid = inputs.grid_map(study)
    outline = inputs.perimeter(study)
    plane = _plane(study, outline)
    perimeter = plane.shape_to_miles(outline) if outline else None
    ignition = _ignition(study, plane)
    buffer, notes = _buffer(perimeter, ignition)
    box = _area(buffer, _segments(grid, plane, _picked(study, grid)))
    _require_land(study, plane, ignition, box)

    fuel = inputs.fuel(study, plane, box)
    fit = _fit(study, fuel, box)
    untreated = _overridden(fit.regions, study.regions.multipliers)
    regions = untreated
    for treatment in study.treatments:
        regions = treated(regions, plane.to_miles(treatment.outline), treatment.multiplier)
        limits.require_at_most(len(regions), limits.REGIONS, "regions", "With its `treatments`")
    near = shapely.intersects(buffer, _segments(grid, plane, grid.line_id))
    return Scenario(
        study=study,
        plane=plane,
        box=box,
        grid=grid,
        perimeter=perimeter,
        buffer=buffer,
        candidates=tuple(grid.line_id[line] for line in np.flatnonzero(near)),
        fuel=fuel,
        fit=fit,
        untreated=untreated,
        problem=_problem(study, ignition, regions),
        notes=(*notes, *fuel.notes),
    )


def _plane(study: Study, perimeter: shapely.Geometry | None) -> Plane:
    if perimeter:
        centre = shapely.get_coordinates(perimeter.envelope.centroid)[0]
    else:
        centre = np.array([study.ignition.lon, study.ignition.lat])
    return Plane(*(np.round(centre / _PLANE_STEP_DEG) * _PLANE_STEP_DEG).tolist())


def _ignition(study: Study, plane: Plane) -> shapely.Geometry:
    point = shapely.Point(plane.to_miles([study.ignition.lon, study.ignition.lat]))
    area = study.ignition_area
    if area is None:
        return point
    if area.outline:
        return shapely.Polygon(plane.to_miles(area.outline))
    # The polygon lies inside the circle, so every reported ignition obeys what was drawn.
    return point.buffer(area.radius_miles, quad_segs=_CIRCLE_SIDES // 4)


def _buffer(
    perimeter: shapely.Geometry | None, ignition: shapely.Geometry
) -> tuple[shapely.Geometry, tuple[str, ...]]:
    """Where lines count as threatened."""
    about_ignition = ignition.buffer(IGNITION_BUFFER_MILES)
    if perimeter is None:
        return about_ignition, ()
    # Buffering thousands of vertices is slow, and 50 m of detail is nothing against 5 miles.
    buffer = perimeter.simplify(0.03).buffer(BUFFER_MILES)
    if buffer.contains(ignition):
        return buffer, ()
    note = (
        f"The fire can start over {BUFFER_MILES:g} miles from the perimeter, so lines within "
        f"{IGNITION_BUFFER_MILES:g} miles of the ignition are candidates too."
    )
    return buffer.union(about_ignition), (note,)


def _picked(study: Study, grid: GridMap) -> Subset:
    lines = study.lines.ids or ()
    if unknown := [line for line in lines if line not in grid.line_position]:
        raise InputError(
            f"`lines.ids`: the grid has no line {', '.join(unknown)} that a fire could reach. "
            "Transformers, branches with no length and those out of service cannot be picked."
        )
    return lines


def _segments(grid: GridMap, plane: Plane, lines: Sequence[str]) -> np.ndarray:
    buses = grid.line_buses[[grid.line_position[line] for line in lines]]
    return shapely.linestrings(plane.to_miles(grid.bus_lonlat[buses]))


def _area(buffer: shapely.Geometry, picked: np.ndarray) -> Box:
    """The buffer with a margin, grown to the nearest point of any picked line beyond it."""
    links = shapely.shortest_line(buffer, picked[~shapely.intersects(buffer, picked)])
    bounds = shapely.total_bounds([buffer, *links])
    low = np.floor((bounds[:2] - MARGIN_MILES) / _AREA_STEP_MILES) * _AREA_STEP_MILES
    high = np.ceil((bounds[2:] + MARGIN_MILES) / _AREA_STEP_MILES) * _AREA_STEP_MILES
    where = "The area that holds the ignition, the perimeter and the picked lines"
    limits.require_at_most((high - low).max(), limits.AREA_MILES, "miles across", where)
    return float(low[0]), float(low[1]), float(high[0]), float(high[1])


def _require_land(study: Study, plane: Plane, ignition: shapely.Geometry, box: Box) -> None:
    """California's outline says where land is; elsewhere the study's own raster must."""
    points = shapely.get_coordinates([ignition.representative_point(), ignition])
    if any(bundled.on_land(lon, lat) for lon, lat in plane.to_lonlat(points)):
        return
    if study.files.fuel:
        fuel = inputs.fuel(study, plane, box)
        column = np.abs(fuel.x_mi - points[:, :1]).argmin(axis=1)
        row = np.abs(fuel.y_mi - points[:, 1:]).argmin(axis=1)
        if fuel.burnable[row, column].any():
            return
    lon, lat = plane.to_lonlat(points[0])
    raise InputError(
        f"The ignition at latitude {lat:.4f}, longitude {lon:.4f} is at sea or outside California. "
        "Move it onto land; beyond the state, give a fuel raster that covers it."
    )


def _fit(study: Study, fuel: FuelMap, box: Box) -> RegionFit:
    # The index was worked out with the day's own wind, so a what-if wind leaves the regions alone.
    mean_wind_mph = float(inputs.forecast(study)[0].mean())
    settings = study.regions.model_dump(exclude={"multipliers"})
    return cached(
        "regions",
        [fuel, box, mean_wind_mph, settings],
        lambda: fit_regions(fuel, box, mean_wind_mph, **settings),
    )


def _overridden(regions: tuple[Region, ...], multipliers: dict[int, float]) -> tuple[Region, ...]:
    if unknown := [number for number in multipliers if not 1 <= number <= len(regions)]:
        raise InputError(
            f"`regions.multipliers` names region {unknown[0]}, but the fit has regions 1 to "
            f"{len(regions)}. Remove that override."
        )
    return tuple(
        replace(region, multiplier=multipliers.get(number, region.multiplier))
        for number, region in enumerate(regions, 1)
    )


def _problem(study: Study, ignition: shapely.Geometry, regions: tuple[Region, ...]) -> FireProblem:
    """High flexibility frees the ignition, unless an area is given, and the wind's direction."""
    speed_mph, from_deg = inputs.wind(study)
    wind_mph, epsilon_mph = wind_vectors(speed_mph, from_deg), study.wind.epsilon_mph
    vertices: Floats | None = shapely.get_coordinates(ignition)
    if study.ignition_area:
        vertices = shapely.get_coordinates(ignition)[:-1]
    if study.flexibility == "high":
        wind_mph, epsilon_mph = np.zeros_like(wind_mph), epsilon_mph + float(speed_mph.max())
        vertices = vertices if study.ignition_area else None
    spread = Spread(**dict(study.spread))
    return FireProblem(study.hours, spread, wind_mph, epsilon_mph, vertices, regions, elements={})
