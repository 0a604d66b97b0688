"""Where the grid's buses and lines are, and what they are called."""

from dataclasses import dataclass, field
from functools import cached_property

from wildfire.core.values import Floats, Ints


@dataclass(frozen=True, eq=False)
class GridMap:
    """The grid as it is drawn: every bus, and every line that has a length."""

    bus_name: tuple[str, ...]
    bus_lonlat: Floats
    line_id: tuple[str, ...]
    line_buses: Ints  # (lines, 2), positions among the buses
    line_kv: Floats
    routes: dict[str, tuple[Floats, ...]] = field(default_factory=dict)  # the parts of each

    @cached_property
    def line_position(self) -> dict[str, int]:
        return {line: position for position, line in enumerate(self.line_id)}

    def line_ends(self, line: str) -> Floats:
        return self.bus_lonlat[self.line_buses[self.line_position[line]]]

    def line_parts(self, line: str) -> tuple[Floats, ...]:
        """A line's route in longitude and latitude: straight between its buses if it has none."""
        return self.routes.get(line) or (self.line_ends(line),)

    def line_name(self, line: str) -> str:
        """The places that a line joins, with its id to tell parallel circuits apart."""
        if line not in self.line_position:
            return f"Transformer #{line}"
        ends = (self.bus_name[bus] for bus in self.line_buses[self.line_position[line]])
        return f"{' – '.join(dict.fromkeys(ends))} #{line}"
