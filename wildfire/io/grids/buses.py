"""The places of a case's buses, from a table or a map layer of points."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import shapely

from wildfire.california import bundled
from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.values import Floats, Ints
from wildfire.grid.network import Grid
from wildfire.io.gis.attributes import parts_of
from wildfire.io.gis.crs import LONLAT, to_lonlat
from wildfire.io.gis.gis_files import Feature, Layer
from wildfire.io.grids.matpower import CaseFile
from wildfire.io.tabular.numbers import is_blank, read_degrees, read_numbers, require_within
from wildfire.io.tabular.table import Layout, Table, words
from wildfire.io.text import listed, plain, quoted
from wildfire.model.study import ReadOptions

BUS_NUMBER = r"^(bus|node) ?(i|id|n|no|nr|num|number)?$"
_OTHER_BUS_NUMBER = r"^(\w+ )?(bus|node) ?(id|no|nr|num|number|code|index|idx|key)\b|^ibus$"
# These may as well number substations, or the table's own rows.
_ANY_NUMBER = (r"^(id|number|num|no|i)$", r"^(bus )?name$")
BUSES = Layout(
    "buses",
    {
        "bus": (BUS_NUMBER, _OTHER_BUS_NUMBER, *_ANY_NUMBER),
        "lat": (r"^lat(itude)?\b", r"\blat(itude)?\b", r"^(y|northing)\b"),
        "lon": (r"^(lon|lng|long|longitude)\b", r"\b(lon|lng|long|longitude)\b", r"^(x|easting)\b"),
        "name": (r"^(bus )?name$", r"^(substation|sub|station) name$|^(substation|station|label)$"),
        "customers": (r"^((total|n|no|num|number)( of)? )?customers?( (count|served|total))?$",),
    },
    {"the bus number": ("bus",), "the latitude": ("lat",), "the longitude": ("lon",)},
    "bus,lat,lon,name",
)
_ATTRIBUTES = ("bus", "name", "customers")
_BUS_ROLES = replace(BUSES, roles={role: BUSES.roles[role] for role in _ATTRIBUTES})
_OF_SUBSTATIONS = r"^(idextra|id extra|(of |num |number of )buses|sub id)$"  # as PowerWorld's are
_OF_LOAD = r"\b(load|demand|pd)\b(?!.*\b(mvar|zone))(?<!mvar load)"
_PLACE_WITHIN_MILES = 60
_MOST_CUSTOMERS = 10**8


@dataclass(frozen=True, eq=False)
class BusTable:
    where: str
    number: Ints
    lonlat: Floats  # NaN where the table gives none
    name: list[str]
    customers: Floats  # NaN where the table gives none
    notes: tuple[str, ...]
    doubtful_column: str = ""  # the numbers' column, if its name does not say that they are buses


def buses_from(table: Table) -> BusTable:
    limits.require_at_most(len(table.rows), limits.BUSES, "buses", table.where)
    number = bus_numbers(table)
    if np.isnan(number).any():
        raise InputError(f"{table.place(int(np.isnan(number).argmax()))}: no bus number. Add it.")
    in_degrees = "lat" in words(table.label("lat"))
    largest = 360 if in_degrees else np.inf
    xy = np.column_stack([read_degrees(table, role, largest) for role in ("lon", "lat")])
    placed = np.isfinite(xy).all(axis=1) & xy.any(axis=1)  # 0, 0 stands for unknown
    if not placed.any():
        raise InputError(f"{table.where}: no bus has both a latitude and a longitude. Add them.")
    beyond = placed & (np.abs(xy) > (180, 90)).any(axis=1)
    if in_degrees and 0 < beyond.sum() < placed.sum() / 2:
        row = int(beyond.argmax())
        role = "lat" if abs(xy[row, 1]) > 90 else "lon"
        raise InputError(f"{table.cite(row, role)} is out of range for degrees. Correct it.")
    lonlat = np.full(xy.shape, np.nan)
    lonlat[placed], notes = to_lonlat(xy[placed], LONLAT, table.options.crs, table.where)
    names = table.cells("name") if "name" in table else [""] * len(number)
    found = BusTable(
        table.where, number.astype(np.int64), lonlat, names, _customers(table), table.notes + notes
    )
    return _checked(found, table.header, table.label("bus"))


def _customers(table: Table) -> Floats:
    if "customers" not in table:
        return np.full(len(table.rows), np.nan)
    customers = read_numbers(table, "customers")
    require_within(table, "customers", customers, range(_MOST_CUSTOMERS), "a number of customers")
    return customers


def bus_numbers(table: Table) -> Floats:
    # A bus number has no fraction, so 1,234 and 1.234 can only be thousands.
    cells = [
        re.sub(r"(?<=\d)[.,](?=\d{3}([.,]\d{3})*$)(?!000$)", "", c) for c in table.cells("bus")
    ]
    number = read_numbers(table, "bus", cells=cells)
    for row in np.flatnonzero((number % 1 > 0) | (np.abs(number) > 2**53))[:1]:
        raise InputError(f"{table.cite(int(row), 'bus')} is not a bus number. Correct it.")
    return number


def is_bus_layer(layer: Layer) -> bool:
    key = _keys(layer).get("bus")
    return any(_whole(feature, key) for feature, _ in _points(layer))


def buses_from_layers(layers: list[Layer], options: ReadOptions, where: str) -> BusTable:
    found = [layer for layer in layers if is_bus_layer(layer)]
    # One whose attribute says "bus" goes before one of substations or plants with an "id".
    found = [layer for layer in found if says_bus(_keys(layer)["bus"])] or found
    found = [layer for layer in found if re.search("(?i)bus|node", layer.name)] or found
    if not found:
        raise InputError(
            f"{where}: no points with a bus number. Give each point the attribute `bus`, as "
            "numbered in the case."
        )
    if len(found) > 1:
        which = listed([quoted(layer.name) for layer in found])
        raise InputError(f"{where}: several layers could be the buses ({which}). Give only one.")
    layer, keys = found[0], _keys(found[0])
    points = [(f, point) for f, point in _points(layer) if _whole(f, keys["bus"])]
    limits.require_at_most(len(points), limits.BUSES, "buses", where)
    xy = shapely.get_coordinates([point for _, point in points])
    if not np.isfinite(xy).all():
        raise InputError(f"{where}: some coordinates are not numbers. Export the file again.")
    lonlat, notes = to_lonlat(xy, layer.crs, options.crs, where)
    lonlat = np.where(xy.any(axis=1)[:, None] | (not xy.any()), lonlat, np.nan)
    if skipped := sum(len(each.features) for each in layers) - len(points):
        notes += (f"Skipped {skipped:,} feature(s) that are not points with a bus number.",)
    number = np.array([int(_whole(feature, keys["bus"])) for feature, _ in points])
    labels = (feature.properties.get(keys.get("name", "")) for feature, _ in points)
    names = [plain(label[:200]) if isinstance(label, str) else "" for label in labels]
    counts = (feature.properties.get(keys.get("customers", "")) for feature, _ in points)
    customers = np.array([_customers_of(count, where) for count in counts])
    table = BusTable(where, number, lonlat, names, customers, layer.notes + notes)
    return _checked(table, list(map(str, points[0][0].properties)), keys["bus"])


def _customers_of(attribute: object, where: str) -> float:
    text = "" if attribute is None else str(attribute).strip()
    if is_blank(text):
        return np.nan
    if not re.fullmatch(r"([0-9]{1,8}|[0-9]{1,3}(,[0-9]{3}){1,2})(\.[0-9]*)?", text):
        raise InputError(f"{where}: {quoted(text)} is not a number of customers. Correct it.")
    return float(text.replace(",", ""))


def _points(layer: Layer) -> list[tuple[Feature, shapely.Point]]:
    found = ((feature, parts_of(feature.shape, shapely.Point)) for feature in layer.features)
    return [(feature, points[0]) for feature, points in found if len(points) == 1]


def _keys(layer: Layer) -> dict[str, str]:
    """The attribute that plays each role."""
    points = (one for one in layer.features if parts_of(one.shape, shapely.Point))
    names = list(dict.fromkeys(key for one in islice(points, 100) for key in one.properties))
    return {role: names[at] for role, at in _BUS_ROLES.match(list(map(str, names))).items()}


def _whole(feature: Feature, key: str | None) -> str:
    number = re.fullmatch(r"\s*([0-9]{1,15})(\.0*)?\s*", str(feature.properties.get(key or "")))
    return number[1] if number else ""


def says_bus(column: str) -> bool:
    return bool(re.search(f"{BUS_NUMBER}|{_OTHER_BUS_NUMBER}", words(column)))


def _checked(table: BusTable, header: list[str], column: str) -> BusTable:
    differences = {"in different places": table.lonlat, "with different customers": table.customers}
    for difference, values in differences.items():
        rows = np.unique(np.column_stack([table.number, np.nan_to_num(values)]), axis=0)
        if repeated := [int(bus) for bus, count in Counter(rows[:, 0]).items() if count > 1]:
            raise InputError(
                f"{table.where}: listed more than once, {difference}: bus {listed(repeated)}. "
                "Keep one row for each bus."
            )
    signs = [name for name in header if re.search(_OF_SUBSTATIONS, words(name))]
    has_own_column = any(re.match(r"sub(station)? ?(num|no)", words(name)) for name in header)
    if signs and not says_bus(column) and not has_own_column:
        raise InputError(
            f"{table.where}: this looks like a table of substations (it has {quoted(signs[0])}), "
            f"so {quoted(column)} would not be bus numbers. Give one row for each bus, with its "
            "number under `bus` and its substation's latitude and longitude."
        )
    notes = table.notes
    if not says_bus(column):
        notes += (f"{quoted(column)} is taken as the bus number.",)
    if loads := [quoted(name) for name in header if re.search(_OF_LOAD, words(name))]:
        notes += (f"Loads come from the case. Not used in {table.where}: {listed(loads)}.",)
    return replace(table, notes=notes, doubtful_column="" if says_bus(column) else column)


def located(case: CaseFile, table: BusTable | None) -> Grid:
    """The grid with its buses placed and named. A table goes before the case's own coordinates."""
    grid = case.grid
    lonlat, numbers = grid.buses.lonlat, grid.buses.number.tolist()
    given, notes = [""] * len(numbers), list(grid.notes)
    customers = grid.buses.customers
    if table:
        notes += [*table.notes, *_mismatches(case, table)]
        row_of = {number: row for row, number in enumerate(table.number.tolist())}
        rows = [row_of.get(number, -1) for number in numbers]
        listed_lonlat = np.vstack([table.lonlat, [np.nan, np.nan]])[rows]
        lonlat = np.where(np.isnan(listed_lonlat), lonlat, listed_lonlat)
        given = np.array([*table.name, ""], dtype=object)[rows].tolist()
        customers = np.append(table.customers, np.nan)[rows]
    if np.isnan(lonlat).all():
        return grid
    filled = _across_transformers(grid, lonlat)
    moved = grid.buses.number[np.isnan(lonlat[:, 0]) & ~np.isnan(filled[:, 0])].tolist()
    if moved := [bus for bus in moved if bus not in case.star_buses]:
        notes.append(f"Placed at the other side of their transformers: bus {listed(moved)}.")
    if unplaced := grid.buses.number[np.isnan(filled[:, 0])].tolist():
        notes.append(f"With no coordinates, no fire can reach the lines of bus {listed(unplaced)}.")
    nearest = bundled.nearest_places(filled, _PLACE_WITHIN_MILES)
    names = tuple(
        own[:80] or (in_case if in_case != f"Bus {number}" else "") or place or in_case
        for own, in_case, place, number in zip(
            given, grid.buses.name, nearest, numbers, strict=True
        )
    )
    buses = replace(grid.buses, lonlat=filled, name=names, customers=customers)
    return replace(grid, buses=buses, notes=tuple(notes))


def _mismatches(case: CaseFile, table: BusTable) -> list[str]:
    """Notes on the numbers that only one side has, or an error if they suggest two numberings."""
    buses = case.grid.buses
    in_case, in_table = set(buses.number.tolist()) - case.star_buses, set(table.number.tolist())
    unplaced = set(buses.number[np.isnan(buses.lonlat[:, 0])].tolist())
    missing, extra = sorted(in_case & unplaced - in_table), sorted(in_table - in_case)
    causes = [
        f"{len(ids):,} bus(es) {where}: {listed(ids)}."
        for ids, where in (
            (missing, f"of {case.where} are not in {table.where}"),
            (extra, f"of {table.where} are not in {case.where}"),
        )
        if ids
    ]
    if missing and table.doubtful_column:
        raise InputError(
            f"{table.where}: {quoted(table.doubtful_column)} may number substations or rows, not "
            f"buses. {' '.join(causes)} If it does hold bus numbers, name it `bus`."
        )
    if (missing and extra) or len(missing) > len(in_case) / 2:
        raise InputError(
            f"{table.where}: its bus numbers do not match the case. {' '.join(causes)} "
            "Use the numbers in the first column of the case's buses."
        )
    return causes + _other_names(case, table)


def _other_names(case: CaseFile, table: BusTable) -> list[str]:
    """Names that the case gives to other buses show that the table is numbered differently."""
    buses = case.grid.buses
    in_case = dict(zip(buses.number.tolist(), map(words, buses.name), strict=True))
    known = set(in_case.values())
    named = zip(table.number.tolist(), map(words, table.name), strict=True)
    shared = [(bus, name) for bus, name in named if name in known and bus in in_case]
    moved = [bus for bus, name in shared if in_case[bus] != name]
    if len(moved) > max(len(shared) / 2, len(table.number) / 10, 1):
        raise InputError(
            f"{table.where}: its names belong to other buses in {case.where} (bus "
            f"{listed(moved)}), so its numbers are probably not the case's. Correct them."
        )
    return [f"Named as other buses are in {case.where}: bus {listed(moved)}."] if moved else []


def _across_transformers(grid: Grid, lonlat: Floats) -> Floats:
    """A transformer's buses share a site. Twice over reaches every winding through a star bus."""
    branches, filled = grid.branches, lonlat.copy()
    ends = branches.from_bus[branches.is_transformer], branches.to_bus[branches.is_transformer]
    for known, unknown in (ends, ends[::-1]) * 2:
        fills = np.isnan(filled[unknown, 0]) & ~np.isnan(filled[known, 0])
        filled[unknown[fills]] = filled[known[fills]]
    return filled
