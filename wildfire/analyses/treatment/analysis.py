"""What do the study's fuel breaks gain?"""

from collections.abc import Iterator

from wildfire.analyses.definition import Analysis
from wildfire.analyses.treatment.answer import BareGround
from wildfire.analyses.treatment.bare_ground import bare_ground
from wildfire.analyses.treatment.section import describe
from wildfire.core.control import Control
from wildfire.core.values import Json
from wildfire.model.findings import Findings
from wildfire.study.inputs import Inputs


def _solve(inputs: Inputs, result: Findings, control: Control) -> Iterator[Findings]:
    if inputs.study.treatments:
        yield result.with_answer(bare_ground(inputs, control))


def _json(result: Findings) -> Json:
    bare = result[BareGround]
    values = {
        "forecast_mwh": bare.forecast_mwh,
        "shed_mwh": bare.worst_mwh,
        "ceiling_mwh": bare.ceiling_mwh,
        "wide_enough": list(bare.effective),
        "in_reach": list(bare.in_reach),
        "cut_short": bare.cut_short,
    }
    return {"whole_grid": {"untreated": values}}


TREATMENT = Analysis("untreated", BareGround, _solve, describe, _json, "run", effort=2)
