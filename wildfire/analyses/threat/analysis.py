"""What is the worst that this fire can do to the grid?"""

from collections.abc import Iterator

from wildfire.analyses.definition import Analysis
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.json import threat_json
from wildfire.analyses.threat.section import describe
from wildfire.analyses.threat.stages import stages
from wildfire.analyses.threat.threat import notes
from wildfire.core.control import Control
from wildfire.model.findings import Findings
from wildfire.study.inputs import Inputs


def _solve(inputs: Inputs, result: Findings, control: Control) -> Iterator[Findings]:
    for whole in stages(inputs, control):
        yield result.with_answer(whole, notes(inputs, whole.ground))


THREAT = Analysis("threat", WholeGrid, _solve, describe, threat_json, "spread", effort=4)
