"""The fuels of a case's generators, from the case or a table, and the storage among them."""

import re
from collections import defaultdict
from dataclasses import dataclass, fields, replace

import numpy as np

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.values import Floats, Ints
from wildfire.grid.network import Generators, Grid, Storage
from wildfire.io.grids.buses import BUS_NUMBER, bus_numbers
from wildfire.io.grids.fuels import kind_of
from wildfire.io.grids.matpower import DISCHARGE_COST_PER_MWH, CaseFile
from wildfire.io.tabular.numbers import is_blank, read_numbers
from wildfire.io.tabular.table import Layout, Table, words
from wildfire.io.text import listed, quoted

_FUEL = (
    r"^(gen\w* |unit |primary |main )?fuel ?(type|code|name|category|source|1)?$",
    r"^(\w+ ){0,2}\w*fuel(?!.*\b(cost|price|content|use|rate|consumption))\w*( \w+){0,2}$",
    r"^(\w+ )?(technology|carrier|energy source)( \w+)?$|^(gen\w* |unit |resource )(kind|type)$",
)
GENERATORS = Layout(
    "generators",
    {
        "fuel": (*_FUEL, r"^(\w+ )?resource( \w+)?$|^kind$", r"^type$"),
        "bus": (BUS_NUMBER, r"^gen bus\b|^number of bus$"),
        "energy": (r"^(energy|storage)( capacity)? mwh$",),
        "cost": (r"^(marginal )?cost( per)? mwh$|^marginal cost$",),
        "id": (r"^(gen|generator|unit|machine) ?id$|^id$",),
        "capacity": (r"^(p ?max|p nom|pt|capacity|max)( mw)?$",),
    },
    {"the fuel type": ("fuel",)},
    "bus,fuel",
)
# For a table of unknown kind, in which `type` or `resource` is no sign of generators.
FUELS_BY_NAME = replace(GENERATORS, roles={**GENERATORS.roles, "fuel": _FUEL})

_NOT_USED = r"^(p ?max|p nom|capacity|max mw|(gen )?status|in service)\b|fuel price|efficiency"
_MOST_AT_A_BUS = 500
# Hours at full power, and the efficiency each way.
_STORAGE = {"battery": (4.0, 0.93), "pumped": (8.0, 0.88)}


@dataclass(frozen=True, eq=False)
class GeneratorTable:
    """Numbers are NaN where the table gives none."""

    where: str
    kind: list[str]  # a generator's kind, or "battery" or "pumped"
    bus: Floats
    energy_mwh: Floats
    cost_per_mwh: Floats
    capacity_mw: Floats  # only to tell the machines at one bus apart, as is `id`
    id: list[str]
    notes: tuple[str, ...]


def generators_from(table: Table) -> GeneratorTable:
    fuels = table.cells("fuel")
    stated = [fuel for fuel in fuels if not is_blank(fuel)]
    unknown = sorted({quoted(fuel) for fuel in stated if kind_of(fuel) is None})
    if not any(map(kind_of, stated)):
        raise InputError(
            f"{table.where}: {quoted(table.label('fuel'))} holds no fuel types, but "
            f"{listed(unknown, 3) or 'blanks'}. Use words such as gas, solar or battery."
        )
    notes = table.notes
    if unknown:
        notes += (f"Fuel types not recognised, and run as “other”: {listed(unknown)}.",)
    if unused := [quoted(name) for name in table.header if re.search(_NOT_USED, words(name))]:
        notes += (f"Not taken from {table.where}, as the case goes first: {listed(unused)}.",)
    absent = np.full(len(fuels), np.nan)
    dollars = [cell.replace("$", "") for cell in table.cells("cost")] if "cost" in table else None
    return GeneratorTable(
        table.where,
        [kind_of(fuel) or "other" for fuel in fuels],
        bus_numbers(table) if "bus" in table else absent,
        read_numbers(table, "energy") if "energy" in table else absent,
        read_numbers(table, "cost", cells=dollars) if dollars else absent,
        _capacities(table) if "capacity" in table else absent,
        table.cells("id") if "id" in table else [""] * len(fuels),
        notes,
    )


def _capacities(table: Table) -> Floats:
    try:
        return read_numbers(table, "capacity")
    except InputError:  # they are only a hint, so the table serves without them
        return np.full(len(table.rows), np.nan)


def fuelled(grid: Grid, case: CaseFile, table: GeneratorTable | None) -> Grid:
    """The grid with each generator's kind, and with those that store energy moved to storage."""
    plants, notes = grid.generators, list(grid.notes)
    kind = np.array(case.generator_kind, dtype=object)[plants.row - 1]
    energy_mwh = np.full(len(kind), np.nan)
    if table:
        rows, matching = _rows(case, table)
        notes += [*table.notes, *matching]
        in_table = np.array([*table.kind, "other"], dtype=object)[rows]
        kind = np.where(in_table == "other", kind, in_table)
        energy_mwh = np.append(table.energy_mwh, np.nan)[rows]
        plants, pricing = _priced(plants, np.append(table.cost_per_mwh, np.nan)[rows], case)
        notes += pricing
    if set(kind) == {"other"}:
        notes.append(
            "No fuel types are known, so every generator can run at full power at any hour. Give "
            "them in `files.generators`."
        )
    is_storage = np.isin(kind, list(_STORAGE))
    _, first, store_of = np.unique(plants.row[is_storage], return_index=True, return_inverse=True)
    kinds, given_mwh = kind[is_storage][first].tolist(), energy_mwh[is_storage][first]
    power_mw = np.bincount(store_of, plants.capacity_mw[is_storage], len(first)).astype(float)
    hours, efficiency = np.reshape([_STORAGE[each] for each in kinds], (-1, 2)).T
    storage = Storage(
        bus=plants.bus[is_storage][first],
        power_mw=power_mw,
        energy_mwh=np.where(given_mwh > 0, given_mwh, hours * power_mw),
        efficiency=efficiency,
        cost_per_mwh=np.full(len(first), DISCHARGE_COST_PER_MWH),
    )
    return replace(
        grid,
        generators=replace(plants, kind=tuple(kind)).select(~is_storage),
        storage=_together(grid.storage, storage),
        notes=(*notes, *_storage_notes(kinds)),
    )


def _together(*stores: Storage) -> Storage:
    names = [column.name for column in fields(Storage)]
    return Storage(*(np.concatenate([getattr(each, name) for each in stores]) for name in names))


def _priced(plants: Generators, costs: Floats, case: CaseFile) -> tuple[Generators, list[str]]:
    given = np.isfinite(costs)
    if not given.any():
        return plants, []
    if case.has_costs:
        return plants, ["The generator table's costs are not used, as the case has its own."]
    count = len(np.unique(plants.row[given]))
    priced = replace(plants, cost_per_mwh=np.where(given, costs, plants.cost_per_mwh))
    return priced, [f"The generator table gives the costs of {count:,} generator(s) instead."]


def _rows(case: CaseFile, table: GeneratorTable) -> tuple[Ints, list[str]]:
    """The table's row for each piece of each generator in service, or -1; and notes."""
    if case.generator_id and np.isfinite(table.bus).all():
        return _rows_by_bus(case, table)
    fix = "Give one row for each of the case's generators, in the same order, in service or not."
    if len(table.kind) != len(case.generator_bus):
        raise InputError(
            f"{table.where}: {len(table.kind):,} generators, but {case.where} has "
            f"{len(case.generator_bus):,}. {fix}"
        )
    rows = case.grid.generators.row - 1
    mismatches = [
        f"generator {row + 1} (bus {table.bus[row]:.0f}, not {case.generator_bus[row]})"
        for row in np.unique(rows)
        if np.isfinite(table.bus[row]) and table.bus[row] != case.generator_bus[row]
    ]
    if mismatches:
        raise InputError(
            f"{table.where}: buses differ from {case.where} for {listed(mismatches)}. {fix}"
        )
    return rows, []


def _rows_by_bus(case: CaseFile, table: GeneratorTable) -> tuple[Ints, list[str]]:
    """PSS/E sorts its machines by bus, so a table made elsewhere is seldom in its order."""
    plants = case.grid.generators
    capacity_mw = np.bincount(plants.row - 1, plants.capacity_mw, len(case.generator_bus))
    in_table, in_case = defaultdict(list), defaultdict(list)
    for row, bus in enumerate(table.bus.tolist()):
        in_table[bus].append(row)
    for machine, bus in enumerate(case.generator_bus.tolist()):
        in_case[bus].append(machine)
    row_of, absent = np.full(len(capacity_mw), -1), []
    for bus, machines in in_case.items():
        rows = in_table[bus]
        limits.require_at_most(len(rows), _MOST_AT_A_BUS, f"generators at bus {bus}", table.where)
        for order, machine in enumerate(machines):
            if not capacity_mw[machine]:
                continue
            clues = (
                [row for row in rows if abs(table.capacity_mw[row] - capacity_mw[machine]) < 0.06],
                [
                    row
                    for row in rows
                    if table.id[row].upper() == case.generator_id[machine].upper()
                ],
                rows[order : order + 1] if len(rows) == len(machines) else [],
            )
            fits = rows
            for clue in clues:
                fits = [row for row in fits if row in clue] or fits
            if len({table.kind[row] for row in fits}) > 1:
                raise InputError(
                    f"{table.where}: several rows could be machine "
                    f"{quoted(case.generator_id[machine])} at bus {bus}. Give each row its `id`."
                )
            row_of[machine] = fits[0] if fits else -1
            absent += [] if fits else [bus]
    if len(absent) > np.count_nonzero(capacity_mw) / 2:
        raise InputError(
            f"{table.where}: no row for most generators of {case.where}, as at bus "
            f"{listed(absent)}. Use the case's bus numbers."
        )
    stray = sorted(int(bus) for bus, rows in in_table.items() if rows and bus not in in_case)
    causes = {
        "has no row for the generators at bus": absent,
        "has rows for no generator, at bus": stray,
    }
    notes = [f"{table.where} {cause} {listed(buses)}." for cause, buses in causes.items() if buses]
    return row_of[plants.row - 1], notes


def _storage_notes(kinds: list[str]) -> list[str]:
    names = {"battery": "Batteries", "pumped": "Pumped-storage units"}
    return [
        f"{names[kind]} ({kinds.count(kind):,}) are assumed to hold {hours:g} hours of output "
        f"(unless `energy_mwh` is given), to be {efficiency:.0%} efficient each way, and to cost "
        f"${DISCHARGE_COST_PER_MWH:g}/MWh to discharge."
        for kind, (hours, efficiency) in _STORAGE.items()
        if kind in kinds
    ]
