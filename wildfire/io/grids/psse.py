"""A PSS/E RAW case, laid out as MATPOWER's tables so that one DC model serves both."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.grids.matpower import CaseFile, case_file, matpower_table
from wildfire.io.grids.matpower_fields import Case
from wildfire.io.grids.psse_devices import DcLink, dc_links, series_devices, user_written_shunts
from wildfire.io.grids.psse_records import RawFile, Record, parse_raw
from wildfire.io.grids.psse_transformers import (
    Branch,
    Transformers,
    bus_of,
    emergency_rating,
    rating,
    transformers,
)
from wildfire.io.text import listed

# A RAW file has no costs. These make the least-cost dispatch follow the one in the file.
_SCHEDULED_PER_MWH, _RESERVE_PER_MWH = 20.0, 40.0
_COSTS = (
    f"A RAW file has no costs. Each generator is assumed to cost ${_SCHEDULED_PER_MWH:g}/MWh up to "
    f"its output in the file and ${_RESERVE_PER_MWH:g}/MWh above it, so that the dispatch follows "
    "the file's; dollar figures are only indicative. A generator table can give `cost_per_mwh`."
)
_RATING = re.compile(r"\d+\.\d*")  # where later versions have a name
_NO_LIMIT_MW = 9999.0  # the format's default
_LOAD_BUS, _SWING_BUS = 1, 3


class _Machine(NamedTuple):
    bus: int
    id: str
    in_service: bool
    output_mw: float
    min_mw: float
    max_mw: float


def parse_psse(text: str, where: str) -> CaseFile:
    raw = parse_raw(text, where)
    if not raw.adds_to_a_case:
        return _case(raw)
    # Some programs write IC = 1 above a whole case, so the content decides.
    try:
        _require_whole(raw)
        return _case(raw)
    except InputError as error:
        raise InputError(
            f"{error} Its first line says that it holds only changes to a case (IC = 1). Save the "
            "whole case."
        ) from None


def _require_whole(raw: RawFile) -> None:
    sections = raw.sections
    parts = {
        "swing bus": _SWING_BUS in _bus_types(raw),
        "load": sections["load"],
        "generator": sections["generator"],
        "branch": sections["branch"] or sections["transformer"],
    }
    if absent := [name for name, is_present in parts.items() if not is_present]:
        raise InputError(f"{raw.where}: the file has no {' and no '.join(absent)}.")


def _case(raw: RawFile) -> CaseFile:
    kv = _base_kv(raw)
    lines, coupled = [*_lines(raw, kv)], transformers(raw, kv)
    devices, links = list(series_devices(raw, kv)), dc_links(raw, kv)
    branches = lines + coupled.branches + devices
    machines, machine_notes = _machines(raw, kv)
    names = {bus: one.text(1) for bus, one in zip(kv, raw.sections["bus"], strict=True)}
    names |= {star: f"{names[bus] or bus} (star)" for star, bus in coupled.star_buses.items()}
    tables = {
        "baseMVA": np.array([raw.base_mva]),
        "bus": _bus_table(raw, kv, coupled.star_buses),
        "branch": _branch_table(branches),
        "dcline": _link_table(links),
        **_generator_tables(machines),
    }
    case = case_file(Case(tables, {"bus_name": list(names.values())}), raw.where)
    kept = [branches[int(row) - 1] for row in case.grid.branches.id]
    places = _substation_places(raw, kv)
    lonlat = np.array([places.get(coupled.star_buses.get(bus, bus), [np.nan] * 2) for bus in names])
    notes = [*machine_notes, *_notes(raw, machines, coupled, devices, links)]
    grid = replace(
        case.grid,
        buses=replace(case.grid.buses, lonlat=lonlat),
        branches=replace(
            case.grid.branches,
            is_transformer=np.array([branch.is_transformer for branch in kept], dtype=bool),
            circuit=tuple(branch.circuit for branch in kept),
        ),
        notes=(_COSTS, *notes, *case.grid.notes),
    )
    ids = [machine.id for machine in machines]
    stars = frozenset(coupled.star_buses)
    return replace(case, grid=grid, generator_id=ids, star_buses=stars, has_costs=False)


def _base_kv(raw: RawFile) -> dict[int, float]:
    kv: dict[int, float] = {}
    for record in raw.sections["bus"]:
        number = record.number(0, "the bus number")
        if number < 1 or number % 1 or number in kv:
            raise record.error(f"bus {number:.12g} is listed twice, or is not a bus number")
        kv[int(number)] = record.number(2, "BASKV", 0)
    if not kv:
        raise InputError(f"{raw.where}: the file has no buses.")
    return kv


def _bus_types(raw: RawFile) -> list[int]:
    return [record.code(3, "the bus type", range(1, 5)) for record in raw.sections["bus"]]


def _bus_table(raw: RawFile, kv: dict[int, float], stars: dict[int, int]) -> Floats:
    """Loads of constant current or admittance count as they are at nominal voltage."""
    load_mw: dict[int, float] = defaultdict(float)
    shunt_mw: dict[int, float] = defaultdict(float)
    for record in raw.sections["load"]:
        gross_mw = sum(record.number(at, "the load", 0) for at in (5, 7, 9))
        has_own = raw.version > 33 and record.text(16) == "1"  # distributed generation, if on
        net_mw = gross_mw - (record.number(14, "DGENP", 0) if has_own else 0)
        load_mw[bus_of(record, 0, kv)] += net_mw * record.is_on(2)
    for record in raw.sections["induction machine"]:
        load_mw[bus_of(record, 0, kv)] += record.number(13, "PSET", 0) * record.is_on(2)
    for record in raw.sections["fixed shunt"]:
        shunt_mw[bus_of(record, 0, kv)] += record.number(3, "GL", 0) * record.is_on(2)
    buses = [*kv, *stars]
    return matpower_table(
        "bus",
        BUS_I=buses,
        BUS_TYPE=_bus_types(raw) + [_LOAD_BUS] * len(stars),
        PD=[load_mw[bus] for bus in buses],
        GS=[shunt_mw[bus] for bus in buses],
        BASE_KV=[kv[stars.get(bus, bus)] for bus in buses],
    )


def _lines(raw: RawFile, kv: dict[int, float]) -> Iterator[Branch]:
    # The positions of the reactance, the first rating and the status.
    layouts = {"branch": (4, 7, 23) if raw.version > 33 else (4, 6, 13)}
    layouts["switching device"] = (3, 4, 16)
    for section, (reactance, limit, status) in layouts.items():
        for record in raw.sections[section]:
            if section == "branch" and raw.version > 33 and _RATING.fullmatch(record.text(6)):
                raise record.error("laid out as in version 33. Correct the first line's version")
            yield Branch(
                bus_of(record, 0, kv), bus_of(record, 1, kv), record.text(2, "1"),
                record.number(reactance, "X"), rating(record, limit),
                bool(record.code(status, "the status", range(2 if section == "branch" else 3))),
                emergency_mva=emergency_rating(record, limit),
            )  # fmt: skip


def _branch_table(branches: list[Branch]) -> Floats:
    numbers = [(*one[:2], *one[3:6], *one[7:]) for one in branches]
    names = ("F_BUS", "T_BUS", "BR_X", "RATE_A", "BR_STATUS", "TAP", "SHIFT", "RATE_B")
    return matpower_table("branch", **dict(zip(names, np.reshape(numbers, (-1, 8)).T, strict=True)))


def _machines(raw: RawFile, kv: dict[int, float]) -> tuple[list[_Machine], list[str]]:
    """PSS/E runs no machine at a load bus, whatever the machine's own status."""
    machines = [_machine(record, raw.version, kv) for record in raw.sections["generator"]]
    types = dict(zip(kv, _bus_types(raw), strict=True))
    idle = {one for one in machines if one.in_service and types[one.bus] == _LOAD_BUS}
    if not idle:
        return machines, []
    note = (
        f"Left out {len(idle):,} machine(s) of {sum(one.max_mw for one in idle):,.0f} MW in all, "
        f"at bus {listed(sorted({one.bus for one in idle}))}: PSS/E runs no machine at a bus of "
        "type 1. To run them, make the type 2."
    )
    return [one._replace(in_service=False) if one in idle else one for one in machines], [note]


def _machine(record: Record, version: int, kv: dict[int, float]) -> _Machine:
    # Version 35 puts NREG before MBASE, as some writers of 34 do: the status then comes later.
    has_node = version == 35 or (
        version == 34 and record.text(8).isdigit() and "." in record.text(14)
    )
    status = 15 if has_node else 14
    output_mw = record.number(2, "PG", 0)
    max_mw = max(record.number(status + 2, "PT", _NO_LIMIT_MW), output_mw)
    least_mw = record.number(status + 3, "PB", 0)
    # A negative PB is often only a default, so a machine draws no more than it does in the file.
    min_mw = min(least_mw if least_mw > 0 else 0, output_mw if output_mw < 0 else max_mw)
    bus, name = bus_of(record, 0, kv), record.text(1, "1")
    return _Machine(bus, name, record.is_on(status), output_mw, min_mw, max_mw)


def _generator_tables(machines: list[_Machine]) -> dict[str, Floats]:
    return {
        "gen": matpower_table(
            "gen",
            GEN_BUS=[machine.bus for machine in machines],
            GEN_STATUS=[machine.in_service for machine in machines],
            PMAX=[machine.max_mw for machine in machines],
            PMIN=[machine.min_mw for machine in machines],
        ),
        "gencost": np.array([_cost(machine.output_mw) for machine in machines]),
    }


def _cost(output_mw: float) -> list[float]:
    """A piecewise row of `gencost` that bends at the file's output; its end pieces run on."""
    dollars = output_mw * (_SCHEDULED_PER_MWH if output_mw > 0 else _RESERVE_PER_MWH)
    below, above = dollars - _SCHEDULED_PER_MWH, dollars + _RESERVE_PER_MWH
    return [1, 0, 0, 3, output_mw - 1, below, output_mw, dollars, output_mw + 1, above]


def _link_table(links: list[DcLink]) -> Floats:
    start, end, max_mw = np.reshape(links, (-1, 3)).T
    return matpower_table("dcline", F_BUS=start, T_BUS=end, BR_STATUS=[1] * len(links), PMAX=max_mw)


def _substation_places(raw: RawFile, kv: dict[int, float]) -> dict[int, list[float]]:
    places: dict[int, list[float]] = {}
    for station, *nodes in filter(None, raw.substations[::3]):
        lon, lat = station.number(3, "the longitude", 0), station.number(2, "the latitude", 0)
        if abs(lon) > 180 or abs(lat) > 90:
            raise station.error("the latitude or the longitude is out of range")
        if lon or lat:  # 0, 0 stands for unknown
            places |= {bus_of(node, 2, kv): [lon, lat] for node in nodes}
    return places


def _notes(
    raw: RawFile,
    machines: list[_Machine],
    coupled: Transformers,
    devices: list[Branch],
    links: list[DcLink],
) -> list[str]:
    sections = raw.sections
    running = [machine for machine in machines if machine.in_service]
    switches = [switch for block in raw.substations[1::3] for switch in block]
    counts = {
        "Three-winding transformers each add a star bus and three branches": len(
            coupled.star_buses
        ),
        "Generators with no stated limit can give 9,999 MW or more": sum(
            machine.max_mw >= _NO_LIMIT_MW for machine in running
        ),
        "Distributed generation is taken off its load": sum(
            raw.version > 33 and one.text(16) == "1" and one.number(14, "DGENP", 0) != 0
            for one in sections["load"]
        ),
        "Induction machines are fixed loads": len(sections["induction machine"]),
        "A DC line carries up to its scheduled MW, one way; no fire takes it out": len(links),
        "A series FACTS device is a branch that does not steer its flow; no fire takes it out": sum(
            device.in_service for device in devices
        ),
        "Not used: the impedance correction tables of transformers": coupled.corrected,
        "Not used: open switches inside substations, which might split a bus": sum(
            switch.text(5) == "0" for switch in switches
        ),
    }
    notes = [f"{sentence} ({count:,})." for sentence, count in counts.items() if count]
    if shunts := user_written_shunts(raw):
        notes.append(
            f"Not used: the GNE device(s) {listed(shunts)}, whose models the file does not hold. "
            "Load that they supply may be shown as shed before any outage."
        )
    if raw.adds_to_a_case:
        notes.append("The first line marks changes to a case (IC = 1), but this case is whole.")
    ratings = "Limits are the first rating (RATEA or RATE1), and the second in the hour of a trip."
    return [ratings, *notes]
