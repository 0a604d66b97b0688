"""A MATPOWER case, with tables that place its buses and name its generators' fuels."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wildfire.california import bundled
from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.values import Floats, Ints
from wildfire.grid.network import Grid, Storage
from wildfire.io.gis.crs import LONLAT, to_lonlat
from wildfire.io.grids.matpower import read_matpower
from wildfire.io.tabular.numbers import is_blank, read_numbers
from wildfire.io.tabular.sheets import read_sheets
from wildfire.io.tabular.table import Layout, Table, find_table, words
from wildfire.io.text import listed, quoted
from wildfire.model.study import ReadOptions

_BUS_NUMBER = r"^(bus|node) ?(i|id|n|no|nr|num|number)?$"
BUSES = Layout(
    "buses",
    {
        "bus": (_BUS_NUMBER, r"^(id|number|no|i)$", r"^(bus|node)\b(?!.*\b(name|type|lat|lon|kv))"),
        "lat": (r"\blat(itude)?\b", r"^(y|northing)\b"),
        "lon": (r"\b(lon|lng|long|longitude)\b", r"^(x|easting)\b"),
        "name": (r"^(bus |substation |sub |station )?name$", r"^(substation|station|label)$"),
    },
    {"the bus number": ("bus",), "the latitude": ("lat",), "the longitude": ("lon",)},
    "bus,lat,lon,name",
)
GENERATORS = Layout(
    "generators",
    {
        "fuel": (
            r"fuel(?!.*\b(cost|price))",
            r"\b(technology|carrier|resource|energy source)\b|^(gen\w* |unit )(kind|type)$|^kind$",
            r"^type$",
        ),
        "bus": (_BUS_NUMBER, r"^gen bus\b"),
        "energy": (r"^(energy|storage)( capacity)? mwh$",),
    },
    {"the fuel type": ("fuel",)},
    "bus,fuel",
)
# For a table of unknown kind: a column named `type` is no sign of generators, as buses have one.
FUELS_BY_NAME = replace(
    GENERATORS, roles={**GENERATORS.roles, "fuel": GENERATORS.roles["fuel"][:2]}
)

# In order, since "Landfill Gas" is biomass and "Solar Thermal without Energy Storage" is solar.
# The short forms are EIA's and MATPOWER's codes.
_KINDS = {
    "pumped": r"pump|^(ps|hydrops)$",
    "solar": r"solar|photovolt|\b(pv|sun|csp)\b",
    "battery": r"batter|storage|flywheel|^(b?ess|ba|mwh|es)$",
    "import": r"import|intertie|\btie\b",
    "nuclear": r"nuclear|uranium|^nuc$",
    "geothermal": r"geotherm|^geo$",
    "biomass": r"bio|wood|waste|landfill|refuse|^(wds|lfg|msw|obg)$",
    "hydro": r"hydro(?!gen)|water|^(wat|hy|ror)$",
    "wind": r"wind|^(wnd|wt)$",
    "coal": r"coal|lignite|coke|^(bit|sub|lig)$",
    "oil": r"\boil\b|petrol|diesel|distillate|^(dfo|rfo|jf)$",
    "gas": r"gas|combined cycle|combustion|^(ng|ccgt|ocgt|cc|ct|gt)$",
    "other": r"other|condenser|syncgen|unknown|^$",
}
# Hours at full power, and the efficiency each way.
_STORAGE = {"battery": (4.0, 0.93), "pumped": (8.0, 0.88)}
_DISCHARGE_COST_PER_MWH = 1.0
_PLACE_WITHIN_MILES = 60


@dataclass(frozen=True, eq=False)
class BusTable:
    where: str
    number: Ints
    lonlat: Floats  # NaN where the table gives none
    name: list[str]
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class GeneratorTable:
    """One row for each row of the case's `mpc.gen`."""

    where: str
    kind: list[str]  # a generator's kind, or "battery" or "pumped"
    bus: Floats  # NaN where the table gives none
    energy_mwh: Floats
    notes: tuple[str, ...]


def read_grid(
    case: Path, buses: Path | None, generators: Path | None, options: ReadOptions
) -> Grid:
    grid = read_matpower(case, options.encoding)
    if buses:
        grid = _located(grid, buses_from(_table(buses, BUSES, options)), case.name)
    if generators:
        fuels = generators_from(_table(generators, GENERATORS, options))
        grid = _fuelled(grid, fuels, case.name)
    return grid


def _table(path: Path, layout: Layout, options: ReadOptions) -> Table:
    return find_table(read_sheets(path, options), [layout], path.name, options)[1]


def buses_from(table: Table) -> BusTable:
    limits.require_at_most(len(table.rows), limits.BUSES, "buses", table.where)
    number = _bus_numbers(table)
    if np.isnan(number).any():
        raise InputError(f"{table.place(int(np.isnan(number).argmax()))}: no bus number. Add it.")
    in_degrees = "lat" in words(table.label("lat"))
    largest = 360 if in_degrees else np.inf
    xy = np.column_stack([read_numbers(table, role, largest) for role in ("lon", "lat")])
    placed = np.isfinite(xy).all(axis=1) & xy.any(axis=1)  # 0, 0 stands for unknown
    if not placed.any():
        raise InputError(f"{table.where}: no bus has both a latitude and a longitude. Add them.")
    beyond = placed & (np.abs(xy) > (180, 90)).any(axis=1)
    if in_degrees and 0 < beyond.sum() < placed.sum() / 2:
        row = int(beyond.argmax())
        role = "lat" if abs(xy[row, 1]) > 90 else "lon"
        raise InputError(f"{table.cite(row, role)} is out of range for degrees. Correct it.")
    lonlat = np.full(xy.shape, np.nan)
    lonlat[placed], system = to_lonlat(xy[placed], LONLAT, table.options.crs, table.where)
    _require_one_place_each(table, number, lonlat)
    names = table.cells("name") if "name" in table else [""] * len(number)
    notes = table.notes + ((f"Converted to degrees from {system}.",) if system else ())
    return BusTable(table.where, number.astype(np.int64), lonlat, names, notes)


def generators_from(table: Table) -> GeneratorTable:
    fuels = table.cells("fuel")
    kinds = {fuel: _kind(fuel) for fuel in set(fuels)}
    unknown = sorted(quoted(fuel) for fuel, kind in kinds.items() if kind is None)
    notes = (f"Fuel types not recognised, and run as “other”: {listed(unknown)}.",)
    absent = np.full(len(fuels), np.nan)
    return GeneratorTable(
        table.where,
        [kinds[fuel] or "other" for fuel in fuels],
        _bus_numbers(table) if "bus" in table else absent,
        read_numbers(table, "energy") if "energy" in table else absent,
        table.notes + (notes if unknown else ()),
    )


def _kind(fuel: str) -> str | None:
    name = "" if is_blank(fuel) else words(fuel)
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, name)), None)


def _bus_numbers(table: Table) -> Floats:
    # A bus number has no fraction, so 1,234 and 1.234 can only be thousands.
    cells = [
        re.sub(r"(?<=\d)[.,](?=\d{3}([.,]\d{3})*$)(?!000$)", "", c) for c in table.cells("bus")
    ]
    number = read_numbers(table, "bus", cells=cells)
    for row in np.flatnonzero((number % 1 > 0) | (np.abs(number) > 2**53))[:1]:
        raise InputError(f"{table.cite(int(row), 'bus')} is not a bus number. Correct it.")
    return number


def _require_one_place_each(table: Table, number: Floats, lonlat: Floats) -> None:
    places = Counter(np.unique(np.column_stack([number, np.nan_to_num(lonlat)]), axis=0)[:, 0])
    if repeated := [int(bus) for bus, count in places.items() if count > 1]:
        raise InputError(
            f"{table.where}: listed more than once, in different places: bus {listed(repeated)}. "
            "Keep one row for each bus."
        )


def _located(grid: Grid, table: BusTable, case: str) -> Grid:
    numbers = grid.buses.number.tolist()
    row_of = {number: row for row, number in enumerate(table.number.tolist())}
    missing, extra = sorted(set(numbers) - row_of.keys()), sorted(row_of.keys() - set(numbers))
    causes = [
        f"{len(ids):,} bus(es) {where}: {listed(ids)}."
        for ids, where in (
            (missing, f"of {case} are not in {table.where}"),
            (extra, f"of {table.where} are not in {case}"),
        )
        if ids
    ]
    # Ids left over on both sides suggest another numbering, which would misplace every bus.
    if (missing and extra) or len(missing) > len(numbers) / 2:
        raise InputError(
            f"{table.where}: its bus numbers do not match the case. {' '.join(causes)} "
            "Use the numbers in the first column of `mpc.bus`."
        )
    rows = [row_of.get(number, -1) for number in numbers]
    lonlat = np.vstack([table.lonlat, [np.nan, np.nan]])[rows]
    given = np.array([*table.name, ""], dtype=object)[rows]
    nearest = bundled.nearest_places(lonlat, _PLACE_WITHIN_MILES)
    names = tuple(
        own[:80] or (in_case if in_case != f"Bus {number}" else "") or place or in_case
        for own, in_case, place, number in zip(
            given, grid.buses.name, nearest, numbers, strict=True
        )
    )
    if unplaced := grid.buses.number[np.isnan(lonlat[:, 0])].tolist():
        causes.append(
            f"With no coordinates, no fire can reach the lines of bus {listed(unplaced)}."
        )
    buses = replace(grid.buses, lonlat=lonlat, name=names)
    return replace(grid, buses=buses, notes=(*grid.notes, *table.notes, *causes))


def _fuelled(grid: Grid, table: GeneratorTable, case: str) -> Grid:
    rows = grid.generators.row - 1
    _require_same_rows(grid, table, case)
    kind = np.array(table.kind, dtype=object)[rows]
    is_storage = np.isin(kind, list(_STORAGE))
    generators = replace(grid.generators, kind=tuple(kind)).select(~is_storage)
    stores, first, piece_of = np.unique(rows[is_storage], return_index=True, return_inverse=True)
    power_mw = np.bincount(piece_of, grid.generators.capacity_mw[is_storage], len(stores))
    hours, efficiency = np.reshape([_STORAGE[table.kind[row]] for row in stores], (-1, 2)).T
    given_mwh = table.energy_mwh[stores]
    storage = Storage(
        bus=grid.generators.bus[is_storage][first],
        power_mw=power_mw.astype(float),
        energy_mwh=np.where(given_mwh > 0, given_mwh, hours * power_mw),
        efficiency=efficiency,
        cost_per_mwh=np.full(len(stores), _DISCHARGE_COST_PER_MWH),
    )
    notes = (*grid.notes, *table.notes, *_storage_notes([table.kind[row] for row in stores]))
    return replace(grid, generators=generators, storage=storage, notes=notes)


def _require_same_rows(grid: Grid, table: GeneratorTable, case: str) -> None:
    rows = grid.generators.row
    fix = "Give one row for each row of `mpc.gen`, in the same order, in service or not."
    if rows.max(initial=0) > len(table.kind):
        raise InputError(
            f"{table.where}: {len(table.kind):,} generators, but {case} has at least "
            f"{rows.max():,}. {fix}"
        )
    in_table, in_case = table.bus[rows - 1], grid.buses.number[grid.generators.bus]
    mismatches = {
        f"generator {rows[at]} (bus {in_table[at]:.0f}, not {in_case[at]})": None
        for at in np.flatnonzero(np.isfinite(in_table) & (in_table != in_case))
    }
    if mismatches:
        raise InputError(
            f"{table.where}: buses differ from {case} for {listed(list(mismatches))}. {fix}"
        )


def _storage_notes(kinds: list[str]) -> list[str]:
    names = {"battery": "Batteries", "pumped": "Pumped-storage units"}
    return [
        f"{names[kind]} ({kinds.count(kind):,}) are assumed to hold {hours:g} hours of output "
        f"(unless `energy_mwh` is given), to be {efficiency:.0%} efficient each way, and to cost "
        f"${_DISCHARGE_COST_PER_MWH:g}/MWh to discharge."
        for kind, (hours, efficiency) in _STORAGE.items()
        if kind in kinds
    ]
