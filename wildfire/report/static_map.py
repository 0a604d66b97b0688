"""A map as SVG, which needs no script and prints as it is seen."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from markupsafe import Markup

from wildfire.california import bundled
from wildfire.core.geo import Box
from wildfire.core.values import Floats
from wildfire.report import assets, palette, routes
from wildfire.report.overlay import Overlay
from wildfire.report.section import MapView

_MILES_PER_DEGREE = 69.05
_MOST_LABELS = 16
_TOWN_SPACING_PX = np.array([100, 22])
_ABOVE_MARK_PX = 13
_SCALE_MILES = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200)


@dataclass(frozen=True)
class _Sheet:
    """Longitude and latitude as pixels, true to scale at the middle."""

    centre: Floats
    px_per_degree: Floats  # eastward, and (negative) northward
    size_px: Floats

    @classmethod
    def holding(cls, bounds: Box, width: int, height: int) -> Self:
        low, high = np.reshape(bounds, (2, 2))
        centre, size_px = (low + high) / 2, np.array([width, height], dtype=float)
        stretch = np.array([math.cos(math.radians(centre[1])), -1.0])
        zoom = (size_px / np.maximum((high - low) * np.abs(stretch), 1e-3)).min()
        return cls(centre, zoom * stretch, size_px)

    @property
    def window(self) -> shapely.Polygon:
        """A little more than is seen, so that no cut edge shows."""
        half = 0.55 * self.size_px / np.abs(self.px_per_degree)
        return shapely.box(*(self.centre - half), *(self.centre + half))

    def px(self, lonlat: Floats) -> Floats:
        return ((lonlat - self.centre) * self.px_per_degree + self.size_px / 2).round(1)

    def path(self, shape: shapely.Geometry, radius_px: float = 0) -> str:
        seen = shapely.transform(shapely.clip_by_rect(shape, *self.window.bounds), self.px)
        if shapely.get_dimensions(seen) == 0:
            seen = seen.buffer(radius_px, quad_segs=4)
        parts = shapely.get_parts(seen.simplify(0.3))
        strokes = [*shapely.get_rings(parts), *parts[shapely.get_dimensions(parts) == 1]]
        return "".join(
            "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in stroke.coords) for stroke in strokes
        )


def static_map(view: MapView, width: int = 950, height: int = 460) -> Markup:
    sheet, outlines = _Sheet.holding(view.bounds, width, height), bundled.outlines()
    land = [(shape, palette.NEIGHBOUR) for shape in outlines.neighbours.values()]
    land += [(shape, palette.LAND) for shape in outlines.counties.values()]
    px_per_mile = abs(sheet.px_per_degree[1]) / _MILES_PER_DEGREE
    scale_miles = min(_SCALE_MILES, key=lambda miles: abs(miles * px_per_mile - 90))
    drawn = [overlay for overlay in view.overlays if overlay.geometry]
    page = assets.render(
        "map.html",
        width=width,
        height=height,
        palette=palette,
        # Beyond the bundled outlines, nothing is known of the coast.
        background=palette.SEA if outlines.state.intersects(sheet.window) else palette.LAND,
        land=[(path, colour) for shape, colour in land if (path := sheet.path(shape))],
        grid=_grid(view, sheet),
        shapes=[(sheet.path(one.geometry, one.width_px), one, _is_point(one)) for one in drawn],
        towns=_labels(sheet, drawn),
        scale_miles=scale_miles,
        scale_px=round(scale_miles * px_per_mile),
        keys={one.label: one.key for one in drawn if one.label}.values(),
    )
    return Markup(page)


def _is_point(overlay: Overlay) -> bool:
    return bool(shapely.get_dimensions(overlay.geometry) == 0)


def _grid(view: MapView, sheet: _Sheet) -> str:
    if view.grid is None:
        return ""
    chords = shapely.linestrings(view.grid.bus_lonlat[view.grid.line_buses])
    near = np.flatnonzero(shapely.intersects(sheet.window, chords))
    return "".join(sheet.path(routes.shape(view.grid, view.grid.line_id[at])) for at in near)


def _labels(sheet: _Sheet, overlays: list[Overlay]) -> list[tuple[str, float, float]]:
    """The marked places and then the largest towns in view, where their names have room."""
    marked = [overlay for overlay in overlays if overlay.tip and _is_point(overlay)]
    places, margin = bundled.places(), _TOWN_SPACING_PX / 2
    names = [*(overlay.tip.partition("\n")[0] for overlay in marked), *places.name]
    marks_px = sheet.px(shapely.get_coordinates([overlay.geometry for overlay in marked] or None))
    spots = np.vstack([marks_px - (0, _ABOVE_MARK_PX), sheet.px(places.lonlat)])
    named: dict[str, int] = {}
    for at in np.flatnonzero(((spots > margin) & (spots < sheet.size_px - margin)).all(axis=1)):
        crowded = (np.abs(spots[[*named.values()]] - spots[at]) < _TOWN_SPACING_PX).all(axis=1)
        if not crowded.any():
            named.setdefault(names[at], int(at))
        if len(named) == _MOST_LABELS:
            break
    return [(name, spots[at, 0], spots[at, 1]) for name, at in named.items()]
