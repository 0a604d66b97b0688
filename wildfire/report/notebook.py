"""A result for a notebook: what the export holds, under its names, as frames and figures."""

import geopandas
import pandas as pd
import plotly.graph_objects as go

from wildfire.analyses.threat import lead
from wildfire.analyses.threat import tables as landscape_tables
from wildfire.model.results import SpreadResult
from wildfire.paper import layers as features
from wildfire.paper.text import fire as chosen
from wildfire.report import assets
from wildfire.report.export import contents
from wildfire.report.text import wording


def tables(result: SpreadResult) -> dict[str, pd.DataFrame]:
    """One frame for each CSV file."""
    return {
        name: pd.DataFrame(table.rows, columns=list(table.columns))
        for name, table in contents.named_tables(result).items()
    }


def layers(result: SpreadResult) -> dict[str, geopandas.GeoDataFrame]:
    """One frame for each GeoJSON file, in longitude and latitude."""
    return {
        name: geopandas.GeoDataFrame(
            [properties for _, properties in found],
            geometry=[shape for shape, _ in found],
            crs="EPSG:4326",
        )
        for name, found in features.named_layers(result).items()
    }


def figures(result: SpreadResult) -> dict[str, go.Figure]:
    """The briefing's charts."""
    return contents.named_charts(result)


def summary_html(result: SpreadResult) -> str:
    """The answer, and the three figures behind it. It has no script, and names stay text."""
    return assets.render(
        "summary.html",
        name=result.study.name,
        start=wording.start_time(result.study),
        caveat=chosen.caveat(result.study),
        headline=lead.headline(result),
        explanation=lead.explanation(result),
        warnings=result.warnings,
        figures=landscape_tables.figures(result) if result.whole_grid else None,
    )
