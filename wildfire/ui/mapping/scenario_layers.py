"""A scenario as overlays, for a pydeck map or a drawing map."""

from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np
import shapely

from wildfire.california import bundled
from wildfire.core.geo import Box, wind_vectors
from wildfire.paper.fire.calibration import mean_multiplier, nominal_spread
from wildfire.paper.scenario import Scenario
from wildfire.report import palette, routes
from wildfire.report.measures import measures
from wildfire.report.overlay import Overlay
from wildfire.study.site import BUFFER_MILES, IGNITION_BUFFER_MILES
from wildfire.ui.mapping import fuel_layers
from wildfire.ui.mapping.overlay import Picture


def in_degrees(scenario: Scenario, shape_miles: shapely.Geometry) -> shapely.Geometry:
    return scenario.plane.shape_to_lonlat(shape_miles)


def bounds(scenario: Scenario) -> Box:
    return in_degrees(scenario, shapely.box(*scenario.box)).bounds


def ignition_miles(scenario: Scenario) -> np.ndarray:
    place = scenario.study.ignition
    return scenario.plane.to_miles([place.lon, place.lat])


def perimeter(
    scenario: Scenario, fill: float = 0.2, colour: str = palette.PERIMETER
) -> list[Overlay]:
    if scenario.perimeter is None:
        outline = bundled.sketch_about(scenario.study)
    else:
        outline = in_degrees(scenario, scenario.perimeter.simplify(0.04))
    if outline is None:
        return []
    label = "Perimeter" if scenario.study.files.perimeter else "Perimeter (a sketch)"
    return [Overlay(outline, colour, fill=fill, label=label)]


def buffer(scenario: Scenario) -> list[Overlay]:
    miles = IGNITION_BUFFER_MILES if scenario.perimeter is None else BUFFER_MILES
    outline = in_degrees(scenario, scenario.buffer.simplify(0.03))
    return [Overlay(outline, palette.PERIMETER, 1.5, dashed=True, label=f"{miles:g}-mile buffer")]


def area(scenario: Scenario) -> list[Overlay]:
    outline = in_degrees(scenario, shapely.box(*scenario.box))
    return [Overlay(outline, palette.MUTED, 1, label="Study area")]


def ignition(scenario: Scenario) -> list[Overlay]:
    """Nothing where the fire may start anywhere."""
    vertices = scenario.problem.ignition
    if vertices is None:
        return []
    lonlat = scenario.plane.to_lonlat(vertices)
    if len(lonlat) > 1:
        return [Overlay(shapely.Polygon(lonlat), palette.FIRE, 3, 0.3, label="Ignition area")]
    point = shapely.Point(lonlat[0])
    return [Overlay(point, palette.INK, 8), Overlay(point, palette.IGNITION, 6, label="Ignition")]


def nominal(scenario: Scenario) -> list[Overlay]:
    """Where Rothermel's model takes the fire in the nominal wind, in the area's average fuel."""
    start = ignition_miles(scenario)
    multiplier = mean_multiplier(scenario.problem.regions)
    wind_mph = wind_vectors(*scenario.inputs.wind)
    burnt = nominal_spread(scenario.problem.spread, wind_mph, start, multiplier)
    label = f"Nominal spread in {len(wind_mph)} hours"
    return [Overlay(in_degrees(scenario, burnt), palette.ROTHERMEL, dashed=True, label=label)]


def regions(scenario: Scenario, filled: bool = False) -> list[Overlay]:
    """Numbered outlines; `filled`, they are coloured by multiplier."""
    overlays, border = [], palette.MUTED if filled else palette.FIRE
    for number, region in enumerate(scenario.untreated, 1):
        shape = in_degrees(scenario, shapely.Polygon(region.vertices))
        if filled:
            colour = "#" + bytes(palette.along(palette.FUEL_RAMP, region.multiplier).tolist()).hex()
            tip = f"Region {number}\nFire runs at {region.multiplier:.0%} of its full rate"
            overlays.append(Overlay(shape, colour, 0, fill=0.9, tip=tip))
        overlays += [
            Overlay(shape.exterior, border, 1.5, label="Fuel region"),
            Overlay(shape.centroid, palette.PERIMETER, text=str(number)),
        ]
    return overlays


def fuel(scenario: Scenario, opacity: float = 0.9) -> Picture:
    """The fuel classes and the relief of the study area. Its `keys` are for the legend."""
    return fuel_layers.classes(scenario.study, scenario.plane, scenario.box, opacity)


def segment(scenario: Scenario, line: str) -> shapely.Geometry:
    """Along its route, where it has one."""
    return routes.shape(scenario.grid, line)


def lines(
    scenario: Scenario, at_risk: Sequence[str] = (), shedding: Sequence[str] = ()
) -> list[Overlay]:
    """The nearby lines, the study's measures, and the paper's lines with their letters."""
    parts = [part for line in scenario.candidates for part in scenario.grid.line_parts(line)]
    overlays = [Overlay(shapely.MultiLineString(parts), palette.CANDIDATE, label="Nearby line")]
    overlays += [
        Overlay(segment(scenario, line), palette.OVERLOAD, 3, label="Cuts off load alone")
        for line in shedding
    ]
    overlays += measures(scenario.study, scenario.grid)
    letters: dict[shapely.Geometry, list[str]] = {}
    in_view = shapely.box(*bounds(scenario))
    for line, letter in zip(at_risk, ascii_uppercase, strict=False):
        shape = segment(scenario, line).normalize()
        overlays.append(Overlay(shape, palette.PICKED, 5, label="Line at risk"))
        letters.setdefault(shape, []).append(letter)
    return overlays + [
        Overlay(_middle(shape.intersection(in_view) or shape), palette.INK, text=" ".join(names))
        for shape, names in letters.items()
    ]


def _middle(line: shapely.Geometry) -> shapely.Point:
    """On the line itself, which a bent route's centroid is not."""
    return shapely.get_point(shapely.shortest_line(line, line.centroid), 0)
