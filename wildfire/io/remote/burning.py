"""The outline of a fire that is burning: NIFC's latest, and what satellites have seen since."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from wildfire.core.control import Control
from wildfire.core.errors import InputError
from wildfire.io.gis.perimeter import read_perimeter
from wildfire.io.remote import downloads, fetching, firms, nifc
from wildfire.io.remote.fetching import Outcome
from wildfire.io.remote.request import Request
from wildfire.model.study import ReadOptions, Study

_UNMAPPED_ADVICE = "Ask for its satellite detections, or draw its perimeter."


@dataclass(frozen=True)
class FirstOutline:
    path: Path
    outcomes: list[Outcome]
    notes: tuple[str, ...] = ()


def first_outline(fire_id: str, detections: bool, control: Control) -> FirstOutline:
    """An InputError if there is nothing to start the fire from."""
    mapped = _from_nifc(fire_id, control)
    if mapped.failure and not (mapped.found_nothing and detections):
        advice = f" {_UNMAPPED_ADVICE}" if mapped.found_nothing else ""
        raise InputError(fetching.OFFLINE if mapped.unreachable else mapped.failure + advice)
    path = mapped.files.get("perimeter")
    if path and not detections:
        return FirstOutline(path, [mapped])
    seen = fetching.fetch_perimeter(_detections_request(fire_id, path), control, "detections")
    best = seen.files.get("perimeter") or path
    if best is None:
        raise InputError(f"{mapped.failure} {seen.failure} Draw its perimeter instead.")
    return FirstOutline(best, *_reported([mapped, seen] if path else [seen]))


def with_latest_outline(
    study: Study, detections: bool, control: Control
) -> tuple[Study, list[Outcome], tuple[str, ...]]:
    """The study, what was downloaded for it, and notes. A failure leaves the outline in hand."""
    known = downloads.credit(study.files.perimeter) if study.already_burning else None
    had_detections = known is not None and known.has_detections
    latest, outcomes = study, []
    if known and known.fire_id:
        mapped = _from_nifc(known.fire_id, control)
        if mapped.files:
            latest = study.changed(files=mapped.files, read={"observed": None})
        if not (mapped.found_nothing and had_detections):
            outcomes.append(mapped)
    if detections or had_detections:
        outcomes += fetching.fetch(latest, ["detections"], control)
        latest = fetching.with_downloads(latest, outcomes[-1:])
    if had_detections and _seen_at(latest) < _seen_at(study):
        latest = study
    return fetching.from_its_outline(latest), *_reported(outcomes)


def _from_nifc(fire_id: str, control: Control) -> Outcome:
    return fetching.fetch_perimeter(nifc.fire_request(fire_id, burning=True), control)


def _detections_request(fire_id: str, path: Path | None) -> Request:
    if path:
        perimeter = read_perimeter(path, ReadOptions())
        inside = perimeter.shape.representative_point()
        origin, credit = (inside.x, inside.y), downloads.credit(path)
        return firms.fire_request(perimeter.name, origin, fire_id, perimeter, credit)
    fire = next((one for one in fetching.find_fires(None) if one.id == fire_id), None)
    if fire is None or fire.origin is None:
        raise InputError(f"NIFC has neither an outline nor a place for {fire_id}. Draw the fire.")
    return firms.fire_request(fire.name, fire.origin, fire_id, discovered=fire.discovered)


def _reported(outcomes: list[Outcome]) -> tuple[list[Outcome], tuple[str, ...]]:
    """That satellites have seen nothing new is worth a note, but is no failed download."""
    unseen = [one for one in outcomes if one.source == "detections" and one.found_nothing]
    return [one for one in outcomes if one not in unseen], tuple(one.failure for one in unseen)


def _seen_at(study: Study) -> datetime:
    known = downloads.credit(study.files.perimeter)
    return known.issued if known and known.issued else datetime.min.replace(tzinfo=UTC)
