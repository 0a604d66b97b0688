"""Where each input comes from; downloads of the real data; uploads of the user's own."""

import streamlit as st

from wildfire.study.inputs import Inputs
from wildfire.ui import shell
from wildfire.ui.intake import download_panel, previews, source_list, upload_panel
from wildfire.ui.runtime import state
from wildfire.ui.widgets import text

shell.page("Data")
download_panel.take_finished()
study = state.study()
sources, problem = source_list.sources_of(study)

lead = st.container()
left, right = st.columns([3, 2], gap="medium")
with right:
    with st.container(border=True, gap="xsmall"):
        st.subheader("Get the real data", anchor=False)
        text.note(
            "The California Test System, NIFC's perimeter, USGS fuel and terrain, and wind and "
            "demand (their forecasts, for hours to come), for this study's place and date."
        )
        download_panel.show(study, sources)
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.subheader("Use your own files", anchor=False)
            upload_panel.template_menu(study)
        text.note(
            "A perimeter, wind, demand, a PSS/E or MATPOWER case with its buses and routes, "
            "rasters of fuel, canopy and elevation, critical sites, population, fire-threat "
            "districts, or a study. Add several at once."
        )
        uploaded = upload_panel.drop_zone()

with lead:
    if uploaded:
        text.lead("This is how your files were understood. Nothing changes until you use them.")
    else:
        text.lead(
            "This study's files need attention." if problem else source_list.headline(sources)
        )

with left.container(gap="xsmall"):
    download_panel.show_progress()
    if uploaded:
        upload_panel.show_review(uploaded)
    else:
        if problem:
            st.error(text.plain(problem), icon=":material/error:")
        else:
            previews.show_warnings(Inputs(study).warnings)
        source_list.show(study, sources)
        st.page_link(
            "pages/worst_case_fire.py", label="See the worst case", icon=":material/play_circle:"
        )
