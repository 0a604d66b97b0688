"""Hardening and fuel treatments on the whole grid, in plain sentences."""

from itertools import count

from wildfire.analyses.dispatch.sentences import at_most
from wildfire.landscape.embers import EMBER_MILES
from wildfire.model.advice import BareGround, Budget, Plan
from wildfire.model.results import SpreadResult
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, amount, counted

_NOTICEABLE_SHARE = 0.02  # two searches of the same ground can differ by this much
_MOSTLY = 0.9


def headline(result: SpreadResult, plan: Plan) -> str:
    whole, before_mwh = result.whole, result.whole.worst.shed_mwh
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


def explanation(result: SpreadResult, plan: Plan) -> str:
    """What the plan was chosen from, how sure it is, and the ceiling that remains."""
    whole, already = result.whole, result.study.lines.hardened
    parts = [f"The study already hardens {counted(len(already), 'line')}."] * bool(already)
    if whole.ceiling.shed_mwh < VISIBLE_MW:
        return " ".join([*parts, "These figures cover every line."])
    among = f"for {budget(plan.budget)}, among all {len(whole.ceiling.touched_h):,} in reach"
    if plan.proved:
        parts.append(f"This is proved the best choice {among}, whatever the fire does.")
    else:
        parts.append(f"This is the best choice found {among}; the fire was free to adapt to it.")
    was = f", against {at_most(whole.ceiling.shed_mwh)} before" * bool(plan.lines)
    if plan.left.ceiling_mwh >= VISIBLE_MW:
        parts.append(f"No allowed fire forces more than {at_most(plan.left.ceiling_mwh)}{was}.")
    if plan.cut_short:
        parts.append("The time limit cut the search short; the ceiling still holds.")
    return " ".join(parts)


def budget(allowed: Budget) -> str:
    return miles(allowed.amount) if allowed.in_miles else counted(int(allowed.amount), "line")


def miles(length: float) -> str:
    figure = f"{length:,.{1 if length >= 0.95 else 2}f}".removesuffix(".0")
    return f"{figure} mile{'s' * (figure != '1')}"


def treatment_sentences(result: SpreadResult) -> list[str]:
    """What the treatments gain together, then a word on each that does less than it seems to."""
    bare = result.whole_grid and result.whole_grid.untreated
    if not bare:
        return []
    remarks = map(_remark, count(1), bare.effective, bare.in_reach)
    return [_gain(result, bare), *filter(None, remarks)]


def _gain(result: SpreadResult, bare: BareGround) -> str:
    whole = result.whole
    before_mwh, after_mwh = bare.worst_mwh, whole.worst.shed_mwh
    ceiling = at_most(whole.ceiling.shed_mwh)
    if bare.cut_short or whole.cut_short:
        return (
            f"The time limit cut the search short. The ceiling is {ceiling} with the fuel "
            f"treatment, and {at_most(bare.ceiling_mwh)} without."
        )
    if before_mwh - after_mwh > max(VISIBLE_MW, _NOTICEABLE_SHARE * before_mwh):
        most = f"more than {ceiling}" if whole.ceiling.shed_mwh >= VISIBLE_MW else "any"
        return (
            f"The fuel treatment cuts the worst fire's shed from {before_mwh:,.0f} to "
            f"{after_mwh:,.0f} MWh over every line; no allowed fire forces {most}."
        )
    if max(before_mwh, after_mwh) < VISIBLE_MW:
        return "No fire found cuts off load, with the fuel treatment or without it."
    return (
        "The fuel treatment saves no load to speak of: over every line, the worst fire still cuts "
        f"off {amount(after_mwh, 'MWh')}."
    )


def _remark(number: int, effective: float, reached: bool) -> str:
    embers = f"embers cross a gap of {EMBER_MILES:g} miles"
    if not reached:
        return f"Treatment {number} is beyond the reach of every allowed fire."
    if effective < 1 - _MOSTLY:
        return f"Treatment {number} is too narrow to stop the fire: {embers}."
    if effective < _MOSTLY:
        return f"{1 - effective:.0%} of treatment {number} is too narrow to count: {embers}."
    return ""


def _lines(result: SpreadResult, plan: Plan) -> str:
    which = wording.counted(len(plan.lines), "line")
    if len(plan.lines) == 1:
        which = result.grid.line_name(plan.lines[0])
    return f"{which} ({miles(sum(plan.miles))})"
