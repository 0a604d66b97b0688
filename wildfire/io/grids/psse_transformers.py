"""PSS/E's transformers as branches. One of three windings is three branches to a star bus."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from wildfire.io.grids.psse_records import RawFile, Record
from wildfire.io.text import quoted

_WINDING_OUT = {2: 1, 3: 2, 4: 0}  # by status code
_CORRECTION_TABLE = {32: 13, 33: 13, 34: 22, 35: 23}  # its position in a winding, by version


class Branch(NamedTuple):
    from_bus: int
    to_bus: int
    circuit: str
    reactance_pu: float  # on the system's base
    rating_mva: float
    in_service: bool
    is_transformer: bool = False
    tap: float = 1.0
    shift_deg: float = 0.0
    emergency_mva: float = 0.0


@dataclass(frozen=True)
class Transformers:
    branches: list[Branch]
    star_buses: dict[int, int]  # each new bus, and the bus of its first winding
    corrected: int  # how many name an impedance correction table


def bus_of(record: Record, position: int, kv: dict[int, float]) -> int:
    if re.fullmatch(r"[A-Za-z].* [\d.]+", name := record.text(position)):
        raise record.error(
            f"a bus is given by its name, {quoted(name)}. Save the case with bus numbers instead"
        )
    # A minus sign marks the metered end.
    number = abs(record.number(position, "the bus number"))
    if number not in kv:
        raise record.error(f"bus {number:.12g} is not in the bus data")
    return int(number)


def rating(record: Record, position: int) -> float:
    value = record.number(position, "the first rating", 0)
    if value < 0:
        raise record.error("the first rating is negative")
    return value


def emergency_rating(record: Record, first_rating: int) -> float:
    """The second rating, RATEB or RATE2, which follows the first."""
    return record.number(first_rating + 1, "the second rating", 0)


def transformers(raw: RawFile, kv: dict[int, float]) -> Transformers:
    branches: list[Branch] = []
    star_buses: dict[int, int] = {}
    corrected, first_star = 0, max(kv) + 1
    for head, impedances, *windings in _units(raw.sections["transformer"]):
        buses = [bus_of(head, at, kv) for at in range(len(windings))]
        units = head.code(4, "CW", range(1, 4))
        taps = [_tap(one, units, kv[bus]) for one, bus in zip(windings, buses, strict=True)]
        pairs = 1 if len(windings) == 2 else 3
        base = head.code(5, "CZ", range(1, 4))
        between = [_reactance(impedances, 3 * pair, base, raw.base_mva) for pair in range(pairs)]
        status = head.code(11, "the status", range(2 if pairs == 1 else 5))
        if pairs == 1:
            # The second winding's ratio moves to the first's side, through the impedance.
            legs = [(buses[1], between[0] * taps[1] ** 2, taps[0] / taps[1])]
        else:
            star = first_star + len(star_buses)
            star_buses[star] = buses[0]
            legs = [(star, sum(between) / 2 - between[(at + 1) % 3], taps[at]) for at in range(3)]
        for at, (end, reactance_pu, tap) in enumerate(legs):
            is_on = status != 0 and _WINDING_OUT.get(status) != at
            shift_deg = windings[at].number(2, "ANG", 0)
            circuit, limit = head.text(3, "1"), rating(windings[at], 3)
            branches.append(
                Branch(
                    buses[at], end, circuit, reactance_pu, limit, is_on, True, tap, shift_deg,
                    emergency_rating(windings[at], 3),
                )
            )  # fmt: skip
        tables = (one.text(_CORRECTION_TABLE[raw.version], "0") for one in windings)
        corrected += status != 0 and any(table != "0" for table in tables)
    return Transformers(branches, star_buses, corrected)


def _units(records: list[Record]) -> Iterator[list[Record]]:
    at = 0
    while at < len(records):
        count = 5 if records[at].number(2, "the third bus", 0) else 4
        if at + count > len(records):
            raise records[at].error(f"this transformer needs {count} lines")
        yield records[at : at + count]
        at += count


def _tap(winding: Record, units: int, bus_kv: float) -> float:
    """In per unit of the bus's voltage. CW says if it is that, kV, or per unit of the winding's."""
    nominal_kv = winding.number(1, "NOMV", 0)
    ratio = winding.number(0, "WINDV", bus_kv if units == 2 else 1)
    if units == 2 or (units == 3 and nominal_kv):
        if bus_kv <= 0:
            raise winding.error("this winding's voltage is in kV, but its bus has no base kV")
        ratio *= (1 if units == 2 else nominal_kv) / bus_kv
    if not 0.1 < ratio < 10:
        raise winding.error(f"this winding's ratio comes to {ratio:.4g} per unit. Check CW")
    return ratio


def _reactance(record: Record, first: int, base: int, system_mva: float) -> float:
    """CZ says if it is on the system's base, on its own, or a magnitude beside watts of loss."""
    reactance = record.number(first + 1, "X")
    if base == 1:
        return reactance
    own_mva = record.number(first + 2, "the winding's MVA base", system_mva)
    if own_mva < 1e-6:
        raise record.error("the winding's MVA base must be positive")
    if base == 3:
        resistance = record.number(first, "the load loss", 0) / 1e6 / own_mva
        if abs(resistance) > abs(reactance):
            raise record.error("the load loss is more than the impedance allows. Check CZ")
        reactance = math.sqrt(reactance**2 - resistance**2)
    return reactance * system_mva / own_mva
