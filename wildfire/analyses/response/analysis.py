"""Who loses power in the worst fire, and what do operators do about it?"""

from collections.abc import Iterator

import numpy as np

from wildfire.analyses.definition import Analysis
from wildfire.analyses.response import actions, supply
from wildfire.analyses.response.answer import DarkSite, Impact
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.control import Control
from wildfire.core.values import Json
from wildfire.model.findings import Findings
from wildfire.report.section import Section
from wildfire.study.inputs import Inputs
from wildfire.study.supplied import NO_BUS, Headcount, headcount, site_buses

_SOME_SHARE = 1e-3


def _solve(inputs: Inputs, result: Findings, _control: Control) -> Iterator[Findings]:
    whole, sites = result[WholeGrid], inputs.critical_sites
    count = headcount(inputs.grid, inputs.conditions, inputs.population)
    dark_buses = {bus for hour in whole.worst.recourse for bus in hour.load_share}
    load_mw = float(inputs.conditions.load_mw.clip(min=0).sum(axis=1).mean())
    buses = site_buses(inputs.grid, inputs.conditions, sites).tolist() if sites else []
    impact = Impact(
        count.counted,
        count.is_estimate,
        count.basis,
        at_bus={bus: float(count.by_bus[bus]) for bus in sorted(dark_buses)},
        per_mw=float(count.by_bus.sum()) / load_mw if load_mw else 0.0,
        sites_checked=len(buses),
        sites_off_grid=buses.count(NO_BUS),
        dark_sites=_dark_sites(inputs, whole, buses),
        transformer_at=_transformer_places(inputs, whole),
        without_supply_before=_without_supply_before(inputs, whole, count),
    )
    yield result.with_answer(impact)


def _without_supply_before(inputs: Inputs, whole: WholeGrid, count: Headcount) -> float:
    hours = zip(
        whole.before_fire.by_bus if whole.before_fire else (),
        inputs.conditions.load_mw,
        strict=False,
    )
    totals = (
        sum(count.without_supply(bus, shed_mw, load_mw[bus]) for bus, shed_mw in by_bus.items())
        for by_bus, load_mw in hours
    )
    return max(totals, default=0.0)


def _dark_sites(inputs: Inputs, whole: WholeGrid, buses: list[int]) -> tuple[DarkSite, ...]:
    """Load that is unserved before the fire counts too, since the site is dark either way."""
    sites, load_mw = inputs.critical_sites, inputs.conditions.load_mw
    if sites is None:
        return ()
    shed_mw = np.zeros_like(load_mw)
    before = whole.before_fire.by_bus if whole.before_fire else ()
    fire = whole.worst.recourse
    for hours in (before, [hour.by_bus for hour in fire], [hour.shifted_mw for hour in fire]):
        for hour, by_bus in enumerate(hours):
            shed_mw[hour, list(by_bus)] += list(by_bus.values())
    share = np.divide(shed_mw, load_mw, out=np.zeros_like(shed_mw), where=load_mw > 0).clip(0, 1)
    found = [
        DarkSite(name, kind, (lon, lat), bus, tuple(share[:, bus].round(3).tolist()))
        for name, kind, (lon, lat), bus in zip(
            sites.names, sites.kinds, sites.lonlat.tolist(), buses, strict=True
        )
        if bus != NO_BUS and share[:, bus].max() >= _SOME_SHARE
    ]
    return tuple(sorted(found, key=lambda site: np.flatnonzero(site.share_shed)[0]))


def _transformer_places(inputs: Inputs, whole: WholeGrid) -> dict[str, str]:
    """The map holds no branch that lacks a length, so it cannot name one."""
    losses = {loss.owing_to_fire.line for loss in whole.worst.next_loss if loss.owing_to_fire}
    branches, names = inputs.grid.branches, inputs.grid_map.bus_name
    return {
        branch: names[branches.from_bus[branches.id.index(branch)]]
        for branch in sorted(losses - inputs.grid_map.line_position.keys())
    }


def _describe(result: Findings) -> list[Section]:
    return [supply.section(result), actions.section(result)]


def _json(result: Findings) -> Json:
    impact, hours = result[Impact], result[WholeGrid].worst.recourse
    if impact.counted is None:
        return {}
    sites = [
        {"name": site.name, "kind": site.kind, "share_shed": list(site.share_shed)}
        for site in impact.dark_sites
    ]
    values = {
        "counted": impact.counted,
        "is_estimate": impact.is_estimate,
        "without_supply": [round(impact.without_supply(hour)) for hour in hours],
        "sites_checked": impact.sites_checked,
        "dark_sites": sites,
        "corrective_actions": [
            [{"plant": plant, "change_mw": mw} for plant, mw in moves.items()]
            for moves in actions.moves_that_matter(result)
        ],
    }
    return {"whole_grid": {"response": values}}


RESPONSE = Analysis("response", Impact, _solve, _describe, _json, "spread", effort=0.1)
