"""What hardening lines, or treating fuel, would take off the worst case."""

import streamlit as st

from wildfire.report import tables
from wildfire.report.charts.protection import hardening_bars
from wildfire.report.text import fire as sentences
from wildfire.report.text import protection
from wildfire.ui import shell
from wildfire.ui.editors import treatment_editor
from wildfire.ui.mapping import scenario_layers as layers
from wildfire.ui.runtime import solve, state
from wildfire.ui.views import studies
from wildfire.ui.widgets import rendering, text

_HARDEN, _TREAT = "Harden lines", "Treat fuel"

shell.page("Protect")
scenario = studies.prepared()
measure = st.segmented_control(
    "How to protect",
    [_HARDEN, _TREAT],
    default=_HARDEN,
    required=True,
    label_visibility="collapsed",
)

if measure == _HARDEN:
    result = solve.require_result()
    lead = st.container()
    budget = 1
    if result.hardening and sentences.loses_load(result):
        budget = st.segmented_control(
            "Lines that you can afford to harden",
            range(1, len(result.lines) + 1),
            default=1,
            required=True,
        )
        rendering.chart(hardening_bars(result, budget))
        rendering.table(tables.hardening(result, budget))
        rendering.export_button(result)
    with lead:
        text.lead(protection.protection_headline(result, budget), stale=state.is_stale(result))
        text.note(
            "A hardened line cannot be taken out. The fire is then solved again, free to pick a "
            "new ignition, wind and order among the other lines at risk."
        )
else:
    job, latest = solve.follow()
    current = latest if latest and not state.is_stale(latest) else None
    said = protection.treatment_sentences(current) if current else []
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
        at_risk = [line for line in latest.lines if line in scenario.candidates] if latest else []
        drawn = [*layers.lines(scenario, at_risk), *layers.ignition(scenario)]
        treatment_editor.show_map(scenario, drawn)
    with beside:
        treatment_editor.show_list()
        for remark in said[1:]:
            st.info(text.plain(remark))
        if current and said:
            columns = ("Line", "Untreated", "Treated", "Outage")
            rendering.table(tables.Table.of(columns, protection.delays(current)))
        elif not scenario.study.treatments:
            text.note(
                "Fire moves in hourly steps, at the rate of the ground where a step starts. "
                "A break that is narrower than an hour's run can be stepped over."
            )
