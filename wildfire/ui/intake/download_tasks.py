"""Downloads, as tasks for a worker."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from wildfire.core.control import Control
from wildfire.io.remote import clock, fetching, live, nifc
from wildfire.io.remote.fetching import Outcome
from wildfire.io.remote.live import Update
from wildfire.model.study import Study
from wildfire.paper.scenario import prepare


def for_study(
    study: Study, sources: Sequence[str], control: Control
) -> Iterator[tuple[Study, list[Outcome]]]:
    outcomes = fetching.fetch(study, sources, control)
    fetching.adopt(study, outcomes)
    yield study, outcomes


def for_fire(fire_id: str, control: Control) -> Iterator[tuple[Study, list[Outcome]]]:
    yield fetching.fetch_fire(fire_id, control)


def active_fires(_control: Control) -> Iterator[tuple[datetime, list[nifc.Fire]]]:
    yield clock.now(), fetching.find_fires(None)


def burning_fire(fire_id: str, like: Study, detections: bool, control: Control) -> Iterator[Update]:
    yield _laid_out(live.burning_fire(fire_id, like, control, detections=detections))


def forecasts(study: Study, control: Control) -> Iterator[Update]:
    yield _laid_out(live.refresh(study, control))


def forecasts_and_detections(study: Study, control: Control) -> Iterator[Update]:
    yield _laid_out(live.refresh(study, control, detections=True))


def _laid_out(update: Update) -> Update:
    """A study that cannot be laid out is refused here, before it replaces the one in hand."""
    prepare(update.study)
    return update
