"""Answers as sentences and tables for a terminal."""

from collections.abc import Callable
from functools import partial

from wildfire.analyses.dispatch import sentences as securing
from wildfire.analyses.hardening import sentences as hardening
from wildfire.analyses.threat import lead
from wildfire.analyses.threat import sentences as whole_grid
from wildfire.analyses.threat import tables as landscape_tables
from wildfire.commands.output import out, print_table
from wildfire.core.control import Status
from wildfire.core.values import Subset, subset_key
from wildfire.grid.solution import Secured
from wildfire.model.results import FireAnswer, Result, SpreadResult
from wildfire.paper.fire.problem import OutageTime, RothermelFires
from wildfire.paper.text import dispatch as dispatch_sentences
from wildfire.paper.text import fire as sentences
from wildfire.paper.text import protection
from wildfire.report import advice_tables, tables
from wildfire.report.text import wording

_CUT_SHORT = "The time limit was reached: some figures are bounds, and none of them means safe."
_BEST_FOUND = "That is the paper's model; over every line, these are the best answers found."
_MOST_ROWS = 10


def print_result(result: Result) -> None:
    _print_title(result)
    _print_in_order(result, _print_whole_grid, _print_chosen_lines)
    _print_inputs(result)
    _say("", *[sentences.assumptions(result)] * bool(result.lines), *result.notes)
    _print_status(result.status, _BEST_FOUND * (not result.whole.proved))


def print_spread(result: SpreadResult) -> None:
    _print_title(result)
    _print_whole_grid(result)
    _print_inputs(result)
    _say("", *result.notes)


def print_protection(result: Result, budget: int) -> None:
    """`budget` is that of the paper's ranking."""
    _print_title(result)
    _print_in_order(result, _print_plans, partial(_print_ranking, budget=budget))
    _print_status(result.status, _BEST_FOUND * any(not plan.proved for plan in result.whole.plans))


def _print_in_order(
    result: Result, every_line: Callable[[Result], None], chosen: Callable[[Result], None]
) -> None:
    """The whole grid leads, unless the user picked the lines."""
    parts = [every_line, chosen] if result.lines else [every_line]
    for part in reversed(parts) if lead.about_chosen_lines(result) else parts:
        part(result)


def _print_title(result: SpreadResult) -> None:
    out.print(f"{result.study.name}, {wording.start_time(result.study)}", style="bold")
    out.print(f"{sentences.caveat(result.study)}.\n", style="dim")
    for warning in result.warnings:
        out.print(f"Warning: {warning}\n", style="bold")


def _print_whole_grid(result: SpreadResult) -> None:
    headline, explanation = lead.sentences(result, picked_first=False)
    _answer(headline, explanation, whole_grid.opening_lines(result))
    lines, caption = landscape_tables.lines_in_reach(result), whole_grid.line_table_caption(result)
    if result.study.already_burning:
        _print(caption, lines)
    _print("Every line", landscape_tables.figures(result))
    if not result.study.already_burning:
        _print(caption, lines, _MOST_ROWS)
    if result.whole.secured:
        _answer(securing.headline(result), securing.explanation(result))
        _print("What to do", advice_tables.moves(result), _MOST_ROWS)
    _print_treatments(result)


def _print_plans(result: Result) -> None:
    if plan := result.whole.hardened:
        _answer(hardening.headline(result, plan), hardening.explanation(result, plan))
        if plan.lines:
            _print("The plan", advice_tables.hardened_lines(result, plan))
            _print("Every line, by budget", advice_tables.by_budget(result))
    _print_treatments(result)


def _print_treatments(result: SpreadResult) -> None:
    if said := hardening.treatment_sentences(result):
        _answer(*said)
        _print("The fuel treatment", advice_tables.treated(result))


def _print_chosen_lines(result: Result) -> None:
    _answer(sentences.headline(result), sentences.explanation(result))
    _print_lines(result)
    labels = {subset: wording.lettered(result, subset) for subset in result.min_time}
    _print_times(result.min_time, result.rothermel, labels)
    _say(sentences.sequence_against_simultaneous(result), sentences.rothermel_shed(result))
    out.print(f"For {wording.scope(result)} only", style="dim")
    _print_dispatch(result)
    _say(protection.protection_headline(result), *protection.treatment_sentences(result))


def _print_ranking(result: Result, budget: int) -> None:
    out.print(f"The paper's ranking, for {wording.scope(result)} only", style="dim")
    _answer(protection.protection_headline(result, budget))
    if rows := protection.hardening_rows(result, budget):
        cells = (
            (row.names, _between(row.shed_mwh, row.bound_mwh), f"{row.saved_mwh:,.0f}")
            for row in rows
        )
        header = ("Hardened", "Worst case left (MWh)", "Saved (MWh)")
        print_table(f"Ways to harden {wording.counted(budget, 'line')}", header, cells)
    _say(*protection.treatment_sentences(result))


def _print_inputs(result: SpreadResult) -> None:
    out.print("Inputs", style="bold")
    for kind, source in result.sources.items():
        out.print(f"{kind.title()} ({source.provenance}): {source.description}")
        for note in source.notes:
            out.print(f"  {note}", style="dim")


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
    rows = ((name, *map(_cell, cells)) for name, cells in columns[1:])
    print_table(dispatch_sentences.headline(result), header, rows)


def _print(title: str, table: tables.Table, most: int | None = None) -> None:
    """Nothing, if it has no rows."""
    if rows := table.rows[:most]:
        print_table(title, table.columns, ([*map(_cell, row)] for row in rows))
    if left := len(table.rows) - len(rows):
        out.print(f"`wildfire export` has {left:,} more.\n", style="dim")


def _cell(cell: tables.Cell) -> str:
    if isinstance(cell, int | float):
        return f"{cell:,.{1 if 0 < abs(cell) < 10 and cell % 1 else 0}f}"
    return "–" if cell is None else cell


def _answer(headline: str, *rest: str) -> None:
    out.print(headline, style="bold")
    out.print("".join(f"{sentence}\n" for sentence in rest if sentence))


def _between(low: float, high: float, digits: int = 0) -> str:
    return " to ".join(dict.fromkeys(f"{value:,.{digits}f}" for value in (low, high)))


def _say(*lines: str) -> None:
    if lines:
        out.print("\n".join(lines) + "\n")


def _print_status(status: Status, caution: str = "") -> None:
    said = _CUT_SHORT if status is Status.TIME_LIMIT else caution
    out.print(f"Status: {status.value}. {said}".rstrip())
