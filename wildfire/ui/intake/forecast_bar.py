"""Under the masthead: when a study's forecasts were issued, which are stale, and Refresh.

Every page draws it, so the clients are imported only when a download starts.
"""

from datetime import datetime
from typing import TYPE_CHECKING

import streamlit as st

from wildfire.io.remote import clock, freshness
from wildfire.io.remote.freshness import Forecast
from wildfire.model.study import Study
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


def open_with_forecasts(study: Study) -> None:
    """Download this new study's forecasts, and then go to its answer."""
    from wildfire.ui.intake import download_tasks

    tasks.start(_OPEN, download_tasks.forecasts, study, limited=False)


def open_burning_fire(fire_id: str) -> None:
    from wildfire.ui.intake import download_tasks

    tasks.start(_OPEN, download_tasks.burning_fire, fire_id, state.study(), limited=False)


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
        about, failures = st.session_state.get(_FAILURES, (None, []))
        if failures and about == study.files:
            st.warning(text.plain(" ".join(failures)), icon=":material/cloud_off:")


def _refresh() -> None:
    from wildfire.ui.intake import download_tasks

    st.session_state.pop(_FAILURES, None)
    tasks.start(_REFRESH, download_tasks.forecasts, state.study(), limited=False)


def _follow(slot: str) -> None:
    job = tasks.find(slot)
    if job is None:
        return
    if slot == _REFRESH and tasks.find(slot, state.study()) is None:
        state.browser().drop(slot)
        st.toast("The study changed during the download, so its forecasts stay as they were.")
    elif job.state == "cancelled":
        state.browser().drop(slot)
    elif job.active:
        tasks.watch(slot, job, "The download")
    elif job.state != "done":
        _ask(slot, job.message, None)
    elif job.value.study.files.wind is None:
        causes = " ".join(
            outcome.failure for outcome in job.value.outcomes if outcome.source == "wind"
        )
        _ask(slot, f"{causes} Your study is unchanged.", job.value)
    else:
        _take(slot, job.value)


def _ask(slot: str, message: str, update: "Update | None") -> None:
    """The wind decides a fire, so a study goes without its forecast only if the user says so."""
    st.error(text.plain(message), icon=":material/cloud_off:")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Try again", key=f"retry-{slot}", on_click=tasks.retry, args=(slot,))
        if update and st.button("Go on with a stand-in wind", key=f"anyway-{slot}"):
            _take(slot, update)
        st.button(
            "Dismiss",
            key=f"drop-{slot}",
            type="tertiary",
            on_click=state.browser().drop,
            args=(slot,),
        )


def _take(slot: str, update: "Update") -> None:
    state.browser().drop(slot)
    st.session_state[_FAILURES] = update.study.files, update.failures
    for note in update.notes:
        controls.tell(note)
    if slot == _REFRESH:
        if update.study == state.study() and not update.failures:
            controls.tell("The study already has the latest forecasts.")
        state.set_study(update.study)
        st.rerun()
    from wildfire.ui.runtime import solve

    state.open_study(update.study)
    solve.start()
    st.switch_page("pages/worst_case_fire.py")


def _show_row(study: Study, forecasts: dict[str, Forecast], stand_ins: list[str]) -> None:
    shown = [one for one in forecasts.values() if one.source not in stand_ins]
    badges = [_badge(study, one) for one in shown]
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
