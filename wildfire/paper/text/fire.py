"""The paper's model in plain sentences. Its figures cover the chosen lines only, and say so."""

import math

import numpy as np

from wildfire.core.control import Status
from wildfire.core.values import Floats, Subset
from wildfire.model.findings import Findings
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.fire.guide import rounding_warning
from wildfire.paper.fire.problem import Fire
from wildfire.paper.text import naming
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, amount, counted


def shed_mw(result: Findings, fire: Fire) -> Floats:
    """The load that a fire cuts off in each hour, under the unsecured dispatch."""
    return np.array(result[PaperAnswer].problem.weight_by_period(fire.outage_period))


def loses_load(result: Findings) -> bool:
    """Whether the worst fire found cuts off any load."""
    return bool(shed_mw(result, result[PaperAnswer].worst.fire).max() >= VISIBLE_MW)


def _any_outage_sheds(result: Findings) -> bool:
    return any(
        weights.max() >= VISIBLE_MW for weights in result[PaperAnswer].problem.weights.values()
    )


def out_of_reach(result: Findings) -> Subset:
    """The lines that no fire reaches within the horizon; each is proved."""
    paper = result[PaperAnswer]
    return tuple(line for line in paper.lines if paper.min_time[(line,)].earliest is None)


def headline(result: Findings) -> str:
    """The answer for the chosen lines, in one sentence."""
    paper = result[PaperAnswer]
    if not paper.lines:
        return _no_lines(result)
    proved, scope = paper.worst.status is Status.OPTIMAL, naming.scope(result)
    if loses_load(result) and _only_stops_charging(result):
        return f"In the paper's model, the loss of {scope} only stops batteries from charging."
    if loses_load(result):
        found = "worst sequence" if proved else "worst sequence found before the time limit"
        return f"In the paper's model, the {found} of {scope}: {_loss(result, paper.worst.fire)}."
    if not proved:
        return f"The time limit came before a loss of load through {scope} was found or ruled out."
    if out_of_reach(result) == paper.lines:
        return f"In the paper's model, no fire reaches {scope} within {result.study.hours} hours."
    return f"Fire can trip lines, but no load is cut off through {scope} alone."


def _no_lines(result: Findings) -> str:
    if result.study.already_burning:
        return "The paper's model is left out for a fire that is already burning."
    if result[PaperAnswer].line_rule != "picked":
        return "No line is chosen for the paper's model, since none is near the fire."
    if result.study.lines.ids:
        return "Every picked line is hardened, so the paper's model has none to take out."
    return "No line is picked for the paper's model."


def _loss(result: Findings, fire: Fire) -> str:
    shed = shed_mw(result, fire)
    first, peak = int(np.argmax(shed >= VISIBLE_MW)), amount(shed.max(), "MW")
    when = wording.moment(result.study, first)
    if shed[first] < shed.max() / 2:  # "up to" would put the peak at the wrong hour
        return f"{amount(shed[first], 'MW')} is cut off from {when}, rising to {peak}"
    steady = peak == amount(shed[first:].min(), "MW")
    return f"{peak if steady else f'up to {peak}'} is cut off from {when}"


def _bounds(result: Findings) -> str:
    worst = result[PaperAnswer].worst
    most = f" and at most {amount(worst.bound, 'MWh')}" if math.isfinite(worst.bound) else ""
    return f"at least {amount(worst.value, 'MWh')}{most}"


def explanation(result: Findings) -> str:
    """What stands behind the headline: the total, the bounds, or why nothing is lost."""
    paper = result[PaperAnswer]
    worst, hours = paper.worst, result.study.hours
    if result.study.already_burning:
        return "It has one ignition, so it would be no bound for a whole perimeter."
    if not paper.lines:
        return "Pick lines, or move the ignition nearer to the grid."
    if worst.status is Status.TIME_LIMIT:
        return f"Their true worst case loses {_bounds(result)}. A time limit never means safe."
    if loses_load(result):
        lost = naming.lines_phrase(result, paper.problem.lost(worst.fire.outage_period)[-1])
        said = f"It takes out {lost}, and {amount(worst.value, 'MWh')} is lost over {hours} hours."
        return wording.joined(said, _stopped_charging(result))
    if out_of_reach(result) == paper.lines:
        return (
            "No wind within the stated bounds carries the fire that far. Try nearer lines, a "
            "stronger wind, more hours or high flexibility."
        )
    if _any_outage_sheds(result):
        return "Some of these lines would cut off load together, but no fire gets to them in time."
    return "The rest of the grid carries the load, whichever of these lines are out."


def _stopped_charging_mwh(result: Findings) -> float:
    paper = result[PaperAnswer]
    by_hour = enumerate(paper.problem.lost(paper.worst.fire.outage_period))
    return sum(paper.outages[out][hour].interrupted_charging_mw for hour, out in by_hour if out)


def _only_stops_charging(result: Findings) -> bool:
    worst = result[PaperAnswer].worst
    no_customer = _stopped_charging_mwh(result) > worst.value - VISIBLE_MW
    return no_customer and worst.status is Status.OPTIMAL


def _stopped_charging(result: Findings) -> str:
    if (stopped_mwh := _stopped_charging_mwh(result)) < VISIBLE_MW:
        return ""
    return (
        f"The paper counts charging that stops as shed, and {amount(stopped_mwh, 'MWh')} of this "
        "figure is such charging, for which no customer loses power."
    )


def sequence_against_simultaneous(result: Findings) -> str:
    """The worst sequence beside the outage of every line at once, at the first hour possible."""
    paper = result[PaperAnswer]
    time = paper.min_time[paper.lines]
    every = naming.lines_phrase(result, paper.lines)
    sequence = f"The worst sequence of {naming.scope(result)}"
    worst = f"{sequence} loses {amount(paper.worst.value, 'MWh')}"
    if paper.worst.status is Status.TIME_LIMIT:
        worst = f"{sequence} is not proved, and loses {_bounds(result)}"
    if time.status is Status.TIME_LIMIT and time.achieved is None:
        return f"{worst}. No fire that takes out {every} was found before the time limit."
    if time.achieved is None:
        return f"{worst}. No fire can take out {every}, so there is no simultaneous outage."
    together = amount(paper.problem.simultaneous(time.achieved), "MWh")
    when = wording.hour(result.study, time.achieved)
    timing = f"at once, at {when}," if len(paper.lines) > 1 else f"at {when}"
    return f"{worst}. Losing {every} {timing} would lose {together}."


def fastest(result: Findings, subset: Subset) -> str:
    """How soon a fire can take out a subset of the lines."""
    paper = result[PaperAnswer]
    time, study = paper.min_time[subset], result.study
    lines = naming.lines_phrase(result, subset)
    if len(subset) == len(paper.lines) > 1:
        lines = f"{'both' if len(subset) == 2 else 'all'} of {naming.scope(result)}"
    if time.earliest is None:
        return f"No fire can take out {lines} within {study.hours} hours."
    if time.status is Status.OPTIMAL:
        return (
            f"At the soonest, a fire takes out {lines} by {wording.moment(study, time.earliest)}."
        )
    found = "none was found, but none is ruled out"
    if time.achieved is not None:
        found = f"one does it by {wording.hour(study, time.achieved)}"
    return (
        f"The time limit was reached. No fire takes out {lines} before "
        f"{wording.hour(study, time.earliest)}; {found}."
    )


def both_ends(result: Findings, subset: Subset) -> str:
    """The relaxation's bound on the time-to-outage, and what an exact Rothermel fire achieves."""
    paper = result[PaperAnswer]
    earliest = paper.min_time[subset].earliest
    fire = paper.rothermel.quickest.get(subset) if paper.rothermel else None
    if fire and (earliest is None or max(fire.outage_period.values()) < earliest):
        return (
            f"Since B is rounded, a Rothermel fire beats this set's bound: hour {fire.last_outage}."
        )
    if earliest is None:
        never = f"Not within {result.study.hours} hours, for a Rothermel fire either."
        return rounding_warning(paper.problem) or never
    bound = f"No sooner than hour {earliest}"
    if paper.rothermel is None:
        return f"{bound}; the search for a Rothermel fire has not finished."
    if fire is None and paper.rothermel.cut_short:
        return f"{bound}; the time limit ended the search for a Rothermel fire."
    if fire is None:
        return f"{bound}; no Rothermel fire that does it was found, which does not rule one out."
    return f"{bound}; a Rothermel fire does it by hour {fire.last_outage}."


def why_two_ends(result: Findings) -> str:
    """Why there are two answers, or a warning if the relaxed one does not bound the other."""
    return rounding_warning(result[PaperAnswer].problem) or (
        "The worst case overstates spread on purpose, so that no Rothermel fire is quicker. A "
        "Rothermel fire obeys that standard spread model exactly, so the model's true answer lies "
        "between the two."
    )


def rothermel_shed(result: Findings) -> str:
    """How much of the worst case an exact Rothermel fire achieves."""
    paper = result[PaperAnswer]
    if paper.rothermel is None:
        return "The search for a fire that obeys Rothermel's model exactly has not finished."
    fire = paper.rothermel.worst
    if fire is None or shed_mw(result, fire).max() < VISIBLE_MW:
        if paper.worst.bound < VISIBLE_MW and not rounding_warning(paper.problem):
            return "No Rothermel fire cuts off load through these lines either."
        if paper.rothermel.cut_short:
            return "The time limit ended the search for an exact Rothermel fire."
        return "No exact Rothermel fire that cuts off load was found, which does not rule one out."
    lost_mwh = amount(shed_mw(result, fire).sum(), "MWh")
    if lost_mwh == amount(paper.worst.value, "MWh"):
        return "An exact Rothermel fire loses just as much."
    return f"An exact Rothermel fire loses {lost_mwh}."


def assumptions(result: Findings) -> str:
    """What the paper's adversary was allowed, with the B in use."""
    problem, study = result[PaperAnswer].problem, result.study
    spread = problem.spread
    if problem.ignition is None:
        ignition = "anywhere in the study area"
    else:
        ignition = "at the given point" if len(problem.ignition) == 1 else "within the drawn area"
    wind = f"stray up to {problem.epsilon_mph:.3g} mph from the forecast"
    if study.flexibility == "high":
        wind = f"blow from any side at up to {problem.epsilon_mph:.3g} mph"
    elif not problem.epsilon_mph:
        wind = "not stray from the forecast"
    rounded = f" (rounded from {spread.B:.3g})" if spread.exponent != spread.B else ""
    return (
        f"The fire starts {ignition}, and the wind may {wind} ({study.flexibility} flexibility). "
        f"{naming.SET_NAMES[spread.set]} with V = {spread.V:.3g} mph, C = {spread.C:.4g} and "
        f"B = {spread.exponent:.3g}{rounded}, on {counted(len(problem.regions), 'fuel region')}. "
        "Fire moves in hourly steps, and can cross a narrow slow strip within one. Slope and "
        "firefighting are left out. After an outage, plants are turned down but never up."
    )


def line_choice(result: Findings) -> str:
    paper = result[PaperAnswer]
    if paper.line_rule != "picked" and not _any_outage_sheds(result):
        return "These lines were chosen automatically, but no outage of them alone cuts off load."
    return {
        "picked": "These lines were picked for the study.",
        "single": "These are the lines near the fire that cut off most load when out alone.",
        "joint": "These lines near the fire were chosen for the load that they cut off together.",
    }[paper.line_rule]
