"""PSS/E's DC lines, FACTS devices and user-written elements.

Whatever joins two buses is modelled or refused: left out, it would show as lost load.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from wildfire.io.grids.psse_records import RawFile, Record
from wildfire.io.grids.psse_transformers import Branch, bus_of
from wildfire.io.text import quoted

_BYPASSED, _FIXED_IMPEDANCE = 2, 3  # modes of a FACTS device
_SERIES_REACTANCE_PU = 0.05  # the format's default
_MOST_TERMINALS = 12  # converters of one multi-terminal line, as in PSS/E


class DcLink(NamedTuple):
    from_bus: int
    to_bus: int
    scheduled_mw: float


def dc_links(raw: RawFile, kv: dict[int, float]) -> list[DcLink]:
    """Every DC line in service. One of several terminals is a link for each pair of them."""
    return [*_two_terminal(raw, kv), *_voltage_source(raw, kv), *_multi_terminal(raw, kv)]


def series_devices(raw: RawFile, kv: dict[int, float]) -> Iterator[Branch]:
    """Each FACTS device between two buses, as a branch that lies within one substation."""
    for device in raw.sections["FACTS"]:
        if not device.number(2, "J", 0):  # a shunt, which gives no real power
            continue
        mode = device.code(3, "MODE", range(9))
        reactance_pu = device.number(13, "LINX", _SERIES_REACTANCE_PU)
        if mode == _BYPASSED:
            reactance_pu = 0.0
        elif mode == _FIXED_IMPEDANCE:
            reactance_pu = device.number(17, "SET2", 0)
        yield Branch(
            bus_of(device, 1, kv), bus_of(device, 2, kv), device.text(0, "1"), reactance_pu,
            abs(device.number(12, "IMX", 0)), in_service=mode != 0, is_transformer=True,
        )  # fmt: skip


def user_written_shunts(raw: RawFile) -> list[str]:
    """The names of the GNE devices at one bus. One between buses is refused."""
    records, names = raw.sections["GNE"], []
    for device, following in zip(records, [*records[1:], None], strict=False):
        is_first_line = device.text(1)[:1].isalpha()  # which names the device's model
        if not is_first_line or (following and following.text(0) == "0"):
            continue
        if device.number(2, "NTERM", 1) > 1:
            raise device.error(
                f"the GNE device {quoted(device.text(0))} joins buses by a model that the file "
                "does not hold, and without it load could be cut off. Replace it with an "
                "equivalent branch, or take it out of service"
            )
        names.append(quoted(device.text(0)))
    return names


def _in_threes(records: list[Record]) -> Iterator[tuple[Record, Record, Record]]:
    if len(records) % 3:
        raise records[-1].error("each DC line needs 3 lines")
    return zip(records[::3], records[1::3], records[2::3], strict=True)


def _two_terminal(raw: RawFile, kv: dict[int, float]) -> Iterator[DcLink]:
    for line, rectifier, inverter in _in_threes(raw.sections["two-terminal DC"]):
        if mode := line.code(1, "MDC", range(3), default=0):
            per_unit = 1 if mode == 1 else line.number(4, "VSCHD") / 1000  # MW, or else amperes
            scheduled_mw = abs(line.number(3, "SETVL") * per_unit)
            yield DcLink(bus_of(rectifier, 0, kv), bus_of(inverter, 0, kv), scheduled_mw)


def _voltage_source(raw: RawFile, kv: dict[int, float]) -> Iterator[DcLink]:
    for line, *converters in _in_threes(raw.sections["VSC DC"]):
        modes = [converter.code(1, "TYPE", range(3)) for converter in converters]
        if line.is_on(1) and all(modes):
            if 2 not in modes:
                raise line.error("neither converter of this DC line sets its MW")
            setter, other = converters if modes[0] == 2 else converters[::-1]
            fed_mw = setter.number(3, "DCSET")
            start, end = (other, setter) if fed_mw >= 0 else (setter, other)
            yield DcLink(bus_of(start, 0, kv), bus_of(end, 0, kv), abs(fed_mw))


def _multi_terminal(raw: RawFile, kv: dict[int, float]) -> Iterator[DcLink]:
    """Each line is followed by its converters, its DC buses and the links between those."""
    records = iter(raw.sections["multi-terminal DC"])
    for line in records:
        terminals = line.code(1, "NCONV", range(_MOST_TERMINALS + 1))
        count = terminals + sum(line.code(at, "a count", range(1000), 0) for at in (2, 3))
        own = list(islice(records, count))
        if len(own) < count:
            raise line.error(
                f"the multi-terminal DC line {quoted(line.text(0))} needs {count} more lines"
            )
        if not line.code(4, "MDC", range(3), default=0):
            continue
        converters = own[:terminals]
        for holder_at, is_negative in ((5, False), (7, True)):
            pole = [one for one in converters if (one.number(15, "CNVCOD", 1) < 0) == is_negative]
            if pole:
                yield from _shared_out(_taken_mw(line, holder_at, pole, kv))


def _taken_mw(
    line: Record, holder_at: int, pole: list[Record], kv: dict[int, float]
) -> dict[int, float]:
    """What each converter takes from its bus. One holds the voltage and balances the others."""
    settings = {bus_of(one, 0, kv): one.number(12, "SETVL") for one in pole}
    holder = int(line.number(holder_at, "VCONV", 0))
    if holder not in settings or len(settings) < len(pole):
        raise line.error(
            f"the multi-terminal DC line {quoted(line.text(0))} needs one converter at each of "
            "its buses, one of which holds the voltage"
        )
    pole_kv = abs(settings.pop(holder))
    mw_per_unit = 1 if line.number(4, "MDC") == 1 else pole_kv / 1000  # MW, or else amperes
    taken_mw = {bus: setting * mw_per_unit for bus, setting in settings.items()}
    return {**taken_mw, holder: -sum(taken_mw.values())}


def _shared_out(taken_mw: dict[int, float]) -> Iterator[DcLink]:
    """Each rectifier feeds every inverter, in proportion to what that inverter delivers."""
    total_mw = sum(mw for mw in taken_mw.values() if mw > 0)
    for rectifier, sent_mw in taken_mw.items():
        for inverter, mw in taken_mw.items():
            if sent_mw > 0 > mw:
                yield DcLink(rectifier, inverter, sent_mw * -mw / total_mw)
