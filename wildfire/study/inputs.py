"""A study, resolved: its files read, the bundled defaults filled in, and all of it placed."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely

from wildfire.core.cache import fingerprint
from wildfire.core.geo import Box, Plane, wind_vectors
from wildfire.core.values import Floats
from wildfire.grid.network import Conditions, Grid
from wildfire.landscape.fuel_map import FuelMap
from wildfire.landscape.ground import Cells, Ground
from wildfire.model.findings import Findings
from wildfire.model.grid_map import GridMap
from wildfire.model.places import CriticalSites, Population, ThreatDistricts
from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.study import burnt, ground, load, network, places, weather
from wildfire.study.sighting import Sighting
from wildfire.study.site import Site, locate


@dataclass(frozen=True, eq=False)
class Inputs:
    """What every stage takes. Each part is read when it is first asked for, and then kept."""

    study: Study

    @cached_property
    def perimeter(self) -> shapely.Geometry | None:
        """In longitude and latitude."""
        return burnt.perimeter(self.study)

    @cached_property
    def sighting(self) -> Sighting | None:
        """When the perimeter was seen, for a fire that is already burning."""
        return burnt.sighting(self.study)

    @cached_property
    def site(self) -> Site:
        return locate(self.study, self.perimeter)

    @property
    def plane(self) -> Plane:
        return self.site.plane

    @cached_property
    def grid(self) -> Grid:
        return network.grid(self.study)

    @cached_property
    def grid_map(self) -> GridMap:
        return network.grid_map(self.study)

    @cached_property
    def conditions(self) -> Conditions:
        """Each hour's load and available generation."""
        return load.conditions(self.study)

    @cached_property
    def operation_key(self) -> str:
        """All that a dispatch depends on."""
        return _hashed(self.grid, self.conditions)

    @cached_property
    def forecast(self) -> tuple[Floats, Floats]:
        """The gust in mph and the bearing that it blows from, by step, before any what-if."""
        return weather.forecast(self.study)

    @cached_property
    def wind(self) -> tuple[Floats, Floats]:
        """The forecast, with the study's what-if speed and direction in its place where given."""
        return weather.wind(self.study)

    @cached_property
    def wind_bounds(self) -> tuple[Floats, float]:
        """Each step's nominal wind, and ε. High flexibility frees the wind's direction."""
        wind_mph, epsilon_mph = wind_vectors(*self.wind), self.study.wind.epsilon_mph
        if self.study.flexibility == "high":
            return np.zeros_like(wind_mph), epsilon_mph + float(self.wind[0].max())
        return wind_mph, epsilon_mph

    @cached_property
    def critical_sites(self) -> CriticalSites | None:
        return places.sites(self.study)

    @cached_property
    def population(self) -> Population | None:
        return places.population(self.study)

    @cached_property
    def districts(self) -> ThreatDistricts | None:
        return places.districts(self.study)

    def ground(self, cells: Cells) -> Ground:
        """The fuel and terrain in these cells, which depend on how far the fire can run."""
        return ground.ground(self.study, self.plane, cells)

    def fuel(self, box_miles: Box) -> FuelMap:
        """What the paper's fuel regions are fitted to."""
        return ground.fuel(self.study, self.plane, box_miles)

    @cached_property
    def sources(self) -> dict[str, Source]:
        """Where each input comes from. Those that the study has no use for are left out."""
        parts = (network, load, weather, ground, burnt, places)
        return {name: source for part in parts for name, source in part.sources(self.study).items()}

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Red flags, and where the inputs do not make sense together. They go by the headline."""
        parts = (places, network, load, weather, burnt)
        return tuple(line for part in parts for line in part.warnings(self.study))

    def unanswered(self) -> Findings:
        """A result that holds no answer yet."""
        return Findings(
            self.study,
            self.sources,
            notes=(),
            plane=self.plane,
            grid=self.grid_map,
            perimeter=self.site.perimeter_rings(),
            warnings=self.warnings,
        )


def resolve(study: Study) -> Inputs:
    """Read all but the rasters, whose window depends on the fire, or raise an InputError."""
    inputs = Inputs(study)
    _ = inputs.perimeter, inputs.sighting, inputs.forecast, inputs.grid_map, inputs.conditions
    places.sources(study)
    return inputs


@lru_cache(maxsize=4)
def _hashed(grid: Grid, conditions: Conditions) -> str:
    return fingerprint([grid, conditions])
