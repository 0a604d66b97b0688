"""Which lines should be opened before the wind comes?"""

from collections.abc import Iterator
from dataclasses import replace

from wildfire.analyses.definition import Analysis
from wildfire.analyses.shutoff import winds
from wildfire.analyses.shutoff.answer import Shutoff
from wildfire.analyses.shutoff.area import area_of
from wildfire.analyses.shutoff.json import shutoff_json
from wildfire.analyses.shutoff.planning import STUDY_SEARCH_S, plan_study
from wildfire.analyses.shutoff.risks import assess
from wildfire.analyses.shutoff.section import describe
from wildfire.california import wind_event
from wildfire.core.control import Control, Progress
from wildfire.core.values import Json
from wildfire.model.findings import Findings
from wildfire.model.shutoff_keys import ShutoffSettings
from wildfire.model.study import Study
from wildfire.study.inputs import Inputs
from wildfire.study.reading import source


def _solve(
    inputs: Inputs, result: Findings, control: Control, search_s: float = STUDY_SEARCH_S
) -> Iterator[Findings]:
    """First the risks alone, for a map to show meanwhile, and then the plans too."""
    study = inputs.study
    intact = inputs  # OPENED
    assessed = assess(intact, control)
    sources = dict(result.sources)
    if study.files.risk is not None:
        sources["risk"] = source("risk", study.files.risk, assessed)
    elif winds.takes_stand_in_event(inputs):
        sources["shut-off wind" if "wind" in sources else "wind"] = wind_event.SOURCE
    result = replace(result, sources=sources)
    yield result.with_answer(Shutoff(assessed.risks, study.shutoff.remove))
    answer = plan_study(intact, (), assessed.risks, assessed.by_period, control, search_s)
    notes = assessed.notes if assessed.risks.is_modelled else ()
    yield result.with_answer(answer, notes)


def alone(study: Study, search_s: float, control: Control) -> Iterator[Findings]:
    """A shut-off with no fire to go with it, for which the ignition may lie anywhere."""
    control.report(Progress("Reading the study"))
    inputs = Inputs(study)
    unused = {"perimeter"}
    if study.files.risk is not None:
        unused |= {"wind", "fuel", "canopy", "elevation", "districts"}
    elif winds.takes_stand_in_event(inputs):
        unused.add("wind")
    sources = {name: origin for name, origin in inputs.sources.items() if name not in unused}
    plane = area_of(study.shutoff.area, inputs.grid_map).plane
    result = Findings(study, sources, (), plane, inputs.grid_map, (), inputs.warnings)
    for fuller in _solve(inputs, result, control, search_s):
        overrun = control.overrun()
        yield fuller.with_answer(fuller[Shutoff], warnings=[overrun.sentence] if overrun else [])


def is_asked_for(study: Study) -> bool:
    """Whether a study says anything of a shut-off."""
    return study.files.risk is not None or study.shutoff != ShutoffSettings()


def _json(result: Findings) -> Json:
    return {"shutoff": shutoff_json(result[Shutoff], result.study)}


SHUTOFF = Analysis("shutoff", Shutoff, _solve, describe, _json, "request", effort=4)
