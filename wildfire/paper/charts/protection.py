"""The worst case that is left after each way of hardening lines."""

import plotly.graph_objects as go

from wildfire.model.findings import Findings
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.text import naming
from wildfire.paper.text.protection import as_good_as_best, hardening_rows
from wildfire.report import palette
from wildfire.report.charts import figure
from wildfire.report.text import wording

_MOST_BARS = 10


def hardening_bars(result: Findings, budget: int) -> go.Figure:
    """Bars show the bound, so that a search that was cut short never overstates a gain."""
    rows = hardening_rows(result, budget)[:_MOST_BARS]
    best = as_good_as_best(rows)
    names = [
        f"{naming.lettered(result, row.lines)}  {row.names if budget == 1 else ''}" for row in rows
    ]
    left_mwh = [float(result[PaperAnswer].worst.bound), *(row.bound_mwh for row in rows)]
    bars = go.Bar(
        x=left_mwh,
        y=["Nothing hardened", *(figure.literal(name.strip()) for name in names)],
        orientation="h",
        marker_color=[
            palette.SHED,
            *(palette.ROTHERMEL if row in best else palette.GRID_LINE for row in rows),
        ],
        text=[wording.amount(value, "MWh") for value in left_mwh],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    chart = figure.blank(height=90 + 38 * len(left_mwh), showlegend=False).add_trace(bars)
    chart.update_xaxes(title="Worst case left (MWh)", range=[0, 1.18 * max(left_mwh)])
    return chart.update_yaxes(autorange="reversed", ticksuffix="  ")
