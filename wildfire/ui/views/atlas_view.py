"""The Atlas page's form, map and downloads."""

from pathlib import Path
from typing import Any

import shapely
import streamlit as st

from wildfire.atlas import plan as plans
from wildfire.atlas import store
from wildfire.atlas.store import Atlas
from wildfire.atlas.sweep import sweep
from wildfire.california import bundled
from wildfire.core.errors import InputError
from wildfire.core.geo import Box
from wildfire.report import atlas as report
from wildfire.report.export.folder import export_zip
from wildfire.report.text import wording
from wildfire.ui.mapping import deck_layers, maps
from wildfire.ui.mapping.overlay import Key, Overlay, legend
from wildfire.ui.runtime import solve, state, tasks
from wildfire.ui.widgets import text

SLOT = "atlas"
HEIGHT = 410
_NEARBY, _STATE = "Around this study", "All of California"
_NEARBY_DEG = (0.45, 0.3)  # about 25 miles each way
_BEARINGS = {
    "North": 0,
    "North-east": 45,
    "East": 90,
    "South-east": 135,
    "South": 180,
    "South-west": 225,
    "West": 270,
    "North-west": 315,
}


def ask_for_sweep() -> None:
    """The settings of a sweep, and the button that starts it, or resumes it if it was begun."""
    counties = [f"{name} County" for name in sorted(bundled.outlines().counties)]
    where, size, speed = st.columns([2, 1, 1])
    area = where.selectbox("Where", [_NEARBY, _STATE, *counties])
    cell_miles = size.selectbox("Cell size (miles)", [2, 5, 10, 20, 40], index=2)
    speed_mph = speed.number_input("Wind (mph)", 0, 120, 40, step=5)
    bearings = st.pills("Wind from", list(_BEARINGS), selection_mode="multi", default="North-east")
    anywhere = st.toggle("Ignite anywhere in a cell, not just at its centre")
    with text.explained():
        if not bearings:
            raise InputError("Pick at least one direction for the wind.")
        study = state.study()
        winds = [{"speed_mph": speed_mph, "from_deg": _BEARINGS[name]} for name in bearings]
        settings = {"cell_miles": cell_miles, "winds": winds, "anywhere": anywhere}
        plan = plans.Plan.checked({"study": plans.template(study), **settings, **_area(area)})
        label = f"Sweep {wording.counted(len(plans.cells(plan)), 'cell')}"
        st.button(label, type="primary", icon=":material/play_arrow:", on_click=start, args=(plan,))


def start(plan: plans.Plan, folder: Path | None = None) -> None:
    tasks.start(SLOT, sweep, plan, folder, limited=False)
    st.session_state.pop("atlas-kept", None)


def chosen_atlas(running: Atlas | None) -> Atlas | None:
    """The sweep in hand, unless the user picks one of those on disk."""
    titles = {folder: _title(folder) for folder in store.kept_folders()}
    if running and running.folder not in titles:
        return running
    if not titles:
        return None
    folder = next(iter(titles)) if running is None else running.folder
    if len(titles) > 1:
        index = list(titles).index(folder)
        folder = st.selectbox("Atlas", titles, index, titles.__getitem__, key="atlas-kept")
    return running if running and running.folder == folder else store.read_atlas(folder)


def show_map(atlas: Atlas, shown: list[report.Spot], measure: report.Measure) -> None:
    """A click on a cell opens its study."""
    colours = report.colours(shown, measure, atlas.plan.study.hours)
    cells = [
        Overlay(
            shapely.Polygon(spot.cell.outline),
            colour,
            width_px=0,
            fill=0.75,
            tip=f"{report.tip(spot)}\nClick to open it as a study",
            id=spot.cell.id,
        )
        for spot, colour in zip(shown, colours, strict=True)
    ]
    waiting = [
        Overlay(shapely.Polygon(cell.outline), report.NOT_SOLVED, width_px=0, fill=0.75)
        for cell in report.waiting(atlas)
    ]
    layers = deck_layers.shapes("cells", [*waiting, *cells])
    maps.show(layers, bounds(atlas), key="atlas-map", on_click=_note_click, height=HEIGHT)
    keys = [Key(report.scale_label(shown, measure), "ramp", report.RAMPS[measure])]
    if waiting or report.NOT_SOLVED in colours:
        keys.append(Key("Not solved", "area", [report.NOT_SOLVED]))
    legend(keys)
    clicked = st.session_state.pop("atlas-click", None)
    if spot := next((spot for spot in shown if spot.cell.id == clicked), None):
        open_spot(atlas, spot)


def bounds(atlas: Atlas) -> Box:
    """Of every cell, finished or not, so that the map holds still during a sweep."""
    corners = shapely.multipoints([corner for cell in atlas.cells for corner in cell.outline])
    return corners.envelope.buffer(0.015 * corners.envelope.length).bounds


def open_spot(atlas: Atlas, spot: report.Spot) -> None:
    state.open_study(plans.cell_study(atlas.plan, spot.cell, spot.wind))
    solve.start()
    st.switch_page("pages/worst_case_fire.py")


def show_downloads(atlas: Atlas) -> None:
    """Each file is made only when its button is pressed."""

    def button(label: str, name: str, make: Any) -> None:
        st.download_button(label, make, name, icon=":material/download:", on_click="ignore")

    result = state.result()
    with st.container(horizontal=True):
        button("GeoParquet", "atlas.parquet", lambda: report.atlas_files(atlas)["atlas.parquet"])
        button("CSV", "atlas.csv", lambda: report.atlas_files(atlas)["atlas.csv"])
        if result:
            sections = report.briefing_sections
            button("Briefing", "briefing.zip", lambda: export_zip(result, sections(atlas)))


def _note_click(_layer: str, clicked: dict[str, Any]) -> None:
    """A callback cannot change page."""
    st.session_state["atlas-click"] = clicked["properties"]["id"]


def _area(name: str) -> dict[str, object]:
    if name == _STATE:
        return {}
    if name != _NEARBY:
        return {"county": name}
    (across, up), at = _NEARBY_DEG, state.study().ignition
    return {"area": (at.lon - across, at.lat - up, at.lon + across, at.lat + up)}


def _title(folder: Path) -> str:
    try:
        plan = store.read_plan(folder)
    except InputError:
        return f"Unreadable atlas {folder.name}"
    where = f"{plan.county} County" if plan.county else "California"
    if plan.area:
        west, south, east, north = plan.area
        where = f"Around {bundled.nearest_place((west + east) / 2, (south + north) / 2)}"
    winds = wording.listed((wind.label for wind in plan.winds), most=2)
    return f"{where}, {plan.cell_miles:g}-mile cells, {winds} · {folder.name[:4]}"
