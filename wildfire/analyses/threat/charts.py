"""Charts of the whole grid's three figures."""

import numpy as np
import plotly.graph_objects as go

from wildfire.analyses.threat import sentences
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.model.findings import Findings
from wildfire.report import palette
from wildfire.report.charts.figure import add_shed, shed_axes
from wildfire.report.text import wording


def shed_by_hour(result: Findings) -> go.Figure:
    whole, study, figure = result[WholeGrid], result.study, shed_axes(result.study)
    worst, forecast = (wording.amount(f.shed_mwh, "MWh") for f in (whole.worst, whole.forecast))
    add_shed(figure, study, f"Worst fire found: {worst}", whole.worst.by_period, palette.FIRE)
    add_shed(figure, study, f"Unfought: {forecast}", whole.forecast.by_period, palette.WIND, "dot")
    ceiling = f"Ceiling: {sentences.ceiling_mwh(whole)}"
    # A tooltip shows tenths of a MW, and must not round a bound down.
    ceiling_mw = np.ceil((10 * whole.ceiling.by_period).round(3)) / 10
    add_shed(figure, study, ceiling, ceiling_mw, palette.INK, "dash")
    return figure
