"""A study as the paper's model sees it: an area, its fuel regions, and the lines at risk."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from wildfire.core import limits
from wildfire.core.cache import cached
from wildfire.core.errors import InputError
from wildfire.core.geo import Box, Plane
from wildfire.core.values import Floats, Subset
from wildfire.landscape.fuel_map import FuelMap
from wildfire.model.grid_map import GridMap
from wildfire.model.study import Study
from wildfire.paper.fire.problem import FireProblem, Region, Spread
from wildfire.paper.fire.regions import RegionFit, fit_regions
from wildfire.paper.fire.treatment import treated
from wildfire.study.inputs import Inputs, resolve
from wildfire.study.site import (
    Site,
    require_lines,
    require_within_limit,
    routes,
)

_HULL_CORNERS = 8
_HULL_SLACK_MILES = 0.05
_STRIP_FIT = {"depth": 1, "starts": 3}


@dataclass(frozen=True, eq=False)
class Scenario:
    """Everything is in miles on `plane`, except `grid`."""

    inputs: Inputs
    study: Study
    plane: Plane
    box: Box  # the study area: the paper's fires start and stay inside it
    grid: GridMap
    perimeter: shapely.Geometry | None
    buffer: shapely.Geometry
    candidates: Subset  # the lines that touch the buffer
    fuel: FuelMap
    fit: RegionFit  # as fitted
    untreated: tuple[Region, ...]  # with the study's overrides
    problem: FireProblem  # with its treatments too; it has no elements
    notes: tuple[str, ...]

    def route(self, line: str) -> shapely.Geometry:
        return _route(self.grid, self.plane, line)

    def threatening(self, lines: Sequence[str]) -> FireProblem:
        """The fire problem for these lines. Only the part of a line in the area is at risk."""
        area = shapely.box(*self.box)
        elements = {line: _element(self.route(line).intersection(area)) for line in lines}
        return replace(self.problem, elements=elements)


def prepare(study: Study, chosen: Sequence[str] = ()) -> Scenario:
    """Read the study's files and fit its regions, or raise an InputError."""
    return scenario_of(resolve(study), chosen)


def scenario_of(inputs: Inputs, chosen: Sequence[str] = ()) -> Scenario:
    """Fit a resolved study's regions.

    The area grows to touch each of the `chosen` lines. What that adds gets regions of its own, so
    that the fitted ones keep their numbers whichever lines are chosen.
    """
    study, grid, site = inputs.study, inputs.grid_map, inputs.site
    plane, picked = site.plane, study.lines.ids or ()
    require_lines(grid, picked, "lines.ids")
    require_lines(grid, study.lines.hardened, "lines.hardened")
    fitted_box = _area(site, grid, picked)
    require_within_limit(fitted_box)

    fuel = inputs.fuel(fitted_box)
    fit = _fit(inputs, fuel, fitted_box)
    box = _area(site, grid, (*picked, *chosen))
    untreated = _overridden(fit.regions, study.regions.multipliers)
    for strip in _strips(fitted_box, box):
        untreated += _fit(inputs, inputs.fuel(strip), strip, _STRIP_FIT).regions
    regions = untreated
    for treatment in study.treatments:
        regions = treated(regions, plane.to_miles(treatment.outline), treatment.multiplier)
        limits.require_at_most(len(regions), limits.REGIONS, "regions", "With its `treatments`")
    segments = routes(grid, plane)
    chords = shapely.linestrings(np.stack([segments.starts, segments.ends], axis=1))
    shapely.prepare(site.buffer)
    near = np.unique(segments.line[shapely.intersects(site.buffer, chords)])
    return Scenario(
        inputs=inputs,
        study=study,
        plane=plane,
        box=box,
        grid=grid,
        perimeter=site.perimeter,
        buffer=site.buffer,
        candidates=tuple(grid.line_id[line] for line in near),
        fuel=fuel,
        fit=fit,
        untreated=untreated,
        problem=_problem(inputs, site.ignition, regions),
        notes=(*site.notes, *fuel.notes),
    )


def _route(grid: GridMap, plane: Plane, line: str) -> shapely.Geometry:
    return shapely.MultiLineString([plane.to_miles(part) for part in grid.line_parts(line)])


def _element(route: shapely.Geometry) -> Floats:
    """An element is convex, so a bent route becomes a polygon about it, which fire meets first."""
    points = shapely.get_coordinates(route)
    if len(points) <= 2:
        return points
    hull, slack = route.convex_hull, _HULL_SLACK_MILES
    rounded = hull
    while shapely.get_num_coordinates(rounded) > _HULL_CORNERS + 1:
        rounded = hull.simplify(slack).buffer(slack, cap_style="square", join_style="mitre")
        rounded, slack = rounded.convex_hull, 2 * slack
    return np.unique(shapely.get_coordinates(rounded), axis=0)


def _area(site: Site, grid: GridMap, lines: Sequence[str]) -> Box:
    """Grown to the nearest point of each of these lines."""
    links = [shapely.shortest_line(site.buffer, _route(grid, site.plane, line)) for line in lines]
    return site.area(shapely.get_coordinates(np.array(links, dtype=object)))


def _strips(inner: Box, outer: Box) -> list[Box]:
    """Boxes that tile the rest of `outer`."""
    (west, south, east, north), (left, low, right, high) = outer, inner
    sides = [
        (west, south, left, north), (right, south, east, north),
        (left, south, right, low), (left, high, right, north),
    ]  # fmt: skip
    return [box for box in sides if box[0] < box[2] and box[1] < box[3]]


def _fit(
    inputs: Inputs, fuel: FuelMap, box: Box, instead: dict[str, int] | None = None
) -> RegionFit:
    # The index was worked out with the day's own wind, so a what-if wind leaves the regions alone.
    mean_wind_mph = float(inputs.forecast[0].mean())
    settings = inputs.study.regions.model_dump(exclude={"multipliers"}) | (instead or {})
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


def _problem(
    inputs: Inputs, ignition: shapely.Geometry, regions: tuple[Region, ...]
) -> FireProblem:
    """High flexibility frees the ignition, unless an area is given."""
    study = inputs.study
    wind_mph, epsilon_mph = inputs.wind_bounds
    vertices: Floats | None = shapely.get_coordinates(ignition)
    if study.ignition_area:
        vertices = shapely.get_coordinates(ignition)[:-1]
    elif study.flexibility == "high":
        vertices = None
    spread = Spread(**dict(study.spread))
    return FireProblem(study.hours, spread, wind_mph, epsilon_mph, vertices, regions, elements={})
