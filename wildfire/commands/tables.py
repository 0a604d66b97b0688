"""Answers as sentences and tables for a terminal."""

from wildfire.commands.output import out, print_table
from wildfire.core.control import Status
from wildfire.core.values import Subset, subset_key
from wildfire.fire.problem import OutageTime, RothermelFires
from wildfire.grid.solution import Secured
from wildfire.model.results import FireAnswer, Result, SpreadResult
from wildfire.report import tables
from wildfire.report.text import dispatch as dispatch_sentences
from wildfire.report.text import fire as sentences
from wildfire.report.text import protection, whole_grid, wording

_CUT_SHORT = "The time limit was reached: some figures are bounds, and none of them means safe."


def print_result(result: Result) -> None:
    _print_whole_grid(result)
    out.print(sentences.headline(result), style="bold")
    _say(sentences.explanation(result))
    if result.lines:
        _print_lines(result)
        labels = {subset: wording.lettered(result, subset) for subset in result.min_time}
        _print_times(result.min_time, result.rothermel, labels)
        _say(sentences.sequence_against_simultaneous(result), sentences.rothermel_shed(result))
        _print_dispatch(result)
        _say(protection.protection_headline(result), *protection.treatment_sentences(result))
    _print_inputs(result)
    _say("", sentences.assumptions(result), *result.notes)
    _print_status(result.status)


def print_spread(result: SpreadResult) -> None:
    _print_whole_grid(result)
    _print_inputs(result)
    _say("", *result.notes)


def _print_whole_grid(result: SpreadResult) -> None:
    out.print(f"{result.study.name}, {wording.start_time(result.study)}", style="bold")
    out.print(f"{sentences.caveat(result.study)}.\n", style="dim")
    out.print(whole_grid.headline(result), style="bold")
    for warning in result.warnings:
        out.print(f"Warning: {warning}", style="bold")
    _say(*filter(None, [whole_grid.explanation(result), whole_grid.opening_lines(result)]))
    whole = result.whole
    fires = {"Forecast": whole.forecast, "Worst found": whole.worst, "Ceiling": whole.ceiling}
    rows = (
        (name, f"{fire.acres:,.0f}", f"{len(fire.touched_h):,}", f"{fire.shed_mwh:,.0f}")
        for name, fire in fires.items()
    )
    print_table("Every line", ("", "Acres", "Lines out", "Shed (MWh)"), rows)


def _print_inputs(result: SpreadResult) -> None:
    out.print("Inputs", style="bold")
    for kind, source in result.sources.items():
        out.print(f"{kind.title()} ({source.provenance}): {source.description}")
        for note in source.notes:
            out.print(f"  {note}", style="dim")


def print_protection(result: Result, budget: int) -> None:
    out.print(protection.protection_headline(result, budget) + "\n", style="bold")
    if rows := protection.hardening_rows(result, budget):
        cells = (
            (row.names, _between(row.shed_mwh, row.bound_mwh), f"{row.saved_mwh:,.0f}")
            for row in rows
        )
        header = ("Hardened", "Worst case left (MWh)", "Saved (MWh)")
        print_table(f"Ways to harden {wording.counted(budget, 'line')}", header, cells)
    _say(*protection.treatment_sentences(result))
    _print_status(result.status)


def print_fire_answer(answer: FireAnswer) -> None:
    problem, spread = answer.problem, answer.problem.spread
    _say(f"{wording.SET_NAMES[spread.set]}, with B = {spread.exponent:.4g}.")
    labels = {subset: subset_key(subset) for subset in answer.min_time}
    _print_times(answer.min_time, answer.rothermel, labels)
    if worst := answer.worst:
        out_at = worst.fire.outage_period
        rows = ((name, str(out_at.get(name, "stays in"))) for name in problem.elements)
        title = f"Worst sequence: {_between(worst.value, worst.bound, 1)}"
        print_table(title, ("Element", "Out from period"), rows)
        together = problem.simultaneous(answer.min_time[tuple(problem.elements)].achieved)
        x, y = worst.fire.ignition
        lines = [f"It starts at ({x:.2f}, {y:.2f}). A simultaneous outage gives {together:,.1f}."]
        if answer.rothermel and (real := answer.rothermel.worst):
            value = sum(problem.weight_by_period(real.outage_period))
            lines.append(f"An exact Rothermel fire gives {value:,.1f}.")
        _say(*lines)
    _print_status(answer.status)


def print_secured(secured: Secured) -> None:
    dispatch = secured.dispatch
    rows = [
        ("Objective ($/h)", f"{secured.objective:,.2f}"),
        ("Running cost ($/h)", f"{dispatch.cost_per_hour:,.2f}"),
        ("Shed before any outage (MW)", f"{dispatch.shed_mw.sum():,.2f}"),
        ("Gap", f"{secured.gap:.4%}"),
    ]
    print_table("Secured dispatch", ("", "Value"), rows)
    _print_status(secured.status)


def _print_lines(result: Result) -> None:
    out_at = result.worst.fire.outage_period
    rows = (
        (
            f"{letter}  {result.grid.line_name(line)}",
            wording.hour(result.study, out_at[line]) if line in out_at else "stays in",
        )
        for line, letter in wording.letters(result).items()
    )
    print_table(sentences.line_choice(result), ("Line", "Out in the worst case"), rows)


def _print_times(
    min_time: dict[Subset, OutageTime], real: RothermelFires | None, labels: dict[Subset, str]
) -> None:
    """Subsets with the same answer share a row."""
    alike: dict[tuple[str, ...], list[str]] = {}
    for subset, time in min_time.items():
        cells = [_soonest(time)]
        if real:
            fire = real.quickest.get(subset)
            missing = "–" if time.earliest is None else "none found"
            cells.append(str(fire.last_outage) if fire else missing)
        alike.setdefault(tuple(cells), []).append(labels[subset])
    header = ["Out together", "No sooner than", *(["A Rothermel fire by"] if real else [])]
    rows = ((", ".join(names), *cells) for cells, names in alike.items())
    print_table("Time to outage, in hours after ignition", header, rows)


def _soonest(time: OutageTime) -> str:
    if time.status is Status.OPTIMAL:
        return "out of reach" if time.earliest is None else str(time.earliest)
    found = "no fire found yet" if time.achieved is None else f"achieved by {time.achieved}"
    return f"{time.earliest} ({found})"


def _print_dispatch(result: Result) -> None:
    """The regimes go across, which fits 80 columns."""
    columns = list(tables.regimes(result).by_column().items())
    header = ["", *map(str, columns[0][1])]
    rows = (
        (name, *(cell if isinstance(cell, str) else f"{cell:,.0f}" for cell in cells))
        for name, cells in columns[1:]
    )
    print_table(dispatch_sentences.headline(result), header, rows)


def _between(low: float, high: float, digits: int = 0) -> str:
    return " to ".join(dict.fromkeys(f"{value:,.{digits}f}" for value in (low, high)))


def _say(*lines: str) -> None:
    if lines:
        out.print("\n".join(lines) + "\n")


def _print_status(status: Status) -> None:
    out.print(f"Status: {status.value}." + (f" {_CUT_SHORT}" * (status is Status.TIME_LIMIT)))
