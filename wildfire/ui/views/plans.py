"""Choosing lines to harden: the budget, the plan for it, and the paper's ranking beside it."""

import streamlit as st

from wildfire.analyses.hardening import planning as hardening
from wildfire.analyses.hardening import sentences
from wildfire.core import limits
from wildfire.model.advice import Budget, Plan
from wildfire.model.results import Result, SpreadResult
from wildfire.paper.charts.protection import hardening_bars
from wildfire.paper.text import fire as fire_sentences
from wildfire.paper.text import protection
from wildfire.pipeline.analysis import BRIEFING_BUDGET
from wildfire.report import advice_tables, tables
from wildfire.report.charts import advice as charts
from wildfire.ui.runtime import state, tasks
from wildfire.ui.views import advice_map
from wildfire.ui.widgets import controls, rendering, text

_SLOT = "plans"
_USUAL_LINES = 5  # plans up to this many are made together, so that a new budget needs no wait


def ask_budget() -> Budget:
    unit = st.selectbox(
        "Budget in", ["Budget in lines", "Budget in miles"], label_visibility="collapsed", width=170
    )
    if unit == "Budget in miles":
        miles = st.number_input(
            "Miles", 0.1, 10_000.0, 20.0, 5.0, "%g", label_visibility="collapsed", width=150
        )
        return Budget.checked(miles=miles)
    lines = st.segmented_control(
        "Lines that you can afford to harden",
        range(1, limits.LINES + 1),
        default=int(BRIEFING_BUDGET.amount),
        required=True,
        label_visibility="collapsed",
    )
    return Budget.checked(lines)


def show(answer: SpreadResult, budget: Budget) -> None:
    """`answer` has the whole grid's figures."""
    plans = () if state.is_stale(answer) or answer.whole.searching else _follow(answer, budget)
    plan = next((plan for plan in plans if plan.budget == budget), None)
    if plan is None:
        text.lead(f"What is best to harden, with {sentences.budget(budget)}?", stale=True)
        _offer_undo()
        return
    result = answer.advised(plans=plans)
    text.lead(sentences.headline(result, plan))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        text.note(sentences.explanation(result, plan))
        _offer_undo()
        if plan.lines:
            st.button(
                "Apply to the study",
                type="primary",
                icon=":material/shield:",
                help="No fire will take these lines out, on any page.",
                on_click=controls.attempt,
                args=(_harden, (*answer.study.lines.hardened, *plan.lines)),
            )
        rendering.export_button(answer.advised(plans=plans[: plans.index(plan) + 1]))
    text.warnings(result.warnings)
    _show_detail(result, plan)


def show_chosen(result: Result, budget: Budget) -> None:
    """The paper's ranking."""
    count = 1 if budget.in_miles else min(int(budget.amount), len(result.lines))
    text.lead(protection.protection_headline(result, count), stale=state.is_stale(result))
    text.note(
        "These figures cover the chosen lines only: the fire picks a new ignition, wind and order "
        "among them, but cannot turn to any other line."
    )
    if result.hardening and fire_sentences.loses_load(result):
        rendering.chart(hardening_bars(result, count))
        rendering.table(tables.hardening(result, count))


def _follow(answer: SpreadResult, budget: Budget) -> tuple[Plan, ...]:
    """The plans so far, from a job that covers this budget."""
    covering = [budget] if budget.in_miles else [Budget(limits.LINES), Budget(_USUAL_LINES)]
    requests = [
        hardening.Request(answer.study, answer.whole, each, answer.whole.worst.shed_mwh)
        for each in covering
        if each.amount >= budget.amount
    ]
    job = next(filter(None, (tasks.find(_SLOT, request) for request in requests)), None)
    if job is None:
        if not (state.browser().preferences.automatic or st.button("Choose lines", type="primary")):
            return ()
        job = tasks.start(_SLOT, hardening.requested, requests[-1])
    tasks.watch(_SLOT, job, "The search for lines to harden")
    plans: tuple[Plan, ...] = job.value or ()
    if job.state == "done" and any(plan.cut_short for plan in plans):
        st.button("Search again", on_click=tasks.retry, args=(_SLOT,))
    return plans


def _show_detail(result: SpreadResult, plan: Plan) -> None:
    on_map, beside = st.columns(2)
    with on_map:
        advice_map.show_plan(result, plan)
    if not any(each.lines for each in result.whole.plans):
        return
    with beside:
        rendering.chart(charts.shed_by_budget(result, plan, advice_map.HEIGHT + 30))
    if plan.lines:
        rendering.table(advice_tables.hardened_lines(result, plan))
    rendering.table(advice_tables.by_budget(result))


def _offer_undo() -> None:
    if state.study().lines.hardened:
        st.button("Clear hardening", icon=":material/undo:", on_click=_harden, args=((),))


def _harden(lines: tuple[str, ...]) -> None:
    state.set_study(state.study().changed(lines={"hardened": lines}))
