"""What the briefing's first page says was assumed of the fire, and what is in doubt."""

import numpy as np

from wildfire.analyses.odds.answer import Odds
from wildfire.analyses.threat import sentences
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.geo import wind_compass
from wildfire.model.findings import Findings
from wildfire.report.section import Highlights
from wildfire.report.text import wording

_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_RECOURSE = {
    "redispatch": "After each trip, operators redispatch within ramp rates and stored energy.",
    "shed_only": "These are shed-only figures: no plant is turned up after a trip.",
}


def highlights(result: Findings) -> Highlights:
    whole, study = result[WholeGrid], result.study
    assumed = [
        f"The fire {sentences.start(study)}, and is followed for {study.hours} hours.",
        _wind(result),
        "Nobody fights the worst fire, and every line that it touches stays out.",
        _RECOURSE[whole.recourse],
    ]
    if measures := wording.measures(study):
        assumed.insert(
            0, wording.joined(f"The study has {measures}.", sentences.named_measures(result))
        )
    size = (
        f"The worst fire burns {sentences.acres(whole.worst)}. It is a case to plan for, and most "
        "real fires are far smaller."
    )
    if whole.worst.shed_mwh < wording.VISIBLE_MW:  # so it is no worse than any other fire
        size = f"No allowed fire goes beyond {sentences.acres(whole.ceiling)}."
    elif Odds in result and result[Odds].acres.p90 >= whole.worst.acres:
        size = "The worst fire is the costliest, not the largest. Other fires burn more ground."
    doubts = [
        size,
        "Flows are DC. Voltage, stability, smoke trips and distribution lines are not modelled.",
    ]
    if not whole.proved:
        doubts.insert(1, "The worst fire is the worst that a search found; a worse one may exist.")
    return Highlights(assumed=assumed, doubts=doubts)


def _wind(result: Findings) -> str:
    study, wind_mph = result.study, result[WholeGrid].forecast.wind_mph
    assert wind_mph is not None
    speed_mph, from_deg = wind_compass(wind_mph)
    peak, margin_mph = int(np.argmax(speed_mph)), study.wind.epsilon_mph
    if study.flexibility == "high":
        most_mph = speed_mph[peak] + margin_mph
        return f"The wind may blow from any side, with gusts of up to {most_mph:.0f} mph."
    side = _POINTS[round(from_deg[peak] / 45) % len(_POINTS)]
    said = f"Gusts peak at {speed_mph[peak]:.0f} mph from the {side}"
    return f"{said}, give or take {margin_mph:g} mph." if margin_mph else f"{said}."
