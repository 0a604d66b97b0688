"""Runs side by side: their figures, and the inputs in which they differ."""

from collections.abc import Sequence

import plotly.graph_objects as go

from wildfire.core.cache import fingerprint
from wildfire.core.control import Status
from wildfire.core.geo import wind_compass
from wildfire.model.results import Result
from wildfire.report import palette
from wildfire.report.charts import figure
from wildfire.report.text import fire as sentences
from wildfire.report.text import wording
from wildfire.report.text.wording import amount

Table = dict[str, list[str]]  # a row's label -> one cell a run

_NONE = "none"


def figures(results: Sequence[Result]) -> Table:
    return _table([_figures(result) for result in results])


def differences(results: Sequence[Result]) -> Table:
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


def shed_chart(names: Sequence[str], results: Sequence[Result]) -> go.Figure:
    chart = figure.blank(
        280,
        xaxis_title="Hours after ignition",
        yaxis_title="Load cut off (MW)",
        yaxis_rangemode="tozero",
        hovermode="x unified",
    )
    dashes = ("solid", "dash", "dot", "dashdot")
    for number, (name, result) in enumerate(zip(names, results, strict=True)):
        shed_mw = sentences.shed_mw(result, result.worst.fire)
        chart.add_scatter(
            y=[*shed_mw, shed_mw[-1]],
            name=figure.literal(name),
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


def verdict(names: Sequence[str], results: Sequence[Result]) -> str:
    """The comparison in a sentence."""
    ranked = sorted(zip(names, results, strict=True), key=lambda run: run[1].worst.value)
    (mildest, least), (worst, most) = ranked[0], ranked[-1]
    if len(results) == 1:
        return sentences.headline(most)
    if any(result.worst.status is not Status.OPTIMAL for result in results):
        return "A time limit left some of these runs with bounds, so they cannot be ranked yet."
    high, low = (amount(result.worst.value, "MWh") for result in (most, least))
    if high == low:
        return f"These runs lose the same at worst: {high}."
    return f"“{worst}” loses {high} at worst, against {low} in “{mildest}”."


def _table(columns: list[dict[str, str]]) -> Table:
    return {label: [column[label] for column in columns] for label in columns[0]}


def _figures(result: Result) -> dict[str, str]:
    worst = result.worst
    shed_mw = sentences.shed_mw(result, worst.fire)
    lost, peak = amount(worst.value, "MWh"), amount(shed_mw.max(), "MW")
    if worst.status is Status.TIME_LIMIT:
        lost, peak = f"at least {lost}", f"{peak} in the worst fire found (time limit reached)"
    cells = {
        "Load lost in the worst case": lost,
        "Most cut off at once": peak,
        "Soonest that a line can go": _soonest(result, [(line,) for line in result.lines]),
        "Soonest that all can go": _soonest(result, [result.lines] if result.lines else []),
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
        return f"not within {result.study.hours} hours" if subsets else "no line at risk"
    achieved = any(time.achieved == min(earliest) for time in times)
    return "not before " * (not achieved) + wording.hour(result.study, min(earliest))


def _inputs(result: Result) -> dict[str, tuple[str, object]]:
    """Each input in words, with whatever those words leave out."""
    study, spread, regions = result.study, result.study.spread, result.study.regions
    area = study.ignition_area
    shape = area and (f"{area.radius_miles:g}-mile circle" if area.radius_miles else "drawn area")
    overrides = [f"region {n} at {value:g}" for n, value in sorted(regions.multipliers.items())]
    answers = [f"{key} = {value}" for key, value in study.read if value is not None]
    inputs: dict[str, tuple[str, object]] = {
        "Start": (wording.start_time(study), study.start),
        "Hours": (str(study.hours), None),
        "Ignition": (f"{study.ignition.lat:.4f}, {study.ignition.lon:.4f}", study.ignition),
        "Ignition area": (shape or _NONE, area),
        "Flexibility": (study.flexibility, None),
        "Wind": (_wind(result), [study.wind.speed_mph, study.wind.from_deg]),
        "Wind uncertainty": (f"{study.wind.epsilon_mph:g} mph", None),
        "Spread set": (wording.SET_NAMES[spread.set], None),
        "Rate of spread": (f"V = {spread.V:g}, C = {spread.C:g}, B = {spread.B:g}", None),
        "Lines at risk": (
            ", ".join(sorted(map(result.grid.line_name, result.lines))) or _NONE,
            None,
        ),
        "Fuel regions": (
            f"depth {regions.depth}, penalty {regions.penalty:g}",
            [regions.starts, regions.seed],
        ),
        "Multipliers set": (", ".join(overrides) or _NONE, None),
        "Fuel treatments": (wording.counted(len(study.treatments), "area"), study.treatments),
        "Reading of files": (", ".join(answers) or "as they state", None),
    }
    for kind, path in study.files:
        preset = f"bundled ({study.preset.capitalize()})" if study.preset else _NONE
        default = preset if kind == "perimeter" else "bundled"
        inputs[f"{kind.capitalize()} file"] = (path.name if path else default, path)
    return inputs


def _wind(result: Result) -> str:
    if result.study.flexibility == "high":
        peak_mph = result.problem.epsilon_mph - result.study.wind.epsilon_mph
        return f"gusts to {peak_mph:.0f} mph from any side"
    speed_mph, from_deg = wind_compass(result.problem.wind_mph)
    return f"gusts to {speed_mph.max():.0f} mph from {from_deg[speed_mph.argmax()]:.0f}°"
