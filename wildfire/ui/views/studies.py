"""Opening, starting, naming and downloading a study.

The first page needs neither folium nor the solvers, so they are imported on use.
"""

from contextlib import suppress
from datetime import datetime
from typing import Any

import streamlit as st

from wildfire.california import bundled
from wildfire.core.errors import InputError
from wildfire.core.geo import Box, zone_at
from wildfire.io.placing import at_place, is_on_grid
from wildfire.io.store.study_file import file_stem, load_study, study_download
from wildfire.model import keys
from wildfire.model.study import Files, Study
from wildfire.paper.scenario import Scenario, prepare
from wildfire.report import palette
from wildfire.report.overlay import Overlay
from wildfire.study.inputs import Inputs
from wildfire.ui.runtime import state
from wildfire.ui.widgets import controls, dialogs, downloads, text


def prepared() -> Scenario:
    """The study's scenario. If it cannot be laid out, the page says why and stops."""
    try:
        scenario = prepare(state.study())
    except InputError as error:
        st.error(text.plain(str(error)), icon=":material/error:")
        st.page_link("pages/data.py", label="Check the study's files", icon=":material/database:")
        st.page_link("pages/overview.py", label="Open another study", icon=":material/map:")
        st.stop()
    return scenario


def open_fire(preset: str) -> None:
    """Go straight to a bundled fire's result: on the user's own grid, if that reaches there."""
    study, like = load_study(preset), state.study()
    with suppress(InputError):  # a grid that cannot be read is no reason to refuse the fire
        if like.files.grid and is_on_grid(study, Inputs(like).grid.buses.lonlat):
            study = study.changed(**_grid_of(like))
    state.open_study(study)
    if state.result() is None:
        from wildfire.ui.runtime import solve

        solve.start()
    st.switch_page("pages/worst_case_fire.py")


def new_study(lon: float, lat: float, like: Study) -> Study:
    """A fire from this hour on, with no perimeter, on the grid of the study in hand."""
    start = datetime.now(zone_at(lon, lat)).replace(minute=0, second=0, microsecond=0)
    study = Study.checked({**at_place(lon, lat), "start": start, **_grid_of(like)})
    prepare(study)
    return study


def _grid_of(study: Study) -> dict[str, Any]:
    """The keys that give another study this one's grid."""
    owned = keys.belonging_to(study, "grid")
    return owned if study.files.grid else {"files": owned["files"]}


@st.dialog("Where does the fire start?", width="medium", on_dismiss=dialogs.close)
def ask_where(bounds: Box, overlays: list[Overlay]) -> None:
    """A map, a list of places, and a new study at whichever is clicked."""
    from wildfire.ui.mapping import drawing

    clicked: list[drawing.Shape] = state.tab().setdefault("where", [])
    with st.container(horizontal=True, vertical_alignment="center"):
        text.note("Click anywhere in California. You can move it afterwards.")
        bounds = place_picker(bounds)
    with st.container():
        if clicked:
            with text.explained(), st.spinner("Laying out the study…"):
                state.open_study(new_study(*clicked.pop().points[0], like=state.study()))
                st.switch_page("pages/scenario.py")
    drawing.draw(
        "where-map",
        bounds,
        tools={},
        colour=palette.FIRE,
        overlays=overlays,
        on_draw=clicked.append,
        click_places_point=True,
    )


def place_picker(otherwise: Box) -> Box:
    """The view about the place that the user picks."""
    places = bundled.places()
    place = st.selectbox(
        "Zoom to a place",
        range(len(places.name)),
        index=None,
        format_func=places.name.__getitem__,
        placeholder="Zoom to a place…",
        label_visibility="collapsed",
        width=190,
    )
    return otherwise if place is None else around(*places.lonlat[place])


def around(lon: float, lat: float) -> Box:
    """A view some 30 miles across."""
    return float(lon - 0.3), float(lat - 0.2), float(lon + 0.3), float(lat + 0.2)


def show_name_and_download() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.setting(st.text_input, "Name of this study", "name", max_chars=200, width=380)
        downloads.button(
            "Download the study",
            _study_file,
            key="study-file",
            help="`wildfire run` with this file gives the same result on any machine.",
        )


def _study_file() -> downloads.Download:
    study = state.study()
    name = file_stem(study.name) + (".toml" if study.files == Files() else ".zip")
    return downloads.Download(name, lambda: study_download(study)[1])
