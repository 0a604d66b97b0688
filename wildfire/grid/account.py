"""One hour's response as operators would report it: what is dark and why, and what was moved."""

from collections import defaultdict

import numpy as np

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.program import TOLERANCE_MW
from wildfire.grid.responder import Responder, Situation
from wildfire.grid.response import Response
from wildfire.grid.solution import Cause, Correction, Recourse
from wildfire.grid.topology import Topology

_VISIBLE_MW = 0.05
_SPARE_MW = 1e-3


def account(responder: Responder, situation: Situation, response: Response) -> Recourse:
    if not len(response.moved):
        return Recourse()
    resources, topology = responder.resources, responder.topology(situation.out)
    output_mw = response.output_mw(resources.schedule_mw[situation.hour])
    is_load = response.moved >= resources.loads.start
    changed, lost_mw = response.moved[is_load], response.change_mw[is_load]
    loses = lost_mw > TOLERANCE_MW
    is_shed = loses & (response.shed_mw > 0)
    net_mw = np.where(is_shed, lost_mw, 0.0)
    if is_shed.any():
        net_mw *= response.shed_mw / net_mw.sum()
    is_shifted = np.abs(lost_mw - net_mw) >= _SPARE_MW
    buses, islands = resources.bus[changed[is_shed]], topology.island[changed[is_shed]].tolist()
    causes = _causes(responder, situation, topology, output_mw)
    load_share = (lost_mw[loses] / -resources.lower_mw[situation.hour, changed[loses]]).round(4)
    planned_mw, actual_mw = (
        mw[resources.batteries].clip(max=0) for mw in (situation.limits.planned_mw, output_mw)
    )
    return Recourse(
        shed_mw=response.shed_mw,
        by_bus=_by_bus(buses, net_mw[is_shed]),
        islanded=tuple(buses[topology.outage.cut_off(buses)].tolist()),
        overloaded=tuple(responder.grid.branches.id[branch] for branch in response.forcing),
        cause={bus: causes[island] for bus, island in zip(buses.tolist(), islands, strict=True)},
        load_share=_by_bus(resources.bus[changed[loses]], load_share),
        corrections=_corrections(responder, response),
        interrupted_charging_mw=float((actual_mw - planned_mw).clip(min=0).sum().round(6)),
        shifted_mw=_by_bus(resources.bus[changed[is_shifted]], (lost_mw - net_mw)[is_shifted]),
    )


def _by_bus(buses: Ints, values: Floats) -> dict[int, float]:
    return dict(zip(buses.tolist(), values.tolist(), strict=True))


def _causes(
    responder: Responder, situation: Situation, topology: Topology, output_mw: Floats
) -> list[Cause]:
    """For each island, why it would be shedding load. The first reason that applies counts."""
    resources, upper_mw = responder.resources, situation.limits.upper_mw
    is_supply = np.arange(len(upper_mw)) < resources.loads.start

    def of_supply(values: Floats | Bools) -> Floats:
        return np.bincount(topology.island, np.where(is_supply, values, 0)).astype(float)

    is_lit = np.bincount(topology.island, responder.program.lit(topology, situation.limits)) > 0
    held_back = upper_mw < resources.upper_mw[situation.hour] - _SPARE_MW
    responds = responder.rules != "shed_only"
    reasons: dict[Cause, Bools] = {
        "overload": is_lit & (of_supply(upper_mw - output_mw) > _SPARE_MW),
        "waiting_for_plant": responds & (of_supply(held_back & ~resources.holds_energy) > 0),
        "out_of_energy": responds & (of_supply(held_back) > 0),
        "short_of_supply": is_lit,
        "no_grid_forming": responds & (of_supply(upper_mw) > _SPARE_MW),
    }
    return np.select(list(reasons.values()), list(reasons), "cut_off").tolist()


def _corrections(responder: Responder, response: Response) -> tuple[Correction, ...]:
    resources = responder.resources
    totals_mw: dict[tuple[int, str], float] = defaultdict(float)
    for at, change_mw in zip(response.moved.tolist(), response.change_mw.tolist(), strict=True):
        if at < resources.link_from.start or resources.fixed.start <= at < resources.fixed.stop:
            totals_mw[int(resources.bus[at]), resources.kind[at]] += change_mw
    moves = (
        Correction(bus, kind, round(change_mw, 2))
        for (bus, kind), change_mw in totals_mw.items()
        if abs(change_mw) >= _VISIBLE_MW
    )
    return tuple(sorted(moves, key=lambda move: -abs(move.change_mw)))
