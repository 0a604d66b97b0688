"""Is it worth changing the dispatch before the fire?"""

from collections.abc import Iterator

from wildfire.analyses.definition import Analysis
from wildfire.analyses.dispatch.answer import Preventive, SecuredDispatch
from wildfire.analyses.dispatch.section import describe
from wildfire.analyses.dispatch.securing import secured
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.json import exposed_json
from wildfire.core.control import Control
from wildfire.core.values import Json
from wildfire.model.findings import Findings
from wildfire.study.inputs import Inputs


def _solve(inputs: Inputs, result: Findings, control: Control) -> Iterator[Findings]:
    yield result.with_answer(secured(inputs, result[WholeGrid], control))


def _json(result: Findings) -> Json:
    secured = result[SecuredDispatch]
    moves = [
        {
            "place": result.grid.bus_name[move.bus],
            "bus": move.bus_number,
            "kind": move.kind,
            "change_mw": move.change_mw.tolist(),
        }
        for move in secured.moves
    ]
    values = exposed_json(secured.left) | {
        "extra_cost": secured.extra_cost,
        "base_shed": float(secured.base_shed_mw.sum()),
        "cut_in_advance_mwh": secured.cut_in_advance_mwh,
        "saved_mwh": secured.saved_mwh(result[WholeGrid].worst.shed_mwh),
        "fire_chance": result.study.fire_chance,
        "fires": secured.fires,
        "settled": secured.settled,
        "cut_short": secured.cut_short,
        "moves": moves,
        "preventive": _preventive(secured.preventive),
    }
    return {"whole_grid": {"secured": values}}


def _preventive(option: Preventive | None) -> Json | None:
    if option is None:
        return None
    return {"at_once_mw": option.at_once_mw.tolist(), "extra_cost": option.extra_cost}


DISPATCH = Analysis("secured", SecuredDispatch, _solve, describe, _json, "run", effort=3)
