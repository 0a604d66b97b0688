"""The whole grid's answer as tables, for the pages, the commands, the briefing and the export."""

from collections.abc import Iterator, Sequence
from itertools import starmap

from wildfire.analyses.odds.answer import Odds
from wildfire.analyses.threat import sentences
from wildfire.analyses.threat.answer import LandscapeFire, WholeGrid
from wildfire.core.geo import wind_compass
from wildfire.model.findings import Findings
from wildfire.report.table import Cell, Table
from wildfire.report.text import wording

_FIGURES = ("Fire", "Acres", "Lines out", "Peak (MW)", "Shed (MWh)")


def _as_exported(result: Findings) -> dict[str, LandscapeFire]:
    """Programs read these names in the files, so the unfought fire is `Forecast` there."""
    whole = result[WholeGrid]
    return {"Forecast": whole.forecast, "Worst found": whole.worst, "Ceiling": whole.ceiling}


def figures(result: Findings) -> Table:
    """The likely fires, if the odds are known, and then the three that nobody fights."""
    whole, odds = result[WholeGrid], result.get(Odds)
    rows: list[Sequence[Cell]] = []
    if odds:
        ranges = (odds.acres, odds.lines_out, odds.peak_mw, odds.shed_mwh)
        rows.append(("Likely, median", *(one.p50 for one in ranges)))
        rows.append(("Likely, high (90%)", *(one.p90 for one in ranges)))
    for name, fire in sentences.named_fires(result).items():
        is_bound = fire is whole.ceiling and not whole.proved
        shed_mwh = wording.rounded_up(fire.shed_mwh) if is_bound else fire.shed_mwh
        rows.append((*_figures(name, fire)[:-1], shed_mwh))
    return Table.of(_FIGURES, rows)


def exported_figures(result: Findings) -> Table:
    return Table.of(_FIGURES, starmap(_figures, _as_exported(result).items()))


def _figures(name: str, fire: LandscapeFire) -> tuple[str, int, int, float, float]:
    return name, round(fire.acres), len(fire.touched_h), fire.by_period.max(), fire.shed_mwh


def lines_in_reach(result: Findings) -> Table:
    """Each line that any allowed fire can touch, soonest first, with the load behind it."""
    whole, study = result[WholeGrid], result.study

    def when(fire: LandscapeFire, line: str) -> str:
        hours = fire.touched_h.get(line)
        if hours is None:
            return "not reached"
        if study.already_burning and whole.is_inside(line):
            return "inside"
        return f"{wording.minute(study, hours)} ({wording.tenths(hours)} h)"

    rows = (
        (
            result.grid.line_name(line),
            _kv(result, line),
            *(when(fire, line) for fire in (whole.ceiling, whole.forecast, whole.worst)),
            whole.ceiling.behind_mw[line],
            whole.ceiling.carried_mw[line],
        )
        for line in whole.ceiling.touched_h
    )
    times = ("Earliest", "Unfought", "Worst fire")
    return Table.of(("Line", "kV", *times, "Load behind (MW)", "Carries (MW)"), rows)


def line_times(result: Findings) -> Table:
    """`lines_in_reach` for a spreadsheet: numbers and full times, empty where no fire comes."""
    whole = result[WholeGrid]
    fires = {"Earliest": whole.ceiling, "Forecast": whole.forecast, "Worst fire": whole.worst}
    periods = {name: fire.outage_period for name, fire in fires.items()}

    def times(line: str) -> Iterator[Cell]:
        for name, fire in fires.items():
            hours = fire.touched_h.get(line)
            yield hours
            yield None if hours is None else wording.timestamp(result.study, hours)
            yield periods[name].get(line)

    rows = (
        (
            line,
            result.grid.line_name(line),
            _kv(result, line),
            *times(line),
            whole.ceiling.behind_mw[line],
            whole.ceiling.carried_mw[line],
        )
        for line in whole.ceiling.touched_h
    )
    columns = (name + part for name in fires for part in (" (h)", " time", " outage hour"))
    return Table.of(("Line id", "Line", "kV", *columns, "Load behind (MW)", "Carries (MW)"), rows)


def by_hour(result: Findings) -> Table:
    """The wind of a row blows from that hour to the next, so the last row has none."""

    def rows() -> Iterator[tuple[Cell, ...]]:
        for name, fire in _as_exported(result).items():
            periods = fire.outage_period.values()
            winds = (
                [] if fire.wind_mph is None else [*zip(*wind_compass(fire.wind_mph), strict=True)]
            )
            for hour, shed_mw in enumerate(fire.by_period):
                yield (
                    name,
                    hour,
                    wording.timestamp(result.study, hour),
                    round(sentences.acres_by(result, fire, hour)),
                    sum(period <= hour for period in periods),
                    shed_mw,
                    *(winds[hour] if hour < len(winds) else (None, None)),
                )

    columns = ("Fire", "Hour", "Time", "Acres", "Lines out", "Shed (MW)")
    return Table.of((*columns, "Wind (mph)", "Wind from (°)"), rows())


def _kv(result: Findings, line: str) -> int | None:
    return round(float(result.grid.line_kv[result.grid.line_position[line]])) or None
