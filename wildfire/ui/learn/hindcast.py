"""The landscape fire beside a real one on a map, and its rate fitted to that fire."""

import secrets
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import shapely
import streamlit as st
from rasterio import Affine, features

from wildfire.analyses.hindcast.scoring import (
    FIT_SHARE,
    Hindcast,
    fitted_rate,
    hindcast,
    observations,
)
from wildfire.analyses.threat.threat import fire_reach
from wildfire.core.errors import InputError
from wildfire.core.geo import Box, Plane
from wildfire.core.values import Bools, Floats
from wildfire.io.observed.perimeters import from_shapes
from wildfire.io.store.uploads import keep_upload
from wildfire.landscape.ground import Cells
from wildfire.landscape.scores import OBSERVED_CELL_MILES, Observed
from wildfire.model.study import Study
from wildfire.paper.scenario import Scenario
from wildfire.report import palette
from wildfire.report.measures import measures
from wildfire.report.overlay import Overlay
from wildfire.study.inputs import Inputs
from wildfire.ui.mapping import deck_layers, fuel_layers, maps, scenario_layers
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.runtime import state
from wildfire.ui.views import studies
from wildfire.ui.widgets import controls, text

_WIDTH, _HEIGHT = 560, 340
_MARGIN_MILES = 2.0  # the map's sides snap to this, so that a small change leaves it still


@dataclass
class _RealFire:
    """The file that this study is scored against. Another study gets an empty uploader."""

    path: Path | None = None
    upload_id: str | None = None
    uploader: str = field(default_factory=lambda: f"learn-observed-{secrets.token_hex(4)}")

    def take_upload(self) -> None:
        upload = state.peek(self.uploader)
        if (upload and upload.file_id) != self.upload_id:
            self.upload_id = upload and upload.file_id
            self.path = upload and keep_upload(upload.name, upload.getvalue())

    def forget(self) -> None:
        self.path = None


def show() -> None:
    scenario = studies.prepared()
    # A real fire was made by the wind of the day, whatever the study supposes instead.
    study = scenario.study.changed(wind={"speed_mph": None, "from_deg": None})
    headline = st.container()
    choices, picture = st.columns([2, 3], gap="large")
    found = None
    with choices:
        with text.explained():
            if observed := _observed(study):
                found = hindcast(study, observed)
        _rate(study, found)
    with headline:
        text.lead(_headline(found) if found else "Give a real fire to hold the model to.")
    with picture, text.explained():
        _map(scenario, study, found)
    with choices:
        notes = list(found.notes if found else ())
        if study.wind != scenario.study.wind:
            notes.insert(0, "Scored in the wind of the day, and not the one that you set.")
        text.note(" ".join(notes))


def _headline(found: Hindcast) -> str:
    return (
        f"The envelope holds {found.contained:.0%} of this fire, and covers {found.area_ratio:.1f} "
        f"times its area. The unfought fire's overlap is {found.overlap:.2f}."
    )


def _observed(study: Study) -> Observed | None:
    """From an upload, or else from the study's own perimeter."""
    real = state.browser().attachments.setdefault("real-fire", _RealFire())
    upload = st.file_uploader(
        "What really burnt: perimeters, detections or a table",
        help="Perimeters with times, a FIRMS file, or the columns `lon,lat,hours`.",
        key=real.uploader,
        on_change=controls.attempt,
        args=(real.take_upload,),
    )
    if kept := real.path:
        if upload is None:  # the uploader forgets its file on leaving the page
            label = text.plain(f"Stop using {kept.name}")
            st.button(label, icon=":material/close:", on_click=real.forget)
        return observations(study, kept)
    if study.files.perimeter:
        with suppress(InputError):  # it has no time within the study's hours, so the user gives one
            return observations(study, study.files.perimeter)
    outline = Inputs(study).perimeter
    if outline is None:
        return None
    steps = study.hours - 1
    hours = st.number_input(
        "Or hours to the study's own perimeter",
        1,
        steps,
        steps,
        key=f"learn-seen-{steps}",
    )
    caveat = "A final perimeter took days and met crews: an early one is better."
    if study.files.perimeter is None:
        caveat = "The perimeter is a sketch of the final fire, so a fit to it is an exercise."
    return from_shapes([outline], [hours], study, "The perimeter", (caveat,))


def _rate(study: Study, found: Hindcast | None) -> None:
    def fit() -> None:
        assert found is not None
        controls.change(landscape={"rate": fitted_rate(study, found.observed)})

    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.setting(
            st.number_input,
            "The study's rate, × the usual",
            "landscape.rate",
            min_value=0.01,
            max_value=10.0,
            step=0.1,
        )
        st.button(
            "Fit the rate",
            type="primary",
            disabled=found is None,
            help=f"The slowest at which the envelope holds {FIT_SHARE:.0%} of what can burn.",
            on_click=controls.attempt,
            args=(fit,),
        )


def _map(scenario: Scenario, study: Study, found: Hindcast | None) -> None:
    plane, real = scenario.plane, []
    if found:
        cells, envelope, forecast = found.cells, found.envelope, found.forecast
        hours, seen = found.observed.last_hour, found.observed.lonlat
        real = [Overlay(_seen(study, seen), palette.PERIMETER, 0, 0.75, label="Real fire")]
        if found.missed.any():
            missed = _seen(study, seen[found.missed])
            real.append(Overlay(missed, palette.SHED, 0, 0.95, label="Reached late or never"))
    else:
        reach = fire_reach(Inputs(study))
        cells, hours = reach.cells, reach.steps
        envelope, forecast = reach.envelope.raster(cells), reach.forecast().raster(cells)
    outer, inner = (
        plane.shape_to_lonlat(_outline(raster <= hours, cells).simplify(cells.size_miles))
        for raster in (envelope, forecast)
    )
    overlays = [
        *real,
        Overlay(inner, palette.FIRE, 2.5, label=f"Unfought fire at {hours} h"),
        Overlay(outer, palette.INK, 2, label=f"Envelope at {hours} h"),
        *scenario_layers.ignition(scenario),
    ]
    overlays = [overlay for overlay in overlays if not overlay.geometry.is_empty]
    shown = shapely.total_bounds([overlay.geometry for overlay in overlays] or [outer])
    bounds = tuple(shown.tolist()) if np.isfinite(shown).all() else scenario_layers.bounds(scenario)
    ground = fuel_layers.classes(
        study, plane, _view(plane.to_miles(np.reshape(bounds, (2, 2)))), 0.6
    )
    overlays = [*measures(study, scenario.grid), *overlays]
    drawn = [deck_layers.picture("fuel", ground), *deck_layers.shapes("fires", overlays)]
    maps.show(drawn, ground.bounds, key="hindcast", height=_HEIGHT, width=_WIDTH)
    legend([*overlays, *ground.keys])


def _view(corners_miles: Floats) -> Box:
    """A box of the map's shape about these two corners."""
    sides = np.array([_WIDTH, _HEIGHT])
    half = sides * (np.ptp(corners_miles, axis=0) / sides).max() / 2 + _MARGIN_MILES
    box = corners_miles.mean(axis=0) + np.array([-half, half])
    west, south, east, north = (np.round(box / _MARGIN_MILES) * _MARGIN_MILES).ravel().tolist()
    return west, south, east, north


def _seen(study: Study, lonlat: Floats) -> shapely.Geometry:
    """Observed cells as one shape in longitude and latitude."""
    plane = Plane(study.ignition.lon, study.ignition.lat)
    steps = np.round(plane.to_miles(lonlat) / OBSERVED_CELL_MILES)
    squares = shapely.box(*np.unique(np.hstack([steps - 0.5, steps + 0.5]), axis=0).T)
    shape = shapely.transform(shapely.union_all(squares), lambda xy: xy * OBSERVED_CELL_MILES)
    return plane.shape_to_lonlat(shape.simplify(0))


def _outline(burnt: Bools, cells: Cells) -> shapely.Geometry:
    """Without its unburnt islands, which would clutter the map."""
    place = Affine(cells.size_miles, 0, cells.west, 0, cells.size_miles, cells.south)
    parts = features.shapes(burnt.astype(np.uint8), burnt, transform=place)
    shells = [shapely.Polygon(part["coordinates"][0]) for part, _ in parts]
    return shapely.union_all(shells)
