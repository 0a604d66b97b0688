"""Convex polygons, which may be as thin as a segment or a point."""

from dataclasses import dataclass

import numpy as np
import shapely

from wildfire.core.values import Bools, Floats

# Shapes are widened by this much before they are cut, so that rounding never loses a point.
PADDING_MILES = 2e-8
# Closer normals would make the corner between them ill-conditioned.
_DISTINCT_RADIANS = 1e-5
_MOST_AXES = 64
_SHORTEST_EDGE_MILES = 1e-7
_SMALLEST_AREA = 1e-13  # square miles


@dataclass(frozen=True, eq=False)
class Convex:
    """The hull of `vertices`, which is also where `normals @ x ≤ offsets`."""

    vertices: Floats
    normals: Floats
    offsets: Floats

    @classmethod
    def around(cls, points: Floats) -> "Convex":
        hull = shapely.convex_hull(shapely.multipoints(points))
        ring = shapely.get_coordinates(shapely.orient_polygons(hull))
        vertices = ring[:-1] if len(ring) > 2 else ring
        edges = np.roll(vertices, -1, axis=0) - vertices
        lengths = np.hypot(*edges.T)
        along = (
            edges[lengths > _SHORTEST_EDGE_MILES] / lengths[lengths > _SHORTEST_EDGE_MILES, None]
        )
        normals = along[:, ::-1] * (1, -1)
        if hull.area <= 1e-4 * hull.length**2:
            # The sides of a thin shape do not close its ends.
            axis = edges[lengths.argmax()] / lengths.max() if len(along) else np.array([1.0, 0.0])
            across = axis[::-1] * (1, -1)
            normals = np.array([axis, -axis, across, -across, *(normals if len(ring) > 2 else [])])
        return cls(vertices, normals, (vertices @ normals.T).max(axis=0))

    def gap(self, points: Floats) -> Floats:
        """How far each point lies beyond the edge that it breaks most."""
        return (points @ self.normals.T - self.offsets).max(axis=-1)

    def cut_to(self, other: "Convex") -> "Convex | None":
        """The part of this shape that lies in `other`."""
        beyond = self.vertices @ other.normals.T - other.offsets > PADDING_MILES
        if not beyond.any():
            return self
        if beyond.all(axis=0).any():
            return None
        ring = self.vertices
        for edge in np.flatnonzero(beyond.any(axis=0)):
            ring = _clipped(ring, ring @ other.normals[edge] - other.offsets[edge] - PADDING_MILES)
            if not len(ring):
                return None
        return Convex.around(ring)


def _clipped(ring: Floats, beyond: Floats) -> Floats:
    """What is left of a ring whose vertices lie this far beyond a line."""
    following, kept = np.roll(np.arange(len(ring)), -1), beyond <= 0
    crosses = kept != kept[following]
    share = beyond / np.where(crosses, beyond - beyond[following], 1.0)
    crossings = ring + share[:, None] * (ring[following] - ring)
    return np.stack([ring, crossings], axis=1)[np.stack([kept, crosses], axis=1)]


def convex_pieces(shape: shapely.Geometry) -> list[Floats]:
    """Convex polygons, counter-clockwise and not closed, that tile the area of any shape."""
    polygons = [part for part in shapely.get_parts(shape) if part.area > _SMALLEST_AREA]
    pieces = [piece for polygon in polygons for piece in _merged_triangles(polygon)]
    hulls = shapely.orient_polygons([p.convex_hull for p in pieces if p.area > _SMALLEST_AREA])
    return [shapely.get_coordinates(hull)[:-1] for hull in hulls]


def _merged_triangles(polygon: shapely.Geometry) -> list[shapely.Geometry]:
    if _is_convex(polygon):
        return [polygon]
    pieces: list[shapely.Geometry] = []
    for piece in shapely.get_parts(shapely.constrained_delaunay_triangles(polygon)):
        for index in np.flatnonzero(shapely.intersects(piece, pieces))[::-1]:
            if _is_convex(joined := piece.union(pieces[index])):
                piece = joined
                del pieces[index]
        pieces.append(piece)
    return pieces


def _is_convex(shape: shapely.Geometry) -> bool:
    return bool(shape.convex_hull.area <= shape.area * (1 + 1e-12))


def _axes(even: int, shapes: list[Convex]) -> Floats:
    """Rising angles in [0, π). Work grows with the square of their number, so that is capped."""
    edges = np.concatenate([np.roll(s.vertices, -1, axis=0) - s.vertices for s in shapes])
    edges = edges[np.argsort(-np.hypot(*edges.T), kind="stable")]
    axes = np.arange(even) * np.pi / even
    for angle in np.arctan2(edges[:, 0], -edges[:, 1]) % np.pi:
        if len(axes) < _MOST_AXES and np.abs(np.sin(axes - angle)).min() > _DISTINCT_RADIANS:
            axes = np.append(axes, angle)
    return np.sort(axes)


class Compass:
    """A fan of fixed directions. A convex shape is one row: its extent in each direction.

    A Minkowski sum is then a sum of rows, a hull their maximum and an intersection their minimum.
    Each result holds the true shape. A row of -inf is the empty shape.
    """

    def __init__(self, even: int, shapes: list[Convex]) -> None:
        """`even` evenly spaced directions, and the normals of the shapes' longest edges."""
        half = _axes(even // 2, shapes)
        angles = np.concatenate([half, half + np.pi])
        self.size = len(angles)
        self.normals = np.column_stack([np.cos(angles), np.sin(angles)])
        self._along = self.normals[:, ::-1] * (-1, 1)
        index = np.arange(self.size)
        self.opposite = (index + len(half)) % self.size
        turns = np.arange(1, len(half))[:, None]
        ahead, behind = (index + turns) % self.size, (index - turns) % self.size
        self._turns = [
            (others, 1 / np.sin(turn), 1 / np.tan(turn))
            for others in (ahead, behind)
            for turn in [angles[others] - angles]
        ]

    def extents(self, shape: Convex) -> Floats:
        return (shape.vertices @ self.normals.T).max(axis=0) + PADDING_MILES

    def may_meet(self, first: Floats, second: Floats) -> Bools:
        """False where some direction separates the two shapes."""
        return (first + second[..., self.opposite]).min(axis=-1) >= 0

    def corners(self, shapes: Floats) -> tuple[Floats, Bools]:
        """Each shape's farthest corner in each direction, and whether the shape has any."""
        stop, start = (
            shapes[:, others] * cosecant - shapes[:, None] * cotangent
            for others, cosecant, cotangent in self._turns
        )
        stop, start = stop.min(axis=1), start.max(axis=1)
        is_edge = (start <= stop) & (shapes + shapes[:, self.opposite] >= 0)
        # A direction whose line misses the shape takes the corner that ends the edge before it.
        edge = np.maximum.accumulate(np.where(is_edge, np.arange(self.size), -1), axis=1)
        edge = np.where(edge < 0, edge[:, -1:], edge)
        row = np.arange(len(shapes))[:, None]
        corners = (
            shapes[row, edge, None] * self.normals[edge] + stop[row, edge, None] * self._along[edge]
        )
        return corners, is_edge.any(axis=1)

    def tightened(self, shapes: Floats) -> Floats:
        """The same shapes with every extent attained, as a sum or a hull needs them to be."""
        batch = max(1, 2**18 // self.size**2)
        if len(shapes) > batch:
            starts = range(0, len(shapes), batch)
            return np.concatenate([self.tightened(shapes[at : at + batch]) for at in starts])
        corners, present = self.corners(shapes + PADDING_MILES)
        extents = np.minimum(np.einsum("skd,kd->sk", corners, self.normals), shapes)
        extents[~present] = -np.inf
        return extents
