"""Dispatch against whole fires: secure, let the adversary answer, add its fire, repeat."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from wildfire.analyses.dispatch.answer import Move, Preventive, SecuredDispatch
from wildfire.analyses.dispatch.preventive import preventive
from wildfire.analyses.threat import answering
from wildfire.analyses.threat.adversary import Adversary
from wildfire.analyses.threat.answer import Exposed, WholeGrid
from wildfire.analyses.threat.threat import Threat
from wildfire.core import cache
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.core.values import Ints
from wildfire.grid.minimax import MinimaxDispatch
from wildfire.grid.network import SHED_COST_PER_MWH, Grid
from wildfire.grid.readiness import ReadyDispatch
from wildfire.grid.solution import Dispatch
from wildfire.landscape.search import Trial
from wildfire.model.keys import stage_key
from wildfire.study.inputs import Inputs
from wildfire.study.operation import operation

_MOST_FIRES = 12
_VISIBLE_MW = 0.05


@dataclass(frozen=True, eq=False)
class Securing:
    """The dispatch itself, and the fires that it was secured against."""

    dispatch: Dispatch
    left: Exposed
    fires: tuple[Trial, ...] = ()
    settled: bool = True
    cut_short: bool = False
    preventive: Preventive | None = None


def secured(inputs: Inputs, whole: WholeGrid, control: Control = UNLIMITED) -> SecuredDispatch:
    """`whole` holds the study's figures under the cheapest dispatch."""
    found, base = securing(inputs, whole, control), operation(inputs, control).dispatch
    dispatch = found.dispatch
    return SecuredDispatch(
        left=found.left,
        extra_cost=max(0.0, dispatch.cost_per_hour - base.cost_per_hour),
        base_shed_mw=dispatch.shed_mw.sum(axis=1),
        cut_in_advance_mwh=max(0.0, float(dispatch.shed_mw.sum() - base.shed_mw.sum())),
        moves=_moves(inputs.grid, base, dispatch),
        fires=len(found.fires),
        settled=found.settled,
        cut_short=found.cut_short,
        preventive=found.preventive,
    )


def securing(inputs: Inputs, whole: WholeGrid, control: Control = UNLIMITED) -> Securing:
    return cache.cached(
        "secured-whole-grid",
        stage_key(inputs.study, "dispatch"),
        lambda: _securing(inputs, whole, control),
        keep=lambda found: not (found.cut_short or whole.cut_short),
    )


def _securing(inputs: Inputs, whole: WholeGrid, control: Control) -> Securing:
    unchanged = Securing(operation(inputs, control).dispatch, answering.as_it_stands(whole))
    worst = whole.worst
    at_stake_mw = worst.by_period if worst.at_once_mw is None else worst.at_once_mw
    if not answering.is_worse(at_stake_mw.sum(), 0):
        return replace(unchanged, cut_short=whole.cut_short)
    if control.expired:
        return replace(unchanged, settled=False, cut_short=True)
    threat = Threat(inputs)
    if inputs.study.recourse == "shed_only":
        return _rounds(threat, whole, unchanged, control)
    found = _rounds(threat, whole, unchanged, control.share(0.7))
    option = None if control.expired else preventive(threat, worst, control)
    return replace(found, preventive=option, cut_short=found.cut_short or control.expired)


def _rounds(threat: Threat, whole: WholeGrid, unchanged: Securing, control: Control) -> Securing:
    """Only a dispatch that the adversary has had time to answer is ever advised."""
    study = threat.study
    fires = [answering.trial_of(threat, whole.worst)]
    threat.known += fires
    answers, settled, cut_short = _answers(threat, fires, whole.worst.shed_mwh, control)

    def dollars(dispatch: Dispatch, shed_mwh: float) -> float:
        risk = study.fire_chance * SHED_COST_PER_MWH * shed_mwh
        return study.hours * dispatch.cost_per_hour + risk

    def so_far(answer: tuple[Dispatch, Adversary]) -> float:
        return dollars(answer[0], answering.worst_mwh(answer[1]))

    best = unchanged
    if answers:
        dispatch, adversary = answers[-1] if settled else min(answers, key=so_far)
        if not settled:  # its search stopped early
            answering.recall(adversary, fires)
            adversary.search(control)
        left, before_mwh = answering.exposed(adversary, control), whole.worst.shed_mwh
        pays = dollars(dispatch, left.shed_mwh) < dollars(unchanged.dispatch, before_mwh)
        if pays and answering.is_worse(before_mwh, left.shed_mwh):
            best = Securing(dispatch, left)
    cut_short |= control.expired
    return replace(best, fires=tuple(fires), settled=settled, cut_short=cut_short)


def _answers(
    threat: Threat, fires: list[Trial], unsecured_mwh: float, control: Control
) -> tuple[list[tuple[Dispatch, Adversary]], bool, bool]:
    """Each round's dispatch and adversary; whether the rounds settled, or were cut short.

    `fires` grows by the adversary's answers.
    """
    study, exposure, secure_against = threat.study, threat.exposure, _planner(threat)
    answers: list[tuple[Dispatch, Adversary]] = []
    while True:
        detail = f"against fire {len(fires)}"
        rounds = answering.reporting(control, Progress("Securing the dispatch", detail=detail))
        solving = rounds.share(0.6)
        dispatch = secure_against(exposure.periods(fires[-1].hours), solving)
        cut_short = solving.expired
        if control.expired:
            return answers, False, True
        if dispatch is (answers[-1][0] if answers else threat.operation.dispatch):
            return answers, not cut_short, cut_short  # the last fire changed nothing
        seed = study.landscape.seed + len(fires)
        adversary = Adversary(threat, threat.sequences(dispatch), seed=seed)
        known_mwh = answering.recall(adversary, fires)
        if not answering.is_worse(unsecured_mwh, known_mwh):  # and a search could only add to it
            return answers if cut_short else [], not cut_short, cut_short
        if not answering.search(adversary, fires, rounds):
            return answers, False, True
        answers.append((dispatch, adversary))
        if control.expired:
            return answers, False, True
        settled = not answering.is_worse(answering.worst_mwh(adversary), known_mwh)
        if settled or len(fires) == _MOST_FIRES:
            return answers, settled, cut_short
        fires.append(adversary.worst)


def _planner(threat: Threat) -> Callable[[Ints, Control], Dispatch]:
    """It takes one more fire at each call, and gives the dispatch for all of them."""
    study, exposure, before = threat.study, threat.exposure, threat.operation
    if study.recourse == "redispatch":
        latest = exposure.periods(threat.latest_hours(threat.reach.sources))
        responder = threat.sequences().responder
        return ReadyDispatch(responder, before.conditions, study.fire_chance, latest).against
    earliest = exposure.periods(exposure.hours(threat.reach.envelope))
    program = MinimaxDispatch(before, exposure.lines, study.fire_chance, int(earliest.min()))

    def against(periods: Ints, control: Control) -> Dispatch:
        program.add_fire(periods)
        return program.solve(control).dispatch

    return against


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
        Move(bus, int(grid.buses.number[bus]), kind, change_mw.round(2) + 0.0)
        for (bus, kind), change_mw in changes.items()
        if np.abs(change_mw).max() >= _VISIBLE_MW
    ]
    return tuple(sorted(moves, key=lambda move: -np.abs(move.change_mw).sum()))
