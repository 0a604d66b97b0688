"""The whole grid's three figures in plain sentences."""

import math

import numpy as np

from wildfire.landscape.ground import Cover
from wildfire.model.results import SpreadResult
from wildfire.model.study import Study
from wildfire.model.whole_grid import LandscapeFire, WholeGrid
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, amount, counted

_GROUND = {
    Cover.WATER: "on water",
    Cover.TOWN: "inside a town, away from any wildland",
    Cover.BARE: "on bare, wet or irrigated ground",
    Cover.WILDLAND: "on ground with no fire potential",
}


def headline(result: SpreadResult) -> str:
    """The answer for every line, in one sentence."""
    whole, study = result.whole, result.study
    worst, ceiling, allowed = whole.worst, whole.ceiling, _allowed(study)
    if not ceiling.acres:
        return f"Nothing burns there: {_where(result)}, so no load is lost."
    if not ceiling.touched_h:
        line = "unhardened line" if study.lines.hardened else "line"
        return f"No {line} is in the fire's reach within {study.hours} hours, so no load is lost."
    fire = "This fire" if study.already_burning else "A fire here"
    if ceiling.shed_mwh < VISIBLE_MW:
        burns = f"could burn {_lines(worst)}" if worst.touched_h else f"may reach {_lines(ceiling)}"
        return f"{fire} {burns}, but the grid rides through: no {allowed} forces load off."
    most = ceiling_mwh(whole)
    if worst.shed_mwh < VISIBLE_MW:
        so_far = " so far" if whole.searching or whole.cut_short else ""
        return f"No fire found{so_far} cuts off load, but up to {most} is not ruled out."
    loss = f"burn {_lines(worst)} and cut off {amount(worst.shed_mwh, 'MWh')}"
    if whole.proved:
        return f"{fire} could {loss}; no {allowed} forces more."
    return f"{fire} could {loss}; no {allowed} forces more than {most}."


def explanation(result: SpreadResult) -> str:
    """What stands behind the headline: when load goes, and the fire in the forecast wind."""
    whole, study = result.whole, result.study
    covers = "These figures cover every line."
    if not whole.ceiling.acres:
        return "Move the ignition onto wildland, or draw an area for it."
    if not whole.ceiling.touched_h:
        return f"{covers} No allowed fire goes beyond these {acres(whole.ceiling)}."
    parts = [covers]
    shed_mw = whole.worst.by_period
    if shed_mw.max() >= VISIBLE_MW:
        first = wording.moment(study, int(np.argmax(shed_mw >= VISIBLE_MW)))
        parts.append(
            f"Load goes from {first}, and the loss peaks at {amount(shed_mw.max(), 'MW')}."
        )
    forecast = whole.forecast
    lost = amount(forecast.shed_mwh, "MWh") if forecast.shed_mwh >= VISIBLE_MW else "no load"
    wind = "set" if study.wind.speed_mph or study.wind.from_deg else "forecast"
    parts.append(f"In the {wind} wind it burns {_lines(forecast)} and cuts off {lost}.")
    if whole.cut_short:
        parts.append("The time limit cut the search short; the ceiling still holds.")
    return " ".join(parts)


def opening_lines(result: SpreadResult) -> str:
    """Empty unless the worst fire's own outages shed more than opening further lines would."""
    hours = result.whole.worst.opened
    if not hours:
        return ""
    clocks = wording.listed(wording.clock(result.study, hour) for hour in hours)
    return (
        f"Opening lines that the fire has not reached would save load in "
        f"{counted(len(hours), 'hour')} ({clocks}); the lesser shed is counted."
    )


def ceiling_mwh(whole: WholeGrid) -> str:
    """Rounded up, since it is a bound."""
    shed_mwh = whole.ceiling.shed_mwh - 1e-3
    return amount(math.ceil(shed_mwh) if shed_mwh > 9 else math.ceil(10 * shed_mwh) / 10, "MWh")


def acres(fire: LandscapeFire) -> str:
    """To three figures: the cells are no finer than that."""
    return f"{float(f'{fire.acres:.3g}'):,.0f} acres"


def _lines(fire: LandscapeFire) -> str:
    return counted(len(fire.touched_h), "line")


def _allowed(study: Study) -> str:
    free = study.ignition_area or study.flexibility == "high"
    return "allowed fire" if free and not study.already_burning else "allowed wind"


def _where(result: SpreadResult) -> str:
    if _allowed(result.study) == "allowed fire":
        return "no ground in the ignition area can burn"
    ground = result.whole.ground
    cell = ground.cells.at(
        result.plane.to_miles([result.study.ignition.lon, result.study.ignition.lat])
    )
    return f"the ignition is {_GROUND[Cover(int(ground.cover.flat[cell]))]}"
