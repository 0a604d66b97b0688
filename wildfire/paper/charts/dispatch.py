"""Charts of secured dispatch."""

import numpy as np
import plotly.graph_objects as go

from wildfire.model.findings import Findings
from wildfire.paper.answer import PaperAnswer, RegimeName
from wildfire.paper.text import contingencies, naming
from wildfire.paper.text.dispatch import REGIME_NAMES
from wildfire.report import palette
from wildfire.report.charts.figure import blank, hour_labels, hour_ticks
from wildfire.report.text import wording

MOST_HEAT_MAP_ROWS = 63

_DASHES = {"none": "solid", "threshold": "dash", "all": "dot"}


def generation_mix(result: Findings, name: RegimeName) -> go.Figure:
    """Output by kind of plant. Storage is below the axis while it charges."""
    regime = result[PaperAnswer].dispatch[name]
    unit, mw_per_unit = ("GW", 1000) if regime.demand_mw.max() >= 5000 else ("MW", 1)
    figure = blank(
        height=360,
        barmode="relative",
        bargap=0.08,
        xaxis=hour_ticks(result.study),
        yaxis={"title_text": f"Output ({unit})"},
    )
    hover = {
        "customdata": hour_labels(result.study),
        "hovertemplate": f"%{{y:,.1f}} {unit} at %{{customdata}}",
    }
    for kind, output_mw in regime.mix_mw.items():
        if np.abs(output_mw).max() >= wording.VISIBLE_MW:
            colour = palette.GENERATION[kind]
            figure.add_bar(
                y=output_mw / mw_per_unit, name=kind.title(), marker_color=colour, **hover
            )
    line = {"color": palette.INK, "width": 2}
    demand = regime.demand_mw / mw_per_unit
    return figure.add_scatter(y=demand, name="Demand", mode="lines", line=line, **hover)


def uses_storage(result: Findings) -> bool:
    return any(
        each.stored_mwh.max() >= wording.VISIBLE_MW
        for each in result[PaperAnswer].dispatch.values()
    )


def stored_energy(result: Findings) -> go.Figure:
    axis = {"title_text": "Stored energy (MWh)", "rangemode": "tozero"}
    figure = blank(height=240, xaxis=hour_ticks(result.study), yaxis=axis)
    for name, regime in result[PaperAnswer].dispatch.items():
        figure.add_scatter(
            y=regime.stored_mwh,
            text=hour_labels(result.study),
            name=REGIME_NAMES[name],
            mode="lines",
            line={"color": palette.REGIME[name], "dash": _DASHES[name], "width": 2.5},
            hovertemplate="%{y:,.0f} MWh after %{text}",
        )
    return figure


def heat_map(result: Findings, name: RegimeName) -> go.Figure:
    """Shed by hour in the subsets that shed any, on one colour scale for the three dispatches."""
    paper = result[PaperAnswer]
    subsets = contingencies.shedding(result)[:MOST_HEAT_MAP_ROWS]
    labels = [naming.lettered(result, subset) for subset in subsets]
    shed_mw = {
        each: np.array([[one.shed_mw for one in regime.outages[subset]] for subset in subsets])
        for each, regime in paper.dispatch.items()
    }
    figure = blank(
        height=150 + 17 * len(subsets),
        xaxis={**hour_ticks(result.study), "showgrid": False},
        yaxis={"title_text": "Lines out", "type": "category", "dtick": 1, "showgrid": False},
    )
    figure.add_heatmap(
        z=shed_mw[name].round(2),
        y=labels,
        customdata=[hour_labels(result.study)] * len(subsets),
        zmin=0,
        zmax=max(1.0, *(table.max() for table in shed_mw.values())),
        colorscale=list(palette.SHED_RAMP),
        colorbar={"title": "Shed (MW)", "thickness": 14, "outlinewidth": 0},
        xgap=1,
        ygap=1,
        hovertemplate="%{y} out at %{customdata}: %{z:,.1f} MW<extra></extra>",
    )
    figure.add_scatter(
        x=[paper.min_time[subset].earliest for subset in subsets],
        y=labels,
        name="The first hour that a fire could cause this outage",
        mode="markers",
        marker={
            "symbol": "triangle-right",
            "size": 11,
            "color": palette.FIRE,
            "line": {"color": "white", "width": 1},
        },
        hoverinfo="skip",
    )
    figure.update_xaxes(range=[-0.5, result.study.hours - 0.5])
    return figure.update_yaxes(range=[len(subsets) - 0.5, -0.5], tickfont={"size": 11})


def heat_map_caption(result: Findings) -> str:
    count = len(contingencies.shedding(result))
    shown = f"; the worst {MOST_HEAT_MAP_ROWS} are shown" if count > MOST_HEAT_MAP_ROWS else ""
    every = len(result[PaperAnswer].outages)
    return f"Load is lost in {count:,} of the {every:,} sets of lines{shown}."
