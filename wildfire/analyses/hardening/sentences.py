"""Hardening on the whole grid, in plain sentences."""

from wildfire.analyses.hardening.answer import Budget, HardeningPlan
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.sentences import ceiling_left
from wildfire.model.findings import Findings
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, counted


def headline(result: Findings, plan: HardeningPlan) -> str:
    whole, before_mwh = result[WholeGrid], result[WholeGrid].worst.shed_mwh
    if whole.ceiling.shed_mwh < VISIBLE_MW:
        return "No allowed fire forces load off, so hardening gains nothing."
    if plan.lines:
        after_mwh = plan.left.shed_mwh
        share = "all" if after_mwh < VISIBLE_MW else f"{min(1 - after_mwh / before_mwh, 0.99):.0%}"
        return (
            f"Hardening {_lines(result, plan)} cuts the worst fire's shed from "
            f"{before_mwh:,.0f} to {after_mwh:,.0f} MWh, which saves {share} of it."
        )
    if plan.cut_short:
        return "The time limit came before a plan that saves load was found or ruled out."
    if before_mwh < VISIBLE_MW:
        return "No fire found cuts off load, so no line is worth hardening for it."
    verb = "saves" if plan.proved else "was found that saves"
    return f"No plan within {budget(plan.budget)} {verb} load: the fire does as much without them."


def explanation(result: Findings, plan: HardeningPlan) -> str:
    """What the plan was chosen from, how sure it is, and the ceiling that remains."""
    whole, already = result[WholeGrid], result.study.lines.hardened
    parts = [f"The study already hardens {counted(len(already), 'line')}."] if already else []
    if whole.ceiling.shed_mwh < VISIBLE_MW:
        return " ".join([*parts, "These figures cover every line."])
    among = f"for {budget(plan.budget)}, among all {len(whole.ceiling.touched_h):,} in reach"
    if plan.proved:
        parts.append(f"This is proved the best choice {among}, whatever the fire does.")
    else:
        parts.append(f"This is the best choice found {among}; the fire was free to adapt to it.")
    parts.append(ceiling_left(plan.left, whole))
    if plan.cut_short:
        parts.append("The time limit cut the search short; the ceiling still holds.")
    return wording.joined(*parts)


def budget(allowed: Budget) -> str:
    return miles(allowed.amount) if allowed.in_miles else counted(int(allowed.amount), "line")


def miles(length: float) -> str:
    figure = f"{length:,.{1 if length >= 0.95 else 2}f}".removesuffix(".0")
    return "1 mile" if figure == "1" else f"{figure} miles"


def _lines(result: Findings, plan: HardeningPlan) -> str:
    noun = "more line" if result.study.lines.hardened else "line"
    which = wording.counted(len(plan.lines), noun)
    if len(plan.lines) == 1:
        which = result.grid.line_name(plan.lines[0])
    return f"{which} ({miles(sum(plan.miles))})"
