"""What a fire reaches, from the cells that it burns: acres, people or load."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from wildfire.california import bundled
from wildfire.core.geo import Plane
from wildfire.core.values import Floats, Ints
from wildfire.grid.flows import components, power_flow
from wildfire.grid.shutoff.problem import Loading
from wildfire.landscape.ground import Cells
from wildfire.study.inputs import Inputs
from wildfire.study.site import routes

Measure = Callable[[Ints], float]

PEOPLE_PER_SQUARE_MILE = 4_000.0  # a point's people are spread over a disc at this density
_LEAST_RADIUS_MILES = 0.5


def measure(inputs: Inputs, plane: Plane, cells: Cells) -> Measure:
    consequence = inputs.study.shutoff.consequence
    if consequence == "load":
        return _LoadCutOff(inputs, plane, cells)
    if consequence == "people":
        people = _people_by_cell(inputs, plane, cells)
        return lambda burnt: float(people[burnt].sum())
    return lambda burnt: len(burnt) * cells.acres_each


def _people_by_cell(inputs: Inputs, plane: Plane, cells: Cells) -> Floats:
    given, towns = inputs.population, bundled.places()
    lonlat, counts = (given.lonlat, given.people) if given else (towns.lonlat, towns.population)
    radius_miles = np.sqrt(counts / (np.pi * PEOPLE_PER_SQUARE_MILE))
    radius = np.maximum(radius_miles, max(_LEAST_RADIUS_MILES, cells.size_miles)) / cells.size_miles
    centre = (plane.to_miles(lonlat) - (cells.west, cells.south)) / cells.size_miles - 0.5
    size = np.array([cells.columns, cells.rows])
    near = ((centre > -radius[:, None]) & (centre < size + radius[:, None])).all(axis=1)
    people = np.zeros(cells.shape)
    for (x, y), reach, count in zip(centre[near], radius[near], counts[near], strict=True):
        column, row = np.meshgrid(*(np.arange(int(at - reach), at + reach + 1) for at in (x, y)))
        in_disc = np.hypot(column - x, row - y) <= reach
        kept = in_disc & (column >= 0) & (column < size[0]) & (row >= 0) & (row < size[1])
        people[row[kept].astype(int), column[kept].astype(int)] += count / in_disc.sum()
    return people.ravel()


class _LoadCutOff:
    """The MW that islands cannot supply at peak demand, with every line that the fire touches out.

    Overloads are left out, since thousands of fires are to be measured.
    """

    def __init__(self, inputs: Inputs, plane: Plane, cells: Cells) -> None:
        grid, lines = inputs.grid, routes(inputs.grid_map, plane)
        lines = lines.without(inputs.study.lines.hardened)
        segment, cell = cells.along(lines.starts, lines.ends)
        branch = power_flow(grid).positions(lines.ids)[lines.line[segment]]
        shape = cells.rows * cells.columns, len(grid.branches.id)
        self._over = sparse.csr_array((np.ones(len(cell), dtype=bool), (cell, branch)), shape=shape)
        self._has_line = np.diff(self._over.indptr) > 0
        loading = Loading.of(grid, inputs.conditions)
        peak = loading.demand_mw.sum(axis=1).argmax()
        self._short_mw = loading.demand_mw[peak] - loading.supply_mw[peak]
        self._from_bus = np.append(grid.branches.from_bus, grid.links.from_bus)
        self._to_bus = np.append(grid.branches.to_bus, grid.links.to_bus)
        self._before_mw = self._unserved_mw(np.zeros(0, dtype=np.int64))
        self._known: dict[bytes, float] = {}

    def __call__(self, burnt: Ints) -> float:
        out = np.unique(self._over[burnt[self._has_line[burnt]]].indices)
        if (key := out.tobytes()) not in self._known:
            self._known[key] = max(round(self._unserved_mw(out) - self._before_mw, 6), 0.0)
        return self._known[key]

    def _unserved_mw(self, out: Ints) -> float:
        ends = np.delete(self._from_bus, out), np.delete(self._to_bus, out)
        island = components(len(self._short_mw), *ends)
        return float(np.bincount(island, self._short_mw).clip(min=0).sum())
