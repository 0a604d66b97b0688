"""Downloads, as tasks for a worker."""

from collections.abc import Iterator, Sequence

from wildfire.core.control import Control
from wildfire.io.remote import fetching
from wildfire.io.remote.fetching import Outcome
from wildfire.model.study import Study


def for_study(
    study: Study, sources: Sequence[str], control: Control
) -> Iterator[tuple[Study, list[Outcome]]]:
    outcomes = fetching.fetch(study, sources, control)
    fetching.adopt(study, outcomes)
    yield study, outcomes


def for_fire(fire_id: str, control: Control) -> Iterator[tuple[Study, list[Outcome]]]:
    yield fetching.fetch_fire(fire_id, control)
