"""A result as tables. The pages, the briefing and the CSV files all show these."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from wildfire.core.control import Status
from wildfire.core.geo import wind_compass
from wildfire.core.values import Subset, subset_key
from wildfire.grid.solution import Recourse
from wildfire.model.results import Result, SpreadResult
from wildfire.paper.fire.problem import Fire
from wildfire.paper.text import fire as sentences
from wildfire.paper.text import protection
from wildfire.paper.text.dispatch import REGIME_NAMES
from wildfire.report.text import outages, wording
from wildfire.report.text.wording import lettered

Cell = str | int | float | None


@dataclass(frozen=True)
class Table:
    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]]

    @classmethod
    def of(cls, columns: Iterable[str], rows: Iterable[Sequence[Cell]]) -> "Table":
        """Floats are rounded to two decimals, which is finer than any input here."""
        return cls(tuple(columns), [tuple(map(_tidy, row)) for row in rows])

    def by_column(self) -> dict[str, list[Cell]]:
        return {name: [row[i] for row in self.rows] for i, name in enumerate(self.columns)}


def _tidy(cell: Cell) -> Cell:
    return round(float(cell), 2) + 0.0 if isinstance(cell, float) else cell


def _status(status: Status) -> str:
    return "proved" if status is Status.OPTIMAL else "time limit: bounds only"


def _when(result: Result, period: int | None, otherwise: str) -> str:
    return otherwise if period is None else wording.hour(result.study, period)


def _rothermel_hour(result: Result, subset: Subset) -> int | None:
    fire = result.rothermel.quickest.get(subset) if result.rothermel else None
    return fire.last_outage if fire else None


def lines(result: Result) -> Table:
    """Each line at risk: its fate in the worst sequence, and how soon a fire can reach it."""
    outage_period, grid = result.worst.fire.outage_period, result.grid
    unfound = "none found" if result.rothermel else "searching"
    rows = []
    for line, letter in wording.letters(result).items():
        earliest = result.min_time[(line,)].earliest
        rows.append((
            letter,
            grid.line_name(line),
            round(float(grid.line_kv[grid.line_position[line]])) or None,
            _when(result, outage_period.get(line), "stays in"),
            _when(result, earliest, "out of reach"),
            _when(result, _rothermel_hour(result, (line,)), "–" if earliest is None else unfound),
            outages.total_mwh(result.outages[(line,)]),
        ))  # fmt: skip
    columns = ("Line", "Name", "kV", "Out in the worst case", "Alone, no sooner than")
    return Table.of((*columns, "A Rothermel fire by", "Shed if out alone (MWh)"), rows)


def time_to_outage(result: Result) -> Table:
    """Hours after ignition. `No sooner than` is empty for a subset that is out of reach."""
    columns = ("Lines", "Line ids", "Size", "No sooner than (h)", "Fire found by (h)")
    rows = (
        (
            lettered(result, subset),
            subset_key(subset),
            len(subset),
            time.earliest,
            time.achieved,
            _rothermel_hour(result, subset),
            _status(time.status),
        )
        for subset, time in result.min_time.items()
    )
    return Table.of((*columns, "Rothermel fire by (h)", "Status"), rows)


def worst_fire_by_hour(result: Result) -> Table:
    """The wind of a row blows from that hour to the next, so the last row has none."""
    fire = result.worst.fire
    speed_mph, from_deg = (values.tolist() for values in wind_compass(fire.wind_mph))
    hours = zip(
        result.problem.lost(fire.outage_period),
        sentences.shed_mw(result, fire),
        [*speed_mph, None],
        [*from_deg, None],
        strict=True,
    )
    rows = (
        (hour, wording.timestamp(result.study, hour), lettered(result, lost), *rest)
        for hour, (lost, *rest) in enumerate(hours)
    )
    return Table.of(("Hour", "Time", "Lines out", "Shed (MW)", "Wind (mph)", "Wind from (°)"), rows)


def recourse_by_hour(result: Result, fire: Fire) -> list[Recourse]:
    lost = result.problem.lost(fire.outage_period)
    return [result.outages[out][hour] if out else Recourse() for hour, out in enumerate(lost)]


def blackouts_by_place(
    result: SpreadResult, hours: Sequence[Recourse]
) -> list[list[tuple[int, outages.Blackout]]]:
    """The dark hours of each place and cause; the place that loses most comes first."""
    places: dict[tuple[str, bytes, str], list[tuple[int, outages.Blackout]]] = {}
    for hour, recourse in enumerate(hours):
        for place in outages.blackouts(result, recourse):
            key = place.name, result.grid.bus_lonlat[place.bus].tobytes(), place.cause
            places.setdefault(key, []).append((hour, place))
    return sorted(places.values(), key=lambda hours: -sum(dark.shed_mw for _, dark in hours))


def places(result: Result, fire: Fire) -> Table:
    """Who loses power in a fire of the paper's model."""
    return dark_places(result, recourse_by_hour(result, fire))


def dark_places(result: SpreadResult, recourse: Sequence[Recourse]) -> Table:
    rows = []
    for hours in blackouts_by_place(result, recourse):
        (first, place), shed_mw = hours[0], [dark.shed_mw for _, dark in hours]
        since = wording.hour(result.study, first)
        rows.append((place.name, place.cause, since, len(hours), max(shed_mw), sum(shed_mw)))
    return Table.of(("Place", "Cause", "Dark from", "Hours", "Peak (MW)", "Lost (MWh)"), rows)


def regimes(result: Result) -> Table:
    rows = (
        (
            REGIME_NAMES[name],
            regime.contingencies,
            regime.base_cost,
            regime.objective,
            float(regime.base_shed_mw.sum()),
            regime.shed_threshold_mwh,
            regime.shed_all_mwh,
            f"{regime.gap:.3%}" + " at the time limit" * (regime.status is Status.TIME_LIMIT),
        )
        for name, regime in result.dispatch.items()
    )
    columns = ("Secured against", "Contingencies", "Cost ($/h)", "Objective ($/h)")
    sheds = ("Cut beforehand (MWh)", "Shed, in reach (MWh)", "Shed, all (MWh)")
    return Table.of((*columns, *sheds, "Gap"), rows)


def dispatch_by_hour(result: Result) -> Table:
    kinds = list(result.dispatch["none"].mix_mw)
    rows: Iterable[tuple[Cell, ...]] = (
        (
            REGIME_NAMES[name],
            hour,
            wording.timestamp(result.study, hour),
            regime.demand_mw[hour],
            regime.base_shed_mw[hour],
            *(regime.mix_mw[kind][hour] for kind in kinds),
            regime.stored_mwh[hour],
        )
        for name, regime in result.dispatch.items()
        for hour in range(result.study.hours)
    )
    columns = ("Secured against", "Hour", "Time", "Demand (MW)", "Unserved (MW)")
    return Table.of((*columns, *(f"{kind.title()} (MW)" for kind in kinds), "Stored (MWh)"), rows)


def contingencies(result: Result) -> Table:
    """Each subset that loses load: its shed over all hours, and the cause in its worst hour."""
    rows: list[tuple[Cell, ...]] = []
    for subset in outages.shedding(result):
        shed_mwh = [outages.total_mwh(each.outages[subset]) for each in result.dispatch.values()]
        worst_hour = max(result.outages[subset], key=lambda recourse: recourse.shed_mw)
        soonest = _when(result, result.min_time[subset].earliest, "out of reach")
        rows.append((lettered(result, subset), soonest, *shed_mwh, outages.why(result, worst_hour)))
    sheds = (f"{REGIME_NAMES[name]} (MWh)" for name in result.dispatch)
    return Table.of(("Lines out", "No sooner than", *sheds, "Cause, if unsecured"), rows)


def contingencies_by_hour(result: Result) -> Table:
    rows = (
        (
            lettered(result, subset),
            subset_key(subset),
            hour,
            wording.timestamp(result.study, hour),
            "yes" if time.earliest is not None and hour >= time.earliest else "no",
            *(regime.outages[subset][hour].shed_mw for regime in result.dispatch.values()),
        )
        for subset, time in result.min_time.items()
        for hour in range(result.study.hours)
    )
    sheds = (f"Shed, {name} (MW)" for name in result.dispatch)
    return Table.of(("Lines out", "Line ids", "Hour", "Time", "In reach", *sheds), rows)


def hardening(result: Result, budget: int | None = None) -> Table:
    rows = (
        (
            lettered(result, row.lines),
            row.names,
            row.shed_mwh,
            row.saved_mwh,
            _status(Status.of(row.proved)),
        )
        for row in protection.hardening_rows(result, budget)
    )
    return Table.of(("Hardened", "Names", "Worst case left (MWh)", "Saved (MWh)", "Status"), rows)


def sources(result: SpreadResult) -> Table:
    rows = (
        (name.title(), source.provenance, source.description, " ".join(source.notes))
        for name, source in result.sources.items()
    )
    return Table.of(("Input", "Provenance", "Source", "Notes"), rows)
