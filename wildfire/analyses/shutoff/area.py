"""The area of a shut-off, and the pieces of line that lie in it."""

from dataclasses import dataclass

import numpy as np
import shapely

from wildfire.california import bundled
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.core.values import Floats, Ints
from wildfire.io.text import quoted
from wildfire.model.grid_map import GridMap
from wildfire.model.shutoff_keys import box_of
from wildfire.study.site import routes

_PIECE_MILES = 0.25


@dataclass(frozen=True, eq=False)
class Area:
    name: str  # as in a sentence: "in Sonoma County"
    outline: shapely.Geometry | None  # in longitude and latitude; None is the whole grid
    plane: Plane


@dataclass(frozen=True, eq=False)
class Pieces:
    """Short pieces of line, each given by its middle."""

    lines: tuple[str, ...]
    line: Ints  # of each piece, as a position in `lines`
    xy_miles: Floats
    lonlat: Floats
    miles: Floats

    def miles_by_line(self) -> Floats:
        return np.bincount(self.line, self.miles, len(self.lines)).astype(float)


def area_of(given: str | None, grid: GridMap) -> Area:
    if given is None:
        middle = (np.nanmin(grid.bus_lonlat, axis=0) + np.nanmax(grid.bus_lonlat, axis=0)) / 2
        return Area("on the whole grid", None, Plane(*middle.round(1).tolist()))
    if box := box_of(given):
        name, outline = "in the chosen area", shapely.box(*box)
    else:
        county = county_named(given)
        name, outline = f"in {county} County", bundled.outlines().counties[county]
    middle = shapely.get_coordinates(outline.envelope.centroid)[0]
    return Area(name, outline, Plane(*middle.round(1).tolist()))


def county_named(given: str) -> str:
    counties = {name.lower(): name for name in bundled.outlines().counties}
    name = " ".join(given.lower().split()).removesuffix(" county")
    if name not in counties:
        raise InputError(
            f"California has no county called {quoted(given)}. Give a county's name, or west, "
            "south, east and north in degrees."
        )
    return counties[name]


def county_at(lon: float, lat: float) -> str | None:
    counties = bundled.outlines().counties.items()
    return next((name for name, shape in counties if shapely.intersects_xy(shape, lon, lat)), None)


def pieces_in(area: Area, grid: GridMap) -> Pieces:
    every = routes(grid, area.plane)
    near = np.arange(len(every.line))
    if area.outline is not None:
        ends = area.plane.to_lonlat(np.stack([every.starts, every.ends]))
        corners = np.reshape(area.outline.bounds, (2, 2))
        overlaps = (ends.max(axis=0) >= corners[0]) & (ends.min(axis=0) <= corners[1])
        near = near[overlaps.all(axis=1)]
    spans = every.ends[near] - every.starts[near]
    length_miles = np.hypot(*spans.T)
    counts = np.ceil(length_miles / _PIECE_MILES).astype(int)
    segment = np.repeat(np.arange(len(near)), counts)
    along = (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment] + 0.5) / counts[
        segment
    ]
    xy_miles = every.starts[near][segment] + spans[segment] * along[:, None]
    lonlat = area.plane.to_lonlat(xy_miles)
    inside = np.ones(len(segment), dtype=bool)
    if area.outline is not None:
        shapely.prepare(area.outline)
        inside = shapely.intersects_xy(area.outline, *lonlat.T)
    segment = segment[inside]
    positions, line = np.unique(every.line[near][segment], return_inverse=True)
    lines = tuple(every.ids[position] for position in positions)
    miles = length_miles[segment] / counts[segment]
    return Pieces(lines, line, xy_miles[inside], lonlat[inside], miles)
