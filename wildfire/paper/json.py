"""The paper's answers as the JSON that the commands print. Keys may be added, never changed."""

from collections.abc import Callable

import numpy as np

from wildfire.core.values import Floats, Json, Subset, subset_key
from wildfire.grid.solution import Secured
from wildfire.model.findings import Findings
from wildfire.paper.answer import FireAnswer, PaperAnswer, Regime
from wildfire.paper.fire.problem import Fire, FireProblem, OutageTime, WorstSequence
from wildfire.paper.text.protection import hardening_rows

Locate = Callable[[Floats], Floats]


def study_json(result: Findings) -> Json:
    paper = result[PaperAnswer]
    fire_model = FireAnswer(paper.problem, paper.min_time, paper.worst, paper.rothermel)
    answer = fire_json(fire_model, result.plane.to_lonlat) | {
        "status": result.status.value,
        "line_names": {line: result.grid.line_name(line) for line in paper.lines},
        "line_rule": paper.line_rule,
        "dispatch": {name: _regime(regime) for name, regime in paper.dispatch.items()},
        "hardening": {
            subset_key(row.lines): {
                "max_shed": row.shed_mwh,
                "bound": row.bound_mwh,
                "saved": row.saved_mwh,
            }
            for row in hardening_rows(result)
        },
    }
    if bare := paper.untreated:
        answer["untreated"] = _times(bare.min_time) | {
            "max_shed": float(bare.worst.value),
            "bound": float(bare.worst.bound),
            "width_miles": list(bare.width_miles),
            "run_miles": list(bare.run_miles),
        }
    return answer


def fire_json(answer: FireAnswer, locate: Locate = np.asarray) -> Json:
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


def dispatch_json(secured: Secured) -> Json:
    return {
        "status": secured.status.value,
        "objective": float(secured.objective),
        "bound": _finite(secured.bound),
        "gap": _finite(secured.gap),
        "base_cost": float(secured.dispatch.cost_per_hour),
        "base_shed": float(secured.dispatch.shed_mw.sum()),
    }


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
