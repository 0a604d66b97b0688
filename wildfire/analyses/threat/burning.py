"""What a control room needs first of a fire that is already burning: the lines ahead of it."""

from wildfire.analyses.threat.answer import WholeGrid
from wildfire.model.findings import Findings
from wildfire.report.text import wording
from wildfire.report.text.wording import counted


def next_line(result: Findings) -> str:
    ceiling, study, ahead_h = result[WholeGrid].ceiling, result.study, _ahead_h(result)
    if ahead_h and min(ahead_h.values()) <= 0:
        return _since_it_was_seen(result, ahead_h)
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


def _since_it_was_seen(result: Findings, ahead_h: dict[str, float]) -> str:
    """For a fire that may have reached lines between its perimeter's time and the start."""
    ceiling = result[WholeGrid].ceiling
    lines = counted(sum(hours <= 0 for hours in ahead_h.values()), "line")
    if inside := len(ceiling.touched_h) - len(ahead_h):
        lines += f" besides the {wording.number(inside)} inside it"
    shed_mw = ceiling.by_period[0]
    load = f"up to {wording.amount(shed_mw, 'MW')}" if shed_mw >= wording.VISIBLE_MW else "no load"
    first, hours = next(iter(ahead_h.items()))
    return (
        f"Since its perimeter was seen, the fire may have reached {lines}, cutting off {load}. "
        f"The first is {result.grid.line_name(first)}, as early as "
        f"{wording.minute(result.study, hours)}."
    )


def next_load(result: Findings) -> str:
    for place, (line, hours) in enumerate(_ahead_h(result).items()):
        if (behind_mw := result[WholeGrid].ceiling.behind_mw[line]) >= wording.VISIBLE_MW:
            if place == 0:
                return f"The load behind it is {wording.amount(behind_mw, 'MW')}. "
            return (
                f"The first to leave load with no supply is {result.grid.line_name(line)}: "
                f"{wording.amount(behind_mw, 'MW')}, from {wording.minute(result.study, hours)}. "
            )
    return ""


def _ahead_h(result: Findings) -> dict[str, float]:
    """The earliest hour of each line outside the perimeter."""
    whole = result[WholeGrid]
    touched_h = whole.ceiling.touched_h
    return {line: hours for line, hours in touched_h.items() if not whole.is_inside(line)}
