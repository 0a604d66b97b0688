"""The Atlas page's form, map and downloads."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import streamlit as st

from wildfire.analyses.atlas import plan as plans
from wildfire.analyses.atlas import section as report
from wildfire.analyses.atlas import sentences, store
from wildfire.analyses.atlas.nearby import nearby_area, nearby_atlas
from wildfire.analyses.atlas.ranking import LineMeasure, LineOutages, Measure, Spot
from wildfire.analyses.atlas.store import Atlas
from wildfire.analyses.atlas.sweep import sweep_in_background
from wildfire.california import bundled
from wildfire.core.errors import InputError
from wildfire.core.geo import Box
from wildfire.report import palette
from wildfire.report.overlay import Key, Overlay
from wildfire.report.text import wording
from wildfire.study import weather
from wildfire.ui.mapping import deck_layers, maps
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.runtime import solve, state, tasks
from wildfire.ui.runtime.jobs import Snapshot
from wildfire.ui.views import export
from wildfire.ui.widgets import controls, text

SLOT, _NEARBY_SLOT = "atlas", "atlas-nearby"
HEIGHT = 410
_NEARBY, _STATE = "Around this study", "All of California"
_NOT_SOLVED = Key("Not solved", "area", [report.NOT_SOLVED])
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
    is_local = state.study().files.wind is not None and st.toggle(
        "Give each cell its nearest wind in the study's wind file", value=_varies_by_place()
    )
    speed_mph = speed.number_input("Wind (mph)", 0, 120, 40, step=5, disabled=is_local)
    bearings = st.pills(
        "Wind from",
        list(_BEARINGS),
        selection_mode="multi",
        default="North-east",
        disabled=is_local,
    )
    anywhere = st.toggle("Ignite anywhere in a cell, not just at its centre")
    with text.explained():
        if not (bearings or is_local):
            raise InputError("Pick at least one direction for the wind.")
        study = state.study()
        steady = [(speed_mph, _BEARINGS[name]) for name in bearings]
        winds: Sequence[plans.GivenWind] = [plans.FROM_FILE] if is_local else steady
        named = {_NEARBY: nearby_area(study), _STATE: None}
        plan = plans.plan_for(study, named.get(area, area), cell_miles, winds, anywhere)
        label = f"Sweep {wording.counted(len(plans.cells(plan)), 'cell')}"
        icon = ":material/play_arrow:"
        st.button(label, type="primary", icon=icon, on_click=controls.attempt, args=(start, plan))


def _varies_by_place() -> bool:
    try:
        return weather.varies_by_place(state.study())
    except InputError:  # the sweep will say what is wrong with the file
        return False


def start(plan: plans.AtlasPlan, folder: Path | None = None, slot: str = SLOT) -> None:
    """The user's own sweep is put on disk first, which makes it the newest and so the one shown."""
    if slot == SLOT:
        folder = store.begin(plan, folder or store.folder_for(plan)).folder
    state.browser().drop(_NEARBY_SLOT)
    tasks.start(slot, sweep_in_background, plan, folder, limited=False, background=True)


def chosen_atlas() -> tuple[Atlas, str, Snapshot | None]:
    """The atlas to show, the slot that sweeps it, and the job that is doing so.

    It is the user's newest unless they pick another; without any, the one about this study.
    """
    job = tasks.find(SLOT)
    titles: dict[Path | None, str] = {None: _NEARBY}
    titles |= {folder: _title(folder) for folder in store.kept_folders()}
    folder = None
    if len(titles) > 1:
        folder = st.selectbox("Atlas", titles, 1, titles.__getitem__, key=f"atlas-{[*titles][1]}")
    if folder is None:
        return _nearby()
    running = job.value if job else None
    return running if running and running.folder == folder else store.read_atlas(folder), SLOT, job


def _nearby() -> tuple[Atlas, str, Snapshot | None]:
    atlas = nearby_atlas(state.study())
    job = tasks.find(_NEARBY_SLOT, atlas.plan, atlas.folder)
    if job is None and atlas.left and state.browser().preferences.automatic:
        start(atlas.plan, atlas.folder, _NEARBY_SLOT)
        job = tasks.find(_NEARBY_SLOT)
    return job.value if job and job.value else atlas, _NEARBY_SLOT, job


def offer_to_go_on(atlas: Atlas, slot: str) -> None:
    label = f"Go on with the {wording.counted(len(atlas.left), 'cell')} left"
    st.button(label, on_click=controls.attempt, args=(start, atlas.plan, atlas.folder, slot))


def show_cells(atlas: Atlas, shown: list[Spot], measure: Measure) -> None:
    """A click on a cell opens its study."""
    colours = report.colours(shown, measure, atlas.plan.study.hours)
    cells = [
        Overlay(
            shapely.Polygon(spot.cell.outline),
            colour,
            width_px=0,
            fill=0.75,
            tip=f"{sentences.tip(spot)}\nClick to open it as a study",
            id=spot.cell.id,
        )
        for spot, colour in zip(shown, colours, strict=True)
    ]
    waiting = _waiting(atlas)
    keys = []
    if any(spot.burns for spot in shown):
        keys.append(Key(report.scale_label(atlas, shown, measure), "ramp", report.RAMPS[measure]))
    if report.NO_FIRE in colours:
        keys.append(Key(sentences.NO_FIRE, "area", [report.NO_FIRE]))
    if waiting or report.NOT_SOLVED in colours:
        keys.append(_NOT_SOLVED)
    _show_map(atlas, [*waiting, *cells], keys, {spot.cell.id: spot for spot in shown})


def show_lines(atlas: Atlas, lines: list[LineOutages], measure: LineMeasure) -> None:
    """A click on a line opens the costliest fire that takes it out."""
    routes = [
        Overlay(
            line.route,
            colour,
            width_px,
            tip=f"{sentences.line_tip(line)}\nClick to open that fire as a study",
            id=line.id,
        )
        for line, colour, width_px in report.line_strokes(lines, measure)
    ]
    ignitions = Overlay(
        shapely.MultiPolygon([shapely.Polygon(cell.outline) for cell in atlas.finished]),
        palette.CANDIDATE,
        width_px=0,
        fill=0.15,
        label="Cells swept",
    )
    waiting = _waiting(atlas)
    keys = [ignitions.key, *[_NOT_SOLVED] * bool(waiting)]
    if lines:
        keys.insert(0, Key(report.line_scale_label(lines, measure), "ramp", report.LINE_RAMP))
    opens = {line.id: line.costliest for line in lines}
    _show_map(atlas, [ignitions, *waiting, *routes], keys, opens)


def _waiting(atlas: Atlas) -> list[Overlay]:
    return [
        Overlay(shapely.Polygon(cell.outline), report.NOT_SOLVED, width_px=0, fill=0.75)
        for cell in report.waiting(atlas)
    ]


def _show_map(atlas: Atlas, drawn: list[Overlay], keys: list[Key], opens: dict[str, Spot]) -> None:
    layers = deck_layers.shapes("cells", drawn)
    maps.show(layers, bounds(atlas), key="atlas-map", on_click=_note_click, height=HEIGHT)
    legend(keys)
    if spot := opens.get(st.session_state.pop("atlas-click", "")):
        open_spot(atlas, spot)


def show_leaders(atlas: Atlas, leaders: Sequence[tuple[str, Spot]]) -> None:
    """A button for each, which opens its study."""
    listed = st.container(gap=None)
    for place, (words, spot) in enumerate(leaders[: store.LEADERS]):
        key = f"open-{place}-{spot.cell.id}"
        icon = ":material/local_fire_department:"
        if listed.button(text.plain(words), key=key, icon=icon, type="tertiary"):
            open_spot(atlas, spot)


def bounds(atlas: Atlas) -> Box:
    """Of every cell, finished or not, so that the map holds still during a sweep."""
    corners = shapely.multipoints([corner for cell in atlas.cells for corner in cell.outline])
    return corners.envelope.buffer(0.015 * corners.envelope.length).bounds


def open_spot(atlas: Atlas, spot: Spot) -> None:
    state.open_study(plans.cell_study(atlas.plan, spot.cell, spot.wind))
    solve.start()
    st.switch_page("pages/worst_case_fire.py")


def show_downloads(atlas: Atlas, stem: str) -> None:
    """Of the `atlas` or its `lines`. Each file is made only when its button is pressed."""

    def button(label: str, name: str, make: Any) -> None:
        st.download_button(label, make, name, icon=":material/download:", on_click="ignore")

    with st.container(horizontal=True):
        button(
            "GeoParquet", f"{stem}.parquet", lambda: report.atlas_files(atlas)[f"{stem}.parquet"]
        )
        button("CSV", f"{stem}.csv", lambda: report.atlas_files(atlas)[f"{stem}.csv"])
        export.button("Briefing", lambda: [report.section(atlas)])


def _note_click(_layer: str, clicked: dict[str, Any]) -> None:
    """A callback cannot change page."""
    st.session_state["atlas-click"] = clicked["properties"]["id"]


def _title(folder: Path) -> str:
    try:
        plan = store.read_plan(folder)
    except InputError:
        return f"Unreadable atlas {folder.name}"
    where = f"{plan.county} County" if plan.county else "California"
    if plan.area:
        west, south, east, north = plan.area
        where = f"Around {plans.places([np.array([west + east, south + north]) / 2])[0]}"
    winds = wording.listed((wind.label for wind in plan.winds), most=2)
    kind = "Chosen-line figures: " * (plan.figures == "chosen_lines")
    return f"{kind}{where}, {plan.cell_miles:g}-mile cells, {winds} · {folder.name[:4]}"
