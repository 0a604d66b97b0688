"""The Overview's map of California, on which a click opens a fire or starts a study."""

from functools import cache, lru_cache
from typing import Any

import pydeck as pdk
import shapely
import streamlit as st

from wildfire.california import bundled
from wildfire.core.geo import Box
from wildfire.io.store.study_file import load_study
from wildfire.model.grid_map import GridMap
from wildfire.model.study import Study
from wildfire.report import palette
from wildfire.report.overlay import Key, Overlay, rgba
from wildfire.study.inputs import Inputs
from wildfire.ui.mapping import basemap, deck_layers, grid_layers, maps
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.runtime import tasks
from wildfire.ui.views import burning_now, studies
from wildfire.ui.widgets import dialogs

HEIGHT = 450
# Palisades and Eaton are too close for both labels to go on one side.
_LABEL_SIDE = {"kincade": "end", "eaton": "start", "palisades": "end", "park": "start"}


def show(study: Study) -> None:
    grid = Inputs(study).grid_map
    above = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        colouring = st.segmented_control(
            "Colour the lines by",
            ["Voltage", "Loading"],
            default="Voltage",
            required=True,
            label_visibility="collapsed",
        )
        with_plants = st.toggle("Plants", value=not burning_now.is_shown())
        with_fuel = st.toggle("Fuel", help="What can burn: the study's fuel or WFPI raster.")
    loading = None
    if colouring == "Loading":
        from wildfire.ui.runtime import map_tasks

        job = tasks.ensure("loading", map_tasks.peak_loading, study)
        tasks.watch("loading", job, "The dispatch")
        loading = job.value

    layers = [deck_layers.targets("counties", _counties()), grid_layers.lines(grid, loading)]
    keys: list[Key | str] = [
        *(grid_layers.voltage_keys(grid) if loading is None else [grid_layers.LOADING_KEY])
    ]
    if loading is None and study.files.grid is None:
        keys.insert(0, "Synthetic voltages:")
    if with_fuel:
        from wildfire.ui.mapping import fuel_layers  # rasters are slow to load

        picture = fuel_layers.statewide(study)
        layers.insert(0, deck_layers.picture("fuel", picture))
        keys += [_fuel_heading(study), *picture.keys]
    if with_plants:
        layers.append(grid_layers.plants(Inputs(study).grid))
        keys += ["Plants:", *grid_layers.plant_keys(Inputs(study).grid)]
    if burning_now.is_shown():  # past fires would be taken for active ones
        fires = burning_now.overlays()
        layers += burning_now.layers()
    else:
        fires = _fires()
        layers += [*deck_layers.shapes("fires", fires), _fire_marks()]
    with above:
        maps.show(layers, basemap.CALIFORNIA, key="state-map", on_click=_note_click, height=HEIGHT)
        legend([*fires, *keys])
    _act_on_click()
    if bounds := dialogs.subject("where"):
        studies.ask_where(bounds, _backdrop(grid))
    if dialogs.subject("forecast-where"):
        from wildfire.ui.editors import forecast_editor

        forecast_editor.ask_where(_backdrop(grid))
    if dialogs.subject("draw-perimeter"):
        from wildfire.ui.editors import perimeter_editor

        perimeter_editor.ask_outline(basemap.CALIFORNIA, _backdrop(grid))


def _fuel_heading(study: Study) -> str:
    if study.files.fuel:
        return f"Fuel from {study.files.fuel.name}, and stand-in fuel beyond it:"
    return "Stand-in fuel:"


def ask_where(bounds: Box = basemap.CALIFORNIA) -> None:
    """Have `show` ask where in these bounds a new study's fire starts."""
    dialogs.ask("where", bounds)


def _note_click(layer: str, clicked: dict[str, Any]) -> None:
    """A callback cannot change the page."""
    st.session_state["state-map-click"] = layer, clicked


def _act_on_click() -> None:
    if "state-map-click" not in st.session_state:
        return
    layer, clicked = st.session_state.pop("state-map-click")
    if layer.startswith("burning"):
        burning_now.start(clicked["properties"]["id"])
        st.rerun()
    if layer.startswith("fire"):
        studies.open_fire(clicked.get("properties", clicked)["id"])
    # pydeck reports the object and not the spot, so the spot is asked for on a closer map.
    if layer == "counties":
        bounds = bundled.outlines().counties[clicked["properties"]["id"]].bounds
    else:
        bounds = studies.around(*(clicked["at"] if layer == "plants" else clicked["ends"][0]))
    ask_where(bounds)


@lru_cache(maxsize=2)
def _backdrop(grid: GridMap) -> list[Overlay]:
    lines = shapely.multilinestrings(shapely.linestrings(grid.bus_lonlat[grid.line_buses]))
    return [Overlay(lines, palette.GRID_LINE, 1)]


@cache
def _counties() -> list[Overlay]:
    return [
        Overlay(
            shape, palette.COUNTY, fill=1, id=name, tip=f"{name} County\nClick to start a study"
        )
        for name, shape in bundled.outlines().counties.items()
    ]


def _tip(fire: Study) -> str:
    return f"{fire.name}\nClick to see its worst case"


def _fires() -> list[Overlay]:
    fires = []
    for name in bundled.examples():
        fire = load_study(name)
        label = "Fire perimeter" if fire.files.perimeter else "Fire perimeter (a sketch)"
        outline = shapely.simplify(Inputs(fire).perimeter or bundled.sketch(name), 0.002)
        fires.append(
            Overlay(outline, palette.TRIPPED, 1.5, 0.6, label=label, tip=_tip(fire), id=name)
        )
    return fires


def _fire_marks() -> pdk.Layer:
    """A label for each fire, since most are specks at this scale."""
    marks = []
    for name, fire in bundled.examples().items():
        side = _LABEL_SIDE[name]
        west, south, east, north = bundled.sketch(name).bounds
        marks.append(
            {
                "id": name,
                "at": [east if side == "start" else west, (south + north) / 2],
                "text": fire.name,
                "side": side,
                "offset": [12 if side == "start" else -12, 0],
                "tip": _tip(fire),
            }
        )
    return deck_layers.words(
        "fire-labels",
        marks,
        get_text_anchor="side",
        get_pixel_offset="offset",
        get_color=[255, 255, 255],
        background_padding=[6, 4],
        get_background_color=rgba(palette.TRIPPED),
        pickable=True,
    )
