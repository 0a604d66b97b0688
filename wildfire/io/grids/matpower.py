"""A MATPOWER case as a Grid. Whatever the DC model simplifies is said in `Grid.notes`."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.network import GENERATOR_KINDS, Branches, Buses, Generators, Grid, Links, Storage
from wildfire.io.grids.fuels import kind_of
from wildfire.io.grids.matpower_costs import Piece, cost_pieces
from wildfire.io.grids.matpower_fields import (
    Case,
    parse_source,
    parse_workspace,
    refuse_unread_links,
)
from wildfire.io.grids.matpower_limits import RATE_B, ramp_mw_per_h, rate_b_mw
from wildfire.io.text import decode, listed, quoted, read_bytes

# The columns that the DC model uses, by MATPOWER's names and 0-based positions.
_COLUMNS = {
    "bus": {"BUS_I": 0, "BUS_TYPE": 1, "PD": 2, "GS": 4, "BASE_KV": 9},
    "gen": {"GEN_BUS": 0, "GEN_STATUS": 7, "PMAX": 8, "PMIN": 9},
    "branch": {
        "F_BUS": 0, "T_BUS": 1, "BR_X": 3, "RATE_A": 5, "TAP": 8, "SHIFT": 9, "BR_STATUS": 10,
    },
    "dcline": {"F_BUS": 0, "T_BUS": 1, "BR_STATUS": 2, "PMIN": 9, "PMAX": 10},
    "storage": {  # as PowerModels writes it
        "BUS": 0, "ENERGY_RATING": 4, "DISCHARGE_RATING": 6, "CHARGE_EFFICIENCY": 7,
        "DISCHARGE_EFFICIENCY": 8, "STATUS": 16,
    },
}  # fmt: skip
_MAY_BE_INFINITE = ("PMAX", "PMIN", "RATE_A")
_LARGEST_VALUE = 1e12
_UNLIMITED_MW = 1e6
_ISOLATED = 4
_LEAST_REACTANCE_PU = 1e-6
DISCHARGE_COST_PER_MWH = 1.0


@dataclass(frozen=True, eq=False)
class CaseFile:
    """A case, with what matches other files to it. Generators are listed in service or not."""

    where: str
    grid: Grid
    generator_bus: Ints  # by number
    generator_kind: list[str]  # which may be "battery" or "pumped"
    has_costs: bool
    generator_id: list[str] = field(default_factory=list)  # PSS/E's, within each bus
    star_buses: frozenset[int] = frozenset()  # added for three-winding transformers


def read_matpower(path: Path, encoding: str | None = None) -> Grid:
    """Read a .m or .mat case of version 1 or 2."""
    return parse_matpower(read_bytes(Path(path)), Path(path).name, encoding).grid


def parse_matpower(content: bytes, where: str, encoding: str | None) -> CaseFile:
    is_binary = where.lower().endswith(".mat") and b"=" not in content[:5000]
    if content.startswith(b"MATLAB ") or is_binary:
        return case_file(parse_workspace(content, where), where)
    return case_file(parse_source(decode(content, where, encoding).text, where), where)


def case_file(case: Case, where: str) -> CaseFile:
    refuse_unread_links(case, where)
    reading = _Reading(case, where)
    bus = _bus_columns(reading)
    buses, branches = _buses(reading, bus), _branches(reading, bus)
    kinds = _kinds(reading)
    generators, links = _generators(reading, bus, kinds), _links(reading, bus)
    storage = _storage(reading, bus)
    if case.unused:
        reading.notes.append(f"Not used: the case's {listed(sorted(map(quoted, case.unused)))}.")
    grid = Grid(_base_mva(reading), buses, branches, generators, storage, links, (*reading.notes,))
    numbers = reading.columns("gen")["GEN_BUS"].astype(np.int64)
    return CaseFile(
        where, grid, numbers, kinds, has_costs=np.size(case.tables.get("gencost", ())) > 0
    )


def matpower_table(name: str, **columns: ArrayLike) -> Floats:
    """One of a case's tables, from columns under MATPOWER's names. The rest are zero."""
    positions = _COLUMNS[name] | ({"RATE_B": RATE_B} if name == "branch" else {})
    table = np.zeros((np.size(next(iter(columns.values()))), max(positions.values()) + 1))
    for label, values in columns.items():
        table[:, positions[label]] = values
    return table


@dataclass(frozen=True)
class _Reading:
    case: Case
    where: str
    notes: list[str] = field(default_factory=list)

    def table(self, name: str) -> Floats:
        if name not in self.case.tables:
            raise InputError(
                f"{self.where}: there is no `mpc.{name}`. A MATPOWER case needs `baseMVA` and the "
                "tables `bus`, `gen` and `branch`."
            )
        return self.case.tables[name]

    def columns(self, name: str) -> dict[str, Floats]:
        table, wanted = self.table(name), _COLUMNS[name]
        width = max(wanted.values()) + 1
        if not table.size:
            table = np.zeros((0, width))
        if table.ndim != 2 or table.shape[1] < width:
            raise InputError(
                f"{self.where}: `{name}` has {table.shape[-1]} columns, but needs at least {width}."
            )
        for label, position in wanted.items():
            size = np.abs(table[:, position])
            bad = np.isnan(size) if label in _MAY_BE_INFINITE else ~(size < _LARGEST_VALUE)
            self.refuse(bad, name, f"{label} is missing or too large")
        return {label: table[:, position].copy() for label, position in wanted.items()}

    def refuse(self, bad: Bools, table: str, cause: str) -> None:
        if bad.any():
            rows = (np.flatnonzero(bad) + 1).tolist()
            noun = "row" if len(rows) == 1 else "rows"
            raise InputError(f"{self.where}: in `{table}`, {noun} {listed(rows, 5)}: {cause}.")

    def note(self, affected: Bools | int, sentence: str, things: tuple[str, str]) -> None:
        if count := int(np.sum(affected)):
            self.notes.append(f"{sentence} ({count:,} {things[count != 1]}).")


_BUSES, _BRANCHES = ("bus", "buses"), ("branch", "branches")
_PLANTS, _DC_LINES = ("generator", "generators"), ("DC line", "DC lines")
_STORES = ("unit", "units")


def _base_mva(reading: _Reading) -> float:
    base = reading.table("baseMVA")
    if base.size != 1 or not 1e-6 < base.item() < 1e6:
        raise InputError(f"{reading.where}: `baseMVA` must be one positive number, such as 100.")
    return float(base.item())


def _bus_columns(reading: _Reading) -> dict[str, Floats]:
    limits.require_at_most(len(reading.table("bus")), limits.BUSES, "buses", reading.where)
    bus = reading.columns("bus")
    number = bus["BUS_I"]
    if not len(number):
        raise InputError(f"{reading.where}: the table `bus` is empty.")
    reading.refuse(number % 1 != 0, "bus", "the bus number is not a whole number")
    _, group, count = np.unique(number, return_inverse=True, return_counts=True)
    reading.refuse(count[group] > 1, "bus", "the same bus number is used more than once")
    return bus


def _buses(reading: _Reading, bus: dict[str, Floats]) -> Buses:
    number = bus["BUS_I"].astype(np.int64)
    live = bus["BUS_TYPE"] != _ISOLATED
    reading.note(~live, "Buses marked isolated carry no load and connect to nothing", _BUSES)
    reading.note(live & (bus["PD"] < 0), "Negative load is taken as a fixed injection", _BUSES)
    reading.note(live & (bus["GS"] != 0), "Shunts draw their rated MW at all times", _BUSES)
    names = _labels(reading, "bus_name", len(number))
    return Buses(
        number=number,
        name=tuple(name or f"Bus {n}" for name, n in zip(names, number.tolist(), strict=True)),
        kv=np.maximum(bus["BASE_KV"], 0),
        load_mw=np.where(live, bus["PD"], 0.0),
        shunt_mw=np.where(live, bus["GS"], 0.0),
        lonlat=np.full((len(number), 2), np.nan),
    )


def _labels(reading: _Reading, name: str, count: int) -> list[str]:
    labels = reading.case.labels.get(name, [])
    if labels and len(labels) != count:
        reading.notes.append(f"`{name}` is ignored: it has {len(labels)} entries for {count} rows.")
    return labels if len(labels) == count else [""] * count


def _locate(
    reading: _Reading, bus: dict[str, Floats], table: str, numbers: Floats
) -> tuple[Ints, Bools]:
    """The positions of these bus numbers, and whether each of those buses is in service."""
    order = np.argsort(bus["BUS_I"])
    position = order[np.searchsorted(bus["BUS_I"][order], numbers).clip(max=len(order) - 1)]
    unknown = bus["BUS_I"][position] != numbers
    if unknown.any():
        reading.refuse(unknown, table, f"bus {numbers[unknown][0]:.12g} is not in the table `bus`")
    return position, bus["BUS_TYPE"][position] != _ISOLATED


def _ends(
    reading: _Reading, bus: dict[str, Floats], table: str
) -> tuple[dict[str, Floats], Ints, Ints, Bools]:
    """The columns and end buses of the branches or DC lines in service, and which those are."""
    columns = reading.columns(table)
    start, start_live = _locate(reading, bus, table, columns["F_BUS"])
    end, end_live = _locate(reading, bus, table, columns["T_BUS"])
    live = (columns["BR_STATUS"] > 0) & start_live & end_live
    return {label: values[live] for label, values in columns.items()}, start[live], end[live], live


def _branches(reading: _Reading, bus: dict[str, Floats]) -> Branches:
    branch, start, end, live = _ends(reading, bus, "branch")
    reading.refuse(live & (reading.columns("branch")["RATE_A"] < 0), "branch", "RATE_A is negative")
    tap = np.where(branch["TAP"] == 0, 1.0, branch["TAP"])
    reactance = branch["BR_X"] * tap
    shorted = np.abs(reactance) < _LEAST_REACTANCE_PU / 100
    unrated = (branch["RATE_A"] == 0) | (branch["RATE_A"] >= _LARGEST_VALUE)
    reading.note(~live, "Branches out of service are left out", _BRANCHES)
    reading.note(shorted, f"Zero reactance is taken as {_LEAST_REACTANCE_PU:f} p.u.", _BRANCHES)
    reading.note(unrated, "A branch with no rating is unlimited", _BRANCHES)
    kv = bus["BASE_KV"]
    changes_voltage = (kv[start] != kv[end]) & (kv[start] > 0) & (kv[end] > 0)
    return Branches(
        id=tuple(map(str, (np.flatnonzero(live) + 1).tolist())),
        from_bus=start,
        to_bus=end,
        reactance_pu=np.where(shorted, _LEAST_REACTANCE_PU, reactance),
        shift_rad=np.radians(branch["SHIFT"]),
        limit_mw=np.where(unrated, np.inf, branch["RATE_A"]),
        is_transformer=changes_voltage | (tap != 1) | (branch["SHIFT"] != 0),
        rate_b_mw=rate_b_mw(reading.table("branch"))[live],
    )


def _range_with_zero(columns: dict[str, Floats]) -> tuple[Floats, Floats]:
    return columns["PMIN"].clip(-_UNLIMITED_MW, 0), columns["PMAX"].clip(0, _UNLIMITED_MW)


def _kinds(reading: _Reading) -> list[str]:
    """By `genfuel`, or else by `gentype`, which alone tells pumped storage from other hydro."""
    count = len(reading.columns("gen")["GEN_BUS"])
    fuels, types = (_labels(reading, name, count) for name in ("genfuel", "gentype"))
    if unknown := sorted({quoted(fuel) for fuel in fuels if kind_of(fuel) is None}):
        reading.notes.append(f"Fuel types not recognised in `genfuel`: {listed(unknown)}.")
    pairs = zip(map(kind_of, fuels), map(kind_of, types), strict=True)
    return [
        (unit if fuel in (None, "other") or unit == "pumped" else fuel) or "other"
        for fuel, unit in pairs
    ]


def _generators(reading: _Reading, bus: dict[str, Floats], kinds: list[str]) -> Generators:
    gen = reading.columns("gen")
    position, bus_live = _locate(reading, bus, "gen", gen["GEN_BUS"])
    live = (gen["GEN_STATUS"] > 0) & bus_live
    min_mw, max_mw = _range_with_zero(gen)
    must_run = (gen["PMIN"] > 0) | (gen["PMAX"] < 0)
    reading.note(~live, "Generators out of service are left out", _PLANTS)
    reading.note(live & must_run, "Minimum output is not enforced", _PLANTS)
    reading.note(live & (min_mw < 0), "A negative minimum lets a generator draw power", _PLANTS)
    rows, pieces = _priced(reading, live, min_mw, max_mw)
    columns = np.array(pieces).reshape(-1, len(Piece._fields)).T.copy()
    return Generators(
        row=rows + 1,
        bus=position[rows],
        kind=tuple(kinds[row] if kinds[row] in GENERATOR_KINDS else "other" for row in rows),
        ramp_mw_per_h=ramp_mw_per_h(reading.table("gen"))[rows],
        **dict(zip(Piece._fields, columns, strict=True)),
    )


def _priced(
    reading: _Reading, live: Bools, min_mw: Floats, max_mw: Floats
) -> tuple[Ints, list[Piece]]:
    """The pieces of every generator in service, and the 0-based row that each belongs to."""
    costs = reading.case.tables.get("gencost", np.zeros(0))
    in_service = np.flatnonzero(live)
    if not costs.size:
        reading.notes.append("The case has no `gencost`, so generation is taken to cost nothing.")
        return in_service, [Piece(min_mw[row], max_mw[row]) for row in in_service]
    # A second block of rows, if there is one, prices reactive power.
    if costs.ndim != 2 or len(costs) not in (len(live), 2 * len(live)) or costs.shape[1] < 4:
        raise InputError(
            f"{reading.where}: `gencost` has {len(costs)} rows of {costs.shape[-1]} columns, but "
            f"needs a model, a count and its terms for each of the {len(live)} generators."
        )
    rows: list[int] = []
    pieces: list[Piece] = []
    simplified: Counter[str] = Counter()
    for row in in_service.tolist():
        where = f"{reading.where}: row {row + 1} of `gencost`"
        own, notes = cost_pieces(costs[row], min_mw[row], max_mw[row], where)
        rows += [row] * len(own)
        pieces += own
        simplified.update(notes)
        limits.require_at_most(len(pieces), limits.TABLE_ROWS, "cost pieces", reading.where)
    for sentence, count in simplified.items():
        reading.note(count, sentence, _PLANTS)
    return np.array(rows, dtype=np.int64), pieces


def _storage(reading: _Reading, bus: dict[str, Floats]) -> Storage:
    table = reading.case.tables.get("storage", np.zeros(0))
    if table.ndim != 2 or table.shape[1] <= _COLUMNS["storage"]["STATUS"]:
        reading.note(len(table), "`storage` is left out: it lacks PowerModels' 17 columns", _STORES)
        return Storage()
    store = reading.columns("storage")
    position, bus_live = _locate(reading, bus, "storage", store["BUS"])
    live = (store["STATUS"] > 0) & bus_live
    ways = np.array([store["CHARGE_EFFICIENCY"], store["DISCHARGE_EFFICIENCY"]])
    power_mw, energy_mwh = store["DISCHARGE_RATING"], store["ENERGY_RATING"]
    is_bad = ((ways < 0.01) | (ways > 1)).any(axis=0) | (np.minimum(power_mw, energy_mwh) < 0)
    reading.refuse(
        live & is_bad, "storage", "a rating is negative or an efficiency is not 0.01 to 1"
    )
    reading.note(~live, "Storage out of service is left out", _STORES)
    reading.note(
        live,
        "`storage` runs at its discharge rating and mean efficiency both ways, for "
        f"${DISCHARGE_COST_PER_MWH:g}/MWh; its stated charge is not used",
        _STORES,
    )
    efficiency, costs = (
        np.sqrt(ways[:, live].prod(axis=0)),
        np.full(live.sum(), DISCHARGE_COST_PER_MWH),
    )
    return Storage(position[live], power_mw[live], energy_mwh[live], efficiency, costs)


def _links(reading: _Reading, bus: dict[str, Floats]) -> Links:
    if "dcline" not in reading.case.tables:
        return Links()
    link, start, end, live = _ends(reading, bus, "dcline")
    reading.note(live, "DC lines are lossless and free, with no minimum transfer", _DC_LINES)
    return Links(start, end, *_range_with_zero(link))
