"""The answers of `wildfire solve` and `wildfire opf`, which have no study, as sections."""

from collections.abc import Iterator

from wildfire.core.control import Status
from wildfire.core.values import subset_key
from wildfire.grid.solution import Secured
from wildfire.paper.answer import FireAnswer
from wildfire.paper.fire.problem import OutageTime, WorstSequence
from wildfire.paper.text.naming import SET_NAMES
from wildfire.report.section import Block, Listing, Section, Text
from wildfire.report.table import Table
from wildfire.report.text import wording


def fire_section(answer: FireAnswer) -> Section:
    def body() -> Iterator[Block]:
        yield Listing(_times(answer), "Time to outage, in hours after ignition")
        if answer.worst:
            yield from _sequence(answer, answer.worst)

    spread = answer.problem.spread
    lead = f"{SET_NAMES[spread.set]}, with B = {spread.exponent:.4g}."
    return Section("The fire model", lead, body=body)


def dispatch_section(secured: Secured) -> Section:
    dispatch = secured.dispatch
    rows = [
        ("Objective ($/h)", f"{secured.objective:,.2f}"),
        ("Running cost ($/h)", f"{dispatch.cost_per_hour:,.2f}"),
        ("Shed before any outage (MW)", f"{dispatch.shed_mw.sum():,.2f}"),
        ("Gap", f"{secured.gap:.4%}"),
    ]
    lead = f"The secured dispatch costs {wording.dollars(dispatch.cost_per_hour)} an hour to run."
    return Section("Secured dispatch", lead, body=lambda: [Listing(Table.of(("", "Value"), rows))])


def _sequence(answer: FireAnswer, worst: WorstSequence) -> Iterator[Block]:
    problem, out_at = answer.problem, worst.fire.outage_period
    rows = ((name, str(out_at.get(name, "stays in"))) for name in problem.elements)
    between = " to ".join(dict.fromkeys(f"{value:,.1f}" for value in (worst.value, worst.bound)))
    yield Listing(Table.of(("Element", "Out from period"), rows), f"Worst sequence: {between}")
    together = problem.simultaneous(answer.min_time[tuple(problem.elements)].achieved)
    x, y = worst.fire.ignition
    yield Text(f"It starts at ({x:.2f}, {y:.2f}). A simultaneous outage gives {together:,.1f}.")
    if answer.rothermel and (real := answer.rothermel.worst):
        value = sum(problem.weight_by_period(real.outage_period))
        yield Text(f"An exact Rothermel fire gives {value:,.1f}.")


def _times(answer: FireAnswer) -> Table:
    """Subsets with the same answer share a row."""
    alike: dict[tuple[str, ...], list[str]] = {}
    for subset, time in answer.min_time.items():
        cells = [_soonest(time)]
        if answer.rothermel:
            fire = answer.rothermel.quickest.get(subset)
            missing = "–" if time.earliest is None else "none found"
            cells.append(str(fire.last_outage) if fire else missing)
        alike.setdefault(tuple(cells), []).append(subset_key(subset))
    columns = ["No sooner than", "A Rothermel fire by"] if answer.rothermel else ["No sooner than"]
    rows = ((*cells, ", ".join(names)) for cells, names in alike.items())
    return Table.of([*columns, "Out together"], rows)


def _soonest(time: OutageTime) -> str:
    if time.status is Status.OPTIMAL:
        return "out of reach" if time.earliest is None else str(time.earliest)
    found = "no fire found yet" if time.achieved is None else f"achieved by {time.achieved}"
    return f"{time.earliest} ({found})"
