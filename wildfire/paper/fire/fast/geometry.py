"""A problem's geometry, prepared once: its regions, its ignition area and its steps."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from wildfire.core.values import Floats
from wildfire.paper.fire.convex import Compass, Convex, convex_pieces
from wildfire.paper.fire.fast.steps import BallSteps, InnerProductSteps, Steps
from wildfire.paper.fire.problem import FireProblem


@dataclass(frozen=True, eq=False)
class Cell:
    """A convex part of one region."""

    region: int
    shape: Convex


class RegionGeometry:
    """Regions are numbered from the fastest, and points are measured from the box's centre."""

    def __init__(
        self, problem: FireProblem, directions: int, targets: Iterable[Floats] = ()
    ) -> None:
        """The compass has this many even directions, and more for the borders and the targets."""
        self.problem = problem
        regions = sorted(problem.regions, key=lambda region: -region.multiplier)
        corners = np.concatenate([region.vertices for region in regions])
        low, high = corners.min(axis=0), corners.max(axis=0)
        self.centre = (low + high) / 2
        self.box = self.shape(np.array([low, (low[0], high[1]), high, (high[0], low[1])]))
        self.multipliers = np.array([region.multiplier for region in regions])
        self.regions = [self.shape(region.vertices) for region in regions]
        self.compass = Compass(directions, [*self.regions, *map(self.shape, targets)])
        self.extents = np.array([self.compass.extents(region) for region in self.regions])
        kind = BallSteps if problem.spread.set == "ball" else InnerProductSteps
        self.steps: Steps = kind(problem, self.multipliers)
        self.ignition = self._ignition_cells()
        self._strides: dict[bytes, Floats] = {}

    def shape(self, vertices: Floats) -> Convex:
        """The hull of points on the problem's plane."""
        return Convex.around(vertices - self.centre)

    def deviations(self, wind_mph: Floats) -> Floats:
        """A wind history as points of the unit disc."""
        return (wind_mph - self.problem.wind_mph) / (self.problem.epsilon_mph or 1.0)

    def stride(self, period: int, deviation: Floats | None = None) -> Floats:
        """Each region's step from this period, in one deviation or else in any."""
        if deviation is not None:
            return self.steps.extents(period, self.compass.normals, deviation)
        key = self.problem.wind_mph[period].tobytes()
        if key not in self._strides:
            self._strides[key] = self.steps.extents(period, self.compass.normals)
        return self._strides[key]

    def _ignition_cells(self) -> list[Cell]:
        if self.problem.ignition is None:
            return [Cell(*numbered) for numbered in enumerate(self.regions)]
        outline = self.problem.ignition
        pieces = convex_pieces(shapely.Polygon(outline)) if len(outline) > 3 else []
        parts = [self.shape(piece) for piece in pieces or [outline]]
        return [
            Cell(number, shape)
            for number, region in enumerate(self.regions)
            for part in parts
            if (shape := part.cut_to(region))
        ]


def cut_cells(cells: list[Cell], shape: Convex) -> list[Cell]:
    """The parts of the cells that lie in `shape`."""
    return [Cell(cell.region, part) for cell in cells if (part := shape.cut_to(cell.shape))]
