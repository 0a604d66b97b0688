"""Population: points or small areas, each with a count of residents."""

from pathlib import Path

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.places.points import PLACE_NEEDS, PLACE_ROLES, read_points
from wildfire.io.tabular.numbers import read_numbers, require_within
from wildfire.io.tabular.table import Layout, Table
from wildfire.io.text import quoted
from wildfire.model.places import Population
from wildfire.model.study import ReadOptions

_NOT_A_COUNT = r"(?!.*\b(dens\w*|per|percent|pct|share|rate|sq\w*|km2|thousands?|millions?)\b)"
POPULATION = Layout(
    "population",
    {
        **PLACE_ROLES,
        "people": (
            r"^(tot(al)? ?)?(pop|population|people|persons|residents|inhabitants)( total)?$",
            r"^(tot(al)? ?)?pop(ulation)? ?\d{2,4}$|^p0010001$|^p1 001n$",  # the census's names
            rf"^{_NOT_A_COUNT}.*\b(pop|population|people|persons|residents)\b",
        ),
    },
    {"the number of people": ("people",), **PLACE_NEEDS},
    "lat,lon,population",
)
_MOST_AT_A_POINT = 50_000_000


def read_population(path: Path, options: ReadOptions) -> Population:
    return population_from(*read_points(path, POPULATION, options))


def population_from(table: Table, lonlat: Floats) -> Population:
    people = read_numbers(table, "people")
    require_within(table, "people", people, range(_MOST_AT_A_POINT), "a number of people")
    is_counted, label = np.isfinite(people), quoted(table.label("people"))
    if not np.nansum(people):
        raise InputError(f"{table.where}: nobody is counted under {label}. Check the column.")
    notes = (*table.notes, f"People are counted from {label}.")
    if uncounted := int((~is_counted).sum()):
        notes += (f"Warning: {uncounted:,} with no number of people were left out.",)
    return Population(lonlat[is_counted], people[is_counted], notes)
