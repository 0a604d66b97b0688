"""The experiments as files: one HTML page with every table and figure, and the tables as CSV."""

from collections.abc import Sequence

from wildfire.paper.experiments import figures
from wildfire.paper.experiments.findings import findings
from wildfire.paper.experiments.tables import tables
from wildfire.paper.experiments.trials import Experiment
from wildfire.report.export.briefing import document
from wildfire.report.export.spreadsheet import csv_bytes
from wildfire.report.inputs_section import sources


def write_up(experiments: Sequence[Experiment], engine: str) -> dict[str, bytes]:
    """Every file by name."""
    every_table = {"findings": findings(experiments), **tables(experiments)}
    charts: figures.Figures = {}

    def numbered(drawn: figures.Figures) -> list[tuple[str, str]]:
        """Register figures with the page's script, and give each one's id and caption."""
        first = len(charts)
        charts.update({f"figure-{n}": chart for n, chart in enumerate(drawn.values(), first)})
        return list(zip(list(charts)[first:], drawn, strict=True))

    page = document(
        "experiments.html",
        charts,
        engine=engine,
        tables=every_table,
        spread_figures=numbered(figures.spread_figures()),
        sequence_figures=numbered(figures.sequence_figure(experiments)),
        fires=[
            (each.name, sources(each.result), numbered(figures.fire_figures(each)))
            for each in experiments
        ],
    )
    sheets = {f"{name}.csv": csv_bytes(t.columns, t.rows) for name, t in every_table.items()}
    return {"experiments.html": page.encode(), **sheets}
