"""The worst fire, animated: over every line, or proved for the chosen few."""

import streamlit as st

from wildfire.analyses.threat import lead
from wildfire.model.results import Result, SpreadResult
from wildfire.report.text import wording
from wildfire.ui import shell
from wildfire.ui.runtime import solve, state
from wildfire.ui.views import chosen_lines_view, whole_grid_view
from wildfire.ui.widgets import rendering, text

EVERY, CHOSEN, FASTEST = "Every line", "Chosen lines", "Fastest outage"


def choose_view(answer: SpreadResult) -> str:
    """The choices are there before the paper's model has answered, so that nothing jumps."""
    study = answer.study
    has_lines = not study.already_burning and study.lines.ids != ()
    if isinstance(answer, Result):
        has_lines = bool(answer.lines)
    views = [EVERY] * bool(answer.whole_grid) + [CHOSEN, FASTEST] * has_lines
    if len(views) < 2:
        return EVERY if answer.whole_grid else CHOSEN
    first = CHOSEN if lead.about_chosen_lines(answer) else EVERY
    names = {CHOSEN: "Picked lines"} if wording.picked(study) else {}
    return st.segmented_control(
        "What to show",
        views,
        default=first,
        format_func=lambda view: names.get(view, view),
        required=True,
        key=f"view-{first}-{len(views)}",
        label_visibility="collapsed",
    )


shell.page("Worst-case fire")
job, answer = solve.require_answer()
top = st.container(key="headline", gap="xsmall")
with st.container(key="views", horizontal=True, vertical_alignment="center", wrap=False):
    view = choose_view(answer)
    proved = answer if view != EVERY and isinstance(answer, Result) else None
    subset = chosen_lines_view.choose_subset(proved) if proved and view == FASTEST else None
    if proved:
        headline, beside = chosen_lines_view.said(proved, subset)
    else:
        headline, beside = lead.sentences(answer, picked_first=view != EVERY)
    with st.container(gap="xxsmall"):
        solve.show_status(job, answer)
        # Progress takes the place of the detail, unless that holds the whole grid's figures.
        if not (job and job.active) or view != EVERY or answer.study.already_burning:
            text.note(beside)
    rendering.export_button(answer)
with top:
    text.lead(headline, stale=state.is_stale(answer))
    text.warnings(answer.warnings)

if proved:
    chosen_lines_view.show(proved, subset)
else:
    whole_grid_view.show(answer)
