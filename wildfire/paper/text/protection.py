"""What hardening lines or treating fuel would gain, with the adversary free to adapt."""

from dataclasses import dataclass

import shapely

from wildfire.core.control import Status
from wildfire.core.values import Subset
from wildfire.model.findings import Findings
from wildfire.paper.answer import PaperAnswer, UntreatedOutages
from wildfire.paper.fire.problem import OutageTime, all_proved
from wildfire.paper.text import naming
from wildfire.report.text import wording

_NOTHING_MWH = 0.05


@dataclass(frozen=True)
class HardeningRow:
    lines: Subset
    names: str
    shed_mwh: float  # of the worst fire found with these lines hardened
    bound_mwh: float  # no fire sheds more
    saved_mwh: float  # at least this much, even where a time limit left bounds
    proved: bool


def hardening_rows(result: Findings, budget: int | None = None) -> list[HardeningRow]:
    """Ways to harden exactly `budget` lines (or any number), fewest lines and then best first."""
    paper = result[PaperAnswer]
    rows = [
        HardeningRow(
            lines=option.lines,
            names="; ".join(map(result.grid.line_name, option.lines)),
            shed_mwh=float(option.worst.value),
            bound_mwh=float(option.worst.bound),
            saved_mwh=max(0.0, float(paper.worst.value - option.worst.bound)),
            proved=option.worst.status is paper.worst.status is Status.OPTIMAL,
        )
        for option in paper.hardening
        if budget in (None, len(option.lines))
    ]
    return sorted(rows, key=lambda row: (len(row.lines), round(row.bound_mwh, 6)))


def protection_headline(result: Findings, budget: int = 1) -> str:
    paper = result[PaperAnswer]
    if not paper.lines:
        return "No line is at risk, so there is nothing to harden."
    if paper.worst.bound <= _NOTHING_MWH:
        return "No fire cuts off load through these lines, so hardening them gains nothing."
    rows = hardening_rows(result, min(budget, len(paper.lines)))
    if not rows:
        return "The lines have not been ranked yet."
    best = rows[0]
    count = wording.counted(len(best.lines), "line")
    if best.saved_mwh <= _NOTHING_MWH:
        if best.proved:
            return f"Hardening {count} gains nothing: the fire does as much through the others."
        return f"The time limit ended the search before a gain from hardening {count} was proved."
    before, share = paper.worst.value, best.saved_mwh / paper.worst.value
    if best.proved:
        change = f"from {before:,.0f} to {best.shed_mwh:,.0f} MWh ({share:.0%} less)"
    else:
        change = f"from at least {before:,.0f} to at most {best.bound_mwh:,.0f} MWh"
    others = [naming.lettered(result, row.lines) for row in as_good_as_best(rows)[1:]]
    tie = f" {wording.listed(others)} would do as well." if others and best.proved else ""
    lines = naming.lines_phrase(result, best.lines)
    return f"Hardening {lines} cuts the worst sequence {change}.{tie}"


def as_good_as_best(rows: list[HardeningRow]) -> list[HardeningRow]:
    return [row for row in rows if row.bound_mwh <= rows[0].bound_mwh + _NOTHING_MWH]


def delays(result: Findings) -> list[tuple[str, ...]]:
    """Each line's letter, its soonest outage without and with the treatments, and the gain."""
    paper = result[PaperAnswer]

    def soonest(time: OutageTime) -> str:
        if time.earliest is None:
            return f"not in {result.study.hours} h"
        proved = time.status is Status.OPTIMAL
        return f"hour {time.earliest}" if proved else f"hour {time.earliest} or later"

    before = paper.untreated.min_time if paper.untreated else paper.min_time
    pairs = {line: (before[(line,)], paper.min_time[(line,)]) for line in paper.lines}
    return [
        (letter, *map(soonest, pairs[line]), _gain(*pairs[line]).removeprefix("is "))
        for line, letter in naming.letters(result).items()
    ]


def treatment_sentences(result: Findings) -> list[str]:
    """What the treatments gain together, then a word on each that a fire can step over."""
    paper = result[PaperAnswer]
    bare = paper.untreated
    if bare is None:
        return []
    delays = [_delay(time, paper.min_time[subset]) for subset, time in bare.min_time.items()]
    gains = any(delays) or bare.worst.value - paper.worst.bound > _NOTHING_MWH
    proved = all_proved([paper.worst, bare.worst, *paper.min_time.values()])
    proved = proved and all_proved(bare.min_time.values())
    if gains:
        first = _gained(result, bare, proved)
    elif proved:
        first = "The fuel treatment gains no time and saves no load."
    else:
        first = "The time limit ended the search before a gain from the fuel treatment was proved."
    sizes = enumerate(zip(bare.width_miles, bare.run_miles, strict=True), 1)
    remarks = [
        _remark(number, width, run, gains or not proved)
        for number, (width, run) in sizes
        if not (gains and _holds_ignition(result, number))
    ]
    return [first, *filter(None, remarks)]


def _holds_ignition(result: Findings, number: int) -> bool:
    """A fire that must start inside a treatment cannot step over it."""
    ignition, areas = result[PaperAnswer].problem.ignition, result.study.treatments
    outline = shapely.Polygon(result.plane.to_miles(areas[number - 1].outline))
    return ignition is not None and outline.covers(shapely.multipoints(ignition).convex_hull)


def _gained(result: Findings, bare: UntreatedOutages, proved: bool) -> str:
    """Names the line that gains most time, or a group of lines if none gains alone."""
    paper = result[PaperAnswer]
    times = {subset: (time, paper.min_time[subset]) for subset, time in bare.min_time.items()}
    delayed = [subset for subset, pair in times.items() if _delay(*pair)]
    delayed.sort(key=lambda subset: (len(subset), -_delay(*times[subset])))
    gains = [
        f"the outage of {naming.lines_phrase(result, subset)} {_gain(*times[subset])}"
        for subset in delayed[:1]
    ]
    low, high = ("", "") if proved else ("at least ", "at most ")
    before, after = f"{bare.worst.value:,.0f}", f"{paper.worst.bound:,.0f}"
    shed = (
        f"the worst sequence stays at {after} MWh"
        if proved and before == after
        else f"the worst sequence goes from {low}{before} to {high}{after} MWh"
    )
    return f"With the fuel treatment, {shed}" + "".join(f", and {gain}" for gain in gains) + "."


def _delay(before: OutageTime, after: OutageTime) -> float:
    """The hours gained that are proved: from a fire found without, to the bound with."""
    if before.achieved is None:
        return 0
    return float("inf") if after.earliest is None else max(0, after.earliest - before.achieved)


def _gain(before: OutageTime, after: OutageTime) -> str:
    hours = _delay(before, after)
    proved = before.status is after.status is Status.OPTIMAL
    if hours == float("inf"):
        return "is put out of reach"
    if not hours:
        return "is no later" if proved else "is not proved later"
    later = f"{wording.counted(int(hours), 'hour')} later"
    return f"is {later}" if proved else f"is at least {later}"


def _remark(number: int, width_miles: float, run_miles: float, may_matter: bool) -> str:
    if run_miles == 0:
        return f"Treatment {number} lies outside the study area."
    if width_miles >= run_miles:
        return "" if may_matter else f"Treatment {number} is wide, but is not in the fire's way."
    verdict = "can be stepped over" if may_matter else "is too narrow to matter"
    return (
        f"Treatment {number} {verdict} at hourly steps: it is {width_miles:.2f} miles wide at "
        f"most, and fire beside it can run {run_miles:.1f} miles in an hour."
    )
