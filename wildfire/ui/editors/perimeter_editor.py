"""The dialog in which a drawn perimeter starts a study of a fire that is burning now."""

import shapely
import streamlit as st

from wildfire.core import limits
from wildfire.core.geo import Box
from wildfire.io.gis.outlines import acres
from wildfire.io.remote import live
from wildfire.paper.scenario import prepare
from wildfire.report import palette
from wildfire.report.overlay import Overlay
from wildfire.ui.intake import forecast_bar
from wildfire.ui.mapping import drawing
from wildfire.ui.runtime import state
from wildfire.ui.views.studies import place_picker
from wildfire.ui.widgets import controls, dialogs, text

_DIALOG, _DRAWN = "draw-perimeter", "drawn-perimeter"
_MAP_PX = 380


def show_button(bounds: Box, overlays: list[Overlay]) -> None:
    """For a page that has no other way to open the dialog."""
    label = "Already burning? Draw its perimeter"
    st.button(label, icon=":material/draw:", type="tertiary", on_click=dialogs.ask, args=(_DIALOG,))
    if dialogs.subject(_DIALOG):
        ask_outline(bounds, overlays)


def _close() -> None:
    state.tab().pop(_DRAWN, None)
    dialogs.close()


@st.dialog("Draw what has burnt", width="medium", on_dismiss=_close)
def ask_outline(bounds: Box, overlays: list[Overlay]) -> None:
    controls.show_messages()
    drawn: drawing.Shape | None = state.tab().get(_DRAWN)
    outline = shapely.Polygon(drawn.points) if drawn else None
    with st.container(horizontal=True, vertical_alignment="center"):
        text.note(
            f"{acres(outline):,.0f} acres, all alight at this hour."
            if outline
            else "Press Polygon, click each corner, and end on the first."
        )
        bounds = place_picker(bounds)
    drawing.draw(
        "perimeter-map",
        bounds,
        tools={"polygon": "Polygon", "box": "Box"},
        colour=palette.FIRE,
        shapes=[drawn] if drawn else [],
        overlays=overlays,
        on_draw=_keep,
        height=_MAP_PX,
    )
    label = "Get forecasts and solve"
    if controls.pressed(label, "use-outline", type="primary", disabled=not outline) and outline:
        with text.explained(), st.spinner("Laying out the study…"):
            study = live.within_outline(outline, like=state.study())
            prepare(study)
            forecast_bar.open_with_forecasts(study)
            _close()
            st.rerun()


def _keep(shape: drawing.Shape) -> None:
    limits.require_at_most(len(shape.points), limits.DRAWN_VERTICES, "corners", "The outline")
    live.require_simple(shapely.Polygon(shape.points if len(shape.points) > 2 else None))
    state.tab()[_DRAWN] = shape
