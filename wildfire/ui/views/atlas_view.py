"""The Atlas page's map, leading cells and downloads."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import shapely
import streamlit as st

from wildfire.analyses.atlas import plan as plans
from wildfire.analyses.atlas import section as report
from wildfire.analyses.atlas import sentences, store
from wildfire.analyses.atlas.ranking import LineMeasure, LineOutages, Measure, Spot
from wildfire.analyses.atlas.store import Atlas
from wildfire.core.errors import InputError
from wildfire.core.geo import Box
from wildfire.report import palette
from wildfire.report.measures import fuel_breaks, measures
from wildfire.report.overlay import Key, Overlay
from wildfire.study.inputs import Inputs
from wildfire.ui.mapping import deck_layers, maps
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.runtime import solve, state
from wildfire.ui.views import atlas_choice, export
from wildfire.ui.widgets import controls, text

HEIGHT = 410
_NOT_SOLVED = Key("Not solved", "area", [report.NOT_SOLVED])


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
    keys = [ignitions.key, _NOT_SOLVED] if waiting else [ignitions.key]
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
    assumed = _measures(atlas)
    layers = deck_layers.shapes("cells", [*drawn, *assumed])
    maps.show(layers, bounds(atlas), key="atlas-map", on_click=_note_click, height=HEIGHT)
    legend([*keys, *assumed])
    if spot := opens.get(state.tab().pop("atlas-click", "")):
        open_spot(atlas, spot)


def _measures(atlas: Atlas) -> list[Overlay]:
    """Those that the atlas assumed, within its map. Clicks pass through them to the cells."""
    study, view = atlas.plan.study, shapely.box(*bounds(atlas))
    try:
        assumed = measures(study, Inputs(study).grid_map)
    except InputError:  # an atlas outlives the files of its grid
        assumed = fuel_breaks(study)
    return [replace(one, tip="") for one in assumed if view.intersects(one.geometry)]


def show_leaders(atlas: Atlas, leaders: Sequence[tuple[str, Spot]]) -> None:
    """A button for each, which opens its study."""
    icon = ":material/local_fire_department:"
    with st.container(gap=None):
        for place, (words, spot) in enumerate(leaders[: store.LEADERS]):
            key = f"open-{place}-{spot.cell.id}"
            if controls.pressed(text.plain(words), key, icon=icon, type="tertiary"):
                open_spot(atlas, spot)


def bounds(atlas: Atlas) -> Box:
    """Of every cell, finished or not, so that the map holds still during a sweep."""
    corners = shapely.multipoints([corner for cell in atlas.cells for corner in cell.outline])
    return corners.envelope.buffer(0.015 * corners.envelope.length).bounds


def open_spot(atlas: Atlas, spot: Spot) -> None:
    state.open_study(plans.cell_study(atlas.plan, spot.cell, spot.wind))
    atlas_choice.keep_showing(atlas.folder)
    solve.start()
    st.switch_page("pages/worst_case_fire.py")


def show_downloads(atlas: Atlas, stem: str) -> None:
    """Of the `atlas` or its `lines`. Each file is made only when its button is pressed."""

    def button(label: str, name: str, make: Any) -> None:
        st.download_button(label, make, name, icon=":material/download:", on_click="ignore")

    study = state.study()
    with st.container(horizontal=True):
        button(
            "GeoParquet", f"{stem}.parquet", lambda: report.atlas_files(atlas)[f"{stem}.parquet"]
        )
        button("CSV", f"{stem}.csv", lambda: report.atlas_files(atlas)[f"{stem}.csv"])
        export.button("Briefing", lambda: [report.section(atlas, study)])


def _note_click(_layer: str, clicked: dict[str, Any]) -> None:
    """A callback cannot change page."""
    state.tab()["atlas-click"] = clicked["properties"]["id"]
