"""What is the worst that this fire can do to the grid?"""

from collections.abc import Iterator

from wildfire.analyses.definition import Analysis
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.before_fire import warnings
from wildfire.analyses.threat.json import threat_json
from wildfire.analyses.threat.section import describe
from wildfire.analyses.threat.stages import stages
from wildfire.analyses.threat.threat import notes
from wildfire.core.control import Control
from wildfire.model.findings import Findings
from wildfire.study.inputs import Inputs


def _solve(inputs: Inputs, result: Findings, control: Control) -> Iterator[Findings]:
    for whole in stages(inputs, control):
        assumed = notes(inputs, whole.ground)
        yield result.with_answer(whole, assumed, warnings(inputs.study, whole.before_fire))


THREAT = Analysis("threat", WholeGrid, _solve, describe, threat_json, "spread", effort=4)
