"""What hardening lines, or treating fuel, would take off the worst case."""

import streamlit as st

from wildfire.analyses.hardening.answer import Budget
from wildfire.analyses.threat import maps
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.treatment.analysis import TREATMENT
from wildfire.landscape.embers import EMBER_MILES
from wildfire.paper.scenario import Scenario
from wildfire.report.measures import measures
from wildfire.ui import shell
from wildfire.ui.editors import treatment_editor
from wildfire.ui.mapping import scenario_layers as layers
from wildfire.ui.runtime import solve, state
from wildfire.ui.views import budget, plans, studies
from wildfire.ui.widgets import controls, rendering, text

_HARDEN, _TREAT = "Harden lines", "Treat fuel"


def harden(allowed: Budget) -> None:
    job, result = solve.require(WholeGrid)
    solve.show_status(job, result)
    plans.show(result, allowed)


def treat(scenario: Scenario) -> None:
    job, latest = solve.follow()
    gain = None
    if latest and not state.is_stale(latest) and TREATMENT.answer in latest:
        (gain,) = TREATMENT.describe(latest)
    with st.container(key="answer", gap="xsmall"):
        if not scenario.study.treatments:
            text.lead(
                "Draw a fuel break between the ignition and the lines, and see what it gains."
            )
        elif gain:
            text.lead(gain.lead)
        elif job and job.active:
            text.lead("Working out what the treatment gains…", stale=True)
        else:
            text.lead("What does the treatment gain?", stale=True)
        solve.show_status(job, latest)
    on_map, beside = st.columns([3, 2])
    with on_map:
        fire = maps.worst_fire(latest) if latest and WholeGrid in latest else layers.lines(scenario)
        drawn = [*fire, *measures(scenario.study, scenario.grid), *layers.ignition(scenario)]
        treatment_editor.show_map(scenario, drawn)
    with beside:
        treatment_editor.show_list()
        if gain:
            for remark in gain.cautions:
                st.info(text.plain(remark))
            rendering.body(gain)
        elif not scenario.study.treatments:
            text.note(
                f"A break acts at the width that you draw. Embers cross {EMBER_MILES:g} miles, so "
                "a narrower one stops nothing, and fire can go round the ends of any."
            )


shell.page("Protect")
prepared = studies.prepared()
with st.container(horizontal=True, vertical_alignment="center"):
    measure = controls.remembered(
        st.segmented_control,
        "How to protect",
        _HARDEN,
        options=[_HARDEN, _TREAT],
        required=True,
        label_visibility="collapsed",
    )
    st.space("stretch")
    allowed = budget.ask() if measure == _HARDEN else None
if allowed:
    harden(allowed)
else:
    treat(prepared)
