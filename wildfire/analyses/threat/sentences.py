"""The whole grid's three figures in plain sentences."""

import numpy as np

from wildfire.analyses.odds.answer import Odds
from wildfire.analyses.threat.answer import Exposed, LandscapeFire, WholeGrid
from wildfire.io.placing import town_near
from wildfire.landscape.ground import Cover
from wildfire.model.findings import Findings
from wildfire.model.study import Study
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, amount, counted

_GROUND = {
    Cover.WATER: "on water",
    Cover.TOWN: "inside a town, away from any wildland",
    Cover.BARE: "on bare, wet or irrigated ground",
    Cover.WILDLAND: "on ground with no fire potential",
}
_RECOURSE = {
    "redispatch": "operators redispatch after each trip",
    "shed_only": "these are shed-only figures: no plant is turned up after a trip",
}
_CEILING_ASSUMES = {
    "always": "",
    "with_switching": "The ceiling assumes that operators would open a line early if that helped.",
    "exceeded": "Losing fewer lines can cost more on this grid, so no ceiling is proved.",
}


def headline(result: Findings) -> str:
    """The answer for every line, in one sentence."""
    whole, study = result[WholeGrid], result.study
    worst, ceiling, allowed = whole.worst, whole.ceiling, _allowed(study)
    if not ceiling.acres:
        return f"Nothing burns there: {_where(result)}, so no load is lost."
    if whole.before_fire and whole.before_fire.serves_nothing:
        return "This grid serves no load even without a fire, so a fire has none to cut off."
    if not ceiling.touched_h:
        line = "unhardened line" if study.lines.hardened else "line"
        return f"No {line} is in the fire's reach within {study.hours} hours, so no load is lost."
    fire = "This fire" if study.already_burning else "A fire here"
    if ceiling.shed_mwh < VISIBLE_MW:
        burns = f"could burn {_lines(worst)}" if worst.touched_h else f"may reach {_lines(ceiling)}"
        if whole.before_fire and whole.before_fire.shed_mwh >= VISIBLE_MW:
            return f"{fire} {burns}, but no {allowed} adds to the total load that is unserved."
        return f"{fire} {burns}, but the grid rides through: no {allowed} forces load off."
    most = ceiling_mwh(whole)
    if only_forecast(whole):
        loss = f"burns {_lines(worst)} and cuts off {_lost(worst)}"
        wind = wording.wind_name(study)
        return f"Unfought in the {wind} wind, it {loss}; no {allowed} forces more than {most}."
    if worst.shed_mwh < VISIBLE_MW:
        so_far = " so far" if whole.searching or whole.cut_short else ""
        return f"No fire found{so_far} cuts off load, but up to {most} is not ruled out."
    loss = f"burn {_lines(worst)} and cut off {amount(worst.shed_mwh, 'MWh')}"
    if whole.ceiling_holds == "exceeded":
        return f"{fire} could {loss}; a worse one is not ruled out."
    if whole.proved:
        return f"{fire} could {loss}; no {allowed} forces more."
    return f"{fire} could {loss}; no {allowed} forces more than {most}."


def explanation(result: Findings) -> str:
    """What stands behind the headline: when load goes, and the fire in the forecast wind."""
    whole, study = result[WholeGrid], result.study
    if not whole.ceiling.acres:
        if study.already_burning:
            return "Check the perimeter, and the fuel under it."
        finer = "" if study.files.fuel else " A finer fuel map may also show fuel there."
        return f"Move the ignition onto wildland, or draw an area for it.{finer}"
    if not whole.ceiling.touched_h:
        return f"Every line counts. No allowed fire goes beyond these {acres(whole.ceiling)}."
    parts = [f"Every line counts, and {_RECOURSE[whole.recourse]}."]
    parts.append(named_measures(result))
    shed_mw, forecast = whole.worst.by_period, whole.forecast
    if shed_mw.max() >= VISIBLE_MW:
        first = wording.clock(study, int(np.argmax(shed_mw >= VISIBLE_MW)))
        parts.append(f"Loss starts at {first} and peaks at {amount(shed_mw.max(), 'MW')}.")
    if only_forecast(whole):
        parts.append("A worse fire may still be found.")
    elif Odds not in result:
        load = _lost(forecast) if forecast.shed_mwh >= VISIBLE_MW else "no load lost"
        lost = f"{_lines(forecast)}, {load}"
        parts.append(f"Unfought in the {wording.wind_name(study)} wind: {lost}.")
    if whole.cut_short:
        parts.append("The time limit cut the search short; the ceiling still holds.")
    if whole.worst.opened:
        parts.append("Opening lines ahead of the fire would save load.")
    return wording.joined(*parts, _CEILING_ASSUMES[whole.ceiling_holds])


def named_measures(result: Findings) -> str:
    """The lines that the study hardens or holds open; empty if there are none."""
    lines, before = result.study.lines, result[WholeGrid].before_fire
    said = [
        f"{state}: {wording.listed(map(result.grid.line_name, ids))}."
        for state, ids in (("Hardened", lines.hardened), ("Held open", lines.opened))
        if ids
    ]
    if lines.opened and before and before.opening_mw.sum() < VISIBLE_MW:
        said.append("The opening costs no load before the fire.")
    return wording.joined(*said)


def ceiling_left(left: Exposed, before: WholeGrid) -> str:
    """The ceiling after a decision, beside the one before it if they differ."""
    if left.ceiling_holds == "exceeded":
        return "No ceiling is proved for it."
    if left.ceiling_mwh < VISIBLE_MW:
        return ""
    now, was = wording.at_most(left.ceiling_mwh), wording.at_most(before.ceiling.shed_mwh)
    said = f"No allowed fire forces more than {now}"
    return f"{said}." if now == was else f"{said}, against {was} before."


def only_forecast(whole: WholeGrid) -> bool:
    """Whether the search for a worse fire is yet to find one."""
    return whole.searching and whole.worst is whole.forecast


def named_fires(result: Findings) -> dict[str, LandscapeFire]:
    whole = result[WholeGrid]
    return {"Unfought": whole.forecast, "Worst found": whole.worst, "Ceiling": whole.ceiling}


def meanings(result: Findings) -> dict[str, str]:
    """What each of `named_fires` is."""
    return {
        "Unfought": f"The fire that nobody fights, in the {wording.wind_name(result.study)} wind",
        "Worst found": "The costliest fire found within the ignition and wind that are allowed",
        "Ceiling": "Every line that any allowed fire can reach is out, as soon as it can be",
    }


def three_figures(result: Findings) -> str:
    gap = "It reaches the ceiling, so none is worse."
    if not result[WholeGrid].proved:
        gap = "The true worst case lies between it and the ceiling."
    if result[WholeGrid].ceiling_holds == "exceeded":
        gap = "It sheds more than losing every line in reach does, so it stands in for the ceiling."
    return (
        f"The worst fire is the costliest that the search found. {gap} The ceiling takes out every "
        "line that any allowed fire can reach, as soon as it can."
    )


def line_table_caption(result: Findings) -> str:
    names = wording.listed(map(result.grid.line_name, result.study.lines.hardened))
    caption = (
        "No allowed fire touches a line before its earliest time, and it is out from the next "
        "whole hour. The load behind it is what its trip leaves with no supply, once every earlier "
        "line is out. Overloads can shed more. What it carries is its flow before any outage."
    )
    return f"{caption} Hardened, and so left out: {names}." if names else caption


def start(study: Study) -> str:
    if study.already_burning:
        return "spreads from all of its perimeter"
    if study.ignition_area:
        return "starts within the drawn area"
    if study.flexibility == "high":
        return "starts anywhere in the study area"
    town = town_near(study.ignition.lon, study.ignition.lat)
    return f"starts near {town}" if town else "starts at the given point"


def assumptions(result: Findings) -> str:
    """What the landscape's adversary was allowed."""
    study, epsilon_mph = result.study, result.study.wind.epsilon_mph
    name = wording.wind_name(study)
    wind = f"stray {f'up to {epsilon_mph:.3g} mph' if epsilon_mph else 'nowhere'} from"
    if study.flexibility == "high":
        wind = f"blow from any side, at up to {epsilon_mph:.3g} mph above the peak of"
    return (
        f"The fire {start(study)}, and each hour's wind may {wind} the {name} one. "
        f"It spreads over its fuel in cells of {result[WholeGrid].ground.cells.size_miles:.2g} "
        "miles. Nobody fights the worst fire, and every line that it touches stays out."
    )


def opening_lines(result: Findings) -> str:
    """Empty unless the worst fire's own outages shed more than opening further lines would."""
    hours = result[WholeGrid].worst.opened
    if not hours:
        return ""
    clocks = wording.listed(wording.clock(result.study, hour) for hour in hours)
    when = f"in {counted(len(hours), 'hour')} ({clocks})"
    switching = result[WholeGrid].worst.switching
    if not switching:  # a run saved by a release that counted the saving
        return f"Opening further lines would save load {when}; the lesser shed is counted."
    lines = dict.fromkeys(line for hour in switching for line in hour.lines)
    saved = amount(sum(hour.saved_mw for hour in switching), "MWh")
    return (
        f"Opening {wording.listed(map(result.grid.line_name, lines))} would save {saved} {when}. "
        "The figures do not count that saving."
    )


def ceiling_mwh(whole: WholeGrid) -> str:
    """Rounded up, since it is a bound, unless it is the worst fire's own figure."""
    if whole.proved:
        return amount(whole.worst.shed_mwh, "MWh")
    return wording.at_most(whole.ceiling.shed_mwh)


def acres(fire: LandscapeFire) -> str:
    """To three figures: the cells are no finer than that."""
    return f"{float(f'{fire.acres:.3g}'):,.0f} acres"


def acres_by(result: Findings, fire: LandscapeFire, hour: int) -> float:
    return np.count_nonzero(fire.arrival_h <= hour) * result[WholeGrid].ground.cells.acres_each


def _lost(fire: LandscapeFire) -> str:
    return amount(fire.shed_mwh, "MWh") if fire.shed_mwh >= VISIBLE_MW else "no load"


def _lines(fire: LandscapeFire) -> str:
    return counted(len(fire.touched_h), "line")


def _allowed(study: Study) -> str:
    free = study.ignition_area or study.flexibility == "high"
    return "allowed fire" if free and not study.already_burning else "allowed wind"


def _where(result: Findings) -> str:
    if result.study.already_burning:
        return "no ground in the perimeter can burn"
    if _allowed(result.study) == "allowed fire":
        return "no ground in the ignition area can burn"
    ground = result[WholeGrid].ground
    cell = ground.cells.at(
        result.plane.to_miles([result.study.ignition.lon, result.study.ignition.lat])
    )
    return f"the ignition is {_GROUND[Cover(int(ground.cover.flat[cell]))]}"
