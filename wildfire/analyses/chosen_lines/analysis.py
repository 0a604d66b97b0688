"""What does the paper's model prove for a few chosen lines?"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from wildfire.analyses.chosen_lines import beside_every_line
from wildfire.analyses.chosen_lines.choice import choose_lines
from wildfire.analyses.definition import Analysis
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.control import Control
from wildfire.core.values import Json
from wildfire.model.findings import Findings
from wildfire.paper import sections, stages
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.json import study_json
from wildfire.report.section import Section
from wildfire.study.inputs import Inputs


def _solve(
    inputs: Inputs, result: Findings, control: Control, until: stages.Stage = "regimes"
) -> Iterator[Findings]:
    lines, rule = choose_lines(inputs, control.share(0.3), result.get(WholeGrid))
    count = stages.STAGES.index(until) + 1
    return islice(stages.stages(inputs, result, lines, rule, control), count)


def _describe(result: Findings) -> list[Section]:
    first, *rest = sections.sections(result)
    first = replace(first, cautions=beside_every_line.cautions(result))
    if WholeGrid in result and not result[PaperAnswer].lines:
        first = replace(first, shown_from="details")
    return [first, *rest]


def _json(result: Findings) -> Json:
    return study_json(result) | {"above_ceiling": beside_every_line.above_ceiling(result) or None}


CHOSEN_LINES = Analysis(
    "paper", PaperAnswer, _solve, _describe, _json, "run", effort=5, reserve=0.35
)
