"""Fires all over an area, or the state: where they do most harm, and which lines they take out."""

import streamlit as st

from wildfire.analyses.atlas import assumptions, ranking, sentences
from wildfire.analyses.atlas import section as report
from wildfire.ui import shell
from wildfire.ui.runtime import state, tasks
from wildfire.ui.views import atlas_choice, atlas_view
from wildfire.ui.widgets import rendering, text

_MEASURES: dict[str, ranking.Measure] = {
    "Worst fire": "shed",
    "Ceiling": "ceiling",
    "First outage": "time",
}
_LINE_MEASURES: dict[str, ranking.LineMeasure] = {"Most fires": "fires", "Costliest fires": "shed"}

shell.page("Atlas")
top = st.container(key="answer", gap="xsmall")
on_map, beside = st.columns([3, 2])
atlas = None
with beside, text.explained():
    atlas, slot, job = atlas_choice.chosen_atlas()

if atlas is None:
    with top:
        text.lead("Where else could a fire cut off load?")
    with on_map:
        atlas_choice.ask_for_sweep()
    st.stop()

with beside:
    by_line, measures = False, ["Worst fire", "First outage"]
    if atlas.plan.figures == "whole_grid":
        questions = ["Where fires start", "Which lines go out"]
        by_line = questions[1] == st.segmented_control(
            "Show", questions, default=questions[0], required=True, label_visibility="collapsed"
        )
        measures = [*(_LINE_MEASURES if by_line else _MEASURES)]
    choice = st.radio("Rank by", measures, horizontal=True, label_visibility="collapsed")
    wind = None
    if len(atlas.plan.winds) > 1:
        wind = st.selectbox(
            "Wind",
            [None, *atlas.plan.winds],
            format_func=lambda wind: wind.label if wind else "Every wind",
            label_visibility="collapsed",
        )

notes = [sentences.method(atlas), sentences.provenance(atlas)]
if by_line:
    lines = ranking.line_outages(atlas, _LINE_MEASURES[choice], wind)
    headline, table = sentences.lines_headline(atlas, lines), report.most_lost(lines, count=50)
    leaders = [
        (sentences.line_summary(one, _LINE_MEASURES[choice]), one.costliest) for one in lines
    ]
    hint = "Click a line to open its costliest fire as a study."
    notes.insert(0, sentences.LINES_NOTE)
    with on_map:
        atlas_view.show_lines(atlas, lines, _LINE_MEASURES[choice])
else:
    shown = ranking.spots(atlas, _MEASURES[choice], wind)
    headline, table = sentences.headline(atlas, wind), report.most_exposed(atlas, shown, count=25)
    leaders = [(sentences.summary(spot, _MEASURES[choice]), spot) for spot in shown if spot.burns]
    hint = "Click a cell to open it as a study."
    with on_map:
        atlas_view.show_cells(atlas, shown, _MEASURES[choice])

with top:
    text.lead(headline)
    text.note(assumptions.assumed(atlas))
    if departures := assumptions.departures(atlas.plan, state.study()):
        text.warnings([departures])
    if job:
        tasks.watch(slot, job, "The sweep")
with beside:
    text.note(hint)
    atlas_view.show_leaders(atlas, leaders)
    atlas_view.show_downloads(atlas, "lines" if by_line else "atlas")
    if atlas.left and not (job and job.active):
        atlas_choice.offer_to_go_on(atlas, slot)
text.note(" ".join(notes))
with st.expander("Sweep another area or wind"):
    atlas_choice.ask_for_sweep()
if table.rows:
    rendering.table(table)
