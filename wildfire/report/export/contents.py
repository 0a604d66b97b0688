"""Which tables and charts a result has, by name. What it does not hold yet is left out.

Names that start with `whole-grid` cover every line; the others, the chosen lines.
"""

import plotly.graph_objects as go

from wildfire.analyses.threat import charts as landscape_charts
from wildfire.analyses.threat import tables as landscape_tables
from wildfire.model.results import Result, SpreadResult
from wildfire.paper import variants
from wildfire.paper.charts import dispatch as dispatch_charts
from wildfire.paper.charts import fire as fire_charts
from wildfire.report import tables
from wildfire.report.export import advice
from wildfire.report.tables import Table
from wildfire.report.text import outages


def named_tables(result: SpreadResult) -> dict[str, Table]:
    found = _whole_grid_tables(result) | advice.named_tables(result) if result.whole_grid else {}
    if isinstance(result, Result) and not result.study.already_burning:
        found |= _chosen_line_tables(result)
    return found | {"sources": tables.sources(result)}


def named_charts(result: SpreadResult) -> dict[str, go.Figure]:
    found = {}
    if result.whole_grid:
        found["whole-grid-shed"] = landscape_charts.shed_by_hour(result)
        found |= advice.named_charts(result)
    if isinstance(result, Result) and result.lines:
        found |= _chosen_line_charts(result)
    return found


def _whole_grid_tables(result: SpreadResult) -> dict[str, Table]:
    return {
        "whole-grid": landscape_tables.figures(result),
        "whole-grid-lines": landscape_tables.line_times(result),
        "whole-grid-by-hour": landscape_tables.by_hour(result),
        "whole-grid-load-lost": landscape_tables.places(result),
    }


def _chosen_line_tables(result: Result) -> dict[str, Table]:
    found = {
        "lines": tables.lines(result),
        "time-to-outage": tables.time_to_outage(result),
        "worst-fire-by-hour": tables.worst_fire_by_hour(result),
        "load-lost": tables.places(result, result.worst.fire),
    }
    if result.hardening:
        found["hardening"] = tables.hardening(result)
    if result.complete:
        found["dispatch"] = tables.regimes(result)
        found["dispatch-by-hour"] = tables.dispatch_by_hour(result)
        found["contingencies"] = tables.contingencies_by_hour(result)
    return found


def _chosen_line_charts(result: Result) -> dict[str, go.Figure]:
    found = {
        "worst-fire-by-hour": fire_charts.shed_by_hour(result),
        "time-to-outage": fire_charts.time_by_subset(result, variants.own_times(result)),
    }
    if outages.shedding(result):
        found["contingencies"] = dispatch_charts.heat_map(result, "threshold")
    if result.complete:
        found["dispatch-by-hour"] = dispatch_charts.generation_mix(result, "threshold")
    return found
