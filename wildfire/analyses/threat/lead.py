"""The sentence that leads every page and the briefing, and the one beside it.

It is about every line, except that picked lines come first, and so do the next lines to be reached
by a fire that is already burning. The whole grid's figures then stand beside it.
"""

from wildfire.analyses.threat import sentences as whole_grid
from wildfire.core.values import Subset
from wildfire.model.results import Result, SpreadResult
from wildfire.paper.text import fire as chosen
from wildfire.report.text import wording
from wildfire.report.text.wording import counted


def about_chosen_lines(result: SpreadResult) -> bool:
    """Whether the paper's model gives the first answer."""
    return result.whole_grid is None or bool(wording.picked(result.study))


def headline(result: SpreadResult) -> str:
    return sentences(result)[0]


def explanation(result: SpreadResult) -> str:
    return sentences(result)[1]


def sentences(result: SpreadResult, picked_first: bool = True) -> tuple[str, str]:
    """The headline and its explanation."""
    if picked_first and about_chosen_lines(result):
        if isinstance(result, Result):
            return of_chosen_lines(result)
        return _reach(result, wording.picked(result.study)), _every_line(result)
    if result.study.already_burning and result.whole.ceiling.touched_h:
        return _next_line(result), f"{_next_load(result)}{whole_grid.headline(result)}"
    return whole_grid.headline(result), whole_grid.explanation(result)


def of_chosen_lines(result: Result) -> tuple[str, str]:
    """The paper's answer, with the whole grid's beside it and wherever the two disagree."""
    if result.whole_grid is None:
        unsaved = "This run was saved without figures for the other lines."
        return chosen.headline(result), f"{chosen.explanation(result)} {unsaved}"
    reached = result.whole_grid.ceiling.touched_h
    unseen = [line for line in chosen.out_of_reach(result) if line in reached]
    if unseen and not chosen.loses_load(result):
        misses = f"The paper's coarser model misses {wording.lines_phrase(result, unseen)}."
        return _reach(result, result.lines), f"{misses} {_every_line(result)}"
    parts = [chosen.explanation(result), _every_line(result), _disagreement(result)]
    return chosen.headline(result), " ".join(filter(None, parts))


def _disagreement(result: Result) -> str:
    """A line that the landscape's fire reaches sooner than the paper's can, or else later."""
    ceiling, study, letters = result.whole.ceiling, result.study, wording.letters(result)
    periods, on_fuel = ceiling.outage_period, "Fire that stays on its fuel"
    for line in (line for line in periods if line in letters):
        earliest = result.min_time[(line,)].earliest
        if earliest is None or periods[line] < earliest:
            soonest = wording.minute(study, ceiling.touched_h[line])
            return f"{on_fuel} can reach {letters[line]} sooner, at {soonest}."
    tripped = result.worst.fire.outage_period
    if beyond := [letters[line] for line in tripped if line not in periods]:
        return f"{on_fuel} does not reach {wording.listed(beyond, len(beyond))}."
    line = max(tripped, key=lambda line: periods[line] - tripped[line], default="")
    if line and periods[line] > tripped[line]:
        soonest = wording.minute(study, ceiling.touched_h[line])
        early = "The paper's times are early"
        return f"{early}: {on_fuel.lower()} needs until {soonest} to reach {letters[line]}."
    return ""


def _every_line(result: SpreadResult) -> str:
    """So that the figures of a few lines are not taken for the whole grid's."""
    said = whole_grid.headline(result)
    return f"Over every line: {said[0].lower()}{said[1:]}"


def _reach(result: SpreadResult, lines: Subset) -> str:
    """What the landscape says of some lines."""
    study, touched_h = result.study, result.whole.ceiling.touched_h
    hours = [touched_h[line] for line in lines if line in touched_h]
    which = wording.these_lines(len(lines), picked=study.lines.ids is not None)
    if not hours:
        return f"Fire that stays on its fuel does not reach {which} in {study.hours} hours."
    some = f"{wording.number(len(hours))} of " * (len(hours) < len(lines))
    return f"Fire can reach {some}{which}, from {wording.minute(study, min(hours))} at the soonest."


def _next_line(result: SpreadResult) -> str:
    ceiling, study, ahead_h = result.whole.ceiling, result.study, _ahead_h(result)
    now = "No line is inside the fire, so no load is lost yet"
    if inside := len(ceiling.touched_h) - len(ahead_h):
        shed_mw = ceiling.by_period[0]
        load = wording.amount(shed_mw, "MW") if shed_mw >= wording.VISIBLE_MW else "no load"
        lines = wording.capitalized(counted(inside, "line is", "lines are"))
        now = f"{lines} inside the fire, cutting off {load}"
    if not ahead_h:
        return f"{now}. No other is in its reach within {study.hours} hours."
    line, hours = next(iter(ahead_h.items()))
    name = result.grid.line_name(line)
    return f"{now}. Next is {name}, as early as {wording.minute(study, hours)}."


def _next_load(result: SpreadResult) -> str:
    for place, (line, hours) in enumerate(_ahead_h(result).items()):
        if (behind_mw := result.whole.ceiling.behind_mw[line]) >= wording.VISIBLE_MW:
            if place == 0:
                return f"The load behind it is {wording.amount(behind_mw, 'MW')}. "
            return (
                f"The first with load behind it is {result.grid.line_name(line)}: "
                f"{wording.amount(behind_mw, 'MW')}, from {wording.minute(result.study, hours)}. "
            )
    return ""


def _ahead_h(result: SpreadResult) -> dict[str, float]:
    return {line: hours for line, hours in result.whole.ceiling.touched_h.items() if hours > 0}
