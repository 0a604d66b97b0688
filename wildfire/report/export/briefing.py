"""The briefing: one printable HTML file that holds its animations, charts and sources."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from wildfire.core.control import Status
from wildfire.model.findings import Findings
from wildfire.report import assets
from wildfire.report.charts import figure
from wildfire.report.export.first_page import first_page
from wildfire.report.inputs_section import inputs_section
from wildfire.report.player.page import colours, player_page
from wildfire.report.section import Section
from wildfire.report.static_map import static_map
from wildfire.report.text import wording

_MOST_ROWS = 12  # of a long table; the CSV files have the rest
_CUT_SHORT = (
    "The solve reached its time limit, so some figures here are bounds and not proved answers."
)


def briefing(result: Findings, sections: Sequence[Section]) -> str:
    told = [section for section in sections if section.shown_from != "details"]
    told.append(inputs_section(result, told))
    warnings = list(result.warnings)
    if result.status is Status.TIME_LIMIT:
        warnings.append(_CUT_SHORT)
    return document(
        "briefing.html",
        {chart.name: chart.draw() for section in told for chart in section.charts()},
        name=result.study.name,
        start=wording.start_time(result.study),
        burning=result.study.already_burning,
        has_fire=any(section.is_about_a_fire for section in sections),
        caveat=wording.caveat(result.study),
        warnings=warnings,
        first=first_page(result, told, warnings),
        sections=[(section, section.blocks()) for section in told],
        most_rows=_MOST_ROWS,
        player_page=player_page,
        static_map=static_map,
    )


def document(template: str, charts: Mapping[str, go.Figure], **values: Any) -> str:
    """Fill a template that extends document.html, and so draws these charts by their ids."""
    return assets.render(
        template,
        colours=colours(),
        charts={name: json.loads(chart.to_json()) for name, chart in charts.items()},
        chart_config=figure.CONFIG,
        plotly=Markup(get_plotlyjs() if charts else ""),
        **values,
    )
