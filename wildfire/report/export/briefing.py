"""The briefing: one printable HTML file that holds its animations, charts and sources."""

import json
from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from wildfire.analyses.threat import lead
from wildfire.analyses.threat import sentences as whole_grid
from wildfire.analyses.threat import tables as landscape_tables
from wildfire.core.control import Status
from wildfire.model.results import Result, SpreadResult
from wildfire.paper.text import dispatch as dispatch_sentences
from wildfire.paper.text import fire as sentences
from wildfire.paper.text import protection
from wildfire.report import assets, tables
from wildfire.report.charts import figure
from wildfire.report.export import advice
from wildfire.report.export.contents import named_charts
from wildfire.report.player import page as player
from wildfire.report.tables import Table
from wildfire.report.text import wording

_MOST_ROWS = 12  # of a long table; the CSV files have the rest


def briefing(result: SpreadResult, extra_sections: Mapping[str, str] | None = None) -> str:
    """`extra_sections` maps a title, which is escaped, to HTML, which the caller has made safe."""
    proved = result if isinstance(result, Result) else None
    chosen = proved if proved and (proved.lines or not proved.whole_grid) else None
    return document(
        "briefing.html",
        named_charts(result),
        name=result.study.name,
        start=wording.start_time(result.study),
        burning=result.study.already_burning,
        caveat=sentences.caveat(result.study),
        cut_short=proved.status is Status.TIME_LIMIT if proved else result.whole.cut_short,
        headline=lead.headline(result),
        explanation=lead.explanation(result),
        warnings=result.warnings,
        chosen_first=bool(chosen) and lead.about_chosen_lines(result),
        whole=_whole_grid(result) if result.whole_grid else None,
        advice=advice.sections(result) if result.whole_grid else None,
        chosen=_chosen(chosen) if chosen else None,
        dispatch=_dispatch(proved) if proved and proved.lines and proved.complete else None,
        protection=_protection(proved) if proved and proved.lines else None,
        extra_sections={title: Markup(html) for title, html in (extra_sections or {}).items()},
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


def _whole_grid(result: SpreadResult) -> dict[str, Any]:
    lines, places = landscape_tables.lines_in_reach(result), landscape_tables.places(result)
    return {
        "headline": whole_grid.headline(result),
        "animation": player.landscape_player(result),
        "figures": landscape_tables.figures(result),
        "three_figures": f"{whole_grid.three_figures(result)} {whole_grid.opening_lines(result)}",
        # A control room gets every line.
        "lines": (lines, 0)
        if result.study.already_burning
        else _soonest_and_costliest(result, lines),
        "caption": whole_grid.line_table_caption(result),
        "places": _top(places),
        "assumptions": whole_grid.assumptions(result),
    }


def _soonest_and_costliest(result: SpreadResult, lines: Table) -> tuple[Table, int]:
    """The first lines reached often have no load behind them, so those that have most are added."""
    ceiling = result.whole.ceiling
    loaded = [line for line, mw in ceiling.behind_mw.items() if mw >= wording.VISIBLE_MW]
    costliest = sorted(loaded, key=lambda line: -ceiling.behind_mw[line])[:_MOST_ROWS]
    kept = {*[*ceiling.touched_h][:_MOST_ROWS], *costliest, *result.whole.worst.paths}
    rows = [row for line, row in zip(ceiling.touched_h, lines.rows, strict=True) if line in kept]
    return Table.of(lines.columns, rows), len(lines.rows) - len(rows)


def _top(table: Table) -> tuple[Table, int]:
    """Its first rows, and how many are left out."""
    return Table(table.columns, table.rows[:_MOST_ROWS]), len(table.rows[_MOST_ROWS:])


def _chosen(result: Result) -> dict[str, Any]:
    return {
        "title": wording.capitalized(wording.scope(result)),
        "headline": sentences.headline(result),
        "explanation": sentences.explanation(result),
        "animation": player.fire_player(result, player.most_shed(result)),
        "assumptions": sentences.assumptions(result),
        "fire": _fire(result) if result.lines else None,
    }


def _fire(result: Result) -> dict[str, Any]:
    every = wording.lines_phrase(result, result.lines)
    ends = sentences.both_ends(result, result.lines)
    return {
        "choice": sentences.line_choice(result),
        "lines": tables.lines(result),
        "places": _top(tables.places(result, result.worst.fire)),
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
