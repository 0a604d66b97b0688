"""The chosen lines' scenes as plain data: fires by the hour, or dispatches under a contingency."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from wildfire.core.control import Status
from wildfire.core.geo import Plane
from wildfire.core.values import Floats, Subset
from wildfire.grid.solution import Recourse
from wildfire.model.findings import Findings
from wildfire.paper import tables
from wildfire.paper.answer import PaperAnswer, RegimeName
from wildfire.paper.fire.problem import Fire
from wildfire.paper.fire.reach import burnt_fronts
from wildfire.paper.player import ground
from wildfire.paper.text import contingencies, naming
from wildfire.paper.text.dispatch import REGIME_MEANINGS, REGIME_NAMES, cut_in_advance_mw
from wildfire.report import palette
from wildfire.report.player.catalogue import Catalogue
from wildfire.report.player.ground import rounded
from wildfire.report.text import wording

# The dispatch player holds the worst subsets: all those of five lines, and more if hours allow.
_LEAST_SUBSETS, _MOST_SUBSET_HOURS = 31, 127 * 24
_NEAR_PEAK = 0.75
_MAIN_MOVERS = 5
_FRONT_POINTS = 140  # about this many round a front, and more where it has corners


@dataclass(frozen=True, eq=False)
class Take:
    """One fire among those that a player can switch between."""

    title: str
    fire: Fire
    subset: Subset | None = None  # the lines that it races to; None if it seeks the most shed
    exact: bool = False  # it obeys Rothermel's model, and not just the relaxation


def most_shed(result: Findings) -> list[Take]:
    """The worst sequence, and the worst exact Rothermel fire if one was found."""
    paper = result[PaperAnswer]
    title = "Worst sequence" if paper.worst.status is Status.OPTIMAL else "Worst found"
    takes = [Take(title, paper.worst.fire)]
    exact = paper.rothermel and paper.rothermel.worst
    if exact and exact.paths:
        takes.append(Take("Rothermel fire", exact, exact=True))
    return takes


def fastest(result: Findings, subset: Subset) -> list[Take]:
    """The quickest fires found for a subset; none if it is out of reach."""
    paper = result[PaperAnswer]
    relaxed = paper.min_time[subset].fire
    exact = paper.rothermel and paper.rothermel.quickest.get(subset)
    takes = [Take("Fastest outage", relaxed, subset)] if relaxed else []
    return [*takes, Take("Rothermel fire", exact, subset, exact=True)] if exact else takes


def fire_scene(result: Findings, takes: list[Take]) -> dict[str, Any]:
    catalogue, problem = Catalogue(result), result[PaperAnswer].problem
    tabs, points = [], []
    for take in takes:
        hours = tables.recourse_by_hour(result, take.fire)
        tabs.append({**_fire(result, take), "outages": [*map(catalogue.outage, hours)]})
        points += [take.fire.ignition[None], *take.fire.paths.values()]
        points += catalogue.islands_miles(hours)
    area = problem.ignition if problem.ignition is not None and len(problem.ignition) > 1 else None
    return catalogue.scene(
        kind="fire",
        scripts=("lines.js", "wind.js", "fire.js"),
        lines=ground.chosen_lines(result),
        **ground.fuel_regions(result),
        windName=wording.wind_name(result.study),
        freeWind=result.study.flexibility == "high",
        tabs=tabs,
        view=ground.view(result, points),
        dryLand=ground.dry_land(result),
        forecast=problem.wind_mph.round(1).tolist(),
        ignitionArea=None if area is None else rounded(result.plane.to_lonlat(area)),
        poster=min((takes[0].fire.last_outage or 0) + 0.5, problem.periods),
    )


def _fire(result: Findings, take: Take) -> dict[str, Any]:
    paper = result[PaperAnswer]
    fire, plane = take.fire, result.plane
    paths = [fire.paths.get(line) for line in paper.lines]
    lost = wording.amount(sum(paper.problem.weight_by_period(fire.outage_period)), "MWh")
    return {
        "title": take.title,
        "detail": f"by hour {fire.last_outage}" if take.subset else f"{lost} lost",
        "colour": palette.ROTHERMEL if take.exact else palette.FIRE,
        "ignition": rounded(plane.to_lonlat(fire.ignition)),
        "wind": fire.wind_mph.round(1).tolist(),
        "paths": [None if path is None else rounded(plane.to_lonlat(path)) for path in paths],
        # The relaxation's front would overstate an exact fire, so that one shows its paths only.
        "fronts": [] if take.exact else _fronts(burnt_fronts(paper.problem, fire), plane),
    }


def _fronts(fronts: list[shapely.Geometry], plane: Plane) -> list[Any]:
    """Each hour's rings. A point is where it ends the hour, then where on the last front it began.

    The player slides the points between the two, so the fire grows smoothly between hours.
    """
    hours = []
    for before, front in zip([fronts[0], *fronts], fronts, strict=False):
        spacing = max(front.length / _FRONT_POINTS, 1e-3)
        parts = shapely.get_parts(shapely.orient_polygons(front.simplify(spacing / 20)))
        rings = []
        for ring in shapely.get_rings(shapely.segmentize(parts, spacing)):
            ends = shapely.get_coordinates(ring)
            links = shapely.shortest_line(
                shapely.points(ends), front if before.is_empty else before
            )
            pairs = shapely.get_coordinates(links).reshape(-1, 2, 2)
            rings.append(rounded(plane.to_lonlat(pairs).reshape(-1, 4)))
        hours.append(rings)
    return hours


def dispatch_scene(result: Findings) -> dict[str, Any]:
    """It opens on the worst fire's last outage, once that is in reach and near its peak."""
    paper = result[PaperAnswer]
    catalogue = Catalogue(result)
    ranked = contingencies.worst_first(paper.outages)
    first = paper.problem.lost(paper.worst.fire.outage_period)[-1] or (ranked or [()])[0]
    most = max(_LEAST_SUBSETS, _MOST_SUBSET_HOURS // result.study.hours)
    shown = [subset for subset in dict.fromkeys([first, *ranked[:most]]) if subset]
    hours = list(paper.outages.get(first, [Recourse()]))
    soonest = (paper.min_time[first].earliest or 0) if first else 0
    shed_mw = np.array([recourse.shed_mw for recourse in hours[soonest:]])
    view = ground.view(result, catalogue.islands_miles(hours))
    return catalogue.scene(
        kind="dispatch",
        scripts=("dispatch.js",),
        lines=ground.chosen_lines(result),
        tabs=[_regime(result, catalogue, name, shown) for name in paper.dispatch],
        view=view,
        opening=[*view, *_main_movers(result)],
        earliest={naming.lettered(result, s): paper.min_time[s].earliest for s in shown},
        picked=naming.lettered(result, first),
        poster=soonest + int(np.argmax(shed_mw >= _NEAR_PEAK * shed_mw.max())),
    )


def _main_movers(result: Findings) -> list[Any]:
    """Where output changes most under the threshold dispatch, which may be far from the fire."""
    moves_mw = result[PaperAnswer].dispatch["threshold"].redispatch_mw
    buses = sorted(moves_mw, key=lambda bus: -np.abs(moves_mw[bus]).sum())[:_MAIN_MOVERS]
    lonlat = result.grid.bus_lonlat[buses]
    return rounded(lonlat[np.isfinite(lonlat).all(axis=1)])


def _regime(
    result: Findings, catalogue: Catalogue, name: RegimeName, shown: list[Subset]
) -> dict[str, Any]:
    paper = result[PaperAnswer]
    regime = paper.dispatch[name]
    change_mw: dict[int, Floats] = {}
    for bus, hourly_mw in regime.redispatch_mw.items():
        site = catalogue.site(bus)
        change_mw[site] = change_mw.get(site, 0) + hourly_mw
    extra = regime.base_cost - paper.dispatch["none"].base_cost
    cost = (
        wording.dollars(regime.base_cost)
        if name == "none"
        else f"+{wording.dollars(max(extra, 0))}"
    )
    return {
        "title": f"{REGIME_NAMES[name]} · {regime.contingencies:,} contingencies",
        "detail": f"{cost}/h · {wording.amount(regime.shed_threshold_mwh, 'MWh')} shed",
        "cutInAdvance": cut_in_advance_mw(result, name).round(1).tolist(),
        "meaning": REGIME_MEANINGS[name],
        "colour": palette.REGIME[name],
        "redispatch": [(site, mw.round(1).tolist()) for site, mw in change_mw.items()],
        "outages": {
            naming.lettered(result, subset): [*map(catalogue.outage, regime.outages[subset])]
            for subset in shown
        },
    }
