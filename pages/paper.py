"""The paper's model, whole: what it proves for a few chosen lines."""

import streamlit as st

from wildfire.paper import sections
from wildfire.paper.answer import PaperAnswer
from wildfire.ui import shell
from wildfire.ui.editors import line_editor
from wildfire.ui.runtime import solve
from wildfire.ui.views import answer_page, paper_views, studies
from wildfire.ui.widgets import rendering, text

PICK = "Pick lines"
VIEWS = {
    "Worst sequence": paper_views.sequence,
    "Fastest outage": paper_views.fastest,
    "Three dispatches": paper_views.regimes,
    "Hardening": paper_views.ranking,
}


def pick_lines() -> None:
    scenario = studies.prepared()
    solve.show_answer(paper=True, link=False)
    on_map, beside = st.columns([13, 7], gap="medium")
    with on_map:
        line_editor.show_map(scenario)
    with beside:
        line_editor.show_panel(scenario)


shell.page("The paper's model")
bar = st.container(key="paper-views", horizontal=True, vertical_alignment="center")
view = bar.segmented_control(
    "View",
    [PICK, *VIEWS],
    default=next(iter(VIEWS)),
    required=True,
    key="view",
    bind="query-params",
    label_visibility="collapsed",
)
if view == PICK:
    pick_lines()
    st.stop()
job, result = solve.require(PaperAnswer, "Proving the worst sequence of the chosen lines…")
with bar:
    section = VIEWS[view](result) if result[PaperAnswer].lines else paper_views.sequence(result)
if section is None:
    solve.show_status(job, result)
    text.lead("The worst sequence is found, but this part is not solved yet.", stale=True)
    st.stop()
answer_page.heading(job, result, section)
with st.container(key="under-a-switch"):
    rendering.body(section)
if view == "Hardening" and result[PaperAnswer].untreated:
    rendering.section(sections.treatments(result))
text.note(
    "These figures come from the model of Brun, Sun and Watson, and cover the chosen lines only. "
    "As in the paper, plants are turned down after an outage but never up."
)
st.page_link(
    "pages/worst_case_fire.py",
    label="See the worst fire over every line",
    icon=":material/local_fire_department:",
)
