"""Saved runs side by side, with what differs in their inputs."""

import streamlit as st

from wildfire.analyses.store import runs
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.model.findings import Findings
from wildfire.ui import shell
from wildfire.ui.runtime import solve, state
from wildfire.ui.views import comparison, plans, run_list
from wildfire.ui.widgets import rendering, text

shell.page("Compare")
job, current = solve.follow()
saved, problems = runs.saved_runs()
ticked = run_list.ticked(saved)

top = st.container()
names: list[str] = []
results: list[Findings] = []
for run in ticked[-run_list.MOST_COMPARED :]:
    with text.explained():
        results.append(run_list.opened(run))
        names.append(run.name)
before = state.browser().attachments.get(plans.BEFORE)
if before and all(result.study != before.study for result in [*results, current] if result):
    names.append("Before the last hardening")
    results.append(before)
# A reopened run that had no whole-grid figures is worth a column once it has them.
if current is not None and not any(
    result.study == current.study and (WholeGrid in result or WholeGrid not in current)
    for result in results
):
    remark = "out of date" if state.is_stale(current) else "not saved"
    names.append(f"{current.study.name} ({remark})")
    results.append(current)

with top:
    text.lead(comparison.verdict(names, results) if results else "Nothing to compare yet.")
    text.warnings(comparison.warnings(names, results))
    solve.show_status(job, current)
    if len(results) < 2:
        text.note("Save this run, change the wind or the lines under Scenario, and come back.")
    run_list.show_saver(state.result())

with st.container():
    tables = comparison.figures(results)
    first, *later = [*tables] or [""]
    if first:
        text.table([first, *names], comparison.unserved_before(results) | tables[first])
    if differences := len(results) > 1 and comparison.differences(results):
        text.table(["What differs", *names], differences)
    elif len(results) > 1:
        text.note("These runs have the same inputs.")
    if results:
        rendering.chart(comparison.shed_chart(names, results))
    for scope in later:
        text.table([scope, *names], tables[scope])

st.subheader("Saved runs", anchor=False)
text.note(
    f"Tick up to {run_list.MOST_COMPARED} to compare them." if saved else "None has been saved yet."
)
with st.container(gap="xsmall"):
    for run in saved:
        run_list.show_run(run, run in ticked)
    for path, problem in problems.items():
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(text.plain(problem), icon=":material/broken_image:")
            run_list.show_delete(path)
