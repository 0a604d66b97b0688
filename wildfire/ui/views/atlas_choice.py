"""Which atlas the Atlas page shows, and how one is swept, resumed and deleted."""

from collections.abc import Sequence
from pathlib import Path

import streamlit as st

from wildfire.analyses.atlas import kept, store
from wildfire.analyses.atlas import plan as plans
from wildfire.analyses.atlas.nearby import nearby_area, nearby_atlas
from wildfire.analyses.atlas.store import Atlas
from wildfire.analyses.atlas.sweep import sweep_in_background
from wildfire.california import bundled
from wildfire.core.errors import InputError
from wildfire.report.text import wording
from wildfire.study import weather
from wildfire.ui.runtime import state, tasks
from wildfire.ui.runtime.jobs import Snapshot
from wildfire.ui.widgets import controls, text

SLOT, _NEARBY_SLOT = "atlas", "atlas-nearby"
_NEARBY, _STATE = "Around this study", "All of California"
_SHOWN = "atlas"  # among the study's attachments: the folder to show, or _NEARBY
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
    where.selectbox("Where", [_NEARBY, _STATE, *counties], key="sweep-area")
    size.selectbox("Cell size (miles)", [2, 5, 10, 20, 40], index=2, key="sweep-cell-miles")
    is_local = state.study().files.wind is not None and st.toggle(
        "Give each cell its nearest wind in the study's wind file",
        value=_varies_by_place(),
        key="sweep-local-wind",
    )
    speed.number_input("Wind (mph)", 0, 120, 40, step=5, disabled=is_local, key="sweep-mph")
    st.pills(
        "Wind from",
        list(_BEARINGS),
        selection_mode="multi",
        default="North-east",
        disabled=is_local,
        key="sweep-bearings",
    )
    st.toggle("Ignite anywhere in a cell, not just at its centre", key="sweep-anywhere")
    with text.explained():
        st.button(
            f"Sweep {wording.counted(len(plans.cells(_chosen_plan())), 'cell')}",
            key="sweep",
            type="primary",
            icon=":material/play_arrow:",
            on_click=controls.attempt,
            args=(lambda: start(_chosen_plan()),),
        )


def _chosen_plan() -> plans.AtlasPlan:
    study, chosen = state.study(), state.peek_all()
    winds: Sequence[plans.GivenWind] = [
        (chosen["sweep-mph"], _BEARINGS[name]) for name in chosen["sweep-bearings"]
    ]
    if study.files.wind and chosen["sweep-local-wind"]:
        winds = [plans.FROM_FILE]
    if not winds:
        raise InputError("Pick at least one direction for the wind.")
    area = chosen["sweep-area"]
    area = {_NEARBY: nearby_area(study), _STATE: None}.get(area, area)
    return plans.plan_for(study, area, chosen["sweep-cell-miles"], winds, chosen["sweep-anywhere"])


def _varies_by_place() -> bool:
    try:
        return weather.varies_by_place(state.study())
    except InputError:  # the sweep will say what is wrong with the file
        return False


def start(plan: plans.AtlasPlan, folder: Path | None = None, slot: str = SLOT) -> None:
    """The user's own sweep is put on disk first, so that it can be shown at once."""
    if slot == SLOT:
        folder = store.begin(plan, folder or store.folder_for(plan)).folder
        keep_showing(folder)
    state.browser().drop(_NEARBY_SLOT)
    tasks.start(slot, sweep_in_background, plan, folder, limited=False, background=True)


def keep_showing(atlas: Path | str) -> None:
    """Until another atlas is picked or another study is opened."""
    state.browser().attachments[_SHOWN] = str(atlas)


def chosen_atlas() -> tuple[Atlas, str, Snapshot | None]:
    """The atlas to show, the slot that sweeps it, and the job that is doing so.

    It is the one that was picked, or that this study was opened from. Otherwise it is the user's
    newest; without any, the one about this study.
    """
    own = [str(folder) for folder in store.kept_folders()]
    shown = state.browser().attachments.get(_SHOWN)
    if shown != _NEARBY and not (shown and store.own_files(Path(shown))[0].exists()):
        shown = own[0] if own else _NEARBY
    options = list(dict.fromkeys([_NEARBY, *own, shown]))
    if len(options) > 1:
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            titles = {one: one if one == _NEARBY else kept.title(Path(one)) for one in options}
            controls.bound(
                st.selectbox, "Atlas", shown, keep_showing, options=options, format_func=titles.get
            )
            if shown in own:
                controls.offer_to_delete(Path(shown), _delete)
    if shown == _NEARBY:
        return _nearby()
    slot = SLOT if shown in own else _NEARBY_SLOT
    job = _job_for(slot, Path(shown))
    return job.value if job and job.value else store.read_atlas(shown), slot, job


def _job_for(slot: str, folder: Path) -> Snapshot | None:
    job = state.browser().jobs.get(slot)
    return job.seen if job and folder in job.order.args else None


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


def _delete(folder: Path) -> None:
    if _job_for(SLOT, folder):
        state.browser().drop(SLOT)
    kept.delete(folder)
    controls.tell("The atlas was deleted.")
