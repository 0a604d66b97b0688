"""A problem's geometry, in the forms that the Rothermel search needs."""

import numpy as np
import shapely

from wildfire.core.values import Floats, Ints
from wildfire.paper.fire.convex import Convex, convex_pieces
from wildfire.paper.fire.problem import FireProblem

ON_EDGE_MILES = 1e-8
_START_SPACINGS = 40


def _convex_parts(outline: Floats) -> list[Convex]:
    pieces = convex_pieces(shapely.Polygon(outline)) if len(outline) > 3 else []
    return [Convex.around(piece) for piece in pieces or [outline]]


class Ground:
    """`lit` is where the fire may start, and `targets` are the elements' parts inside the box."""

    def __init__(self, problem: FireProblem) -> None:
        self.problem = problem
        self.multipliers = np.array([region.multiplier for region in problem.regions])
        self.regions = [Convex.around(region.vertices) for region in problem.regions]
        self.box = Convex.around(np.concatenate([region.vertices for region in self.regions]))
        self.lit = [self.box] if problem.ignition is None else _convex_parts(problem.ignition)
        parts = {name: Convex.around(v).cut_to(self.box) for name, v in problem.elements.items()}
        self.targets = {name: part for name, part in parts.items() if part}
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
        depth = self.room(points).min(axis=2)
        return np.where(depth >= -ON_EDGE_MILES, self.multipliers, depth).argmax(axis=1)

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
