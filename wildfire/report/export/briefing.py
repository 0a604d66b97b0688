"""The briefing: one printable HTML file that holds its animations, charts and sources."""

import json
from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from wildfire.core.control import Status
from wildfire.model.results import Result
from wildfire.report import assets, tables, variants
from wildfire.report.charts import dispatch as dispatch_charts
from wildfire.report.charts import figure
from wildfire.report.charts import fire as fire_charts
from wildfire.report.player import page as player
from wildfire.report.text import dispatch as dispatch_sentences
from wildfire.report.text import fire as sentences
from wildfire.report.text import outages, protection, wording


def briefing(result: Result, extra_sections: Mapping[str, str] | None = None) -> str:
    """`extra_sections` maps a title, which is escaped, to HTML, which the caller has made safe."""
    return document(
        "briefing.html",
        _charts(result),
        name=result.study.name,
        start=wording.start_time(result.study),
        caveat=sentences.caveat(result.study),
        cut_short=result.status is Status.TIME_LIMIT,
        headline=sentences.headline(result),
        explanation=sentences.explanation(result),
        animation=player.fire_player(result, player.most_shed(result)),
        fire=_fire(result) if result.lines else None,
        dispatch=_dispatch(result) if result.lines and result.complete else None,
        protection=_protection(result) if result.lines else None,
        extra_sections={title: Markup(html) for title, html in (extra_sections or {}).items()},
        assumptions=sentences.assumptions(result),
        notes=result.notes,
        sources=tables.sources(result),
    )


def document(template: str, charts: Mapping[str, go.Figure], **values: Any) -> str:
    """Fill a template that extends document.html, and so draws these charts by their ids."""
    return assets.render(
        template,
        colours=player.colours(),
        charts={name: json.loads(chart.to_json()) for name, chart in charts.items()},
        chart_config=figure.CONFIG,
        plotly=Markup(get_plotlyjs() if charts else ""),
        **values,
    )


def _fire(result: Result) -> dict[str, Any]:
    every = wording.lines_phrase(result, result.lines)
    ends = sentences.both_ends(result, result.lines)
    return {
        "choice": sentences.line_choice(result),
        "lines": tables.lines(result),
        "places": tables.places(result, result.worst.fire),
        "sequence": sentences.sequence_against_simultaneous(result),
        "rothermel": sentences.rothermel_shed(result),
        "all_lines": f"How soon can it take out {every}? {ends}",
        "two_ends": sentences.why_two_ends(result),
    }


def _dispatch(result: Result) -> dict[str, Any]:
    return {
        "headline": dispatch_sentences.headline(result),
        "explanation": dispatch_sentences.explanation(result),
        "regimes": tables.regimes(result),
        "animation": player.dispatch_player(result),
    }


def _protection(result: Result) -> dict[str, Any]:
    return {
        "headline": protection.protection_headline(result),
        "hardening": tables.hardening(result, budget=1) if sentences.loses_load(result) else None,
        "treatments": protection.treatment_sentences(result),
    }


def _charts(result: Result) -> dict[str, go.Figure]:
    if not result.lines:
        return {}
    charts = {
        "shed": fire_charts.shed_by_hour(result),
        "times": fire_charts.time_by_subset(result, variants.own_times(result)),
    }
    if outages.shedding(result):
        charts["heat"] = dispatch_charts.heat_map(result, "threshold")
    if result.complete:
        charts["mix"] = dispatch_charts.generation_mix(result, "threshold")
    return charts
