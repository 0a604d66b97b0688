"""The fires that a study allows, on a window of ground that none of them can leave."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from wildfire.core import limits
from wildfire.core.values import Floats, Ints
from wildfire.landscape import edges, embers, rate
from wildfire.landscape.ground import OUTSIDE, Cells, Ground
from wildfire.landscape.spread import BORDER_CELLS, Burn, Landscape

CELL_MILES = 0.25

_FINEST_CELL_MILES = CELL_MILES / 4
_CELLS_IN_A_RUN = 40  # cells are halved until the fire's longest run spans this many
_FEW_CELLS = 150_000
_USUAL_CELLS = 1_500_000  # cells are doubled until the window is likely to hold no more
_FIRST_MULTIPLIER = 0.7  # the window is first made for a fire in fuel like this
_GROWTH = 1.6
_OUTWARD = np.array([[-1, 0], [0, -1], [1, 0], [0, 1]])  # west, south, east, north


@dataclass(frozen=True, eq=False)
class Allowed:
    """What the adversary may choose. Points are in miles, and winds are where they blow to."""

    origin: Floats  # where the forecast fire starts; a cell is centred on it
    forecast_mph: Floats  # (steps, 2)
    nominal_mph: Floats  # (steps, 2): each step's wind is within ε of this
    epsilon_mph: float
    area: shapely.Geometry | None = None  # the fire may start anywhere in this instead
    alight: bool = False  # all of `area` was burning `age_hours` before the start
    age_hours: float = 0.0
    # The wind since then: one row for each hour, or part of an hour, before the start.
    earlier_mph: Floats = field(default_factory=lambda: np.zeros((0, 2)))

    def from_first_seen(self, wind_mph: Floats) -> Floats:
        """(..., steps, 2) winds with the earlier hours put in front.

        Those hours differ from `earlier_mph` just as the first step differs from its forecast.
        """
        error_mph = wind_mph[..., :1, :] - self.forecast_mph[0]
        return np.concatenate([self.earlier_mph + error_mph, wind_mph], axis=-2)

    def fastest_mph(self) -> Floats:
        """At least each edge's speed in any allowed wind, from when the fire was first seen."""
        nominal_mph = self.from_first_seen(self.nominal_mph)
        return rate.fastest_edge_speeds_mph(nominal_mph, self.epsilon_mph)


@dataclass(frozen=True, eq=False)
class Reach:
    """Fires start from cells, given by their numbers."""

    allowed: Allowed
    ground: Ground
    landscape: Landscape

    @property
    def cells(self) -> Cells:
        return self.ground.cells

    @property
    def steps(self) -> int:
        return len(self.allowed.nominal_mph)

    @cached_property
    def origin(self) -> int:
        return int(self.cells.at(self.allowed.origin))

    @cached_property
    def sources(self) -> Ints:
        """Every cell that may be alight at first."""
        area = self.allowed.area
        if area is None:
            return self._catching(np.array([self.origin]))
        if not self.allowed.alight:
            # A study of one point in the area has its own cells, which may lie one cell ahead.
            area = area.buffer(self.cells.size_miles)
        return self._catching(np.union1d(self.origin, self.cells.touching(area)))

    @cached_property
    def ignitions(self) -> Ints:
        """The cells that the adversary chooses among: those whose centres are allowed."""
        area = self.allowed.area
        if area is None or self.allowed.alight:
            return np.array([self.origin])
        inside = self._catching(np.union1d(self.origin, self.cells.within(area)))
        return inside if len(inside) else np.array([self.origin])

    @cached_property
    def envelope(self) -> Burn:
        """No allowed fire arrives anywhere sooner."""
        return self.envelope_from(self.sources)

    def envelope_from(self, sources: Ints) -> Burn:
        return self.burn(sources, self._fastest_mph)

    def forecast(self) -> Burn:
        return self.fire(self.origin, self.allowed.forecast_mph)

    def fire(self, ignition: int, wind_mph: Floats) -> Burn:
        return self.burn(self.lit(ignition), self.speeds_mph(wind_mph))

    def burn(self, sources: Ints, speeds_mph: Floats, uphill_share: float = 1.0) -> Burn:
        """A fire at these edge speeds, which have a row for each hour since it was first seen."""
        burn = self.landscape.burn(sources, self._in_whole_hours(speeds_mph), uphill_share)
        return replace(burn, hours=self._after_the_start(burn.hours))

    def hours_at(self, ignitions: Ints, speeds_mph: Floats, watched: Ints, only: Ints) -> Floats:
        """`Landscape.hours_at`, on the study's clock, for fires from some of the cells `only`."""
        if self.allowed.alight:
            sources = np.tile(np.intersect1d(self.sources, only), (len(ignitions), 1))
        else:
            sources = np.where(self.landscape.burnable[ignitions], ignitions, OUTSIDE)[:, None]
        steps = self.landscape.hours_at(sources, self._in_whole_hours(speeds_mph), watched, only)
        return self._after_the_start(steps)

    def lit(self, ignition: int) -> Ints:
        """The cells that burn at first in a fire from this one."""
        return self.sources if self.allowed.alight else self._catching(np.array([ignition]))

    def speeds_mph(self, wind_mph: Floats) -> Floats:
        """Edge speeds from when the fire was first seen, for a wind in each of the steps."""
        return rate.edge_speeds_mph(self.allowed.from_first_seen(wind_mph))

    @cached_property
    def _fastest_mph(self) -> Floats:
        return self.allowed.fastest_mph()

    @property
    def _first_step_hours(self) -> float:
        return self.allowed.age_hours + 1 - len(self.allowed.earlier_mph)

    def _in_whole_hours(self, speeds_mph: Floats) -> Floats:
        """The landscape's steps are whole hours, so a shorter first step is run more slowly."""
        if not self.allowed.age_hours:
            return speeds_mph
        slowed_mph = speeds_mph.copy()
        slowed_mph[..., 0, :] *= self._first_step_hours
        return slowed_mph

    def _after_the_start(self, steps: Floats) -> Floats:
        """From the landscape's count of steps to hours on the study's clock."""
        if not self.allowed.age_hours:
            return steps
        in_first_step = steps * self._first_step_hours - self.allowed.age_hours
        return np.where(steps < 1, in_first_step, steps - len(self.allowed.earlier_mph))

    def _catching(self, cells: Ints) -> Ints:
        """Ground that cannot burn starts no fire, unless it is known to be burning."""
        return cells if self.allowed.alight else cells[self.landscape.burnable[cells]]


def reach_of(
    allowed: Allowed,
    ground_in: Callable[[Cells], Ground],
    treatments: Sequence[tuple[shapely.Geometry, float]] = (),
    scale: float = 1.0,
    cell_miles: float | None = None,
) -> Reach:
    """Grow a window until the envelope stays clear of its sides. `scale` multiplies every rate."""
    fastest_mph = allowed.fastest_mph()
    toward = _OUTWARD @ edges.DIRECTIONS.T
    run_miles = scale * (fastest_mph[:, None] * toward).max(axis=2).sum(axis=0)
    start = allowed.area or shapely.Point(allowed.origin)
    own_miles = np.maximum(
        (np.array(start.bounds) - np.tile(allowed.origin, 2)) * [-1, -1, 1, 1], 0
    )
    forecast_mph = rate.edge_speeds_mph(allowed.from_first_seen(allowed.forecast_mph))
    forecast_miles, longest_miles = (
        scale * mph.sum(axis=0).max() for mph in (forecast_mph, fastest_mph)
    )
    size = cell_miles or _cell_miles(forecast_miles, longest_miles, own_miles + run_miles)
    # Within this many cells of a side, an edge or a town's fringe could depend on what is beyond.
    margin = 2 * BORDER_CELLS + math.ceil(embers.TOWN_EDGE_MILES / size) + 1
    room = np.ceil(_FIRST_MULTIPLIER * run_miles / size) + edges.LONGEST
    while True:
        cells = _window(allowed.origin, size, np.ceil(own_miles / size + room + margin).astype(int))
        ground = ground_in(cells)
        multiplier = scale * embers.multipliers(ground, treatments)
        reach = Reach(allowed, ground, Landscape(cells, multiplier, ground.elevation_m))
        crowded = _clearance(cells, reach.envelope.cells) < margin
        if not crowded.any():
            return reach
        room = np.where(crowded, _GROWTH * room, room)


def _cell_miles(forecast_miles: float, longest_miles: float, sides_miles: Floats) -> float:
    """The forecast's run sets the size, so that wider bounds leave that fire as it was.

    Only bounds so wide that such cells would be too many make them coarser.
    """
    size, square_miles = CELL_MILES, np.prod(sides_miles[:2] + sides_miles[2:])
    while size > _FINEST_CELL_MILES:
        affordable = square_miles <= _FEW_CELLS * (size / 2) ** 2
        if (forecast_miles if affordable else longest_miles) >= _CELLS_IN_A_RUN * size:
            break
        size /= 2
    while square_miles > _USUAL_CELLS * size**2:
        size *= 2
    return size


def _window(origin: Floats, size: float, sides: Ints) -> Cells:
    """Whole cells to the west, south, east and north of the origin's."""
    columns, rows = (sides[:2] + sides[2:] + 1).tolist()
    where = (
        f"The ground that this fire may reach, in cells of {size:g} miles (`landscape.cell_miles`)"
    )
    limits.require_at_most(rows * columns, limits.CELLS, "cells", where)
    west, south = (origin - (sides[:2] + 0.5) * size).tolist()
    return Cells(west, south, size, rows, columns)


def _clearance(cells: Cells, burnt: np.ndarray) -> Floats:
    """How many cells lie between the burnt ones and each side."""
    if not len(burnt):
        return np.full(4, np.inf)
    row, column = np.divmod(burnt, cells.columns)
    east, north = cells.columns - 1 - column.max(), cells.rows - 1 - row.max()
    return np.array([column.min(), row.min(), east, north], dtype=float)
