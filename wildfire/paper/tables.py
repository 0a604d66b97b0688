"""The paper's answers as tables."""

from collections.abc import Iterable

from wildfire.core.control import Status
from wildfire.core.geo import wind_compass
from wildfire.core.values import Subset, subset_key
from wildfire.grid.solution import Recourse
from wildfire.model.findings import Findings
from wildfire.paper.answer import PaperAnswer, Regime
from wildfire.paper.fire.problem import Fire
from wildfire.paper.text import contingencies, naming, protection
from wildfire.paper.text import fire as sentences
from wildfire.paper.text.dispatch import REGIME_NAMES
from wildfire.paper.text.naming import lettered
from wildfire.report.dark_places import dark_places
from wildfire.report.table import Cell, Table
from wildfire.report.text import outages, wording


def _status(status: Status) -> str:
    return "proved" if status is Status.OPTIMAL else "time limit: bounds only"


def _when(result: Findings, period: int | None, otherwise: str) -> str:
    return otherwise if period is None else wording.hour(result.study, period)


def _rothermel_hour(result: Findings, subset: Subset) -> int | None:
    paper = result[PaperAnswer]
    fire = paper.rothermel.quickest.get(subset) if paper.rothermel else None
    return fire.last_outage if fire else None


def lines(result: Findings) -> Table:
    """Each line at risk: its fate in the worst sequence, and how soon a fire can reach it."""
    paper = result[PaperAnswer]
    outage_period, grid = paper.worst.fire.outage_period, result.grid
    unfound = "none found" if paper.rothermel else "searching"
    rows = []
    for line, letter in naming.letters(result).items():
        earliest = paper.min_time[(line,)].earliest
        rows.append((
            letter,
            grid.line_name(line),
            round(float(grid.line_kv[grid.line_position[line]])) or None,
            _when(result, outage_period.get(line), "stays in"),
            _when(result, earliest, "out of reach"),
            _when(result, _rothermel_hour(result, (line,)), "–" if earliest is None else unfound),
            contingencies.total_mwh(paper.outages[(line,)]),
        ))  # fmt: skip
    columns = ("Line", "Name", "kV", "Out in the worst case", "Alone, no sooner than")
    return Table.of((*columns, "A Rothermel fire by", "Shed if out alone (MWh)"), rows)


def time_to_outage(result: Findings) -> Table:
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
        for subset, time in result[PaperAnswer].min_time.items()
    )
    return Table.of((*columns, "Rothermel fire by (h)", "Status"), rows)


def worst_fire_by_hour(result: Findings) -> Table:
    """The wind of a row blows from that hour to the next, so the last row has none."""
    paper = result[PaperAnswer]
    fire = paper.worst.fire
    speed_mph, from_deg = (values.tolist() for values in wind_compass(fire.wind_mph))
    hours = zip(
        paper.problem.lost(fire.outage_period),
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


def recourse_by_hour(result: Findings, fire: Fire) -> list[Recourse]:
    paper = result[PaperAnswer]
    lost = paper.problem.lost(fire.outage_period)
    return [paper.outages[out][hour] if out else Recourse() for hour, out in enumerate(lost)]


def places(result: Findings, fire: Fire) -> Table:
    """Who loses power in a fire of the paper's model."""
    return dark_places(result, recourse_by_hour(result, fire))


def regimes(result: Findings) -> Table:
    rows = (
        (
            REGIME_NAMES[name],
            regime.contingencies,
            regime.base_cost,
            regime.objective,
            float(regime.base_shed_mw.sum()),
            regime.shed_threshold_mwh,
            regime.shed_all_mwh,
            _gap(regime),
        )
        for name, regime in result[PaperAnswer].dispatch.items()
    )
    columns = ("Secured against", "Contingencies", "Cost ($/h)", "Objective ($/h)")
    sheds = ("Cut beforehand (MWh)", "Shed, in reach (MWh)", "Shed, all (MWh)")
    return Table.of((*columns, *sheds, "Gap"), rows)


def _gap(regime: Regime) -> str:
    gap = f"{regime.gap:.3%}"
    return gap if regime.status is Status.OPTIMAL else f"{gap} at the time limit"


def dispatch_by_hour(result: Findings) -> Table:
    paper = result[PaperAnswer]
    kinds = list(paper.dispatch["none"].mix_mw)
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
        for name, regime in paper.dispatch.items()
        for hour in range(result.study.hours)
    )
    columns = ("Secured against", "Hour", "Time", "Demand (MW)", "Unserved (MW)")
    return Table.of((*columns, *(f"{kind.title()} (MW)" for kind in kinds), "Stored (MWh)"), rows)


def contingency_causes(result: Findings) -> Table:
    """Each subset that loses load: its shed over all hours, and the cause in its worst hour."""
    paper = result[PaperAnswer]
    rows: list[tuple[Cell, ...]] = []
    for subset in contingencies.shedding(result):
        shed_mwh = [
            contingencies.total_mwh(each.outages[subset]) for each in paper.dispatch.values()
        ]
        worst_hour = max(paper.outages[subset], key=lambda recourse: recourse.shed_mw)
        soonest = _when(result, paper.min_time[subset].earliest, "out of reach")
        rows.append((lettered(result, subset), soonest, *shed_mwh, outages.why(result, worst_hour)))
    sheds = (f"{REGIME_NAMES[name]} (MWh)" for name in paper.dispatch)
    return Table.of(("Lines out", "No sooner than", *sheds, "Cause, if unsecured"), rows)


def contingencies_by_hour(result: Findings) -> Table:
    paper = result[PaperAnswer]
    rows = (
        (
            lettered(result, subset),
            subset_key(subset),
            hour,
            wording.timestamp(result.study, hour),
            "yes" if time.earliest is not None and hour >= time.earliest else "no",
            *(regime.outages[subset][hour].shed_mw for regime in paper.dispatch.values()),
        )
        for subset, time in paper.min_time.items()
        for hour in range(result.study.hours)
    )
    sheds = (f"Shed, {name} (MW)" for name in paper.dispatch)
    return Table.of(("Lines out", "Line ids", "Hour", "Time", "In reach", *sheds), rows)


def hardening(result: Findings, budget: int | None = None) -> Table:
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
