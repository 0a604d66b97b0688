"""The whole grid's map layers."""

from collections.abc import Iterator

import shapely

from wildfire.analyses.threat import fronts, sentences
from wildfire.analyses.threat.answer import LandscapeFire, WholeGrid
from wildfire.model.findings import Findings
from wildfire.report import routes
from wildfire.report.dark_places import load_lost
from wildfire.report.section import Feature
from wildfire.report.text import wording


def layers(result: Findings) -> dict[str, Iterator[Feature]]:
    return {
        "whole-grid-fronts": _fronts(result),
        "whole-grid-lines": _lines(result),
        "whole-grid-ignitions": _ignitions(result),
        "whole-grid-paths": _paths(result),
        "whole-grid-load-lost": load_lost(result, result[WholeGrid].worst.recourse),
    }


def fires_by_file(result: Findings) -> dict[str, LandscapeFire]:
    """By the names of their GeoTIFFs."""
    whole = result[WholeGrid]
    return {"forecast": whole.forecast, "worst": whole.worst, "envelope": whole.ceiling}


def _fronts(result: Findings) -> Iterator[Feature]:
    for name, fire in fires_by_file(result).items():
        for hour in range(result.study.hours):
            if burnt := fronts.burnt_by(result[WholeGrid].ground.cells, fire.arrival_h, hour):
                properties = {
                    "fire": name,
                    "hour": hour,
                    "time": wording.timestamp(result.study, hour),
                    "acres": round(sentences.acres_by(result, fire, hour)),
                }
                outline = result.plane.shape_to_lonlat(burnt)
                yield shapely.transform(outline, lambda lonlat: lonlat.round(5)), properties


def _lines(result: Findings) -> Iterator[Feature]:
    grid, ceiling = result.grid, result[WholeGrid].ceiling
    periods = {name: fire.outage_period for name, fire in fires_by_file(result).items()}
    for line, earliest_h in ceiling.touched_h.items():
        properties = {
            "line": line,
            "name": grid.line_name(line),
            "kv": float(grid.line_kv[grid.line_position[line]]),
            "earliest_time": wording.timestamp(result.study, earliest_h),
            **{f"{name}_outage_hour": hours.get(line) for name, hours in periods.items()},
            "behind_mw": round(ceiling.behind_mw[line], 2),
            "carried_mw": round(ceiling.carried_mw[line], 2),
        }
        yield routes.shape(grid, line), properties


def _ignitions(result: Findings) -> Iterator[Feature]:
    for name, fire in fires_by_file(result).items():
        if fire.ignition is not None and not result.study.already_burning:
            properties = {"fire": name, "time": wording.timestamp(result.study, 0)}
            yield shapely.Point(result.plane.to_lonlat(fire.ignition)), properties


def _paths(result: Findings) -> Iterator[Feature]:
    """A fire lit on a line has a path of no length, which is left out."""
    for name, fire in fires_by_file(result).items():
        for line, path in fire.paths.items():
            if len(path) > 1:
                properties = {"fire": name, "line": line, "outage_hour": fire.outage_period[line]}
                yield shapely.LineString(result.plane.to_lonlat(path[:, :2])), properties
