"""A shut-off as JSON. Keys may be added, but never changed."""

from dataclasses import asdict

from wildfire.analyses.shutoff import sentences, tables
from wildfire.analyses.shutoff.answer import Opening, Shutoff, ShutoffPlan
from wildfire.core.control import Status
from wildfire.core.values import Json
from wildfire.model.study import Study


def shutoff_json(answer: Shutoff, study: Study | None) -> Json:
    """A case has no study. Its shed is in MW, and a study's is in MWh."""
    shed, plan, rule = f"shed_{answer.unit.lower()}", answer.plan, answer.point.riskiest_first

    def figures(plan: ShutoffPlan, rule: ShutoffPlan) -> Json:
        whom = {} if answer.is_case else {answer.counted: tables.people(plan)}
        return {
            "risk_removed": plan.risk_removed,
            shed: plan.shed_mwh,
            f"riskiest_first_{shed}": rule.shed_mwh,
            "riskiest_first_risk_removed": rule.risk_removed,
            **whom,
            "open": list(plan.lines),
        }

    values = {
        "status": Status.of(answer.is_proved).value,
        "stopped_by_clock": answer.stopped_by_clock,
        "summary": sentences.headline(answer, study),
        "remove": answer.asked,
        **figures(plan, rule),
        "bound": answer.picked_bound_mwh,
        f"before_{shed}": answer.shed_before_mwh,
        "riskiest_first_open": list(rule.lines),
        "frontier": [figures(one.plan, one.riskiest_first) for one in answer.distinct_points()],
        "risk_by_line": {risk.line: risk.share for risk in answer.risks.lines},
        "cautions": [*sentences.cautions(answer), *sentences.islands(answer)],
        "islands": [asdict(island) for island in plan.islands],
    }
    if study is None:
        return values
    return values | {
        "switching": [_opening(opening, study) for opening in plan.openings],
        "by_period": plan.shed_mw.tolist(),
        "risk_by_period": answer.risks.by_hour.tolist(),
        "sites_cut_off": list(plan.dark_sites),
    }


def _opening(opening: Opening, study: Study) -> Json:
    return {
        "line": opening.line,
        "from_period": opening.from_hour,
        "until_period": opening.until_hour,
        "from": study.clock(opening.from_hour).isoformat(),
        "until": study.clock(opening.until_hour).isoformat(),
        "risk_removed": opening.risk_removed,
    }
