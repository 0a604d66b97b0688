"""Download a study's real data: all sources at once, each read before it is kept."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

from wildfire.california import bundled
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.core.errors import InputError
from wildfire.core.geo import Box
from wildfire.io.gis.perimeter import read_perimeter_file
from wildfire.io.placing import study_of
from wildfire.io.remote import (
    alerts,
    cats,
    census,
    clock,
    cpuc,
    demand,
    downloads,
    firms,
    landfire,
    national_map,
    nifc,
    wfpi,
    wind,
    wind_grid,
)
from wildfire.io.remote.checking import check
from wildfire.io.remote.request import Answer, Request
from wildfire.io.remote.web import NothingFound, Unreachable, Web
from wildfire.io.text import listed, quoted
from wildfire.model.study import ReadOptions, Study

OFFLINE = "You seem to be offline: no service could be reached. The data in use is unchanged."

_REQUESTS: dict[str, Callable[[Study], Request]] = {
    "grid": cats.request,
    "perimeter": nifc.request,
    "fuel": wfpi.request,
    "wind": wind.request,
    "demand": demand.request,
    "landfire": landfire.request,
    "population": census.request,
    "sites": national_map.request,
    "districts": cpuc.request,
    "red-flags": alerts.request,
    "wind-grid": wind_grid.request,
    "detections": firms.request,
}
_POLL_S = 0.2


@dataclass(frozen=True)
class Outcome:
    """What came of one source: files by their role in a study, or the reason for none."""

    source: str
    files: dict[str, Path] = field(default_factory=dict)
    cached: bool = False
    failure: str = ""
    unreachable: bool = False
    missing: tuple[str, ...] = ()  # optional files that did not come
    found_nothing: bool = False  # it failed only because the service has nothing of this fire

    def as_json(self) -> dict[str, Any]:
        origins = [origin for path in self.files.values() if (origin := downloads.origin(path))]
        return {
            "status": "failed" if self.failure else "cached" if self.cached else "downloaded",
            "detail": origins[0].description if origins else self.failure,
            "notes": list(dict.fromkeys([*self.missing, *(origins[0].notes if origins else ())])),
            "files": {role: str(path) for role, path in self.files.items()},
        }


def fetch(
    study: Study,
    sources: Sequence[str],
    control: Control = UNLIMITED,
    refresh: bool = False,
    wind_area: Box | None = None,
) -> list[Outcome]:
    """Download these sources for the study's place and date. A failure stops no other.

    `wind_area` is for `wind-grid`, which otherwise lies about the ignition.
    """
    clients = _REQUESTS | {"wind-grid": partial(wind_grid.request, area=wind_area)}
    requests, outcomes = {}, {}
    for source in sources:
        try:
            requests[source] = clients[source](study)
        except InputError as error:
            outcomes[source] = Outcome(source, failure=str(error))
    for source, request in list(requests.items()):
        if not (refresh or request.changes) and (files := _from_cache(request, study)):
            outcomes[source] = Outcome(source, files, cached=True)
            del requests[source]
    outcomes |= {outcome.source: outcome for outcome in _download(requests, study, control)}
    if "landfire" in outcomes:
        outcomes["landfire"] = _beside_other_fuel(outcomes["landfire"], outcomes.get("fuel"), study)
    return [outcomes[source] for source in sources]


def fetch_perimeter(request: Request, control: Control, source: str = "perimeter") -> Outcome:
    (outcome,) = _download({source: request}, None, control)
    return outcome


def last_download(study: Study, source: str) -> Path | None:
    """What the request for this source last brought, however long ago."""
    return downloads.kept(_REQUESTS[source](study).key).get(source)


def fetch_fire(
    fire_id: str, control: Control = UNLIMITED, progression: bool = False
) -> tuple[Study, list[Outcome]]:
    """A new study of any fire that NIFC knows, with the fuel, wind and demand of its first day."""
    first = fetch_perimeter(nifc.fire_request(fire_id, progression), control)
    if first.failure:
        raise InputError(OFFLINE if first.unreachable else first.failure)
    file = read_perimeter_file(first.files["perimeter"], ReadOptions())
    earliest = min(file.fires[file.fire(None)])  # it stands in for an ignition that is not given
    study = study_of(file.choose(ReadOptions(observed=earliest)))
    outcomes = [first, *fetch(study, (*downloads.DATED_SOURCES, "landfire"), control)]
    return with_downloads(study, outcomes), outcomes


def find_fires(name: str | None) -> list[nifc.Fire]:
    """Fires by name; with None, those that are burning now."""
    try:
        return nifc.active(Web()) if name is None else nifc.search(Web(), name)
    except Unreachable as error:
        raise InputError(f"{error} You seem to be offline.") from None


def identify(name_or_id: str, burning: bool = False) -> str:
    """NIFC's id of the one fire of exactly this name, in California if one there has it."""
    if nifc.FIRE_ID.fullmatch(name_or_id.strip()):
        return name_or_id.strip().upper()
    name, wanted = quoted(name_or_id), _plain_name(name_or_id)
    like = [
        one for one in find_fires(None if burning else name_or_id) if wanted in one.name.lower()
    ]
    fires = [fire for fire in like if is_named(fire, name_or_id)]
    fires = [fire for fire in fires if fire.state == "CA"] or fires
    if len(fires) == 1:
        return fires[0].id
    choices = listed([f"{fire.id} ({fire.label})" for fire in fires or like])
    if fires:
        raise InputError(f"{len(fires):,} fires match {name}. Give an id: {choices}.")
    hint = f"If you mean one of these, give its id: {choices}." if like else "Try part of the name."
    if burning:
        raise InputError(f"NIFC lists no wildfire named {name} as burning now. {hint}")
    raise InputError(f"NIFC lists no fire named {name}. {hint} {nifc.COVERAGE}")


def is_named(fire: nifc.Fire, name: str) -> bool:
    return _plain_name(fire.name) == _plain_name(name)


def with_downloads(study: Study, outcomes: Sequence[Outcome]) -> Study:
    files = {role: path for outcome in outcomes for role, path in outcome.files.items()}
    study = study.changed(files=files)
    if any(outcome.source == "detections" and outcome.files for outcome in outcomes):
        study = study.changed(already_burning=True, read={"fire": None, "observed": None})
        study = from_its_outline(study)
    return study


def from_its_outline(study: Study) -> Study:
    """A burning fire's study starts no earlier than its downloaded outline was seen."""
    known = downloads.credit(study.files.perimeter) if study.already_burning else None
    if known is None or known.issued is None or known.issued <= study.start:
        return study
    if known.issued > clock.now() + timedelta(hours=1):
        return study  # misdated, which the study will say when it reads the outline
    next_minute = known.issued + timedelta(seconds=-known.issued.timestamp() % 60)
    return study.changed(start=next_minute, preset=None)


def adopt(study: Study, outcomes: Sequence[Outcome]) -> None:
    """From now on the bundled study uses these downloads, if they are for its place and hours."""
    for outcome in outcomes:
        if study.preset and outcome.files and _suits_preset(study, outcome.source):
            parts = {outcome.source: outcome.files}
            if outcome.source == "landfire":  # each of its rasters can be given up alone
                parts = {role: {role: path} for role, path in outcome.files.items()}
            for source, files in parts.items():
                downloads.adopt(study.preset, source, files)


def is_offline(outcomes: Sequence[Outcome]) -> bool:
    tried = [outcome for outcome in outcomes if not outcome.cached]
    return bool(tried) and all(outcome.unreachable for outcome in tried)


def _plain_name(name: str) -> str:
    return " ".join(name.lower().split()).removesuffix(" fire")


def _beside_other_fuel(outcome: Outcome, index: Outcome | None, study: Study) -> Outcome:
    """A study has one fuel. The day's WFPI, if asked for too, and a user's own file come first."""
    taken = {role for role in outcome.files if _is_own(getattr(study.files, role))}
    if index and index.files:
        taken.add("fuel")
    files = {role: path for role, path in outcome.files.items() if role not in taken}
    return replace(outcome, files=files)


def _is_own(path: Path | None) -> bool:
    return path is not None and downloads.origin(path) is None


def _suits_preset(study: Study, source: str) -> bool:
    preset = bundled.preset(str(study.preset))
    same = (study.start, study.ignition) == (preset.start, preset.ignition)
    if source in ("landfire", "sites"):
        return study.ignition == preset.ignition
    is_dated = source in (*downloads.DATED_SOURCES, "wind-grid", "red-flags", "detections")
    return not is_dated or (same and study.hours >= preset.hours)


def _from_cache(request: Request, study: Study) -> dict[str, Path]:
    files = downloads.kept(request.key)
    try:
        # A grid or a perimeter that was once read suits every study.
        check({role: files[role] for role in downloads.DATED_SOURCES if role in files}, study)
    except InputError:
        return {}
    return files


def _download(
    requests: dict[str, Request], study: Study | None, control: Control
) -> Iterator[Outcome]:
    """Threads only wait for replies; reading, storing and reporting stay on the caller's."""
    webs = {source: Web() for source in requests}
    with ThreadPoolExecutor(len(_REQUESTS)) as pool:
        pending = {pool.submit(requests[source].send, webs[source]): source for source in requests}
        try:
            while pending:
                megabytes = sum(web.received_bytes for web in webs.values()) / 1e6
                detail = f"{megabytes:.1f} MB; waiting for {', '.join(pending.values())}"
                control.report(Progress("Downloading", len(webs) - len(pending), len(webs), detail))
                for future in wait(pending, _POLL_S, FIRST_COMPLETED).done:
                    source = pending.pop(future)
                    yield _outcome(source, requests[source], future.result, study)
        finally:
            for web in webs.values():
                web.cancelled.set()


def _outcome(
    source: str, request: Request, receive: Callable[[], Answer], study: Study | None
) -> Outcome:
    try:
        answer = receive()
        with tempfile.TemporaryDirectory(prefix="wildfire-") as folder:
            drafts = {role: Path(folder, file.name) for role, file in answer.files.items()}
            for role, file in answer.files.items():
                drafts[role].write_bytes(file.content)
            check(drafts, study)
        paths = {
            role: downloads.keep(file.name, file.content, file.credit)
            for role, file in answer.files.items()
        }
        if not answer.missing:
            downloads.remember(request.key, paths)
        return Outcome(source, paths, missing=answer.missing)
    except InputError as error:
        return Outcome(
            source,
            failure=str(error),
            unreachable=isinstance(error, Unreachable),
            found_nothing=isinstance(error, NothingFound),
        )
    except OSError as error:
        return Outcome(source, failure=f"The download could not be saved ({error.strerror}).")
