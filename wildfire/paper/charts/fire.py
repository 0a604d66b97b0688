"""Charts of the worst fire and of time-to-outage."""

from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from wildfire.core.control import Status
from wildfire.core.values import Floats, Subset
from wildfire.model.findings import Findings
from wildfire.paper import variants
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.fire.problem import OutageTime
from wildfire.paper.text import fire as sentences
from wildfire.paper.text import naming
from wildfire.paper.variants import VARIANTS, Times, Variant
from wildfire.report import palette
from wildfire.report.charts.figure import add_shed, blank, hour_ticks, literal, shed_axes
from wildfire.report.text import wording

# Shape as well as colour tells the variants apart.
_MARKERS = {
    variant: {"color": colour, "symbol": symbol, "size": 9}
    for variant, colour, symbol in zip(
        VARIANTS,
        (palette.FIRE, palette.PICKED, palette.MORE, palette.OVERLOAD),
        ("circle", "square", "triangle-up", "x"),
        strict=True,
    )
}
_ROTHERMEL_MARKER = {"color": palette.ROTHERMEL, "symbol": "diamond-open", "size": 12}


def shed_by_hour(result: Findings) -> go.Figure:
    """The worst sequence beside the simultaneous outage and the worst Rothermel fire."""
    paper = result[PaperAnswer]
    figure = shed_axes(result.study)

    def add(name: str, shed_mw: Floats, colour: str, dash: str = "solid") -> None:
        label = f"{name}: {wording.amount(shed_mw.sum(), 'MWh')}"
        add_shed(figure, result.study, label, shed_mw, colour, dash)

    add("Worst sequence", sentences.shed_mw(result, paper.worst.fire), palette.FIRE)
    if (period := paper.min_time[paper.lines].achieved) is not None:
        together_mw = paper.problem.weight_by_period(dict.fromkeys(paper.lines, period))
        add("All at once", np.array(together_mw), palette.INK, "dash")
    if paper.rothermel and paper.rothermel.worst:
        exact_mw = sentences.shed_mw(result, paper.rothermel.worst)
        add("Rothermel fire", exact_mw, palette.ROTHERMEL, "dot")
    return figure


def outage_timeline(result: Findings) -> go.Figure:
    """When each line goes out in the worst sequence, against the soonest that it could alone."""
    paper = result[PaperAnswer]
    study, outage_period = result.study, paper.worst.fire.outage_period
    names = [
        literal(f"{letter}  {result.grid.line_name(line)}")
        for line, letter in naming.letters(result).items()
    ]
    out = np.array([outage_period.get(line, study.hours) for line in paper.lines])
    figure = blank(
        height=110 + 32 * len(names),
        barmode="overlay",
        bargap=0.45,
        xaxis={**hour_ticks(study), "range": [-0.3, study.hours]},
        yaxis={"autorange": "reversed", "type": "category", "showgrid": False},
    )
    bars = {"y": names, "orientation": "h", "hoverinfo": "skip"}
    figure.add_bar(x=out, name="In service", marker_color=palette.CANDIDATE, **bars)
    figure.add_bar(x=study.hours - out, base=out, name="Out", marker_color=palette.TRIPPED, **bars)
    figure.add_scatter(
        x=[paper.min_time[(line,)].earliest for line in paper.lines],
        y=names,
        name="Soonest, on its own",
        mode="markers",
        marker={"color": palette.IGNITION, "size": 11, "line": {"color": palette.INK, "width": 1}},
        hovertemplate="no sooner than hour %{x}<extra></extra>",
    )
    return figure


def time_by_subset(result: Findings, times: Times) -> go.Figure:
    """A mark at each proved bound. After a time limit, a whisker rises to the fire found."""
    paper = result[PaperAnswer]
    subsets, never = list(paper.min_time), _never(result, times)
    labels = [naming.lettered(result, subset) for subset in subsets]
    figure = blank(height=400, yaxis=_hours_axis(result, times))
    figure.update_xaxes(title_text="Lines out together", type="category", tickfont={"size": 11})
    figure.update_xaxes(tickangle=-60 if len(subsets) > 7 else 0, range=[-0.7, len(subsets) - 0.3])
    for variant, min_time in _in_order(times):
        bounds = [min_time[subset] for subset in subsets]
        low = np.array([never if time.earliest is None else time.earliest for time in bounds])
        high = np.array([never if time.achieved is None else time.achieved for time in bounds])
        figure.add_scatter(
            x=labels,
            y=low,
            error_y={"array": high - low, "arrayminus": 0 * low, "width": 0, "symmetric": False},
            text=[_in_words(result, time) for time in bounds],
            name=variants.label(variant),
            mode="markers",
            marker=_MARKERS[variant],
            hovertemplate="%{x}: %{text}",
        )
    if paper.rothermel:
        fires = [paper.rothermel.quickest.get(subset) for subset in subsets]
        figure.add_scatter(
            x=labels,
            y=[fire.last_outage if fire else None for fire in fires],
            name=f"Rothermel fire found, {result.study.flexibility} flexibility",
            mode="markers",
            marker={**_ROTHERMEL_MARKER, "line": {"width": 1.5}},
            hovertemplate="%{x}: by hour %{y}",
        )
    return figure.update_layout(
        scattermode="group" if len(times) > 1 else "overlay", scattergap=0.3
    )


def time_by_size(result: Findings, times: Times) -> go.Figure:
    """The spread of time-to-outage over the subsets of each size."""
    # Rothermel fires are not drawn here, so they must not stretch the axis.
    result = result.with_answer(replace(result[PaperAnswer], rothermel=None))
    never = _never(result, times)
    figure = blank(boxmode="group", yaxis=_hours_axis(result, times))
    figure.update_xaxes(title_text="Number of lines out together", dtick=1, showgrid=False)
    for variant, min_time in _in_order(times):
        figure.add_box(
            x=[len(subset) for subset in min_time],
            y=[never if time.earliest is None else time.earliest for time in min_time.values()],
            text=[
                f"{naming.lettered(result, subset)}: {_in_words(result, time)}"
                for subset, time in min_time.items()
            ],
            name=variants.label(variant),
            marker={**_MARKERS[variant], "size": 7},
            line={"width": 1.5},
            boxpoints="all",
            pointpos=0,
            jitter=0.6,
            hoveron="points",
            hovertemplate="%{text}",
        )
    return figure


def _in_order(times: Times) -> list[tuple[Variant, dict[Subset, OutageTime]]]:
    return [(variant, times[variant]) for variant in VARIANTS if variant in times]


def _latest(result: Findings, times: Times) -> int:
    paper = result[PaperAnswer]
    hours = [h for each in times.values() for t in each.values() for h in (t.earliest, t.achieved)]
    if paper.rothermel:
        hours += [fire.last_outage for fire in paper.rothermel.quickest.values() if fire]
    return max(filter(None, hours), default=1)


def _never(result: Findings, times: Times) -> float:
    """Where a subset that is out of reach is drawn: in a row of its own, above every hour."""
    return _latest(result, times) * 1.2 + 0.5


def _hours_axis(result: Findings, times: Times) -> dict[str, Any]:
    latest, study = _latest(result, times), result.study
    ticks: dict[float, str] = {
        hour: f"{hour} h · {wording.clock(study, hour)}"
        for hour in range(0, latest + 1, 1 + latest // 9)
    }
    if any(time.achieved is None for each in times.values() for time in each.values()):
        ticks[_never(result, times)] = f"not in {study.hours} h"
    top = max(latest, *ticks)
    return {
        "title_text": "Time to outage",
        "tickvals": list(ticks),
        "ticktext": list(ticks.values()),
        "range": [-0.06 * top, 1.06 * top],
    }


def _in_words(result: Findings, time: OutageTime) -> str:
    if time.earliest is None:
        return "out of reach"
    when = wording.hour(result.study, time.earliest)
    return when if time.status is Status.OPTIMAL else f"no sooner than {when}; time limit reached"
