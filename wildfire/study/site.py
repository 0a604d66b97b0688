"""Where a study lies: its plane, its ignition, and the area about them. Both fire models use it."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
import shapely
from numpy.typing import ArrayLike

from wildfire.california import bundled
from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.geo import Box, Plane
from wildfire.core.values import Floats, Ints
from wildfire.model.grid_map import GridMap
from wildfire.model.study import Study
from wildfire.study import ground

if TYPE_CHECKING:
    from wildfire.landscape.exposure import Routes

BUFFER_MILES = 5.0  # about the perimeter, as in the paper
IGNITION_BUFFER_MILES = 10.0  # about an ignition that has no perimeter near it
MARGIN_MILES = 3.0  # room beyond the buffer for a fire to go round slow ground

# The plane and the area snap to these steps, so that a nudged ignition keeps its regions.
_PLANE_STEP_DEG, _AREA_STEP_MILES = 0.5, 2.0
_CIRCLE_SIDES = 32


@dataclass(frozen=True, eq=False)
class Site:
    """Everything is in miles on `plane`."""

    plane: Plane
    perimeter: shapely.Geometry | None
    ignition: shapely.Geometry  # a point or a polygon
    buffer: shapely.Geometry  # the ground that counts as near the fire
    notes: tuple[str, ...]

    def area(self, points: ArrayLike = ()) -> Box:
        """The box about the buffer and these points, with a margin."""
        points = np.vstack([np.reshape(self.buffer.bounds, (2, 2)), np.reshape(points, (-1, 2))])
        low = np.floor((points.min(axis=0) - MARGIN_MILES) / _AREA_STEP_MILES) * _AREA_STEP_MILES
        high = np.ceil((points.max(axis=0) + MARGIN_MILES) / _AREA_STEP_MILES) * _AREA_STEP_MILES
        return float(low[0]), float(low[1]), float(high[0]), float(high[1])

    def perimeter_rings(self) -> tuple[Floats, ...]:
        """Its outer rings in longitude and latitude, simplified."""
        if self.perimeter is None:
            return ()
        rings = shapely.get_exterior_ring(shapely.get_parts(self.perimeter.simplify(0.01)))
        return tuple(self.plane.to_lonlat(shapely.get_coordinates(ring)) for ring in rings if ring)


def locate(study: Study, outline: shapely.Geometry | None) -> Site:
    """Place the study and its perimeter's outline, or raise an InputError."""
    plane = _plane(study, outline)
    perimeter, about = _on_plane(outline, plane) if outline else (None, None)
    ignition = _ignition(study, plane)
    site = Site(plane, perimeter, ignition, *_buffer(about, ignition))
    require_within_limit(site.area())
    if not study.already_burning:
        _require_land(study, site)
    return site


def require_within_limit(box: Box) -> None:
    where = "The area that holds the ignition, the perimeter and the picked lines"
    across = max(box[2] - box[0], box[3] - box[1])
    limits.require_at_most(across, limits.AREA_MILES, "miles across", where)


def require_lines(grid: GridMap, lines: tuple[str, ...], key: str) -> None:
    if unknown := [line for line in lines if line not in grid.line_position]:
        raise InputError(
            f"`{key}`: the grid has no line {', '.join(unknown[:10])} that a fire could reach. "
            "Transformers, branches with no length and those out of service cannot be named."
        )


@lru_cache(maxsize=4)
def routes(grid: GridMap, plane: Plane) -> "Routes":
    """Every line, along its route where it has one."""
    from wildfire.landscape.exposure import Routes  # the fire engine is slow to load

    lonlat, line, starts = _segments(grid)
    points = plane.to_miles(lonlat)
    return Routes(grid.line_id, line, points[starts], points[starts + 1])


@lru_cache(maxsize=2)
def _segments(grid: GridMap) -> tuple[Floats, Ints, Ints]:
    """All the routes' points; and for each segment, its line and its first point."""
    parts = [(at, part) for at, line in enumerate(grid.line_id) for part in grid.line_parts(line)]
    sizes = [len(part) for _, part in parts]
    lonlat = np.concatenate([np.zeros((0, 2)), *(part for _, part in parts)])
    line = np.repeat(np.array([at for at, _ in parts], dtype=np.int64), sizes)
    starts = np.delete(np.arange(len(lonlat)), np.cumsum(sizes, dtype=np.int64) - 1)
    return lonlat, line[starts], starts


def _plane(study: Study, perimeter: shapely.Geometry | None) -> Plane:
    if perimeter:
        centre = shapely.get_coordinates(perimeter.envelope.centroid)[0]
    else:
        centre = np.array([study.ignition.lon, study.ignition.lat])
    return Plane(*(np.round(centre / _PLANE_STEP_DEG) * _PLANE_STEP_DEG).tolist())


@lru_cache(maxsize=4)
def _on_plane(outline: shapely.Geometry, plane: Plane) -> tuple[shapely.Geometry, shapely.Geometry]:
    """A perimeter in miles, and its buffer."""
    perimeter = plane.shape_to_miles(outline)
    # Buffering thousands of vertices is slow, and 50 m of detail is nothing against 5 miles.
    return perimeter, perimeter.simplify(0.03).buffer(BUFFER_MILES)


def _buffer(
    about_perimeter: shapely.Geometry | None, ignition: shapely.Geometry
) -> tuple[shapely.Geometry, tuple[str, ...]]:
    about_ignition = ignition.buffer(IGNITION_BUFFER_MILES)
    if about_perimeter is None:
        return about_ignition, ()
    if about_perimeter.contains(ignition):
        return about_perimeter, ()
    note = (
        f"The fire can start over {BUFFER_MILES:g} miles from the perimeter, so the study area "
        f"takes in {IGNITION_BUFFER_MILES:g} miles about the ignition too."
    )
    return about_perimeter.union(about_ignition), (note,)


def _ignition(study: Study, plane: Plane) -> shapely.Geometry:
    point = shapely.Point(plane.to_miles([study.ignition.lon, study.ignition.lat]))
    area = study.ignition_area
    if area is None:
        return point
    if area.outline:
        return shapely.Polygon(plane.to_miles(area.outline))
    # The polygon lies inside the circle, so every reported ignition obeys what was drawn.
    return point.buffer(area.radius_miles, quad_segs=_CIRCLE_SIDES // 4)


def _require_land(study: Study, site: Site) -> None:
    """California's outline says where land is; elsewhere the study's own raster must."""
    plane, ignition = site.plane, site.ignition
    points = shapely.get_coordinates([ignition.representative_point(), ignition])
    if any(bundled.on_land(lon, lat) for lon, lat in plane.to_lonlat(points)):
        return
    if study.files.fuel:
        fuel = ground.fuel(study, plane, site.area())
        column = np.abs(fuel.x_mi - points[:, :1]).argmin(axis=1)
        row = np.abs(fuel.y_mi - points[:, 1:]).argmin(axis=1)
        if fuel.burnable[row, column].any():
            return
    lon, lat = plane.to_lonlat(points[0])
    if lon > 0 and bundled.on_land(-lon, lat):
        raise InputError(
            f"The ignition's longitude, {lon:.4f}, is east of Greenwich, in Asia. For the place in "
            f"California, write {-lon:.4f}."
        )
    raise InputError(
        f"The ignition at latitude {lat:.4f}, longitude {lon:.4f} is at sea or outside California. "
        "Move it onto land; beyond the state, give a fuel raster that covers it."
    )
