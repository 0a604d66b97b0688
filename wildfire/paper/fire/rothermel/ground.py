"""A problem's geometry, in the forms that the Rothermel search needs."""

import numpy as np
import shapely

from wildfire.core.values import Floats, Ints
from wildfire.paper.fire.convex import Convex, convex_pieces
from wildfire.paper.fire.problem import FireProblem
from wildfire.paper.fire.rothermel.swarm_loops import ON_EDGE_MILES, locate

_START_SPACINGS = 40


def _convex_parts(outline: Floats) -> list[Convex]:
    pieces = convex_pieces(shapely.Polygon(outline)) if len(outline) > 3 else []
    return [Convex.around(piece) for piece in pieces or [outline]]


def _sides(target: Convex) -> Floats:
    """The start, direction and length of each side: one for a line, and one of none for a bus."""
    starts = target.vertices if len(target.vertices) > 2 else target.vertices[:1]
    sides = target.vertices[np.arange(len(starts)) - 1] - starts
    lengths = np.hypot(sides[:, :1], sides[:, 1:])
    return np.hstack([starts, sides / np.maximum(lengths, ON_EDGE_MILES), lengths])


class Ground:
    """`lit` is where the fire may start, and `targets` are the elements' parts inside the box."""

    def __init__(self, problem: FireProblem) -> None:
        self.problem = problem
        # V, C and B are floats however they were written, so that the loops compile only once.
        self.constants = float(problem.spread.V), float(problem.spread.C), float(problem.spread.B)
        self.multipliers = np.array([region.multiplier for region in problem.regions], dtype=float)
        self.regions = [Convex.around(region.vertices) for region in problem.regions]
        self.box = Convex.around(np.concatenate([region.vertices for region in self.regions]))
        self.lit = [self.box] if problem.ignition is None else _convex_parts(problem.ignition)
        parts = {name: Convex.around(v).cut_to(self.box) for name, v in problem.elements.items()}
        self.targets = {name: part for name, part in parts.items() if part}
        self.sides = {name: _sides(target) for name, target in self.targets.items()}
        cells = [part.cut_to(region) for part in self.lit for region in self.regions]
        self._cells = [shapely.multipoints(cell.vertices).convex_hull for cell in cells if cell]
        # Repeating edges gives every region as many, so that all can be tested at once.
        edges = max(len(region.offsets) for region in self.regions)
        self.normals = np.array([np.resize(r.normals, (edges, 2)) for r in self.regions])
        self.offsets = np.array([np.resize(r.offsets, edges) for r in self.regions])

    def room(self, points: Floats) -> Floats:
        """How far each point is inside each edge of each region: (points, regions, edges)."""
        along = points @ self.normals.reshape(-1, 2).T
        return self.offsets - along.reshape(len(points), *self.offsets.shape)

    def region_of(self, points: Floats) -> Ints:
        """The fastest region that holds each point, or else the nearest."""
        regions = np.zeros(len(points), dtype=np.int64)
        locate(self.room(points), self.multipliers, regions)
        return regions

    def ignitions(self) -> Floats:
        """Points on the edges of the ignition area, and of each region's part of it."""
        spacing = max(shapely.length(self._cells).sum() / _START_SPACINGS, ON_EDGE_MILES)
        return np.unique(shapely.get_coordinates(shapely.segmentize(self._cells, spacing)), axis=0)

    def ignitions_near(self, point: Floats) -> Floats:
        """The closest ignition in each other region or part of the area, nearest first."""
        links = shapely.shortest_line(self._cells, shapely.points(point))
        miles, closest = shapely.length(links), shapely.get_coordinates(links)[::2]
        # A little way inside, so that a point on a border belongs to the cell that it is meant for.
        closest += 1e-3 * (shapely.get_coordinates(shapely.centroid(self._cells)) - closest)
        return closest[miles.argsort()[1:]]
