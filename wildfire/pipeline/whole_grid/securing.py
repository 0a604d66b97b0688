"""Secure the dispatch against whole fires: secure, let the adversary answer, add its fire, repeat."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from wildfire.core import cache
from wildfire.core.control import UNLIMITED, Control, Progress, Status
from wildfire.grid.minimax import MinimaxDispatch
from wildfire.grid.network import SHED_COST_PER_MWH, Grid
from wildfire.grid.solution import Dispatch, Secured
from wildfire.landscape.search import Trial
from wildfire.model.advice import Exposed, Move, SecuredDispatch
from wildfire.model.study import Study
from wildfire.model.whole_grid import WholeGrid
from wildfire.pipeline import inputs
from wildfire.pipeline.operation import base_dispatch
from wildfire.pipeline.whole_grid import answering, study_key
from wildfire.pipeline.whole_grid.adversary import Adversary
from wildfire.pipeline.whole_grid.threat import Threat

_MOST_ROUNDS = 12
_QUICK_EFFORT = 0.3
_VISIBLE_MW = 0.05


@dataclass(frozen=True, eq=False)
class Securing:
    """The dispatch itself, and the fires that it was secured against."""

    dispatch: Dispatch
    left: Exposed
    fires: tuple[Trial, ...] = ()
    settled: bool = True
    cut_short: bool = False


def secured(study: Study, whole: WholeGrid, control: Control = UNLIMITED) -> SecuredDispatch:
    """`whole` holds the study's figures under the cheapest dispatch."""
    found, base = securing(study, whole, control), base_dispatch(study, control).dispatch
    dispatch = found.dispatch
    return SecuredDispatch(
        left=found.left,
        extra_cost=max(0.0, dispatch.cost_per_hour - base.cost_per_hour),
        base_shed_mw=dispatch.shed_mw.sum(axis=1),
        cut_in_advance_mwh=max(0.0, float(dispatch.shed_mw.sum() - base.shed_mw.sum())),
        moves=_moves(inputs.grid(study), base, dispatch),
        fires=len(found.fires),
        settled=found.settled,
        cut_short=found.cut_short,
    )


def securing(study: Study, whole: WholeGrid, control: Control = UNLIMITED) -> Securing:
    return cache.cached(
        "secured-whole-grid",
        [study_key(study), study.fire_chance],
        lambda: _rounds(study, whole, base_dispatch(study, control), control),
        keep=lambda found: not (found.cut_short or whole.cut_short),
    )


def _rounds(study: Study, whole: WholeGrid, base: Secured, control: Control) -> Securing:
    """Only a dispatch that the adversary has had time to answer is ever advised."""
    unchanged = answering.as_it_stands(whole.worst, whole.ceiling)
    if not answering.is_worse(unchanged.shed_mwh, 0):
        return Securing(base.dispatch, unchanged, cut_short=whole.cut_short)
    if control.expired:
        return Securing(base.dispatch, unchanged, settled=False, cut_short=True)
    threat, seeds = Threat(study), count(study.landscape.seed + 1)
    lines, fires = threat.exposure.lines, [answering.trial_of(threat, whole.worst)]
    threat.known += fires
    program = MinimaxDispatch(
        inputs.grid(study), inputs.conditions(study), lines, study.fire_chance, base
    )

    def dollars(dispatch: Dispatch, shed_mwh: float) -> float:
        risk = study.fire_chance * SHED_COST_PER_MWH * shed_mwh
        return study.hours * dispatch.cost_per_hour + risk

    answered: list[tuple[Dispatch, Adversary]] = []
    settled = False
    for done in range(_MOST_ROUNDS):
        control.report(Progress("Securing the dispatch", detail=f"against fire {done + 1}"))
        program.add_fire(threat.exposure.periods(fires[-1].hours))
        found = program.solve(control.share(0.7))
        print("LP", done, found.objective, found.gap, __import__("time").process_time())
        adversary = Adversary(threat, found.dispatch, seed=next(seeds))
        known_mwh = answering.recall(adversary, fires)
        if not answering.is_worse(unchanged.shed_mwh, known_mwh):  # more fires can only add to it
            settled = found.status is Status.OPTIMAL
            break
        for effort in (_QUICK_EFFORT, 1.0):
            finished = adversary.search(control, effort)
            if answering.is_worse(adversary.shed_mwh(adversary.worst), known_mwh):
                break
        else:
            settled = finished
        print("ADV", known_mwh, adversary.shed_mwh(adversary.worst), __import__("time").process_time())
        if finished:
            answered.append((found.dispatch, adversary))
        if settled or control.expired:
            break
        fires.append(adversary.worst)

    def objective(pair: tuple[Dispatch, Adversary]) -> float:
        return dollars(pair[0], pair[1].shed_mwh(pair[1].worst))

    dispatch, left = base.dispatch, unchanged
    if answered:
        best = min(answered, key=objective)
        if not settled or best is not answered[-1]:
            best[1].search(control)
        saves = answering.is_worse(unchanged.shed_mwh, best[1].shed_mwh(best[1].worst))
        if saves and objective(best) < dollars(dispatch, unchanged.shed_mwh):
            dispatch, left = best[0], answering.exposed(best[1], control)
    return Securing(dispatch, left, tuple(fires), settled, control.expired)


def _moves(grid: Grid, before: Dispatch, after: Dispatch) -> tuple[Move, ...]:
    plants, storage, links = grid.generators, grid.storage, grid.links
    battery_mw = after.discharge_mw - after.charge_mw - before.discharge_mw + before.charge_mw
    parts = (
        (plants.bus, plants.kind, after.generation_mw - before.generation_mw),
        (storage.bus, ["storage"] * len(storage.bus), battery_mw),
        (links.to_bus, ["link"] * len(links.to_bus), after.link_mw - before.link_mw),
        (np.arange(len(grid.buses.number)), None, after.shed_mw - before.shed_mw),
    )
    changes: dict[tuple[int, str], np.ndarray] = {}
    for buses, kinds, change_mw in parts:
        for at in np.flatnonzero(change_mw.any(axis=0)):
            key = int(buses[at]), kinds[at] if kinds else "load"
            changes[key] = changes.get(key, 0) + change_mw[:, at]
    moves = [
        Move(*key, change_mw.round(2) + 0.0)
        for key, change_mw in changes.items()
        if np.abs(change_mw).max() >= _VISIBLE_MW
    ]
    return tuple(sorted(moves, key=lambda move: -np.abs(move.change_mw).sum()))
