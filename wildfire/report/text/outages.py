"""Who loses power in a contingency, and why."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

from wildfire.grid.solution import Recourse
from wildfire.model.findings import Findings
from wildfire.report.text.wording import VISIBLE_MW, amount, listed

# Cut off from the grid; shed to keep a line within its limit; or shed since supply was cut off.
Cause = Literal["island", "overload", "shortfall"]

_FEW_PLACES = 20  # more than this will not all be in view on a map of the fire


@dataclass(frozen=True)
class Blackout:
    """Load cut off at one place, which may have several buses."""

    buses: tuple[int, ...]  # their positions
    name: str
    shed_mw: float
    cause: Cause

    @property
    def bus(self) -> int:
        return self.buses[0]


def blackouts(result: Findings, recourse: Recourse) -> list[Blackout]:
    """Largest first."""
    grid, islanded = result.grid, set(recourse.islanded)
    otherwise: Cause = "overload" if recourse.overloaded else "shortfall"
    places: dict[tuple[str, bytes, Cause], list[int]] = defaultdict(list)
    for bus in recourse.by_bus:
        cause: Cause = "island" if bus in islanded else otherwise
        places[grid.bus_name[bus], grid.bus_lonlat[bus].tobytes(), cause].append(bus)
    found = (
        Blackout(tuple(buses), name, sum(recourse.by_bus[bus] for bus in buses), cause)
        for (name, _, cause), buses in places.items()
    )
    return sorted((b for b in found if b.shed_mw >= VISIBLE_MW), key=lambda b: -b.shed_mw)


def why(result: Findings, recourse: Recourse, dark: list[Blackout] | None = None) -> str:
    """The cause of the shed, in a sentence or two. `dark` saves working out `blackouts` again."""
    dark = blackouts(result, recourse) if dark is None else dark
    if not dark:
        return "No load is cut off in this hour: the rest of the grid carries it."
    causes = []
    if island := list(dict.fromkeys(place.name for place in dark if place.cause == "island")):
        verb = "is" if len(island) == 1 else "are"
        causes.append(f"Island: {listed(island, most=3)} {verb} cut off from the grid.")
    if relief_mw := sum(place.shed_mw for place in dark if place.cause != "island"):
        limits = listed(map(result.grid.line_name, recourse.overloaded), most=2)
        reason = f"to relieve {limits}" if limits else "since supply was cut off"
        label = "Overload" if limits else "Shortfall"
        places = sum(place.cause != "island" for place in dark)
        spread = f" at {places:,} places" if places > _FEW_PLACES else ""
        causes.append(f"{label}: {amount(relief_mw, 'MW')} is shed{spread} {reason}.")
    return " ".join(causes)
