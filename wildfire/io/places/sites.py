"""Critical sites: points with names, and with a kind and a bus if the file gives them."""

from pathlib import Path

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.places.points import PLACE_NEEDS, PLACE_ROLES, read_points
from wildfire.io.tabular.numbers import read_numbers
from wildfire.io.tabular.table import Layout, Table
from wildfire.model.places import CriticalSites
from wildfire.model.study import ReadOptions

_SITE = "(critical )?(site|facility|fac|hospital|station|place|customer)"
SITES = Layout(
    "critical sites",
    {
        **PLACE_ROLES,
        "kind": (rf"^({_SITE} ?)?(kind|type|category|class)( desc\w*)?$", r"^(amenity|sector)$"),
        "bus": (r"^((feeding|supply|source) )?bus( ?(number|no|num|id|i))?$",),
        "name": (
            r"^name$",
            rf"^{_SITE} ?name$",
            rf"^({_SITE}|title|label)$",
            r"^(?!(county|city|state|street|owner|contact)\b).*\bname\b",
            r"^description$",
        ),
    },
    {"the name": ("name",), **PLACE_NEEDS},
    "name,lat,lon",
)
_LONGEST_NAME = 120


def read_sites(path: Path, options: ReadOptions) -> CriticalSites:
    return sites_from(*read_points(path, SITES, options))


def sites_from(table: Table, lonlat: Floats) -> CriticalSites:
    names = [name[:_LONGEST_NAME] for name in table.cells("name")]
    kinds = table.cells("kind") if "kind" in table else [""] * len(names)
    notes = table.notes
    if unnamed := names.count(""):
        notes += (f"{unnamed:,} site(s) have no name, and are called after their place.",)
    first_rows: dict[tuple[str, float, float], int] = {}
    for row, (lon, lat) in enumerate(lonlat.tolist()):
        names[row] = names[row] or f"{kinds[row][:_LONGEST_NAME] or 'Site'} at {lat:.3f}, {lon:.3f}"
        first_rows.setdefault((names[row], lon, lat), row)
    rows = list(first_rows.values())
    if repeated := len(names) - len(rows):
        notes += (f"Dropped {repeated:,} repeated site(s).",)
    return CriticalSites(
        lonlat[rows],
        tuple(names[row] for row in rows),
        tuple(kinds[row][:_LONGEST_NAME] for row in rows),
        notes,
        _bus_numbers(table, rows),
    )


def _bus_numbers(table: Table, rows: list[int]) -> dict[int, int]:
    """A site with an empty cell is left to its nearest bus."""
    if "bus" not in table:
        return {}
    numbers = read_numbers(table, "bus")
    if (is_fraction := np.nan_to_num(numbers) % 1 != 0).any():
        cell = table.cite(int(is_fraction.argmax()), "bus")
        raise InputError(f"{cell} is not the number of a bus. Correct it.")
    return {at: int(numbers[row]) for at, row in enumerate(rows) if np.isfinite(numbers[row])}
