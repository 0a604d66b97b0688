"""Sections for a notebook: what the export holds, under its names, as frames and figures."""

from collections.abc import Sequence

import geopandas
import pandas as pd
import plotly.graph_objects as go

from wildfire.model.findings import Findings
from wildfire.report import assets
from wildfire.report.export.folder import gathered
from wildfire.report.section import Files, Section
from wildfire.report.text import wording


def tables(result: Findings, sections: Sequence[Section]) -> dict[str, pd.DataFrame]:
    return table_frames(gathered(result, sections))


def table_frames(files: Files) -> dict[str, pd.DataFrame]:
    """One frame for each CSV file."""
    return {
        name: pd.DataFrame(table.rows, columns=list(table.columns))
        for name, table in files.tables.items()
    }


def layers(result: Findings, sections: Sequence[Section]) -> dict[str, geopandas.GeoDataFrame]:
    return layer_frames(gathered(result, sections))


def layer_frames(files: Files) -> dict[str, geopandas.GeoDataFrame]:
    """One frame for each GeoJSON file, in longitude and latitude."""
    return {
        name: geopandas.GeoDataFrame(
            [properties for _, properties in features],
            geometry=[shape for shape, _ in features],
            crs="EPSG:4326",
        )
        for name, layer in files.layers.items()
        if (features := list(layer))
    }


def figures(sections: Sequence[Section]) -> dict[str, go.Figure]:
    """The briefing's charts."""
    briefed = (section for section in sections if section.shown_from != "details")
    return {chart.name: chart.draw() for section in briefed for chart in section.charts()}


def summary_html(result: Findings, sections: Sequence[Section]) -> str:
    """Each answer, with its small tables. It has no script, and names stay text."""
    return assets.render(
        "summary.html",
        name=result.study.name,
        start=wording.start_time(result.study),
        caveat=wording.caveat(result.study),
        warnings=result.warnings,
        sections=[section for section in sections if section.shown_from == "summary"],
    )
