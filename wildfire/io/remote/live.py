"""Studies of the coming hours: of a place, of a fire that is burning, or brought up to date."""

import json
from dataclasses import dataclass, replace
from datetime import UTC, datetime, time, timedelta
from pathlib import Path

import shapely

from wildfire.core.control import UNLIMITED, Control
from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io.gis.perimeter import read_perimeter
from wildfire.io.placing import at_fire, at_place
from wildfire.io.remote import clock, downloads, fetching, freshness, nifc
from wildfire.io.remote.fetching import Outcome
from wildfire.io.store.uploads import keep_upload
from wildfire.io.tabular.dates import parse_moment
from wildfire.io.text import quoted
from wildfire.model.study import GRID_ROLES, ReadOptions, Study

DAYS_AHEAD = 7
_GRID_OPTIONS = ("crs", "decimal", "encoding")


@dataclass(frozen=True)
class Update:
    study: Study
    outcomes: list[Outcome]
    notes: tuple[str, ...] = ()  # what became of settings that no longer apply

    @property
    def failures(self) -> list[str]:
        """Each download that failed, and what the study has in its place."""
        return [
            f"The {outcome.source} could not be downloaded, so "
            + ("an earlier one" if getattr(self.study.files, outcome.source) else "a stand-in")
            + f" is used. {outcome.failure}"
            for outcome in self.outcomes
            if outcome.failure
        ]


def starting(words: str) -> datetime:
    """`now`, `tonight` (18:00), `tomorrow` (noon), or a date and time, Pacific unless stated."""
    now = clock.this_hour()
    named = {
        "now": now,
        "tonight": max(now, datetime.combine(clock.today(), time(18), PACIFIC)),
        "tomorrow": datetime.combine(clock.today() + timedelta(days=1), time(12), PACIFIC),
    }
    start = named.get(words.strip().lower()) or parse_moment(words, "month-first")
    if start is None:
        raise InputError(f"{quoted(words)} is not now, tonight, tomorrow or a date and time.")
    start = start.replace(tzinfo=start.tzinfo or PACIFIC).astimezone(UTC)
    if start > now + timedelta(days=DAYS_AHEAD):
        raise InputError(f"{clock.stamp(start)} is over {DAYS_AHEAD} days ahead: no forecast is.")
    return start


def at_point(lon: float, lat: float, start: datetime, like: Study | None = None) -> Study:
    """A study with no forecasts yet, on the grid of `like`."""
    return _on_grid_of(like, Study.checked({**at_place(lon, lat), "start": start}))


def within_outline(outline: shapely.Polygon, like: Study | None = None) -> Study:
    """A study, with no forecasts yet, of a fire that fills this outline now."""
    require_simple(outline)
    feature = {"type": "Feature", "properties": {}, "geometry": outline.__geo_interface__}
    path = keep_upload("drawn perimeter.geojson", json.dumps(feature).encode())
    inside = outline.representative_point()
    study = at_point(inside.x, inside.y, clock.this_hour(), like)
    return study.changed(files={"perimeter": path}, already_burning=True)


def require_simple(outline: shapely.Polygon) -> None:
    if not (outline.is_valid and outline.area):
        raise InputError("That outline crosses itself or encloses nothing. Draw it again.")


def burning_fire(
    fire_id: str, like: Study | None = None, control: Control = UNLIMITED, hours: int = 24
) -> Update:
    """A study from this hour on, of all that NIFC's latest perimeter holds, with forecasts."""
    outcome = _latest_perimeter(fire_id, control)
    if outcome.failure:
        raise InputError(fetching.OFFLINE if outcome.unreachable else outcome.failure)
    place = at_fire(read_perimeter(outcome.files["perimeter"], ReadOptions()))
    now = {"start": clock.this_hour(), "hours": hours, "already_burning": True}
    study = _on_grid_of(like, Study.checked({**place, **now, "files": outcome.files}))
    update = with_forecasts(study, control)
    return replace(update, outcomes=[outcome, *update.outcomes])


def refresh(study: Study, control: Control = UNLIMITED, start: datetime | None = None) -> Update:
    """The latest forecasts, and NIFC's latest perimeter of a burning fire.

    With no `start`, a study keeps its own, unless its hours are over or it follows such a fire.
    """
    followed = freshness.forecasts(study).get("perimeter")
    if start is None and (followed or not freshness.is_ahead(study)):
        start = clock.this_hour()
    notes: tuple[str, ...] = ()
    if start is not None and start != study.start:
        if study.already_burning and not followed:
            notes = (
                "The study starts later, but from the same perimeter; the fire may have grown.",
            )
        study = study.changed(start=start, preset=None)  # a preset's wind is that of its own day
    outcomes = []
    if followed:
        outcomes.append(_latest_perimeter(followed.credit.fire_id, control))
        study = study.changed(files=outcomes[0].files, read={"observed": None})
    update = with_forecasts(study, control)
    return Update(update.study, [*outcomes, *update.outcomes], (*notes, *update.notes))


def with_forecasts(study: Study, control: Control = UNLIMITED) -> Update:
    """A source that fails keeps an earlier download that covers the hours, if there is one."""
    outcomes = fetching.fetch(study, replaceable(study), control)
    files = {
        outcome.source: outcome.files.get(outcome.source) or _earlier(study, outcome.source)
        for outcome in outcomes
    }
    after, notes = study.changed(files=files), []
    for source in files:
        if (own := getattr(study.files, source)) and not downloads.credit(own):
            notes.append(f"{own.name} does not cover the study's hours, and is not used.")
    if after.files.wind and "wind" in files and (study.wind.speed_mph or study.wind.from_deg):
        after = after.changed(wind={"speed_mph": None, "from_deg": None})
        notes.append("The forecast takes the place of the study's what-if wind.")
    if study.regions.multipliers and after.files != study.files:
        after = after.changed(regions={"multipliers": {}})
        notes.append("The fuel regions are fitted afresh, so the study's multipliers are cleared.")
    return Update(after, outcomes, tuple(notes))


def with_ensemble_epsilon(update: Update) -> Update:
    if (epsilon_mph := freshness.suggested_epsilon_mph(update.study)) is None:
        note = f"No ensemble covers the hours, so ε stays {update.study.wind.epsilon_mph:g} mph."
        return replace(update, notes=(*update.notes, note))
    return replace(update, study=update.study.changed(wind={"epsilon_mph": epsilon_mph}))


def replaceable(study: Study) -> list[str]:
    """All but fuel models, and files of the user's own that serve the study's hours."""

    def is_replaceable(source: str, path: Path | None) -> bool:
        if path is None:
            return True
        credit = downloads.credit(path)
        if source == "fuel":
            return credit is not None and "Potential Index" in credit.credit
        return credit is not None or not fetching.serves(study, source, path, study.local_options)

    return [
        one for one in downloads.DATED_SOURCES if is_replaceable(one, getattr(study.files, one))
    ]


def _earlier(study: Study, source: str) -> Path | None:
    """The newer of the study's own file and the last download for its place."""
    paths = (fetching.last_download(study, source), getattr(study.files, source))
    return next((path for path in paths if path and fetching.serves(study, source, path)), None)


def _latest_perimeter(fire_id: str, control: Control) -> Outcome:
    return fetching.fetch_perimeter(nifc.fire_request(fire_id, burning=True), control)


def _on_grid_of(like: Study | None, study: Study) -> Study:
    if like is None or like.files.grid is None:
        return study
    return study.changed(
        files={role: getattr(like.files, role) for role in GRID_ROLES},
        read={option: getattr(like.read, option) for option in _GRID_OPTIONS},
    )
