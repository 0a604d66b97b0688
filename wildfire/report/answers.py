"""Answers as the JSON that the commands print. Keys may be added here, but never changed."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

from wildfire.analyses.threat.answer import LandscapeFire
from wildfire.core.values import Floats, Subset, subset_key
from wildfire.grid.solution import Secured
from wildfire.model.advice import Exposed, Plan, SecuredDispatch
from wildfire.model.results import FireAnswer, Regime, Result, SpreadResult
from wildfire.paper.fire.problem import Fire, FireProblem, OutageTime, WorstSequence
from wildfire.paper.text.protection import hardening_rows

Json = dict[str, Any]
Locate = Callable[[Floats], Floats]


def as_json(answer: SpreadResult | FireAnswer | Secured) -> Json:
    """What `wildfire run`, `spread`, `solve` or `opf` prints with `--json` for this answer."""
    if isinstance(answer, Result):
        return _study(answer)
    if isinstance(answer, SpreadResult):
        return {
            "status": "time_limit" if answer.whole.cut_short else "finished",
            **_spread(answer),
        }
    if isinstance(answer, FireAnswer):
        return _fire_model(answer, np.asarray)
    return {
        "status": answer.status.value,
        "objective": float(answer.objective),
        "bound": _finite(answer.bound),
        "gap": _finite(answer.gap),
        "base_cost": float(answer.dispatch.cost_per_hour),
        "base_shed": float(answer.dispatch.shed_mw.sum()),
    }


def _spread(result: SpreadResult) -> Json:
    return {
        "name": result.study.name,
        "start": result.study.clock(0).isoformat(),
        "whole_grid": _whole_grid(result) if result.whole_grid else None,
        "provenance": {kind: asdict(source) for kind, source in result.sources.items()},
        "warnings": list(result.warnings),
        "notes": list(result.notes),
    }


def _whole_grid(result: SpreadResult) -> Json:
    whole, locate = result.whole, result.plane.to_lonlat
    values = {
        "forecast": _landscape_fire(whole.forecast, locate),
        "worst": _landscape_fire(whole.worst, locate),
        "ceiling": _landscape_fire(whole.ceiling, locate),
        "proved": whole.proved,
        "cut_short": whole.cut_short,
        "cell_miles": whole.ground.cells.size_miles,
    }
    if whole.secured:
        values["secured"] = _secured(result, whole.secured)
    if whole.hardened:
        by_budget = [_plan(result, plan) for plan in whole.plans]
        values["hardened"] = by_budget[-1] | {"by_budget": by_budget}
    if bare := whole.untreated:
        values["untreated"] = {
            "forecast_mwh": bare.forecast_mwh,
            "shed_mwh": bare.worst_mwh,
            "ceiling_mwh": bare.ceiling_mwh,
            "wide_enough": list(bare.effective),
            "in_reach": list(bare.in_reach),
            "cut_short": bare.cut_short,
        }
    return values


def _secured(result: SpreadResult, secured: SecuredDispatch) -> Json:
    moves = [
        {
            "place": result.grid.bus_name[move.bus],
            "bus": move.bus_number,
            "kind": move.kind,
            "change_mw": move.change_mw.tolist(),
        }
        for move in secured.moves
    ]
    return _exposed(secured.left) | {
        "extra_cost": secured.extra_cost,
        "base_shed": float(secured.base_shed_mw.sum()),
        "cut_in_advance_mwh": secured.cut_in_advance_mwh,
        "saved_mwh": secured.saved_mwh(result.whole.worst.shed_mwh),
        "fire_chance": result.study.fire_chance,
        "fires": secured.fires,
        "settled": secured.settled,
        "cut_short": secured.cut_short,
        "moves": moves,
    }


def _plan(result: SpreadResult, plan: Plan) -> Json:
    return {
        "budget_miles" if plan.budget.in_miles else "budget": plan.budget.amount,
        "lines": list(plan.lines),
        "line_names": {line: result.grid.line_name(line) for line in plan.lines},
        "miles": sum(plan.miles),
        **_exposed(plan.left),
        "proved": plan.proved,
        "cut_short": plan.cut_short,
    }


def _exposed(left: Exposed) -> Json:
    return {
        "shed_mwh": left.shed_mwh,
        "ceiling_mwh": left.ceiling_mwh,
        "by_period": left.shed_mw.tolist(),
        "outage_period": left.outage_period,
    }


def _landscape_fire(fire: LandscapeFire, locate: Locate) -> Json:
    values = {
        "shed_mwh": fire.shed_mwh,
        "by_period": fire.by_period.tolist(),
        "acres": fire.acres,
        "outage_period": fire.outage_period,
    }
    if fire.ignition is None or fire.wind_mph is None:
        return values
    return values | {
        "ignition": locate(fire.ignition).tolist(),
        "wind": fire.wind_mph.tolist(),
        "opening_lines_saves_load": list(fire.opened),
    }


def _study(result: Result) -> Json:
    fire_model = FireAnswer(result.problem, result.min_time, result.worst, result.rothermel)
    answer = _fire_model(fire_model, result.plane.to_lonlat) | {
        "status": result.status.value,
        **_spread(result),
        "line_names": {line: result.grid.line_name(line) for line in result.lines},
        "line_rule": result.line_rule,
        "dispatch": {name: _regime(regime) for name, regime in result.dispatch.items()},
        "hardening": {
            subset_key(row.lines): {
                "max_shed": row.shed_mwh,
                "bound": row.bound_mwh,
                "saved": row.saved_mwh,
            }
            for row in hardening_rows(result)
        },
    }
    if bare := result.untreated:
        answer["untreated"] = _times(bare.min_time) | {
            "max_shed": float(bare.worst.value),
            "bound": float(bare.worst.bound),
            "width_miles": list(bare.width_miles),
            "run_miles": list(bare.run_miles),
        }
    return answer


def _fire_model(answer: FireAnswer, locate: Locate) -> Json:
    problem = answer.problem
    spread = problem.spread
    values = {
        "status": answer.status.value,
        "lines": list(problem.elements),
        "spread": {"set": spread.set, "V": spread.V, "C": spread.C, "B": spread.exponent},
        **_times(answer.min_time),
    }
    together = answer.min_time.get(tuple(problem.elements))
    if answer.worst:
        values["max_shed"] = _worst(problem, answer.worst, together, locate)
    if real := answer.rothermel:
        fires = {subset: real.quickest.get(subset) for subset in answer.min_time}
        periods = {subset: fire.last_outage if fire else None for subset, fire in fires.items()}
        values["rothermel_time"] = {subset_key(subset): t for subset, t in periods.items()}
        values["rothermel_cut_short"] = real.cut_short
        if answer.worst:
            simultaneous = problem.simultaneous(periods.get(tuple(problem.elements)))
            values["rothermel_shed"] = (
                _fire(problem, real.worst, simultaneous, locate) if real.worst else None
            )
    return values


def _times(min_time: dict[Subset, OutageTime]) -> Json:
    """`min_time` is the earlier bound, so that a time limit never reads as safe."""
    keyed = {subset_key(subset): time for subset, time in min_time.items()}
    return {
        "min_time": {key: time.earliest for key, time in keyed.items()},
        "min_time_bounds": {key: [time.earliest, time.achieved] for key, time in keyed.items()},
    }


def _worst(
    problem: FireProblem, worst: WorstSequence, together: OutageTime | None, locate: Locate
) -> Json:
    simultaneous = problem.simultaneous(together.achieved if together else None)
    return _fire(problem, worst.fire, simultaneous, locate) | {"bound": float(worst.bound)}


def _fire(problem: FireProblem, fire: Fire, simultaneous: float, locate: Locate) -> Json:
    by_period = problem.weight_by_period(fire.outage_period)
    return {
        "value": sum(by_period),
        "simultaneous": simultaneous,
        "by_period": by_period,
        "outage_period": {name: fire.outage_period.get(name) for name in problem.elements},
        "ignition": locate(fire.ignition).tolist(),
        "wind": fire.wind_mph.tolist(),
        "paths": {name: locate(path).tolist() for name, path in fire.paths.items()},
    }


def _regime(regime: Regime) -> Json:
    return {
        "contingencies": regime.contingencies,
        "status": regime.status.value,
        "base_cost": float(regime.base_cost),
        "objective": float(regime.objective),
        "gap": _finite(regime.gap),
        "base_shed": float(regime.base_shed_mw.sum()),
        "shed_threshold": regime.shed_threshold_mwh,
        "shed_all": regime.shed_all_mwh,
    }


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
