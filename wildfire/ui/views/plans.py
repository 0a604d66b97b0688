"""The lines to harden for a budget, worked out in the background, and applying them."""

import streamlit as st

from wildfire.analyses.hardening import planning as hardening
from wildfire.analyses.hardening import sentences
from wildfire.analyses.hardening.answer import Budget, HardeningPlan, HardeningPlans
from wildfire.analyses.hardening.section import describe
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core import limits
from wildfire.core.values import Subset
from wildfire.model.findings import Findings
from wildfire.report.text import wording
from wildfire.ui.runtime import state, tasks
from wildfire.ui.views import export
from wildfire.ui.widgets import controls, rendering, text

BEFORE = "before-hardening"  # the attachment that holds the result from before the last Apply
_SLOT = "plans"
_USUAL_LINES = 5  # plans up to this many are made together, so that a new budget needs no wait


def show(answer: Findings, budget: Budget) -> None:
    if hardened := state.study().lines.hardened:
        names = wording.listed(map(answer.grid.line_name, hardened))
        st.success(
            text.plain(f"Already hardened in this study: {names}."), icon=":material/shield:"
        )
    waiting = state.is_stale(answer) or answer[WholeGrid].searching
    plans = () if waiting else _follow(answer, budget)
    plan = next((plan for plan in plans if plan.budget == budget), None)
    if plan is None:
        text.lead(f"What is best to harden, with {sentences.budget(budget)}?", stale=True)
        _offer_undo()
        return
    (section,) = describe(answer.with_answer(HardeningPlans(plans[: plans.index(plan) + 1])))
    text.lead(section.lead)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        text.note(section.explanation)
        _offer_undo()
        if plan.lines:
            st.button(
                "Apply to the study",
                type="primary",
                icon=":material/shield:",
                help="No fire will take these lines out, on any page.",
                on_click=controls.attempt,
                args=(_harden, plan.lines, answer),
            )
        export.button()
    text.warnings(answer.warnings)
    rendering.body(section)


def _follow(answer: Findings, budget: Budget) -> tuple[HardeningPlan, ...]:
    """The plans so far, from a job that covers this budget."""
    covering = [budget] if budget.in_miles else [Budget(limits.LINES), Budget(_USUAL_LINES)]
    requests = [
        hardening.Request(answer.study, answer[WholeGrid], each, answer[WholeGrid].worst.shed_mwh)
        for each in covering
        if each.amount >= budget.amount
    ]
    job = next(filter(None, (tasks.find(_SLOT, request) for request in requests)), None)
    if job is None:
        is_automatic = state.browser().preferences.automatic
        if not (is_automatic or controls.pressed("Choose lines", "choose-lines", type="primary")):
            return ()
        job = tasks.start(_SLOT, hardening.requested, requests[-1])
    tasks.watch(_SLOT, job, "The search for lines to harden")
    plans: tuple[HardeningPlan, ...] = job.value or ()
    if job.state == "done" and any(plan.cut_short for plan in plans):
        st.button("Search again", on_click=tasks.retry, args=(_SLOT,))
    return plans


def _offer_undo() -> None:
    if state.study().lines.hardened:
        st.button(
            "Clear hardening", icon=":material/undo:", on_click=controls.attempt, args=(_clear,)
        )


def _harden(lines: Subset, before: Findings) -> None:
    controls.change(lines={"hardened": (*state.study().lines.hardened, *lines)})
    state.browser().attachments[BEFORE] = before
    names = wording.listed(map(before.grid.line_name, lines))
    controls.tell(f"Hardened: {names}. Every page and the export now count on it.", icon="shield")


def _clear() -> None:
    controls.change(lines={"hardened": ()})
    controls.tell("No line is hardened any more.", icon="undo")
