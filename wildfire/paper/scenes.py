"""The chosen lines' scenes as plain data: fires by the hour, or dispatches under a contingency."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from wildfire.analyses.threat import sentences as whole_grid
from wildfire.core.geo import Plane
from wildfire.core.values import Floats, Subset
from wildfire.grid.solution import Recourse
from wildfire.model.results import RegimeName, Result, SpreadResult
from wildfire.paper.fire.problem import Fire
from wildfire.paper.fire.reach import burnt_fronts
from wildfire.paper.text.dispatch import REGIME_MEANINGS, REGIME_NAMES, cut_in_advance_mw
from wildfire.report import palette, routes, tables
from wildfire.report.player import ground
from wildfire.report.player.ground import rounded
from wildfire.report.text import outages, wording

# The dispatch player holds the worst subsets: all those of five lines, and more if hours allow.
_LEAST_SUBSETS, _MOST_SUBSET_HOURS = 31, 127 * 24
_MOST_DISCS = 100  # beside islands: a shortfall is shared by every bus in the state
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


@dataclass
class Catalogue:
    """Places and reasons are listed once and referred to by number, since hours repeat them."""

    result: SpreadResult
    sites: dict[Hashable, int] = field(default_factory=dict)
    reasons: dict[Hashable, int] = field(default_factory=dict)
    any_overload: bool = False
    _site_of_bus: dict[int, int] = field(default_factory=dict)

    def site(self, bus: int) -> int:
        if bus not in self._site_of_bus:
            name, lonlat = self.result.grid.bus_name[bus], self.result.grid.bus_lonlat[bus]
            at = tuple(rounded(lonlat)) if np.isfinite(lonlat).all() else None
            self._site_of_bus[bus] = self.sites.setdefault((name, at), len(self.sites))
        return self._site_of_bus[bus]

    def outage(self, recourse: Recourse) -> dict[str, Any]:
        grid, dark = self.result.grid, outages.blackouts(self.result, recourse)
        reason = outages.why(self.result, recourse, dark)
        self.any_overload |= any(place.cause != "island" for place in dark)
        marked = [b for rank, b in enumerate(dark) if rank < _MOST_DISCS or b.cause == "island"]
        drawn = [line for line in recourse.overloaded if line in grid.line_position]
        return {
            "mw": round(recourse.shed_mw, 4),
            "dark": [(self.site(b.bus), round(b.shed_mw, 2), b.cause) for b in marked],
            "overloaded": [part for line in drawn for part in routes.drawn_parts(grid, line)],
            "why": self.reasons.setdefault(reason, len(self.reasons)),
        }

    def islands_miles(self, hours: list[Recourse]) -> list[Floats]:
        """Where islands go dark. Shed to relieve an overload may be anywhere in the state."""
        lonlat = self.result.grid.bus_lonlat[[bus for hour in hours for bus in hour.islanded]]
        miles = self.result.plane.to_miles(lonlat[np.isfinite(lonlat).all(axis=1)])
        return [miles] if len(miles) else []

    def scene(self, **parts: Any) -> dict[str, Any]:
        study = self.result.study
        clocks = [study.clock(period) for period in range(study.hours + 1)]
        return {
            "hours": study.hours,
            "clocks": [(f"{t:%a} {t.day} {t:%b}", t.hour, t.minute) for t in clocks],
            "ground": ground.ground(self.result),
            "sites": list(self.sites),
            "reasons": list(self.reasons),
            "anyOverload": self.any_overload,
            **parts,
        }


def fire_scene(result: Result, takes: list[Take]) -> dict[str, Any]:
    catalogue, problem = Catalogue(result), result.problem
    tabs, points = [], []
    for take in takes:
        hours = tables.recourse_by_hour(result, take.fire)
        tabs.append({**_fire(result, take), "outages": [*map(catalogue.outage, hours)]})
        points += [take.fire.ignition[None], *take.fire.paths.values()]
        points += catalogue.islands_miles(hours)
    area = problem.ignition if problem.ignition is not None and len(problem.ignition) > 1 else None
    return catalogue.scene(
        kind="fire",
        lines=ground.chosen_lines(result),
        **ground.fuel_regions(result),
        windName=whole_grid.wind_name(result.study),
        freeWind=result.study.flexibility == "high",
        tabs=tabs,
        view=ground.view(result, points),
        dryLand=ground.dry_land(result),
        forecast=problem.wind_mph.round(1).tolist(),
        ignitionArea=None if area is None else rounded(result.plane.to_lonlat(area)),
        poster=min((takes[0].fire.last_outage or 0) + 0.5, problem.periods),
    )


def _fire(result: Result, take: Take) -> dict[str, Any]:
    fire, plane = take.fire, result.plane
    paths = [fire.paths.get(line) for line in result.lines]
    lost = wording.amount(sum(result.problem.weight_by_period(fire.outage_period)), "MWh")
    return {
        "title": take.title,
        "detail": f"by hour {fire.last_outage}" if take.subset else f"{lost} lost",
        "colour": palette.ROTHERMEL if take.exact else palette.FIRE,
        "ignition": rounded(plane.to_lonlat(fire.ignition)),
        "wind": fire.wind_mph.round(1).tolist(),
        "paths": [None if path is None else rounded(plane.to_lonlat(path)) for path in paths],
        # The relaxation's front would overstate an exact fire, so that one shows its paths only.
        "fronts": [] if take.exact else _fronts(burnt_fronts(result.problem, fire), plane),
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


def dispatch_scene(result: Result) -> dict[str, Any]:
    """It opens on the worst fire's last outage, once that is in reach and near its peak."""
    catalogue = Catalogue(result)
    ranked = outages.worst_first(result.outages)
    first = result.problem.lost(result.worst.fire.outage_period)[-1] or (ranked or [()])[0]
    most = max(_LEAST_SUBSETS, _MOST_SUBSET_HOURS // result.study.hours)
    shown = [subset for subset in dict.fromkeys([first, *ranked[:most]]) if subset]
    hours = list(result.outages.get(first, [Recourse()]))
    soonest = (result.min_time[first].earliest or 0) if first else 0
    shed_mw = np.array([recourse.shed_mw for recourse in hours[soonest:]])
    view = ground.view(result, catalogue.islands_miles(hours))
    return catalogue.scene(
        kind="dispatch",
        lines=ground.chosen_lines(result),
        tabs=[_regime(result, catalogue, name, shown) for name in result.dispatch],
        view=view,
        opening=[*view, *_main_movers(result)],
        earliest={wording.lettered(result, s): result.min_time[s].earliest for s in shown},
        picked=wording.lettered(result, first),
        poster=soonest + int(np.argmax(shed_mw >= _NEAR_PEAK * shed_mw.max())),
    )


def _main_movers(result: Result) -> list[Any]:
    """Where output changes most under the threshold dispatch, which may be far from the fire."""
    moves_mw = result.dispatch["threshold"].redispatch_mw
    buses = sorted(moves_mw, key=lambda bus: -np.abs(moves_mw[bus]).sum())[:_MAIN_MOVERS]
    lonlat = result.grid.bus_lonlat[buses]
    return rounded(lonlat[np.isfinite(lonlat).all(axis=1)])


def _regime(
    result: Result, catalogue: Catalogue, name: RegimeName, shown: list[Subset]
) -> dict[str, Any]:
    regime = result.dispatch[name]
    change_mw: dict[int, Floats] = {}
    for bus, hourly_mw in regime.redispatch_mw.items():
        site = catalogue.site(bus)
        change_mw[site] = change_mw.get(site, 0) + hourly_mw
    extra = regime.base_cost - result.dispatch["none"].base_cost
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
            wording.lettered(result, subset): [*map(catalogue.outage, regime.outages[subset])]
            for subset in shown
        },
    }
