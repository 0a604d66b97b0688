"""The odds as one tab of the worst fire's animation."""

from collections.abc import Callable
from typing import Any

import numpy as np

from wildfire.analyses.odds import maps, sentences
from wildfire.analyses.odds.answer import LineOdds, Odds
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.values import Floats
from wildfire.landscape.ensemble import LIKELY_CHANCE
from wildfire.model.findings import Findings
from wildfire.report import palette
from wildfire.report.player.ground import rounded
from wildfire.report.player.rasters import Window
from wildfire.report.text import wording

_LISTED = 6


def likely_tab(
    result: Findings, window: Window, first_touch: Callable[[str], Floats]
) -> dict[str, Any]:
    """`first_touch` gives the longitude and latitude at which fire can first meet a line."""
    odds, whole, study = result[Odds], result[WholeGrid], result.study
    in_reach, likely_h = list(whole.ceiling.touched_h), odds.contours[-1].arrival_h
    bands = [
        {"burn": window.burn(contour.arrival_h), "label": label, "rgb": palette.rgb(colour)}
        for contour, (label, colour) in zip(odds.contours, maps.legend(odds), strict=True)
    ]
    listed = [
        {
            "line": in_reach.index(line),
            "letter": str(number),
            "fate": f"{sentences.percent(odds.lines[line].chance)} chance",
            "detail": f"about {wording.minute(study, odds.lines[line].likely_h)}",
            "path": None,
            "spots": [rounded(first_touch(line))],
        }
        for number, line in enumerate(_lines_to_list(result), 1)
    ]
    one_place = not (study.already_burning or study.ignition_area or study.flexibility == "high")
    return {
        "title": "Likely",
        "meaning": "The chance of burning, for a fire that escapes first attack and is fought",
        "colour": palette.PERIMETER,
        "detail": sentences.likely_loss(odds).replace(" to ", "–"),
        "bands": bands,
        "ignition": rounded([study.ignition.lon, study.ignition.lat]) if one_place else None,
        "wind": None
        if whole.forecast.wind_mph is None
        else whole.forecast.wind_mph.round(1).tolist(),
        "outHour": [_likely_out_from(odds.lines.get(line)) for line in in_reach],
        "acres": [
            round(np.count_nonzero(likely_h <= hour) * odds.cells.acres_each)
            for hour in range(study.hours)
        ],
        "listed": listed,
        "opened": [],
        "outages": [
            {"mw": round(hour.p50, 4), "highMw": round(hour.p90, 4), "dark": [], "overloaded": []}
            for hour in odds.shed_mw
        ],
    }


def _lines_to_list(result: Findings) -> list[str]:
    """The likeliest few, and the few with most load at stake; all listed likeliest first."""
    lines, behind_mw = result[Odds].lines, result[WholeGrid].ceiling.behind_mw
    likeliest, rest = list(lines)[: _LISTED // 2], list(lines)[_LISTED // 2 :]
    rest.sort(key=lambda line: -lines[line].chance * behind_mw[line])
    chosen = [*likeliest, *rest][:_LISTED]
    return [line for line in lines if line in chosen]


def _likely_out_from(line: LineOdds | None) -> int | None:
    """The first hour in which it is more likely out than not."""
    chances = line.out_by_hour if line else ()
    return next((hour for hour, chance in enumerate(chances) if chance >= LIKELY_CHANCE), None)
