"""California's active wildfires, on the Overview. NIFC is asked only when the user does."""

from typing import TYPE_CHECKING

import shapely
import streamlit as st

from wildfire.california import bundled
from wildfire.io.remote import clock
from wildfire.report import palette
from wildfire.report.overlay import Overlay
from wildfire.ui.intake import forecast_bar
from wildfire.ui.mapping.quick_map import Tag
from wildfire.ui.runtime import state, tasks
from wildfire.ui.widgets import dialogs, text

if TYPE_CHECKING:
    from wildfire.io.remote.nifc import Fire

_SLOT = "active-fires"
_NAMED = 8
_LIST_PX, _FIT_WITHOUT_SCROLLING = 290, 3


def button() -> None:
    st.button(
        "Fires burning now",
        icon=":material/local_fire_department:",
        width="stretch",
        help="Asks the National Interagency Fire Center.",
        on_click=_ask,
    )


def show() -> bool:
    """The list, if it has been asked for."""
    job = tasks.find(_SLOT)
    if job is None:
        return False
    tasks.watch(_SLOT, job, "The search")
    fires = _fires()
    if job.state == "done":
        text.note(
            f"NIFC maps {len(fires) or 'no'} active wildfire{'' if len(fires) == 1 else 's'} in "
            f"California, as of {clock.stamp(job.value[0])}. A new one can take hours to appear."
        )
    with st.container(
        height=_LIST_PX if len(fires) > _FIT_WITHOUT_SCROLLING else "content", border=False
    ):
        for number, fire in enumerate(fires):
            _card(number, fire)
    with st.container(horizontal=True):
        st.button(
            "Draw a perimeter",
            icon=":material/draw:",
            type="tertiary",
            on_click=dialogs.ask,
            args=("draw-perimeter",),
        )
        st.button(
            "Past fires",
            icon=":material/history:",
            type="tertiary",
            on_click=state.browser().drop,
            args=(_SLOT,),
        )
    return True


def start(fire_id: str) -> None:
    forecast_bar.open_burning_fire(fire_id)


def is_shown() -> bool:
    return tasks.find(_SLOT) is not None


def overlays() -> list[Overlay]:
    """Each outline, and a dot, since most fires are specks at this scale."""
    return [
        Overlay(shape, palette.FIRE, width_px, fill, label=label, tip=_tip(fire), id=fire.id)
        for fire in _fires()
        if fire.outline
        for shape, width_px, fill, label in (
            (fire.outline, 1.5, 0.6, ""),
            (fire.outline.envelope.centroid, 7, 0, "Burning now"),
        )
    ]


def tags() -> list[Tag]:
    """The largest fires are named."""
    return [
        Tag(centre, fire.name, palette.FIRE, "right", fire.id, _tip(fire))
        for fire in _fires()[:_NAMED]
        if fire.outline
        for centre in fire.outline.envelope.centroid.coords
    ]


def _tip(fire: "Fire") -> str:
    return f"{fire.name}\n{fire.facts}\nClick to start from its perimeter"


def _ask() -> None:
    from wildfire.ui.intake import download_tasks

    tasks.start(_SLOT, download_tasks.active_fires, limited=False)


def _fires() -> "list[Fire]":
    """Those that began in California, or have crossed into it."""
    job = tasks.find(_SLOT)
    return [
        fire
        for fire in (job.value[1] if job and job.value else [])
        if fire.outline
        and (
            fire.state == "CA"
            or shapely.intersects(fire.outline.envelope, bundled.outlines().state)
        )
    ]


def _card(number: int, fire: "Fire") -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(key=f"fire-active-{number}", gap=None):
            st.subheader(text.plain(fire.name), anchor=False)
            text.note(fire.facts)
        st.button(
            "See the worst case",
            key=f"open-active-{number}",
            type="primary",
            on_click=start,
            args=(fire.id,),
        )
