"""Whom each bus supplies: its customers or people, and the critical sites near it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.spatial import KDTree

from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.core.values import Floats, Ints
from wildfire.grid.network import Conditions, Grid
from wildfire.model.places import CriticalSites, Population

# California's 39 million people, with their shops and factories, draw about 32,000 MW on average.
PEOPLE_PER_MW = 1_200
SUPPLY_MILES = 15.0  # a place that is farther from every loaded bus is not on this grid
NO_BUS = -1


@dataclass(frozen=True, eq=False)
class Headcount:
    by_bus: Floats
    counted: Literal["customers", "people"]
    is_estimate: bool
    basis: str  # a sentence on where the counts come from

    def without_supply(self, bus: int, shed_mw: float, load_mw: float) -> float:
        """Shedding a share of a bus's load leaves that share of its people dark."""
        return float(self.by_bus[bus]) * min(1.0, shed_mw / load_mw) if load_mw > 0 else 0.0


def headcount(
    grid: Grid, conditions: Conditions, population: Population | None = None
) -> Headcount:
    """Customers if the bus table has them, and otherwise an estimate of people."""
    load_mw, customers = conditions.load_mw.clip(min=0).mean(axis=0), grid.buses.customers
    known = np.isfinite(customers)
    if load_mw[known].sum() > 0:
        guessed = ~known & (load_mw > 0)
        per_mw = customers[known].sum() / load_mw[known].sum()
        basis = "Customers are counted from the bus table."
        if guessed.any():
            basis += " Where it gives none, they are estimated from the bus's load."
        by_bus = np.where(known, customers, per_mw * load_mw)
        return Headcount(by_bus, "customers", bool(guessed.any()), basis)
    from_load = f"at {PEOPLE_PER_MW:,} for each MW of a bus's average load"
    people, basis = PEOPLE_PER_MW * load_mw, f"People are estimated {from_load}."
    if population is not None:
        buses = supplying_bus(grid, conditions, population.lonlat)
        near = buses != NO_BUS
        residents = np.bincount(buses[near], population.people[near], len(load_mw))
        people = np.where(residents > 0, residents, people)
        basis = (
            "People are estimated by giving each point of the population file to the nearest "
            f"loaded bus. A bus with no such point is counted {from_load}."
        )
    return Headcount(people, "people", True, basis)


def supplying_bus(grid: Grid, conditions: Conditions, lonlat: Floats) -> Ints:
    """For each place, the nearest bus that has load; NO_BUS if none is within SUPPLY_MILES."""
    placed = np.isfinite(grid.buses.lonlat).all(axis=1)
    loaded = np.flatnonzero(placed & (conditions.load_mw > 0).any(axis=0))
    if not len(loaded) or not len(lonlat):
        return np.full(len(lonlat), NO_BUS)
    plane = Plane(*np.median(grid.buses.lonlat[loaded], axis=0).tolist())
    miles, nearest = KDTree(plane.to_miles(grid.buses.lonlat[loaded])).query(plane.to_miles(lonlat))
    return np.where(miles <= SUPPLY_MILES, loaded[nearest], NO_BUS)


def site_buses(grid: Grid, conditions: Conditions, sites: CriticalSites) -> Ints:
    """The bus that the file names for each site, or else its `supplying_bus`."""
    buses = supplying_bus(grid, conditions, sites.lonlat)
    positions = {number: bus for bus, number in enumerate(grid.buses.number.tolist())}
    for site, number in sites.bus_numbers.items():
        if number not in positions or not (conditions.load_mw[:, positions[number]] > 0).any():
            raise InputError(
                f"`files.sites`: {sites.names[site]} is on bus {number}, but the grid has no such "
                "bus with load. Correct the number, or leave it empty to take the nearest bus."
            )
        buses[site] = positions[number]
    return buses
