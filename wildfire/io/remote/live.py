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
from wildfire.io.remote import burning, clock, downloads, fetching, freshness, nws
from wildfire.io.remote.checking import serves
from wildfire.io.remote.fetching import Outcome
from wildfire.io.store.uploads import keep_upload
from wildfire.io.tabular.dates import parse_moment
from wildfire.io.text import quoted
from wildfire.model import keys
from wildfire.model.study import ReadOptions, Study

DAYS_AHEAD = 7
_LASTING_ROLES = ("sites", "population", "districts")


@dataclass(frozen=True)
class Update:
    study: Study
    outcomes: list[Outcome]
    notes: tuple[str, ...] = ()  # what became of settings that no longer apply
    red_flags: Outcome | None = None  # apart, as the answer does not depend on them

    @property
    def failures(self) -> list[str]:
        """Each download that failed, and what the study has in its place."""
        return [self._in_its_place(outcome) for outcome in self.outcomes if outcome.failure]

    @property
    def unchecked(self) -> list[str]:
        """A note if red-flag warnings did not come, which must not pass for there being none."""
        failure = self.red_flags.failure if self.red_flags else ""
        return [f"Red-flag warnings could not be checked. {failure}"] if failure else []

    @property
    def wind_trouble(self) -> str:
        """Why the wind is not the forecast that was asked for first; empty if it is."""
        for outcome in self.outcomes:
            if outcome.source == "wind" and outcome.failure:
                return f"The wind forecast could not be downloaded. {outcome.failure}"
            if outcome.source == "wind" and (known := downloads.credit(outcome.files["wind"])):
                return known.fallback
        return ""

    def _in_its_place(self, outcome: Outcome) -> str:
        if outcome.source == "detections":
            return f"The satellite detections could not be downloaded. {outcome.failure}"
        instead = "an earlier one" if getattr(self.study.files, outcome.source) else "a stand-in"
        return (
            f"The {outcome.source} could not be downloaded, so {instead} is used. {outcome.failure}"
        )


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
    return on_grid_of(like, Study.checked({**at_place(lon, lat), "start": start}))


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
    fire_id: str,
    like: Study | None = None,
    control: Control = UNLIMITED,
    hours: int = 24,
    detections: bool = False,
) -> Update:
    """A study from now on, of all that NIFC's latest perimeter holds, with forecasts.

    With `detections`, what satellites have seen since is added, or is all that there is.
    """
    outline = burning.first_outline(fire_id, detections, control)
    place = at_fire(read_perimeter(outline.path, ReadOptions()))
    now = {"start": clock.this_hour(), "hours": hours, "already_burning": True}
    study = Study.checked({**place, **now, "files": {"perimeter": outline.path}})
    update = with_forecasts(fetching.from_its_outline(on_grid_of(like, study)), control)
    return _after(outline.outcomes, outline.notes, update)


def refresh(
    study: Study,
    control: Control = UNLIMITED,
    start: datetime | None = None,
    detections: bool = False,
) -> Update:
    """The latest forecasts, and the latest outline of a burning fire that was downloaded.

    With no `start`, a study keeps its own, unless its hours are over or it follows such a fire.
    An outline that has satellite detections gets newer ones; `detections` adds them to any.
    """
    is_followed = detections or "perimeter" in freshness.forecasts(study)
    if start is None and (is_followed or not freshness.is_ahead(study)):
        start = clock.this_hour()
    notes: tuple[str, ...] = ()
    if start is not None and start != study.start:
        if study.already_burning and not is_followed:
            notes = (
                "The study starts later, but from the same perimeter; the fire may have grown.",
            )
        study = study.changed(start=start, preset=None)  # a preset's wind is that of its own day
    outcomes: list[Outcome] = []
    if is_followed:
        study, outcomes, notes = burning.with_latest_outline(study, detections, control)
    return _after(outcomes, notes, with_forecasts(study, control))


def _after(outcomes: list[Outcome], notes: tuple[str, ...], update: Update) -> Update:
    return replace(update, outcomes=[*outcomes, *update.outcomes], notes=(*notes, *update.notes))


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
    return _with_red_flags(Update(after, outcomes, tuple(notes)), control)


def _with_red_flags(update: Update, control: Control) -> Update:
    """Where the National Weather Service issues them. A user's own file of them is kept."""
    study = update.study
    is_own = study.files.red_flags and not downloads.credit(study.files.red_flags)
    if is_own or not (nws.serves(study.ignition) and freshness.is_ahead(study)):
        return update
    (outcome,) = fetching.fetch(study, ["red-flags"], control)
    update = replace(update, study=study.changed(files=outcome.files), red_flags=outcome)
    return replace(update, notes=(*update.notes, *update.unchecked))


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
        return credit is not None or not serves(study, source, path, study.local_options)

    return [
        one for one in downloads.DATED_SOURCES if is_replaceable(one, getattr(study.files, one))
    ]


def _earlier(study: Study, source: str) -> Path | None:
    """The newer of the study's own file and the last download for its place."""
    paths = (fetching.last_download(study, source), getattr(study.files, source))
    return next((path for path in paths if path and serves(study, source, path)), None)


def on_grid_of(like: Study | None, study: Study) -> Study:
    """A new study with the grid of the one in hand, and its sites, population and districts."""
    if like is None:
        return study
    if like.files.grid is not None:
        study = study.changed(**keys.belonging_to(like, "grid"))
    return study.changed(files={role: getattr(like.files, role) for role in _LASTING_ROLES})
