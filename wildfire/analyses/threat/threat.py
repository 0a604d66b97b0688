"""A study's landscape: the fires that it allows, and the lines that they can reach."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from wildfire.core.geo import wind_vectors
from wildfire.core.values import Floats, Ints
from wildfire.grid.opening import Operation
from wildfire.grid.responder import Responder
from wildfire.grid.sequences import Sequences
from wildfire.grid.solution import Dispatch
from wildfire.landscape import rate
from wildfire.landscape.exposure import Exposure
from wildfire.landscape.ground import Ground
from wildfire.landscape.reach import CELL_MILES, Allowed, Reach, reach_of
from wildfire.landscape.search import Trial
from wildfire.model.study import Study
from wildfire.study.inputs import Inputs
from wildfire.study.operation import operation
from wildfire.study.site import Site, require_lines, routes


class Threat:
    """What does not depend on the dispatch. `known` gathers the leaders of every search."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.study = inputs, inputs.study
        grid, hardened = inputs.grid_map, inputs.study.lines.hardened
        require_lines(grid, hardened, "lines.hardened")
        self.reach = fire_reach(inputs)
        in_service = routes(grid, inputs.plane).without([*hardened, *inputs.study.lines.opened])
        self.exposure = Exposure(self.reach, in_service)
        self.known: list[Trial] = []

    @cached_property
    def operation(self) -> Operation:
        return operation(self.inputs)

    def sequences(self, dispatch: Dispatch | None = None) -> Sequences:
        """Outages of the lines in reach, under the study's recourse and by default its dispatch."""
        before, study = self.operation, self.study
        return Sequences(
            Responder(
                before.grid,
                before.conditions,
                dispatch or before.dispatch,
                self.exposure.lines,
                study.recourse,
                (study.ignition.lon, study.ignition.lat),
            )
        )

    def latest_hours(self, sources: Ints) -> Floats:
        """For each line in reach, when every allowed fire from these cells has touched it."""
        allowed = self.reach.allowed
        if len(sources) > 1 and not allowed.alight:
            return np.full(len(self.exposure.lines), np.inf)
        nominal_mph = allowed.from_first_seen(allowed.nominal_mph)
        slowest_mph = rate.slowest_edge_speeds_mph(nominal_mph, allowed.epsilon_mph)
        return self.exposure.hours(self.reach.burn(sources, slowest_mph))


def fire_reach(inputs: Inputs) -> Reach:
    """The fire model alone, with no grid."""
    study, site = inputs.study, inputs.site
    nominal_mph, epsilon_mph = inputs.wind_bounds
    allowed = Allowed(_origin(study, site), wind_vectors(*inputs.wind), nominal_mph, epsilon_mph)
    if seen := inputs.sighting:
        allowed = replace(
            allowed,
            area=site.perimeter,
            alight=True,
            age_hours=seen.spread_hours,
            earlier_mph=seen.earlier_wind_mph(),
        )
    elif study.ignition_area:
        allowed = replace(allowed, area=site.ignition)
    elif study.flexibility == "high":
        allowed = replace(allowed, area=shapely.box(*site.area()))
    treatments = [
        (shapely.Polygon(site.plane.to_miles(area.outline)), area.multiplier)
        for area in study.treatments
    ]
    settings = study.landscape
    return reach_of(allowed, inputs.ground, treatments, settings.rate, settings.cell_miles)


def notes(inputs: Inputs, ground: Ground) -> tuple[str, ...]:
    """What the landscape model assumed."""
    study, site, found = inputs.study, inputs.site, list(ground.notes)
    if inputs.sighting and inputs.sighting.is_current:  # any other sighting is a warning
        found.append(inputs.sighting.sentences())
    if not study.already_burning and not np.array_equal(_origin(study, site), _given(study, site)):
        found.append(
            "The ignition point is outside the ignition area, so the unfought fire starts from "
            "the middle of the area."
        )
    if not study.already_burning and (study.ignition_area or study.flexibility == "high"):
        found.append(
            f"The ignition area is placed on cells of {ground.cells.size_miles:g} miles, so the "
            "ceiling and its times hold only to within about one cell's travel."
        )
    if study.landscape.cell_miles is None and ground.cells.size_miles > CELL_MILES:
        found.append(
            f"This fire can run so far that the cells are {ground.cells.size_miles:g} miles wide, "
            "and narrower barriers may be missed."
        )
    return tuple(found)


def _given(study: Study, site: Site) -> Floats:
    return site.plane.to_miles([study.ignition.lon, study.ignition.lat])


def _origin(study: Study, site: Site) -> Floats:
    """The given point, unless the fire cannot start there."""
    area = site.perimeter if study.already_burning else site.ignition
    if area is None or area.dwithin(shapely.Point(_given(study, site)), 1e-6):
        return _given(study, site)
    return shapely.get_coordinates(area.representative_point())[0]
