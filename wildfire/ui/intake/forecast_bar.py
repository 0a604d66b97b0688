"""Under the masthead: when a study's forecasts were issued, which are stale, and any red flag.

Every page draws it, so the clients are imported only when a download starts.
"""

from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING

import streamlit as st

from wildfire.core.errors import InputError
from wildfire.io.remote import clock, freshness
from wildfire.io.remote.freshness import Forecast
from wildfire.model.study import Study
from wildfire.study import places
from wildfire.ui.runtime import state, tasks
from wildfire.ui.widgets import controls, text

if TYPE_CHECKING:
    from wildfire.io.remote.live import Update

_OPEN, _REFRESH = "forecast-open", "forecast-refresh"  # slots of background jobs
_FAILURES = "forecast-failures"
_EPSILON_HELP = (
    "Nine in ten members of NOAA's ensemble (GEFS) stay this close to their mean wind in the "
    "least certain hour. Its 25 km cells miss local winds, so take it as a floor."
)
_DETECTIONS_HELP = (
    "The perimeter is hours old. This adds the ground that NASA's satellites have seen alight "
    "since it was mapped."
)


def open_with_forecasts(study: Study) -> None:
    """Download this new study's forecasts, and then go to its answer."""
    from wildfire.ui.intake import download_tasks

    tasks.start(_OPEN, download_tasks.forecasts, study, limited=False)


def open_burning_fire(fire_id: str, detections: bool = False) -> None:
    from wildfire.ui.intake import download_tasks

    tasks.start(
        _OPEN, download_tasks.burning_fire, fire_id, state.study(), detections, limited=False
    )


def show() -> None:
    """Always one block, so that what follows keeps its place."""
    with st.container(key="forecasts", gap="xsmall"):
        for slot in (_OPEN, _REFRESH):
            _follow(slot)
        study = state.study()
        forecasts = freshness.forecasts(study)
        stand_ins = freshness.stand_ins(study) if freshness.is_ahead(study) else []
        if forecasts or stand_ins:
            _show_row(study, forecasts, stand_ins)
        about, failures = state.tab().get(_FAILURES, (None, []))
        if failures and about == study.files:
            st.warning(text.plain(" ".join(failures)), icon=":material/cloud_off:")


def _refresh(detections: bool = False) -> None:
    from wildfire.ui.intake import download_tasks

    state.tab().pop(_FAILURES, None)
    task = download_tasks.forecasts_and_detections if detections else download_tasks.forecasts
    tasks.start(_REFRESH, task, state.study(), limited=False)


def _follow(slot: str) -> None:
    job = tasks.find(slot)
    if job is None:
        return
    if slot == _REFRESH and tasks.find(slot, state.study()) is None:
        state.browser().drop(slot)
        controls.tell("The study changed during the download, so its forecasts stay as they were.")
    elif job.state == "cancelled":
        state.browser().drop(slot)
    elif job.active:
        tasks.watch(slot, job, "The download")
    elif job.state != "done":
        _ask(slot, job.message, None)
    elif job.value.wind_trouble and (slot == _OPEN or job.value.study.files.wind is None):
        _ask(slot, f"{job.value.wind_trouble} Your study is unchanged.", job.value)
    else:
        _take(slot, job.value)


def _ask(slot: str, message: str, update: "Update | None") -> None:
    """The wind decides a fire, so a study opens with another wind only if the user says so."""
    st.error(text.plain(message), icon=":material/cloud_off:")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Try again", key=f"retry-{slot}", on_click=tasks.retry, args=(slot,))
        if update and controls.pressed(f"Go on with {_other_wind(update)}", f"anyway-{slot}"):
            _take(slot, update)
        st.button(
            "Dismiss",
            key=f"drop-{slot}",
            type="tertiary",
            on_click=state.browser().drop,
            args=(slot,),
        )


def _other_wind(update: "Update") -> str:
    if update.study.files.wind is None:
        return "a stand-in wind"
    has_failed = any(one.source == "wind" and one.failure for one in update.outcomes)
    return "the earlier forecast" if has_failed else "Open-Meteo's forecast"


def _take(slot: str, update: "Update") -> None:
    state.browser().drop(slot)
    troubles = [*update.failures, *update.unchecked]
    if (wind := freshness.forecasts(update.study).get("wind")) and wind.credit.fallback:
        troubles.append(wind.credit.fallback)
    state.tab()[_FAILURES] = update.study.files, troubles
    for note in update.notes:
        if note not in troubles:
            controls.tell(note)
    if slot == _REFRESH:
        if update.study == state.study() and not troubles:
            controls.tell("The study already has the latest forecasts.")
        state.set_study(update.study)
        st.rerun()
    from wildfire.ui.runtime import solve

    state.open_study(update.study)
    solve.start()
    st.switch_page("pages/worst_case_fire.py")


def _show_row(study: Study, forecasts: dict[str, Forecast], stand_ins: list[str]) -> None:
    shown = [one for one in forecasts.values() if one.source not in stand_ins]
    badges = [*_red_flag_badges(study), *(_badge(study, one) for one in shown)]
    if stand_ins:
        badges.append(f":orange-badge[:material/warning: Stand-in {', '.join(stand_ins)}]")
    details = [
        text.plain(" ".join([f"{one.credit.credit}.", one.stale, *one.credit.notes]))
        for one in shown
    ]
    job = tasks.find(_REFRESH)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(" ".join(badges), width="content", help="\n\n".join(details) or None)
        st.button(
            "Refresh" if forecasts else "Get forecasts",
            key="refresh-forecasts",
            icon=":material/refresh:" if forecasts else ":material/cloud_download:",
            type="tertiary",
            disabled=bool(job and job.active),
            on_click=_refresh,
        )
        if freshness.could_use_detections(study):
            st.button(
                "Add satellite detections",
                icon=":material/satellite_alt:",
                type="tertiary",
                help=_DETECTIONS_HELP,
                disabled=bool(job and job.active),
                on_click=_refresh,
                args=(True,),
            )
        epsilon_mph = freshness.suggested_epsilon_mph(study)
        if "wind" not in stand_ins and epsilon_mph not in (None, study.wind.epsilon_mph):
            st.button(
                f"Use ε = {epsilon_mph:g} mph",
                icon=":material/air:",
                type="tertiary",
                help=f"The wind may now stray by {study.wind.epsilon_mph:g} mph. {_EPSILON_HELP}",
                on_click=controls.attempt,
                args=(lambda: controls.change(wind={"epsilon_mph": epsilon_mph}),),
            )


def _red_flag_badges(study: Study) -> list[str]:
    with suppress(InputError):  # the Data page says what is wrong with a file
        events = sorted({alert.event for alert in places.covering_red_flags(study)}, reverse=True)
        return [f":red-badge[:material/flag: {event}]" for event in events]
    return []


def _badge(study: Study, forecast: Forecast) -> str:
    words = forecast.source.capitalize()
    if forecast.as_of:
        words += f" {forecast.verb} {_when(study, forecast.as_of, forecast.source != 'fuel')}"
    if forecast.stale:
        return f":orange-badge[:material/history: {words} (stale)]"
    return f":gray-badge[{words}]"


def _when(study: Study, moment: datetime, has_time: bool) -> str:
    local = moment.astimezone(study.zone)
    is_today = local.date() == clock.now().astimezone(study.zone).date()
    day = f"{local.day} {local:%b}"
    if not has_time:
        return "today" if is_today else day
    return f"{local:%H:%M}" if is_today else f"{day} {local:%H:%M}"
