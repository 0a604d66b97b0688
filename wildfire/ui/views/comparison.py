"""Runs side by side: their figures, and the inputs in which they differ."""

from collections.abc import Sequence
from datetime import datetime

import plotly.graph_objects as go

from wildfire.analyses.threat import lead
from wildfire.analyses.threat import sentences as whole_grid
from wildfire.core.cache import fingerprint
from wildfire.core.control import Status
from wildfire.core.geo import wind_compass
from wildfire.core.values import Floats
from wildfire.model import keys
from wildfire.model.results import Result, SpreadResult
from wildfire.model.study import Study
from wildfire.paper.text import fire as sentences
from wildfire.report import palette
from wildfire.report.charts import figure
from wildfire.report.text import wording
from wildfire.report.text.wording import amount

Table = dict[str, list[str]]  # a row's label -> one cell a run

_NONE = "none"
_UNSAVED = "not in this run"


def figures(results: Sequence[SpreadResult]) -> Table:
    """Those that cover every line; none if no run has them."""
    return _table([_figures(result) if result.whole_grid else {} for result in results], _UNSAVED)


def chosen_line_figures(results: Sequence[SpreadResult]) -> Table:
    """The paper's model, whose figures cover each run's own few lines."""
    columns = [
        _chosen_line_figures(result) if isinstance(result, Result) and result.lines else {}
        for result in results
    ]
    return _table(columns, "–")


def differences(results: Sequence[SpreadResult]) -> Table:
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


def shed_chart(names: Sequence[str], results: Sequence[SpreadResult]) -> go.Figure:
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
            name=figure.literal(name) + " (chosen lines only)" * (not result.whole_grid),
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


def verdict(names: Sequence[str], results: Sequence[SpreadResult]) -> str:
    """The comparison in a sentence. Figures that cover different lines are never ranked."""
    if len(results) == 1:
        return lead.headline(results[0])
    runs = list(zip(names, results, strict=True))
    covered = [run for run in runs if run[1].whole_grid]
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


def _worst_mw(result: SpreadResult) -> Floats:
    if isinstance(result, Result) and not result.whole_grid:
        return sentences.shed_mw(result, result.worst.fire)
    return result.whole.worst.by_period


def _finished(result: SpreadResult) -> bool:
    if isinstance(result, Result) and not result.whole_grid:
        return result.worst.status is Status.OPTIMAL
    return not (result.whole.searching or result.whole.cut_short)


def _table(columns: list[dict[str, str]], missing: str) -> Table:
    labels = dict.fromkeys(label for column in columns for label in column)
    return {label: [column.get(label, missing) for column in columns] for label in labels}


def _figures(result: SpreadResult) -> dict[str, str]:
    whole, study = result.whole, result.study
    worst, first_h = whole.worst, min(whole.ceiling.touched_h.values(), default=None)
    unfinished = "" if _finished(result) else " so far"
    burnt = wording.counted(len(worst.touched_h), "line")
    first = f"not within {study.hours} hours"
    if first_h is not None:
        first = f"{wording.minute(study, first_h)} ({wording.tenths(first_h)} h)"
    return {
        "Lost in the worst fire found": amount(worst.shed_mwh, "MWh") + unfinished,
        "No allowed fire forces more than": whole_grid.ceiling_mwh(whole),
        "Lost in the forecast fire": amount(whole.forecast.shed_mwh, "MWh"),
        "Most cut off at once": amount(worst.by_period.max(), "MW") + unfinished,
        "The worst fire burns": f"{burnt}, {whole_grid.acres(worst)}",
        "Soonest that a line is reached": first,
        "Securing the dispatch": _whole_grid_securing(result),
    }


def _whole_grid_securing(result: SpreadResult) -> str:
    secured = result.whole.secured
    if secured is None:
        return "not solved"
    unproved = " (time limit reached)" * secured.cut_short
    if not secured.moves:
        return f"no saving found{unproved}"
    saved = amount(secured.saved_mwh(result.whole.worst.shed_mwh), "MWh")
    return f"saves {saved} for {wording.dollars(secured.extra_cost)} an hour{unproved}"


def _chosen_line_figures(result: Result) -> dict[str, str]:
    worst = result.worst
    shed_mw = sentences.shed_mw(result, worst.fire)
    lost, peak = amount(worst.value, "MWh"), amount(shed_mw.max(), "MW")
    if worst.status is Status.TIME_LIMIT:
        lost, peak = f"at least {lost}", f"{peak} in the worst fire found (time limit reached)"
    cells = {
        "Lines covered": wording.scope(result),
        "Load lost in the worst case": lost,
        "Most cut off at once": peak,
        "Soonest that a line can go": _soonest(result, [(line,) for line in result.lines]),
        "Soonest that all can go": _soonest(result, [result.lines]),
    }
    return cells | {"Securing the grid against it": _securing(result)}


def _securing(result: Result) -> str:
    if not result.complete:
        return "not solved"
    plain, secured = result.dispatch["none"], result.dispatch["threshold"]
    saved = 1 - secured.shed_threshold_mwh / max(plain.shed_threshold_mwh, wording.VISIBLE_MW)
    unproved = "" if secured.status is Status.OPTIMAL else " (time limit reached)"
    if plain.shed_threshold_mwh < wording.VISIBLE_MW or saved < 0.0005:
        return f"no saving found{unproved}" if unproved else "saves no load"
    extra = wording.dollars(secured.base_cost - plain.base_cost)
    return f"{saved:.1%} less shed over the outages it can cause, for {extra} an hour{unproved}"


def _soonest(result: Result, subsets: list[tuple[str, ...]]) -> str:
    times = [result.min_time[subset] for subset in subsets]
    earliest = [time.earliest for time in times if time.earliest is not None]
    if not earliest:
        return f"not within {result.study.hours} hours"
    achieved = any(time.achieved == min(earliest) for time in times)
    return "not before " * (not achieved) + wording.hour(result.study, min(earliest))


def _inputs(result: SpreadResult) -> dict[str, tuple[str, object]]:
    """Each input in words, with whatever those words leave out."""
    chosen = result.lines if isinstance(result, Result) else ()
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


def _names(result: SpreadResult, lines: Sequence[str]) -> str:
    return wording.listed(sorted(map(result.grid.line_name, lines)), most=10) or _NONE


def _wind(result: SpreadResult) -> str:
    study, free = result.study, result.study.flexibility == "high"
    if isinstance(result, Result) and not result.whole_grid:
        wind_mph, margin_mph = result.problem.wind_mph, result.problem.epsilon_mph
        if free:
            return f"gusts to {margin_mph - study.wind.epsilon_mph:.0f} mph from any side"
    else:
        assert result.whole.forecast.wind_mph is not None
        wind_mph = result.whole.forecast.wind_mph
    speed_mph, from_deg = wind_compass(wind_mph)
    side = "any side" if free else f"{from_deg[speed_mph.argmax()]:.0f}°"
    return f"gusts to {speed_mph.max():.0f} mph from {side}"
