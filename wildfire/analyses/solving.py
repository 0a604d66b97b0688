"""From a study to its result, one analysis after another."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from wildfire.analyses.catalogue import ANALYSES
from wildfire.analyses.definition import Analysis
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.model.findings import Findings
from wildfire.model.study import Study
from wildfire.study.inputs import Inputs, resolve

SPREAD = tuple(analysis for analysis in ANALYSES if analysis.part_of == "spread")
RUN = tuple(analysis for analysis in ANALYSES if analysis.part_of != "request")


def solve(
    study: Study, control: Control = UNLIMITED, analyses: Sequence[Analysis] = RUN
) -> Findings:
    """The last of `answers`."""
    *_, result = answers(study, control, analyses)
    return result


def answers(
    study: Study, control: Control = UNLIMITED, analyses: Sequence[Analysis] = RUN
) -> Iterator[Findings]:
    """The result as it grows, each time that an analysis adds to it."""
    control.report(Progress("Reading the study"))
    inputs = resolve(study)
    for result in _growing(inputs, analyses, control):
        yield result
    if all(analysis in analyses for analysis in RUN):
        yield _with_overrun(replace(result, complete=True), control)
    elif control.overrun():
        yield _with_overrun(result, control)


def extended(result: Findings, analysis: Analysis, control: Control = UNLIMITED) -> Findings:
    """A result with one more analysis. The study's input files must still be there."""
    *_, result = result, *analysis.solve(resolve(result.study), result, control)
    return _with_overrun(result, control)


def _with_overrun(result: Findings, control: Control) -> Findings:
    overrun = control.overrun()
    return replace(result, warnings=(*result.warnings, overrun.sentence)) if overrun else result


def _growing(inputs: Inputs, analyses: Sequence[Analysis], control: Control) -> Iterator[Findings]:
    result, limit_s = inputs.unanswered(), control.remaining_s
    for place, analysis in enumerate(analyses):
        own = control.share(analysis.effort / sum(later.effort for later in analyses[place:]))
        if analysis.reserve:
            own = own.at_least(analysis.reserve * limit_s)
        for fuller in analysis.solve(inputs, result, own):
            result = fuller
            yield result
