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
        text.note(f"{_count(fires)}, as of {clock.stamp(job.value[0])}. {_advice(fires)}")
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
    """A fire that has no outline starts from its satellite detections."""
    is_mapped = any(fire.id == fire_id and fire.outline for fire in _fires())
    forecast_bar.open_burning_fire(fire_id, detections=not is_mapped)


def is_shown() -> bool:
    return tasks.find(_SLOT) is not None


def overlays() -> list[Overlay]:
    """Each outline, and a dot, since most fires are specks at this scale."""
    shown = []
    for fire in _fires():
        tip = _tip(fire)
        if fire.outline:
            shown.append(Overlay(fire.outline, palette.FIRE, 1.5, 0.6, tip=tip, id=fire.id))
        if centre := _centre(fire):
            shown.append(
                Overlay(centre, palette.FIRE, 7, 0, label="Burning now", tip=tip, id=fire.id)
            )
    return shown


def tags() -> list[Tag]:
    """The largest fires are named."""
    return [
        Tag((centre.x, centre.y), fire.name, palette.FIRE, "right", fire.id, _tip(fire))
        for fire in _fires()[:_NAMED]
        if (centre := _centre(fire))
    ]


def _centre(fire: "Fire") -> shapely.Point | None:
    if fire.outline:
        return fire.outline.envelope.centroid
    return shapely.Point(fire.origin) if fire.origin else None


def _tip(fire: "Fire") -> str:
    start_from = "perimeter" if fire.outline else "satellite detections"
    return f"{fire.name}\n{fire.facts}\nClick to start from its {start_from}"


def _count(fires: "list[Fire]") -> str:
    noun = "wildfire" if len(fires) == 1 else "wildfires"
    return f"NIFC lists {len(fires) or 'no'} active {noun} in California"


def _advice(fires: "list[Fire]") -> str:
    unmapped = sum(fire.outline is None for fire in fires)
    if not unmapped:
        return "A new one can take hours to appear."
    return (
        f"{unmapped} {'has' if unmapped == 1 else 'have'} no outline yet: start from satellite "
        "detections, or draw a perimeter."
    )


def _ask() -> None:
    from wildfire.ui.intake import download_tasks

    tasks.start(_SLOT, download_tasks.active_fires, limited=False)


def _fires() -> "list[Fire]":
    """Those that began in California, or have crossed into it."""
    job = tasks.find(_SLOT)
    return [
        fire
        for fire in (job.value[1] if job and job.value else [])
        if fire.state == "CA"
        or (fire.outline and shapely.intersects(fire.outline.envelope, bundled.outlines().state))
    ]


def _card(number: int, fire: "Fire") -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(key=f"fire-active-{number}", gap=None):
            st.subheader(text.plain(fire.name), anchor=False)
            text.note(fire.facts)
        st.button(
            "See the worst case" if fire.outline else "Use detections",
            key=f"open-active-{number}",
            type="primary" if fire.outline else "secondary",
            on_click=start,
            args=(fire.id,),
        )
