"""Which lines should be hardened, within a budget?"""

from collections.abc import Iterator

from wildfire.analyses.definition import Analysis
from wildfire.analyses.hardening.answer import USUAL_BUDGET, Budget, HardeningPlan, HardeningPlans
from wildfire.analyses.hardening.planning import plans
from wildfire.analyses.hardening.section import describe
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.json import exposed_json
from wildfire.core.control import Control
from wildfire.core.values import Json
from wildfire.model.findings import Findings
from wildfire.study.inputs import Inputs


def _solve(
    inputs: Inputs, result: Findings, control: Control, budget: Budget = USUAL_BUDGET
) -> Iterator[Findings]:
    for by_budget in plans(inputs, result[WholeGrid], budget, control):
        yield result.with_answer(HardeningPlans(by_budget))


def _json(result: Findings) -> Json:
    by_budget = [_plan(result, plan) for plan in result[HardeningPlans].by_budget]
    return {"whole_grid": {"hardened": by_budget[-1] | {"by_budget": by_budget}}}


def _plan(result: Findings, plan: HardeningPlan) -> Json:
    return {
        "budget_miles" if plan.budget.in_miles else "budget": plan.budget.amount,
        "lines": list(plan.lines),
        "line_names": {line: result.grid.line_name(line) for line in plan.lines},
        "miles": sum(plan.miles),
        **exposed_json(plan.left),
        "proved": plan.proved,
        "cut_short": plan.cut_short,
    }


HARDENING = Analysis("hardening", HardeningPlans, _solve, describe, _json, "request", effort=4)
