"""A dispatch that is secured against the worst fire, and what it changes."""

from dataclasses import dataclass

from wildfire.analyses.threat.answer import Exposed
from wildfire.core.values import Floats


@dataclass(frozen=True, eq=False)
class Move:
    """A change to the cheapest dispatch at one bus, for one kind of equipment."""

    bus: int  # its position among the buses
    bus_number: int  # as in the case
    kind: str  # a kind of generator, "storage", "load" (cut in advance) or "link" (at its far end)
    change_mw: Floats  # by hour; positive is more power into the bus


@dataclass(frozen=True, eq=False)
class Preventive:
    """A dispatch secured against the worst fire as if nobody would respond. It is not advised."""

    at_once_mw: Floats  # by hour, in that same fire
    extra_cost: float  # $/h above the cheapest dispatch


@dataclass(frozen=True, eq=False)
class SecuredDispatch:
    """The dispatch that is advised, which is the cheapest unless another saves more than it costs.

    What it saves is the fire's chance times the worst shed that is left after the study's recourse.
    """

    left: Exposed
    extra_cost: float  # $/h above the cheapest dispatch, with load cut in advance at its value
    base_shed_mw: Floats  # by hour: unserved before any outage
    cut_in_advance_mwh: float  # how much more that is than in the cheapest dispatch
    moves: tuple[Move, ...]  # the largest first
    fires: int  # that it was secured against
    settled: bool  # the adversary's last answer was no worse than those
    cut_short: bool = False  # by a time limit
    preventive: Preventive | None = None  # under redispatch, if it would lower what drops at once

    def saved_mwh(self, unsecured_mwh: float) -> float:
        """In the worst fire. Load cut in advance counts against the saving."""
        return unsecured_mwh - self.left.shed_mwh - self.cut_in_advance_mwh
