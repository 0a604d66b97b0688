"""The buttons that download real data. Nothing is requested until one is pressed."""

import streamlit as st

from wildfire.core.cache import fingerprint
from wildfire.core.errors import InputError
from wildfire.io.remote import downloads, fetching, freshness, live, nifc
from wildfire.io.remote.fetching import Outcome
from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.paper.scenario import prepare
from wildfire.ui.intake import download_tasks, proposals
from wildfire.ui.runtime import state, tasks
from wildfire.ui.runtime.worker import Task
from wildfire.ui.widgets import controls, dialogs, text

_STUDY, _FIRE = "download", "download-fire"  # slots of background jobs
_REPORT = "download-report"
_FIRES_SHOWN = 200
_NAMES = {
    "landfire": "terrain",
    "sites": "hospitals and fire stations",
    "districts": "fire-threat districts",
    "red-flags": "red-flag warnings",
    "wind-grid": "grid of winds",
    "detections": "satellite detections",
}
_OPTIONAL_HELP = (
    "Population and the sites show who is at risk. The districts weigh a line's chance of starting "
    "a fire. A grid of winds gives each place within 30 miles its own wind."
)


def take_finished() -> None:
    """Put what has been downloaded into the study, and draw the page again with it."""
    for slot, take in ((_STUDY, _take_files), (_FIRE, _take_fire)):
        job = tasks.find(slot)
        if job is None or job.state != "done":
            continue
        state.browser().drop(slot)
        study, outcomes = job.value
        try:
            take(study, outcomes)
            report = _report(outcomes)
        except InputError as error:
            report = [("warning", f"{error} Your study is unchanged.")]
        state.tab()[_REPORT] = (state.study(), report)
        st.rerun()


def _take_files(asked_for: Study, outcomes: list[Outcome]) -> None:
    study = state.study()
    if (study.start, study.ignition) != (asked_for.start, asked_for.ignition):
        raise InputError("The download was for another place or date.")
    files = {role: path for outcome in outcomes for role, path in outcome.files.items()}
    candidate = fetching.with_downloads(proposals.with_files(study, files), outcomes)
    prepare(candidate)
    state.set_study(candidate)


def _take_fire(study: Study, _outcomes: list[Outcome]) -> None:
    """The new study keeps the grid of the one in hand."""
    candidate = live.on_grid_of(state.study(), study)
    prepare(candidate)
    state.open_study(candidate)


def _report(outcomes: list[Outcome]) -> list[tuple[str, str]]:
    got = [name for outcome in outcomes for name in _names(outcome)]
    if fetching.is_offline(outcomes) and not got:
        return [("warning", fetching.OFFLINE)]
    report = [("success", f"Now using the downloaded {', '.join(got)}.")] if got else []
    for outcome in outcomes:
        known = downloads.credit(outcome.files.get("wind"))
        troubles = [*outcome.missing, known.fallback if known else ""]
        if outcome.failure:
            name = _NAMES.get(outcome.source, outcome.source)
            troubles.append(f"The {name} could not be downloaded. {outcome.failure}")
        report += [("warning", trouble) for trouble in troubles if trouble]
    return report


def _names(outcome: Outcome) -> list[str]:
    if outcome.source == "landfire":
        return [{"fuel": "fuel models"}.get(role, role) for role in outcome.files]
    return [_NAMES.get(outcome.source, outcome.source)] if outcome.files else []


def show_progress() -> None:
    with st.container(key="downloads", gap="xsmall"):
        for slot in (_STUDY, _FIRE):
            if job := tasks.find(slot):
                tasks.watch(slot, job, "The download")
        about, report = state.tab().get(_REPORT, (None, []))
        for kind, message in report if about == state.study() else []:
            (st.success if kind == "success" else st.warning)(text.plain(message))


def show(study: Study, sources: dict[str, Source]) -> None:
    """A file of the user's own is never replaced, so it is not on offer."""
    offered = [
        kind
        for kind in downloads.DOWNLOADS
        if (kind != "perimeter" or study.preset)
        and not (kind in sources and sources[kind].provenance == "supplied")
    ]
    roles = {kind: "elevation" if kind == "landfire" else kind for kind in offered}
    lacking = [kind for kind, role in roles.items() if getattr(study.files, role) is None]
    extras = _optional(study, sources)
    # When a download changes what is lacking or on offer, the choice starts afresh.
    keys = f"download-{fingerprint([offered, lacking])}", f"optional-{fingerprint(extras)}"
    st.pills(
        "What to download",
        offered,
        key=keys[0],
        selection_mode="multi",
        default=lacking,
        format_func=lambda kind: "LANDFIRE" if kind == "landfire" else kind.capitalize(),
        label_visibility="collapsed",
    )
    if "landfire" in offered:  # whether chosen or not, so that the controls below hold still
        text.note(
            "LANDFIRE gives elevation and canopy. If you leave out Fuel, it gives its fuel models "
            "too, in place of the day's index."
        )
    st.pills(
        "Optional",
        extras,
        key=keys[1],
        selection_mode="multi",
        format_func=lambda kind: str(_NAMES.get(kind, kind)).capitalize(),
        help=_OPTIONAL_HELP,
    )
    is_busy = any(job and job.active for job in map(tasks.find, (_STUDY, _FIRE)))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Download real data",
            type="primary",
            icon=":material/cloud_download:",
            disabled=is_busy,
            on_click=_download_chosen,
            args=keys,
        )
        st.button("Find another fire", icon=":material/search:", disabled=is_busy, on_click=_ask)
    if dialogs.subject("find-fire"):
        _find_fire()


def _optional(study: Study, sources: dict[str, Source]) -> list[str]:
    """Detections add to a user's own perimeter, so they are on offer beside one."""
    is_ahead = freshness.is_ahead(study)
    applies = {"red-flags": is_ahead, "detections": is_ahead and study.already_burning}
    own = {role for role, source in sources.items() if source.provenance == "supplied"}
    return [
        source
        for source, role in downloads.OPTIONAL.items()
        if applies.get(source, True) and (role not in own or source == "detections")
    ]


def _ask() -> None:
    state.tab().pop("fires", None)
    dialogs.ask("find-fire")


def _download_chosen(*keys: str) -> None:
    if chosen := tuple(source for key in keys for source in state.peek(key)):
        _start(_STUDY, download_tasks.for_study, state.study(), chosen)
    else:
        controls.tell("Choose at least one thing to download.")


def _start(slot: str, task: Task, *args: object) -> None:
    state.tab().pop(_REPORT, None)
    tasks.start(slot, task, *args, limited=False)


@st.dialog("Find a fire", width="medium", on_dismiss=dialogs.close)
def _find_fire() -> None:
    text.note("Any fire that NIFC has mapped, with the fuel, wind and demand of its first day.")
    with (
        st.form("search", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        name = st.text_input("Name of the fire", max_chars=60, placeholder="Dixie")
        by_name = st.form_submit_button("Search", icon=":material/search:")
    if by_name:
        state.tab().pop("fires", None)
        with text.explained(), st.spinner("Asking NIFC…"):
            state.tab()["fires"] = fetching.find_fires(name)
    fires = state.tab().get("fires")
    if fires == []:
        st.info(f"NIFC lists no such fire. Try part of its name. {nifc.COVERAGE}")
    if fires:
        fire = st.selectbox(
            f"{len(fires):,} found, California's first",
            fires[:_FIRES_SHOWN],
            format_func=lambda one: one.label,
            index=0 if fetching.is_named(fires[0], name) else None,
            placeholder="Choose one",
        )
        label = "Download it as a new study"
        if controls.pressed(label, "use-fire", type="primary", disabled=not fire) and fire:
            _start(_FIRE, download_tasks.for_fire, fire.id)
            dialogs.close()
            st.rerun()
