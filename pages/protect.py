"""What hardening lines, or treating fuel, would take off the worst case."""

import streamlit as st

from wildfire.analyses.hardening import sentences as hardening
from wildfire.landscape.embers import EMBER_MILES
from wildfire.model.advice import Budget
from wildfire.model.results import Result
from wildfire.paper.scenario import Scenario
from wildfire.paper.text import protection
from wildfire.report import advice_tables, tables
from wildfire.ui import shell
from wildfire.ui.editors import treatment_editor
from wildfire.ui.mapping import scenario_layers as layers
from wildfire.ui.runtime import solve, state
from wildfire.ui.views import advice_map, plans, studies
from wildfire.ui.widgets import rendering, text

_HARDEN, _TREAT = "Harden lines", "Treat fuel"


def harden(budget: Budget) -> None:
    job, answer = solve.require_answer()
    solve.show_status(job, answer)
    if answer.whole_grid is None and isinstance(answer, Result):
        plans.show_chosen(answer, budget)
        rendering.export_button(answer)
        return
    plans.show(answer, budget)
    if isinstance(answer, Result) and answer.lines:
        with st.expander("The paper's ranking, for the chosen lines only"):
            plans.show_chosen(answer, budget)


def treat(scenario: Scenario) -> None:
    job, latest = solve.follow()
    current = latest if latest and not state.is_stale(latest) else None
    said = hardening.treatment_sentences(current) if current else []
    with st.container(key="answer", gap="xsmall"):
        if not scenario.study.treatments:
            text.lead(
                "Draw a fuel break between the ignition and the lines, and see what it gains."
            )
        elif said:
            text.lead(said[0])
        elif job and job.active:
            text.lead("Working out what the treatment gains…", stale=True)
        else:
            text.lead("What does the treatment gain?", stale=True)
        solve.show_status(job, latest)
    on_map, beside = st.columns([3, 2])
    with on_map:
        fire = advice_map.worst_fire(latest) if latest and latest.whole_grid else []
        drawn = [*layers.lines(scenario, ()), *fire, *layers.ignition(scenario)]
        treatment_editor.show_map(scenario, drawn)
    with beside:
        treatment_editor.show_list()
        for remark in said[1:]:
            st.info(text.plain(remark))
        if current and said:
            rendering.table(advice_tables.treated(current))
        elif not scenario.study.treatments:
            text.note(
                f"A break acts at the width that you draw. Embers cross {EMBER_MILES:g} miles, so "
                "a narrower one stops nothing, and fire can go round the ends of any."
            )
    if current and current.lines and current.untreated:
        with st.expander("The paper's model, for the chosen lines only", not current.whole_grid):
            text.note(" ".join(protection.treatment_sentences(current)))
            columns = ("Line", "Untreated", "Treated", "Outage")
            rendering.table(tables.Table.of(columns, protection.delays(current)))


shell.page("Protect")
prepared = studies.prepared()
with st.container(horizontal=True, vertical_alignment="center"):
    measure = st.segmented_control(
        "How to protect",
        [_HARDEN, _TREAT],
        default=_HARDEN,
        required=True,
        label_visibility="collapsed",
    )
    st.space("stretch")
    allowed = plans.ask_budget() if measure == _HARDEN else None
if allowed:
    harden(allowed)
else:
    treat(prepared)
