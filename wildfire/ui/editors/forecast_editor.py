"""The dialog in which one click starts a study of the coming hours."""

from datetime import datetime, timedelta

import streamlit as st

from wildfire.io.remote import clock, live
from wildfire.paper.scenario import prepare
from wildfire.report import palette
from wildfire.report.overlay import Overlay
from wildfire.ui.intake import forecast_bar
from wildfire.ui.mapping import basemap, drawing
from wildfire.ui.runtime import state
from wildfire.ui.views import studies
from wildfire.ui.widgets import dialogs, text


@st.dialog("Forecast a fire", width="medium", on_dismiss=dialogs.close)
def ask_where(overlays: list[Overlay]) -> None:
    clicked: list[drawing.Shape] = state.tab().setdefault("forecast-spot", [])
    starts = _starts()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        text.note("Click where it starts, to download its forecasts.")
        when = st.selectbox("Starting", starts, label_visibility="collapsed", width=170)
        bounds = studies.place_picker(basemap.CALIFORNIA)
    with st.container():
        if clicked:
            with text.explained(), st.spinner("Laying out the study…"):
                study = live.at_point(*clicked.pop().points[0], starts[when], like=state.study())
                prepare(study)
                forecast_bar.open_with_forecasts(study)
                dialogs.close()
                st.rerun()
    drawing.draw(
        "forecast-map",
        bounds,
        tools={},
        colour=palette.FIRE,
        overlays=overlays,
        on_draw=clicked.append,
        click_places_point=True,
    )


def _starts() -> dict[str, datetime]:
    """As far ahead as leaves the study's day within the forecasts' week."""
    days = (clock.today() + timedelta(days=ahead) for ahead in range(2, live.DAYS_AHEAD))
    return {
        "Starting now": live.starting("now"),
        "Tonight": live.starting("tonight"),
        "Tomorrow, noon": live.starting("tomorrow"),
        **{f"{day:%A}, noon": live.starting(f"{day} 12:00") for day in days},
    }
