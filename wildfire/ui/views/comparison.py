"""Runs side by side: their figures, and the inputs in which they differ."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

import plotly.graph_objects as go

from wildfire.analyses import catalogue
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.cache import fingerprint
from wildfire.core.control import Status
from wildfire.core.geo import wind_compass
from wildfire.core.values import Floats
from wildfire.model import keys
from wildfire.model.findings import Findings
from wildfire.model.study import Study
from wildfire.paper import sections as paper_sections
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.text import fire as sentences
from wildfire.report import palette
from wildfire.report.charts import figure
from wildfire.report.text import wording
from wildfire.report.text.wording import amount

Table = dict[str, list[str]]  # a row's label -> one cell a run

_NONE, _ABSENT = "none", "not in this run"


def figures(results: Sequence[Findings]) -> dict[str, Table]:
    """The figures of every section, grouped by the lines that they cover."""
    tables: dict[str, Table] = {}
    for column, result in enumerate(results):
        for section in catalogue.sections(result):
            for quantity in section.figures.values():
                rows = tables.setdefault(section.covers, {})
                rows.setdefault(quantity.label, [_ABSENT] * len(results))[column] = str(quantity)
    # Figures over every line come first, even if the first run has none.
    return dict(sorted(tables.items(), key=lambda entry: entry[0] == paper_sections.COVERS))


def differences(results: Sequence[Findings]) -> Table:
    """Inputs that differ in a detail too fine for their summary are marked as versions."""
    described = [_inputs(result) for result in results]
    rows = {}
    for label in described[0]:
        texts = [inputs[label][0] for inputs in described]
        exact = [fingerprint(inputs[label]) for inputs in described]
        versions = list(dict.fromkeys(exact))
        if len(set(texts)) < len(versions):
            texts = [
                f"{words} (version {versions.index(value) + 1})"
                for words, value in zip(texts, exact, strict=True)
            ]
        if len(versions) > 1:
            rows[label] = texts
    return rows


def shed_chart(names: Sequence[str], results: Sequence[Findings]) -> go.Figure:
    """Each run's worst fire. A run saved without whole-grid figures says so in the legend."""
    chart = figure.blank(
        280,
        xaxis_title_text="Hours from the start",
        yaxis_title_text="Load cut off (MW)",
        yaxis_rangemode="tozero",
        hovermode="x unified",
    )
    dashes = ("solid", "dash", "dot", "dashdot")
    for number, (name, result) in enumerate(zip(names, results, strict=True)):
        shed_mw = _worst_mw(result)
        chart.add_scatter(
            y=[*shed_mw, shed_mw[-1]],
            name=figure.literal(name if WholeGrid in result else f"{name} (chosen lines only)"),
            mode="lines",
            line={
                "shape": "hv",
                "width": 3,
                "color": palette.SERIES[number % len(palette.SERIES)],
                "dash": dashes[number % len(dashes)],
            },
            hovertemplate="%{y:,.0f} MW",
        )
    return chart


def verdict(names: Sequence[str], results: Sequence[Findings]) -> str:
    """The comparison in a sentence. Figures that cover different lines are never ranked."""
    if len(results) == 1:
        return catalogue.leading(results[0]).lead
    runs = list(zip(names, results, strict=True))
    covered = [run for run in runs if WholeGrid in run[1]]
    if len(covered) == 1:
        return "Only one of these runs covers every line. Reopen and solve the rest to rank them."
    ranked = sorted(covered or runs, key=lambda run: _worst_mw(run[1]).sum())
    if not all(_finished(result) for _, result in ranked):
        return "Some of these runs hold only bounds, so they cannot be ranked yet."
    (mildest, least), (worst, most) = ranked[0], ranked[-1]
    high, low = (amount(_worst_mw(result).sum(), "MWh") for result in (most, least))
    scope = "Over every line" if covered else "On their chosen lines alone"
    if high == low:
        which = "these runs" if len(ranked) == len(runs) else "the runs that say"
        return f"{scope}, {which} lose the same in the worst fire: {high}."
    return f"{scope}, “{worst}” loses {high} in the worst fire, against {low} in “{mildest}”."


def warnings(names: Sequence[str], results: Sequence[Findings]) -> list[str]:
    """One that is not about every run names those that it is about."""
    about: dict[str, list[str]] = defaultdict(list)
    for name, result in zip(names, results, strict=True):
        for warning in result.warnings:
            about[warning].append(f"“{name}”")
    return [
        warning if len(runs) == len(results) else f"In {wording.listed(runs)}: {warning}"
        for warning, runs in about.items()
    ]


def unserved_before(results: Sequence[Findings]) -> Table:
    """The fires' figures leave this out, so it stands above them if any run has some."""
    befores = [result[WholeGrid].before_fire if WholeGrid in result else None for result in results]
    if not any(before and before.shed_mwh >= wording.VISIBLE_MW for before in befores):
        return {}
    cells = [amount(before.shed_mwh, "MWh") if before else _ABSENT for before in befores]
    return {"Unserved before any fire": cells}


def _worst_mw(result: Findings) -> Floats:
    if WholeGrid not in result:
        return sentences.shed_mw(result, result[PaperAnswer].worst.fire)
    return result[WholeGrid].worst.by_period


def _finished(result: Findings) -> bool:
    if WholeGrid not in result:
        return result[PaperAnswer].worst.status is Status.OPTIMAL
    return not (result[WholeGrid].searching or result[WholeGrid].cut_short)


def _inputs(result: Findings) -> dict[str, tuple[str, object]]:
    """Each input in words, with whatever those words leave out."""
    chosen = result[PaperAnswer].lines if PaperAnswer in result else ()
    inputs: dict[str, tuple[str, object]] = {
        "Wind": (_wind(result), None),
        "Chosen lines": (_names(result, chosen), None),
    }
    for one in keys.declared(Study):
        value = one.value(result.study)
        if one.key.only == ():
            continue  # no answer depends on it
        if one.key.names_lines and value:
            inputs[one.key.label] = (_names(result, value), sorted(value))
        elif isinstance(value, datetime):
            inputs[one.key.label] = (wording.start_time(result.study), value)
        else:
            inputs[one.key.label] = (keys.in_words(one.key, value), value)
    return inputs


def _names(result: Findings, lines: Sequence[str]) -> str:
    return wording.listed(sorted(map(result.grid.line_name, lines)), most=10) or _NONE


def _wind(result: Findings) -> str:
    study, free = result.study, result.study.flexibility == "high"
    if WholeGrid not in result:
        problem = result[PaperAnswer].problem
        wind_mph, margin_mph = problem.wind_mph, problem.epsilon_mph
        if free:
            return f"gusts to {margin_mph - study.wind.epsilon_mph:.0f} mph from any side"
    else:
        forecast = result[WholeGrid].forecast
        assert forecast.wind_mph is not None
        wind_mph = forecast.wind_mph
    speed_mph, from_deg = wind_compass(wind_mph)
    side = "any side" if free else f"{from_deg[speed_mph.argmax()]:.0f}°"
    return f"gusts to {speed_mph.max():.0f} mph from {side}"
