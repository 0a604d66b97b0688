"""How far is this fire likely to get, and what is it likely to cut off?"""

from collections.abc import Iterator
from dataclasses import asdict

from wildfire.analyses.definition import Analysis
from wildfire.analyses.odds.answer import Odds
from wildfire.analyses.odds.sampling import sample_odds
from wildfire.analyses.odds.section import describe
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.threat import Threat
from wildfire.core.cache import cached
from wildfire.core.control import Control
from wildfire.core.values import Json
from wildfire.model.findings import Findings
from wildfire.model.keys import stage_key
from wildfire.study.inputs import Inputs
from wildfire.study.operation import operation


def _solve(inputs: Inputs, result: Findings, control: Control) -> Iterator[Findings]:
    def sample() -> Odds:
        dispatch = operation(inputs, control).dispatch
        return sample_odds(Threat(inputs), dispatch, result[WholeGrid].ground.cells, control)

    key = stage_key(inputs.study, "odds")
    yield result.with_answer(cached("odds", key, sample, keep=lambda odds: not odds.cut_short))


def _json(result: Findings) -> Json:
    odds = result[Odds]
    in_reach = dict.fromkeys(result[WholeGrid].ceiling.touched_h, 0.0)
    values = {
        "members": odds.members,
        "acres": asdict(odds.acres),
        "shed_mwh": asdict(odds.shed_mwh),
        "loss_chance": odds.loss_chance,
        "line_chance": in_reach | {line: found.chance for line, found in odds.lines.items()},
        "line_likely_hour": {line: found.likely_h for line, found in odds.lines.items()},
        "cut_short": odds.cut_short,
    }
    return {"whole_grid": {"odds": values}}


ODDS = Analysis("odds", Odds, _solve, describe, _json, "spread", effort=2)
