"""The list of analyses, and a result as all of them tell it."""

from dataclasses import asdict

from wildfire.analyses.chosen_lines.analysis import CHOSEN_LINES
from wildfire.analyses.definition import Analysis
from wildfire.analyses.dispatch.analysis import DISPATCH
from wildfire.analyses.hardening.analysis import HARDENING
from wildfire.analyses.odds.analysis import ODDS
from wildfire.analyses.response.analysis import RESPONSE
from wildfire.analyses.shutoff.analysis import SHUTOFF
from wildfire.analyses.threat.analysis import THREAT
from wildfire.analyses.treatment.analysis import TREATMENT
from wildfire.core.control import Status
from wildfire.core.values import Json
from wildfire.model.findings import Findings
from wildfire.report.section import Section

# They are solved in this order, and told in it.
ANALYSES: tuple[Analysis, ...] = (
    THREAT,
    RESPONSE,
    ODDS,
    TREATMENT,
    DISPATCH,
    HARDENING,
    SHUTOFF,
    CHOSEN_LINES,
)


def answered(result: Findings) -> list[Analysis]:
    return [analysis for analysis in ANALYSES if analysis.answer in result]


def sections(result: Findings) -> list[Section]:
    """All that a result has to say. The first section leads every page and document."""
    return [section for analysis in answered(result) for section in analysis.describe(result)]


def leading(result: Findings) -> Section:
    """The section whose lead is the result's headline."""
    return answered(result)[0].describe(result)[0]


def result_json(result: Findings) -> Json:
    """Keys may be added, but never changed."""
    values = {
        "status": "finished" if result.status is Status.OPTIMAL else "time_limit",
        "name": result.study.name,
        "start": result.study.clock(0).isoformat(),
        "whole_grid": None,
        "provenance": {kind: asdict(source) for kind, source in result.sources.items()},
        "warnings": list(result.warnings),
        "notes": list(result.notes),
    }
    for analysis in answered(result):
        values = _merged(values, analysis.json(result))
    return values


def _merged(values: Json, added: Json) -> Json:
    merged = dict(values)
    for key, value in added.items():
        both = isinstance(value, dict) and isinstance(values.get(key), dict)
        merged[key] = _merged(values[key], value) if both else value
    return merged
