"""Who loses power in a contingency, and why."""

from collections import defaultdict
from dataclasses import dataclass

from wildfire.grid.solution import Recourse, ShedTable
from wildfire.report.wording import VISIBLE_MW, amount, capitalized, listed
from wildfire.results import Result
from wildfire.values import Subset


@dataclass(frozen=True)
class Blackout:
    """Load cut off at one place, which may have several buses."""

    bus: int  # the position of one of them
    name: str
    shed_mw: float
    islanded: bool  # cut off from the grid, rather than shed to relieve an overload

    @property
    def cause(self) -> str:
        return "island" if self.islanded else "overload"


def blackouts(result: Result, recourse: Recourse) -> list[Blackout]:
    """Largest first."""
    grid, islanded = result.grid, set(recourse.islanded)
    places: dict[tuple[str, bytes, bool], list[int]] = defaultdict(list)
    for bus in recourse.by_bus:
        places[grid.bus_name[bus], grid.bus_lonlat[bus].tobytes(), bus in islanded].append(bus)
    found = (
        Blackout(buses[0], name, sum(recourse.by_bus[bus] for bus in buses), cut_off)
        for (name, _, cut_off), buses in places.items()
    )
    return sorted((b for b in found if b.shed_mw >= VISIBLE_MW), key=lambda b: -b.shed_mw)


def why(result: Result, recourse: Recourse) -> str:
    """The cause of the shed, in a sentence or two."""
    dark = blackouts(result, recourse)
    if not dark:
        return "No load is lost: the rest of the grid carries it."
    causes = []
    if island := list(dict.fromkeys(place.name for place in dark if place.islanded)):
        verb = "is" if len(island) == 1 else "are"
        causes.append(f"Island: {listed(island, most=3)} {verb} cut off from the grid.")
    if relief_mw := sum(place.shed_mw for place in dark if not place.islanded):
        limits = listed(map(result.grid.line_name, recourse.overloaded), most=2)
        reason = f"to relieve {limits}" if limits else "since the supply left cannot reach it"
        label = "overload" if limits else "shortfall"
        causes.append(f"{capitalized(label)}: {amount(relief_mw, 'MW')} is shed {reason}.")
    return " ".join(causes)


def total_mwh(hours: tuple[Recourse, ...]) -> float:
    return sum(recourse.shed_mw for recourse in hours)


def worst_first(table: ShedTable) -> list[Subset]:
    """Subsets by their shed over all hours; of equals, the one with fewer lines comes first."""
    return sorted(table, key=lambda subset: (-round(total_mwh(table[subset]), 2), len(subset)))
