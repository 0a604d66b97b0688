"""Which lines to open before the wind comes, and what that cuts off."""

import streamlit as st

from wildfire.analyses.shutoff import maps, section, sentences
from wildfire.analyses.shutoff.answer import Shutoff
from wildfire.analyses.shutoff.planning import STUDY_SEARCH_S
from wildfire.study.inputs import Inputs
from wildfire.ui import shell
from wildfire.ui.editors import shutoff_editor
from wildfire.ui.runtime import shutoff_job, state, tasks
from wildfire.ui.views import shutoff_view
from wildfire.ui.widgets import text

shell.page("Shut-offs")
with text.explained(stop=True):
    study = shutoff_job.study()
    grid = Inputs(study).grid_map
job = shutoff_job.find()
if job is None and state.browser().preferences.automatic:
    shutoff_job.start(STUDY_SEARCH_S)
    job = shutoff_job.find()
planned = shutoff_job.planned()
result = planned or (job.value if job else None)
has_plan = planned is not None and planned[Shutoff].risks.any

with st.container(key="headline", gap="xsmall"):
    if planned:
        (told,) = section.describe(planned)
        text.lead(told.lead)
        text.note(told.explanation)
        text.warnings([*planned.warnings, *told.cautions])
    else:
        text.lead(sentences.QUESTION, stale=True)
    if job:
        tasks.watch(shutoff_job.SLOT, job, "The shut-off plan")
with st.container(horizontal=True, vertical_alignment="center"):
    shutoff_editor.show(study, grid, result[Shutoff].risks if result else None)
    st.space("stretch")
    if planned and has_plan:
        shutoff_view.actions(planned)
    elif job is None:
        st.button("Plan", type="primary", on_click=shutoff_job.start, args=(STUDY_SEARCH_S,))

on_map, beside = st.columns(2)
with on_map, text.explained():
    shutoff_view.draw_map(maps.view(result) if result else maps.area_view(study, grid))
with beside:
    if planned and has_plan:
        shutoff_view.frontier(planned)
    elif not planned:
        text.note(sentences.METHOD)
if planned and has_plan:
    shutoff_view.details(planned)
