"""The shut-off that this browser has asked for, and the point of its frontier that is picked."""

from dataclasses import replace

from wildfire.analyses.shutoff.answer import Shutoff
from wildfire.model.findings import Findings
from wildfire.model.study import Study
from wildfire.ui.runtime import state, tasks
from wildfire.ui.runtime.jobs import Snapshot

SLOT = "shutoff"
_PICKED, _APPLIED, _KEPT = "shutoff-share", "shutoff-applied", "shutoff-kept"
_LINES_PLANNED_WHOLE = 500  # a larger grid is first planned about the study's ignition
_ABOUT_IGNITION_DEG = 0.4


def study() -> Study:
    """The study to plan: with an area, and as it was before a plan was applied to it."""
    from wildfire.analyses.shutoff.area import WHOLE_GRID, county_at
    from wildfire.study.inputs import Inputs

    asked = state.study()
    if (before := opened_before()) is not None:
        asked = asked.changed(lines={"opened": before})
    if asked.shutoff.area is not None:
        return asked
    if asked.files.risk or len(Inputs(asked).grid_map.line_id) <= _LINES_PLANNED_WHOLE:
        return asked.changed(shutoff={"area": WHOLE_GRID})
    lon, lat, half = asked.ignition.lon, asked.ignition.lat, _ABOUT_IGNITION_DEG
    box = [round(side, 2) for side in (lon - half, lat - half, lon + half, lat + half)]
    return asked.changed(shutoff={"area": county_at(lon, lat) or box})


def find() -> Snapshot | None:
    """The job, if it is for the study as it now stands."""
    job = state.browser().jobs.get(SLOT)
    return tasks.find(SLOT) if job and _is_current(job.order.args[0]) else None


def _is_current(planned_for: Study | None) -> bool:
    """A new name needs no new plan."""
    now = study()
    return planned_for is not None and planned_for.changed(name=now.name) == now


def start(search_s: float) -> None:
    from wildfire.analyses.shutoff.analysis import alone

    tasks.start(SLOT, alone, study(), search_s)


def search_longer(shown: Findings, search_s: float) -> None:
    """The plan that is `shown` stays until the new search has one, so cancelling loses nothing."""
    state.browser().attachments[_KEPT] = study(), shown
    pick(None)
    start(search_s)


def planned() -> Findings | None:
    """The finished plan at the picked point."""
    job = find()
    result: Findings | None = job.value if job else None
    if result is None or not result[Shutoff].frontier:
        kept_for, kept = state.browser().attachments.get(_KEPT, (None, None))
        result = kept if _is_current(kept_for) else None
    if result is None:
        return None
    result = replace(result, study=study())
    answer, share = result[Shutoff], state.browser().attachments.get(_PICKED)
    if share is None:
        return result
    nearest = min(answer.distinct_points(), key=lambda point: abs(point.share - share))
    return result.with_answer(answer.picking(nearest))


def for_the_briefing() -> Findings | None:
    """The plan, if the user has asked for one, picked one or applied one. A visit is not enough."""
    from wildfire.analyses.shutoff.analysis import is_asked_for

    is_picked = state.browser().attachments.get(_PICKED) is not None
    is_wanted = is_asked_for(state.study()) or is_picked or opened_before() is not None
    return planned() if is_wanted else None


def pick(share: float | None) -> None:
    """None goes back to the share that was searched for."""
    state.browser().attachments[_PICKED] = share


def opened_before() -> tuple[str, ...] | None:
    """The study's opened lines before a plan was applied, while it still holds that plan."""
    before, after = state.browser().attachments.get(_APPLIED, (None, None))
    return before if after == state.study().lines.opened else None


def note_applied(before: tuple[str, ...]) -> None:
    state.browser().attachments[_APPLIED] = before, state.study().lines.opened
