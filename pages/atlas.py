"""Worst cases for ignitions all over an area, or the state."""

import streamlit as st

from wildfire.report import atlas as report
from wildfire.ui import shell
from wildfire.ui.runtime import tasks
from wildfire.ui.views import atlas_view
from wildfire.ui.widgets import rendering, text

_MEASURES: dict[str, report.Measure] = {"Worst-case shed": "shed", "First outage": "time"}

shell.page("Atlas")
job = tasks.find(atlas_view.SLOT)
top = st.container(key="answer", gap="xsmall")
on_map, beside = st.columns([3, 2])
atlas = None
with beside, text.explained():
    atlas = atlas_view.chosen_atlas(job.value if job else None)

if atlas is None:
    with top:
        text.lead("Where else could a fire cut off load?")
        text.note(
            "An atlas lights a fire in every cell of an area, on this study's grid, date and "
            "fuel, and solves the worst case of each. You can stop it and go on later."
        )
    with on_map:
        atlas_view.ask_for_sweep()
else:
    with beside:
        measure = _MEASURES[
            st.segmented_control("Colour by", _MEASURES, default="Worst-case shed", required=True)
        ]
        wind = None
        if len(atlas.plan.winds) > 1:
            wind = st.selectbox(
                "Wind",
                [None, *atlas.plan.winds],
                format_func=lambda wind: wind.label if wind else "The worst for each cell",
            )
        shown = report.spots(atlas, measure, wind)
        text.note("Click a cell, or one of the most exposed, to open it as a study.")
        listed = st.container(gap=None)
        for spot in shown[:5]:
            if listed.button(
                text.plain(report.summary(spot, measure)),
                key=f"open-{spot.cell.id}",
                icon=":material/local_fire_department:",
                type="tertiary",
            ):
                atlas_view.open_spot(atlas, spot)
        atlas_view.show_downloads(atlas)
        if atlas.unproved and not (job and job.active):
            label = f"Go on with the {len(atlas.unproved):,} cells left"
            st.button(label, on_click=atlas_view.start, args=(atlas.plan, atlas.folder))
    with top:
        text.lead(report.headline(atlas, wind))
    with on_map:
        atlas_view.show_map(atlas, shown, measure)
    text.note(f"{report.method(atlas.plan)} {report.provenance(atlas.plan)}")
    with st.expander("Sweep another area or wind"):
        atlas_view.ask_for_sweep()
    rendering.table(report.most_exposed(shown, count=25))

if job:
    with top:
        tasks.watch(atlas_view.SLOT, job, "The sweep")
