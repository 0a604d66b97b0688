"""The whole grid's scene: the worst fire, the odds and the ceiling, over their fuel."""

from functools import partial
from typing import Any

import numpy as np
import shapely

from wildfire.analyses.odds.answer import Odds
from wildfire.analyses.odds.player import likely_tab
from wildfire.analyses.threat import fronts, sentences
from wildfire.analyses.threat.answer import LandscapeFire, WholeGrid
from wildfire.core.values import Floats
from wildfire.model.findings import Findings
from wildfire.report import palette, routes
from wildfire.report.fuel_image import fuel_legend
from wildfire.report.player import ground
from wildfire.report.player.catalogue import Catalogue
from wildfire.report.player.ground import rounded
from wildfire.report.player.rasters import Window
from wildfire.report.text import wording

_LISTED = 6
_POSTER_SHARE = 0.75  # a still picture is of the first hour with this share of the peak shed


def landscape_scene(result: Findings) -> dict[str, Any]:
    whole, plane = result[WholeGrid], result.plane
    catalogue, window = Catalogue(result), Window(plane, whole.ground.cells)
    reach = fronts.outline(whole.ground.cells, whole.ceiling)
    meanings = sentences.meanings(result)
    fires = [
        ("Worst fire", meanings["Worst found"], whole.worst, palette.FIRE),
        ("Unfought", meanings["Unfought"], whole.forecast, palette.WIND),
        ("Ceiling", meanings["Ceiling"], whole.ceiling, palette.INK),
    ]
    if sentences.only_forecast(whole):
        del fires[0]
    tabs = [
        {
            "title": title,
            "meaning": meaning,
            "colour": colour,
            "burn": window.burn(fire.arrival_h),
            **_fire(catalogue, fire),
        }
        for title, meaning, fire, colour in fires
    ]
    if Odds in result:  # the odds take the place of the unfought fire, which stood in for them
        tabs[-2] = likely_tab(result, window, partial(_first_touch, result, whole.ceiling))
    area = _ignition_area(result)
    return catalogue.scene(
        kind="landscape",
        scripts=("lines.js", "wind.js", "burn.js", "chance.js", "landscape.js"),
        lines=[ground.line(result, line) for line in whole.ceiling.touched_h],
        tabs=tabs,
        window=window.layout(),
        fuel=window.fuel(whole.ground),
        fuelKeys=fuel_legend(whole.ground),
        reach=ground.rings([plane.shape_to_lonlat(reach)]),
        view=_view(result, reach),
        forecast=_wind(whole.forecast),
        windName=wording.wind_name(result.study),
        freeWind=False,
        ignitionArea=None if area is None else rounded(plane.to_lonlat(area)),
        poster=_poster(whole.worst),
    )


def _fire(catalogue: Catalogue, fire: LandscapeFire) -> dict[str, Any]:
    result = catalogue.result
    whole, study, periods = result[WholeGrid], result.study, fire.outage_period
    ignition = None if study.already_burning else fire.ignition
    if fire is whole.ceiling:
        lost = sentences.ceiling_mwh(whole)
    else:
        lost = wording.amount(fire.shed_mwh, "MWh")
    return {
        "detail": lost,
        "ignition": None if ignition is None else rounded(result.plane.to_lonlat(ignition)),
        "wind": _wind(fire),
        "outHour": [periods.get(line) for line in whole.ceiling.touched_h],
        "acres": [round(sentences.acres_by(result, fire, hour)) for hour in range(study.hours)],
        "listed": _listed(result, fire),
        "opened": fire.opened,
        "outages": [*map(catalogue.outage, fire.recourse)],
    }


def _wind(fire: LandscapeFire) -> list[Any] | None:
    return None if fire.wind_mph is None else fire.wind_mph.round(1).tolist()


def _listed(result: Findings, fire: LandscapeFire) -> list[dict[str, Any]]:
    """The lines that matter, numbered as the fire reaches them. Picked ones keep their letters."""
    place = {line: at for at, line in enumerate(result[WholeGrid].ceiling.touched_h)}
    picked = wording.letters_of(wording.picked(result.study))
    costly = set(fire.paths) or set(_costliest(fire))
    others = [line for line in fire.touched_h if line in costly and line not in picked]
    marks = {line: letter for line, letter in picked.items() if line in place}
    marks |= {line: str(number) for number, line in enumerate(others, 1)}

    def entry(line: str, mark: str) -> dict[str, Any]:
        path = fire.paths.get(line)
        if path is not None:
            path = np.column_stack([result.plane.to_lonlat(path[:, :2]), path[:, 2]])
        return {
            "line": place[line],
            "letter": mark,
            "behindMw": round(fire.behind_mw.get(line, 0.0), 2),
            "path": None if path is None else rounded(path),
            "spots": [rounded(_first_touch(result, fire, line) if path is None else path[-1, :2])],
        }

    return [entry(line, mark) for line, mark in marks.items()]


def _costliest(fire: LandscapeFire) -> list[str]:
    hours, periods = len(fire.recourse), fire.outage_period
    ranked = sorted(periods, key=lambda line: -fire.behind_mw[line] * (hours - periods[line]))
    return ranked[:_LISTED]


def _first_touch(result: Findings, fire: LandscapeFire, line: str) -> Floats:
    """Where this fire first meets a line or, if it never does, where the envelope does."""
    whole = result[WholeGrid]
    cells, fire = whole.ground.cells, fire if line in fire.touched_h else whole.ceiling
    parts = [result.plane.to_miles(part) for part in result.grid.line_parts(line)]
    under = np.concatenate([cells.along(part[:-1], part[1:])[1] for part in parts])
    first = under[np.nan_to_num(fire.arrival_h.flat[under], nan=np.inf).argmin()]
    nearest = shapely.shortest_line(
        routes.shape(result.grid, line), shapely.Point(result.plane.to_lonlat(cells.centres(first)))
    )
    return shapely.get_coordinates(nearest)[0]


def _ignition_area(result: Findings) -> Floats | None:
    study, area = result.study, result.study.ignition_area
    if area is None or study.already_burning:
        return None
    if area.outline:
        return result.plane.to_miles(area.outline)
    return shapely.get_coordinates(_given_point(result).buffer(area.radius_miles))


def _given_point(result: Findings) -> shapely.Point:
    place = result.study.ignition
    return shapely.Point(result.plane.to_miles([place.lon, place.lat]))


def _view(result: Findings, reach: shapely.Geometry) -> list[Any]:
    points = shapely.get_coordinates([_given_point(result), reach])
    return ground.framing(result, points)


def _poster(fire: LandscapeFire) -> float:
    shed_mw = fire.by_period
    if shed_mw.max() < wording.VISIBLE_MW:
        return len(shed_mw) - 0.5
    return int(np.argmax(shed_mw >= _POSTER_SHARE * shed_mw.max())) + 0.5
