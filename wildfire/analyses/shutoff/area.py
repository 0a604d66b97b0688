"""The area of a shut-off, and the pieces of line that lie in it."""

from dataclasses import dataclass

import numpy as np
import shapely

from wildfire.california import bundled
from wildfire.core.errors import InputError
from wildfire.core.geo import Box, Plane
from wildfire.core.values import Floats, Ints
from wildfire.io.text import quoted
from wildfire.model.grid_map import GridMap
from wildfire.model.shutoff_keys import box_of
from wildfire.study.site import routes

WHOLE_GRID = "Whole grid"
_NAMES_OF_THE_WHOLE = (WHOLE_GRID.lower(), "all", "california")
_PIECE_MILES = 0.25
_MARGIN, _LEAST_MARGIN_DEG = 0.04, 0.02  # about the area, on a map


@dataclass(frozen=True, eq=False)
class Area:
    name: str  # as in a sentence: "in Sonoma County"
    outline: shapely.Geometry | None  # in longitude and latitude; None is the whole grid
    plane: Plane
    county: str | None = None

    def rings(self) -> tuple[Floats, ...]:
        parts = () if self.outline is None else shapely.get_parts(self.outline)
        return tuple(shapely.get_coordinates(part.exterior) for part in parts)

    def view(self, grid: GridMap) -> Box:
        """Of a county with islands, the mainland."""
        lonlat = grid.bus_lonlat
        if self.outline is not None:
            parts = shapely.get_parts(self.outline)
            lonlat = shapely.get_coordinates(parts[shapely.area(parts).argmax()])
        low, high = np.nanmin(lonlat, axis=0), np.nanmax(lonlat, axis=0)
        margin = np.maximum(_MARGIN * (high - low), _LEAST_MARGIN_DEG)
        west, south, east, north = np.append(low - margin, high + margin).tolist()
        return west, south, east, north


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
    extent = shapely.multipoints(grid.bus_lonlat[np.isfinite(grid.bus_lonlat).all(axis=1)]).envelope
    if given is None or given.strip().lower() in _NAMES_OF_THE_WHOLE:
        return Area("on the whole grid", None, _plane_about(extent))
    if box := box_of(given):
        outline = shapely.box(*box)
        return Area(
            "in the chosen area", outline, _plane_about(outline.intersection(extent) or outline)
        )
    county = county_named(given)
    outline = bundled.outlines().counties[county]
    return Area(f"in {county} County", outline, _plane_about(outline), county)


def _plane_about(shape: shapely.Geometry) -> Plane:
    return Plane(*np.reshape(shape.bounds, (2, 2)).mean(axis=0).round(1).tolist())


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
