"""Sightings of a fire as quarter-mile cells, one of which is centred on its ignition."""

import numpy as np
import shapely

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.core.values import Bools, Floats
from wildfire.landscape.ground import Cells
from wildfire.landscape.scores import OBSERVED_CELL_MILES, Observed, whole_hours
from wildfire.model.study import Study


def plane_of(study: Study) -> Plane:
    return Plane(study.ignition.lon, study.ignition.lat)


def in_time(hours: Floats, study: Study, what: str, where: str) -> tuple[Bools, tuple[str, ...]]:
    """Which sightings fall within the study's hours, and notes on the rest."""
    steps = study.hours - 1
    early, late = hours < 0, whole_hours(hours) > steps
    if early.all():
        raise InputError(
            f"{where}: everything in it was seen before the study's `start`, "
            f"{study.clock(0):%Y-%m-%d %H:%M %Z}. Check that it is the same fire."
        )
    if (early | late).all():
        first = hours[late].min()
        needed = int(whole_hours(first)) + 1
        advice = f"Set the study's `hours` to {needed} or more"
        if needed > limits.PERIODS:
            advice = "Check the study's `start`"
        raise InputError(
            f"{where}: the fire is first seen {first:,.1f} hours after ignition, but the study "
            f"follows it for {steps}. {advice}."
        )
    left_out = {"before the ignition": early.sum(), f"after the study's {steps} hours": late.sum()}
    notes = [
        f"Left out {count:,} {what}(s) from {when}." for when, count in left_out.items() if count
    ]
    return ~(early | late), tuple(notes)


def centres_in(shape_miles: shapely.Geometry, where: str) -> Floats:
    """The centres of the cells in a polygon; one that is smaller than a cell still gets one."""
    low, high = np.round(np.reshape(shape_miles.bounds, (2, 2)) / OBSERVED_CELL_MILES)
    columns, rows = (high - low + 1).tolist()
    limits.require_at_most(rows * columns, limits.CELLS, "quarter-mile cells about it", where)
    west, south = ((low - 0.5) * OBSERVED_CELL_MILES).tolist()
    cells = Cells(west, south, OBSERVED_CELL_MILES, int(rows), int(columns))
    inside = cells.centres(cells.within(shape_miles))
    return inside if len(inside) else shapely.get_coordinates(shape_miles.representative_point())


def first_seen(miles: Floats, hours: Floats, study: Study, notes: tuple[str, ...]) -> Observed:
    """Each cell that holds one of these points, at the earliest of their hours."""
    order = np.argsort(hours, kind="stable")
    steps = np.round(miles[order] / OBSERVED_CELL_MILES).astype(np.int64)
    cells, first = np.unique(steps, axis=0, return_index=True)
    lonlat = plane_of(study).to_lonlat(cells * OBSERVED_CELL_MILES)
    return Observed(lonlat, hours[order][first], notes)
