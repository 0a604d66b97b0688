"""Each line's risk in each hour, from fires lit along it.

Risk is the chance of an ignition times what the fire reaches. The chance is only relative, so risk
is a ranking and a share, and never a probability. docs/shutoffs.md weighs each constant's source.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from wildfire.analyses.shutoff import consequences, winds
from wildfire.analyses.shutoff.area import Area, Pieces
from wildfire.core.control import Control, Progress
from wildfire.core.geo import wind_vectors
from wildfire.core.values import Floats, Ints
from wildfire.landscape import embers, rate
from wildfire.landscape.ground import Cells
from wildfire.landscape.reach import CELL_MILES
from wildfire.landscape.spread import BORDER_CELLS, Landscape
from wildfire.study import ground
from wildfire.study.inputs import Inputs

BURN_HOURS = 8
# PG&E's transmission ignitions per 1,000 mile-years: outside the district, Zone 1, Tiers 2 and 3.
IGNITIONS_BY_TIER = np.array([0.92, 0.92, 1.97, 2.32])
# From each gust upward, how many times as likely as usual an ignition is. The calm is our choice.
CALM_MPH = 15.0
GUST_FACTORS = {0.0: 0.0, CALM_MPH: 1.0, 25.0: 2.3, 30.0: 3.8, 40.0: 12.6}

MOST_FIRES, _LEAST_FIRES = 5_000, 300
_FIRES_A_SECOND = 300  # of a time limit, which leaves most of it to the plan
_CLOSEST_MILES = 1.0  # between ignition points
_HOURS_APART, _MOST_STARTS = 3, 9
_MOST_CELLS = 1_500_000
_FAST_FUEL, _MOST_RUN_MILES = 1.5, 60.0  # for the room that fires are given beyond the lines


@dataclass(frozen=True, eq=False)
class ModelledRisk:
    by_hour: Floats  # (hours, lines)
    peak_gust_mph: Floats  # by line
    fires: int = 0
    spacing_miles: float = 0.0
    notes: tuple[str, ...] = ()


def fires_within(seconds: float) -> int:
    return int(np.clip(_FIRES_A_SECOND * seconds, _LEAST_FIRES, MOST_FIRES))


def ignition_factor(gust_mph: Floats) -> Floats:
    band = np.searchsorted(list(GUST_FACTORS), gust_mph, side="right") - 1
    return np.array(list(GUST_FACTORS.values()))[band]


def modelled_risk(
    inputs: Inputs, area: Area, pieces: Pieces, most_fires: int, control: Control
) -> ModelledRisk:
    study, lines = inputs.study, len(pieces.lines)
    count = min(math.ceil((study.hours - 1) / _HOURS_APART) + 1, _MOST_STARTS)
    starts = np.linspace(0, study.hours - 1, count).round().astype(int)
    spacing_miles, square = _squares(pieces.xy_miles, most_fires // count)
    first = np.unique(square, return_index=True)[1]
    gust_mph = winds.local_wind(inputs, pieces.lonlat[first])[0]
    peak_mph = np.zeros(lines)
    np.maximum.at(peak_mph, pieces.line, gust_mph.max(axis=1)[square])
    if peak_mph.max() < CALM_MPH:
        return ModelledRisk(np.zeros((study.hours, lines)), peak_mph)

    control.report(Progress("Reading the fuel"))
    run_miles = (
        _FAST_FUEL * BURN_HOURS * study.landscape.rate * float(rate.head_mph(peak_mph.max()))
    )
    cells = _window(pieces.xy_miles, min(run_miles, _MOST_RUN_MILES), study.landscape.cell_miles)
    landscape, notes = _landscape(inputs, area, cells)
    (burning,) = np.nonzero(landscape.burnable[cells.at(pieces.xy_miles)])
    if not len(burning):
        return ModelledRisk(np.zeros((study.hours, lines)), peak_mph, notes=notes)
    point_of = np.unique(square[burning], return_inverse=True)[1]
    points = burning[_central(pieces.xy_miles[burning], point_of)]

    gust_mph, from_deg = winds.local_wind(inputs, pieces.lonlat[points])
    reach = _Reach(inputs, landscape, consequences.measure(inputs, area.plane, cells), starts)
    reached = np.zeros_like(gust_mph)
    for at, cell in enumerate(cells.at(pieces.xy_miles[points]).tolist()):
        control.report(Progress("Lighting fires along the lines", at * count, len(points) * count))
        if gust_mph[at].max() >= CALM_MPH:
            reached[at] = reach.by_hour(cell, wind_vectors(gust_mph[at], from_deg[at]))
    districts = inputs.districts
    tier = districts.tier_at(pieces.lonlat[burning]) if districts else 0
    ignitions = sparse.csr_array(
        (pieces.miles[burning] * IGNITIONS_BY_TIER[tier], (pieces.line[burning], point_of)),
        shape=(lines, len(points)),
    )
    by_hour = (ignitions @ (ignition_factor(gust_mph) * reached)).T
    return ModelledRisk(by_hour, peak_mph, reach.fires, spacing_miles, notes)


class _Reach:
    """What a fire from one cell reaches if lit at each of `starts`, interpolated between them."""

    def __init__(
        self, inputs: Inputs, landscape: Landscape, measure: consequences.Measure, starts: Ints
    ) -> None:
        self._landscape, self._measure, self._starts = landscape, measure, starts
        self._hours = np.arange(inputs.study.hours)
        # A fire that outlasts the study burns on in the last hour's wind.
        self._burning = np.minimum(starts[:, None] + np.arange(BURN_HOURS), self._hours[-1])
        self.fires = 0

    def by_hour(self, cell: int, wind_mph: Floats) -> Floats:
        speeds_mph = rate.edge_speeds_mph(wind_mph)
        known: dict[bytes, float] = {}
        reached = []
        for hours in self._burning:
            if (key := wind_mph[hours].tobytes()) not in known:
                burn = self._landscape.burn(np.array([cell]), speeds_mph[hours])
                known[key] = self._measure(burn.cells.astype(np.int64))
            reached.append(known[key])
        self.fires += len(known)
        return np.interp(self._hours, self._starts, reached)


def _squares(xy_miles: Floats, most: int) -> tuple[float, Ints]:
    """The side of the smallest squares of which few enough hold a line, and each piece's square.

    The pieces in one square share their fires, as the circuits of one corridor should.
    """
    side_miles = _CLOSEST_MILES
    while True:
        column, row = np.floor(xy_miles / side_miles).astype(np.int64).T
        held, square = np.unique(column * 2**20 + row, return_inverse=True)
        if len(held) <= max(most, 4):
            return side_miles, square
        side_miles *= 1.25


def _central(xy_miles: Floats, group: Ints) -> Ints:
    """The point of each group that is nearest to the group's middle."""
    sums = np.column_stack([np.bincount(group, axis) for axis in xy_miles.T])
    middle = sums / np.bincount(group)[:, None]
    order = np.lexsort((np.hypot(*(xy_miles - middle[group]).T), group))
    return order[np.unique(group[order], return_index=True)[1]]


def _window(xy_miles: Floats, run_miles: float, cell_miles: float | None) -> Cells:
    low, high = xy_miles.min(axis=0) - run_miles, xy_miles.max(axis=0) + run_miles
    size = cell_miles or CELL_MILES
    while np.prod(high - low) > _MOST_CELLS * size**2:
        size *= 2
    first, last = np.floor(low / size) - BORDER_CELLS, np.ceil(high / size) + BORDER_CELLS
    columns, rows = (last - first).astype(int).tolist()
    west, south = (first * size).tolist()
    return Cells(west, south, size, rows, columns)


def _landscape(inputs: Inputs, area: Area, cells: Cells) -> tuple[Landscape, tuple[str, ...]]:
    study = inputs.study
    under = ground.ground(study, area.plane, cells)
    treatments = [
        (shapely.Polygon(area.plane.to_miles(treated.outline)), treated.multiplier)
        for treated in study.treatments
    ]
    multiplier = study.landscape.rate * embers.multipliers(under, treatments)
    return Landscape(cells, multiplier, under.elevation_m), under.notes
