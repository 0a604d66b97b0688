"""Which lines should be opened before the wind comes?"""

from collections.abc import Iterator
from dataclasses import replace

from wildfire.analyses.definition import Analysis
from wildfire.analyses.shutoff import winds
from wildfire.analyses.shutoff.answer import Shutoff
from wildfire.analyses.shutoff.area import area_of
from wildfire.analyses.shutoff.json import shutoff_json
from wildfire.analyses.shutoff.planning import STUDY_SEARCH_S, plan_study, work_within
from wildfire.analyses.shutoff.risks import assess
from wildfire.analyses.shutoff.section import describe
from wildfire.california import wind_event
from wildfire.core.cache import cached
from wildfire.core.control import Control, Progress
from wildfire.core.values import Json
from wildfire.model import keys
from wildfire.model.findings import Findings
from wildfire.model.shutoff_keys import ShutoffSettings
from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.study.inputs import Inputs
from wildfire.study.reading import source


def _solve(
    inputs: Inputs, result: Findings, control: Control, search_s: float | None = None
) -> Iterator[Findings]:
    """First the risks alone, for a map to show meanwhile, and then the plans too."""
    if search_s is None:  # among other analyses, which share any time limit
        search_s = min(work_within(control.limit_s, STUDY_SEARCH_S), STUDY_SEARCH_S)
    study, assessed = inputs.study, assess(inputs, control)
    table = source("risk", study.files.risk, assessed) if study.files.risk else None
    result = replace(result, sources=_with_sources(result.sources, study, table))
    yield result.with_answer(Shutoff(assessed.risks, study.shutoff.remove))
    answer = cached(
        "shutoff",
        [keys.stage_key(study, "shutoff"), assessed.risks.fires, str(search_s)],
        lambda: plan_study(inputs, assessed.risks, assessed.by_period, control, search_s),
        keep=lambda found: not found.stopped_by_clock,
    )
    if assessed.stopped_by_clock:
        answer = replace(answer, stopped_by_clock=True)
    notes = assessed.notes if assessed.risks.is_modelled else ()
    yield result.with_answer(answer, notes)


def alone(study: Study, search_s: float, control: Control) -> Iterator[Findings]:
    """A shut-off with no fire to go with it, for which the ignition may lie anywhere."""
    control.report(Progress("Reading the study"))
    inputs = Inputs(study)
    unused = {"perimeter"}
    if study.files.risk is not None:
        unused |= {"wind", "fuel", "canopy", "elevation", "districts"}
    elif winds.takes_stand_in_event(study):
        unused.add("wind")
    sources = {name: origin for name, origin in inputs.sources.items() if name not in unused}
    plane = area_of(study.shutoff.area, inputs.grid_map).plane
    result = Findings(study, sources, (), plane, inputs.grid_map, (), inputs.warnings)
    for fuller in _solve(inputs, result, control, search_s):
        overrun = control.overrun()
        yield fuller.with_answer(fuller[Shutoff], warnings=[overrun.sentence] if overrun else [])


def joined(result: Findings, plan: Findings) -> Findings:
    """A study's result with a shut-off that was planned `alone`."""
    fuller = replace(
        result, sources=_with_sources(result.sources, plan.study, plan.sources.get("risk"))
    )
    return fuller.with_answer(plan[Shutoff], plan.notes)


def _with_sources(
    sources: dict[str, Source], study: Study, table: Source | None
) -> dict[str, Source]:
    if table is not None:
        return sources | {"risk": table}
    if winds.takes_stand_in_event(study):
        return sources | {"shut-off wind" if "wind" in sources else "wind": wind_event.SOURCE}
    return sources


def is_asked_for(study: Study) -> bool:
    """Whether a study says anything of a shut-off."""
    return study.files.risk is not None or study.shutoff != ShutoffSettings()


def _json(result: Findings) -> Json:
    return {"shutoff": shutoff_json(result[Shutoff], result.study)}


SHUTOFF = Analysis("shutoff", Shutoff, _solve, describe, _json, "request", effort=4)
