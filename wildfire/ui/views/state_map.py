"""The Overview's map of California, on which a click opens a fire or starts a study."""

from functools import cache, lru_cache

import shapely
import streamlit as st

from wildfire.california import bundled
from wildfire.core.geo import Box
from wildfire.io.store.study_file import load_study
from wildfire.model.grid_map import GridMap
from wildfire.model.study import Study
from wildfire.report import palette
from wildfire.report.measures import measures
from wildfire.report.overlay import Key, Overlay
from wildfire.study.inputs import Inputs
from wildfire.ui.mapping import basemap, grid_layers, quick_map
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.mapping.quick_map import Click, Side, Tag
from wildfire.ui.mapping.served import as_json
from wildfire.ui.runtime import state, tasks
from wildfire.ui.views import burning_now, studies
from wildfire.ui.widgets import dialogs

HEIGHT = 450
# Palisades and Eaton are too close for both labels to go on one side.
_TAGGED_ON_THE_LEFT = ("kincade", "palisades")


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

    keys: list[Key | str] = [grid_layers.LOADING_KEY]
    if loading is None:
        heading = "Voltages:" if study.files.grid else "Synthetic voltages:"
        keys = [heading, *grid_layers.voltage_keys(grid)]
    picture = plants = None
    if with_fuel:
        from wildfire.ui.mapping import fuel_layers  # rasters are slow to load

        picture = fuel_layers.statewide(study)
        keys += [_fuel_heading(study), *picture.keys]
    if with_plants:
        plants = grid_layers.plant_rows(Inputs(study).grid)
        keys += ["Plants:", *grid_layers.plant_keys(Inputs(study).grid)]
    if burning_now.is_shown():  # past fires would be taken for active ones
        fires, tags = burning_now.overlays(), burning_now.tags()
    else:
        fires, tags = _fires(), _fire_tags()
    overlays = [*measures(study, grid), *fires]
    clicks: list[Click] = state.tab().setdefault("state-map-clicks", [])
    with above:
        quick_map.show(
            "state-map",
            basemap.CALIFORNIA,
            ground=_counties(),
            lines=grid_layers.line_rows(grid, loading),
            plants=plants,
            overlays=overlays,
            tags=tags,
            picture=picture,
            on_click=clicks.append,  # a callback cannot change the page
            height=HEIGHT,
        )
        legend([*overlays, *keys])
    if clicks:
        click = clicks[-1]
        clicks.clear()
        _act_on(click)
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


def _act_on(click: Click) -> None:
    if click.id in bundled.examples():
        studies.open_fire(click.id)
    elif click.id:
        burning_now.start(click.id)
        st.rerun()
    else:  # a pixel of this map is over a mile wide, so the spot is asked for on a closer one
        ask_where(studies.around(click.lon, click.lat))


@lru_cache(maxsize=2)
def _backdrop(grid: GridMap) -> list[Overlay]:
    lines = shapely.multilinestrings(shapely.linestrings(grid.bus_lonlat[grid.line_buses]))
    return [Overlay(lines, palette.GRID_LINE, 1)]


@cache
def _counties() -> bytes:
    unseen = [
        Overlay(shape, palette.COUNTY, 0, tip=f"{name} County\nClick to start a study")
        for name, shape in bundled.outlines().counties.items()
    ]
    return as_json([county.feature() for county in unseen])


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


def _fire_tags() -> list[Tag]:
    """A label for each fire, since most are specks at this scale."""
    tags = []
    for name, fire in bundled.examples().items():
        west, south, east, north = bundled.sketch(name).bounds
        on_the_left = name in _TAGGED_ON_THE_LEFT
        at = (west if on_the_left else east, (south + north) / 2)
        side: Side = "left" if on_the_left else "right"
        tags.append(Tag(at, fire.name, palette.TRIPPED, side, name, _tip(fire)))
    return tags
