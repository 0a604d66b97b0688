"""The landscape model against every line of the grid: forecast, worst fire and ceiling."""

from collections.abc import Iterator
from dataclasses import replace

from wildfire.analyses.threat.adversary import Adversary
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.threat import Threat, notes
from wildfire.core import cache
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.model.results import SpreadResult
from wildfire.model.study import Study
from wildfire.study import inputs
from wildfire.study.operation import base_dispatch
from wildfire.study.site import locate

# Settings of the paper's model, and others that the three figures do not depend on.
_UNUSED = {
    "name": True, "spread": True, "regions": True, "fire_chance": True, "files": True,
    "lines": {"ids", "rule", "count"},
}  # fmt: skip


def spread(study: Study, control: Control = UNLIMITED) -> SpreadResult:
    """The three figures of a study."""
    *_, result = stages(study, control)
    return result


def stages(study: Study, control: Control = UNLIMITED) -> Iterator[SpreadResult]:
    """The forecast fire and the ceiling at once; then with the worst fire."""
    control.report(Progress("Reading the study"))
    inputs.check(study)
    site = locate(study)
    result = SpreadResult(
        study=study,
        sources=inputs.sources(study),
        notes=(),
        plane=site.plane,
        grid=inputs.grid_map(study),
        perimeter=site.perimeter_rings(),
        warnings=inputs.warnings(study),
    )
    for whole in _figures(study, control):
        yield replace(result, whole_grid=whole, notes=notes(study, site, whole.ground))


def study_key(study: Study) -> str:
    """All that a study's landscape fires, and their shed under the base dispatch, depend on."""
    files = [cache.file_key(path) for _, path in study.files]
    return cache.fingerprint([study.model_dump(exclude=_UNUSED), files])  # type: ignore[arg-type]


def _figures(study: Study, control: Control) -> Iterator[WholeGrid]:
    def search() -> Iterator[WholeGrid]:
        dispatch = base_dispatch(study, control).dispatch
        control.report(Progress("Spreading the fire"))
        yield from Adversary(Threat(study), dispatch).stages(control)

    return cache.cached_steps(
        "whole-grid",
        study_key(study),
        search,
        lambda whole: not (whole.searching or whole.cut_short),
    )
