"""A shut-off's tables. A case has no study, and so no times."""

from collections import defaultdict

from wildfire.analyses.shutoff import sentences
from wildfire.analyses.shutoff.answer import DarkBus, Shutoff, ShutoffPlan
from wildfire.model.study import Study
from wildfire.report.table import Cell, Table
from wildfire.report.text import wording


def people(plan: ShutoffPlan) -> int | None:
    return None if plan.people is None else round(plan.people)


def switching(answer: Shutoff, study: Study | None, dated: bool = False) -> Table:
    """With `dated`, for a file: each line's id, and whole dates."""
    names = {risk.line: risk.name for risk in answer.risks.lines}
    rows = []
    for opening in answer.plan.openings:
        name = names.get(opening.line, f"Line #{opening.line}")
        row: dict[str, Cell] = {"Id": opening.line} if dated else {}
        row["Line"] = f"{name} (held open)" if opening.is_held else name
        if study is not None:
            when = wording.timestamp if dated else sentences.time
            row["Open at"] = when(study, opening.from_hour)
            row["Open until"] = when(study, opening.until_hour)
        rows.append(row | {"Risk removed (%)": 100 * opening.risk_removed})
    columns = rows[0] if rows else ("Line", "Risk removed (%)")
    return Table.of(columns, (list(row.values()) for row in rows))


def frontier(answer: Shutoff, from_last_free: bool = False, exact: bool = False) -> Table:
    """`from_last_free` starts at the most risk that can go with no added shed.

    Unless `exact`, shares are rounded down to whole percents, as they are in sentences.
    """
    points = answer.distinct_points()
    if from_last_free:
        free = sum(
            one.plan.shed_mwh < answer.shed_before_mwh + wording.VISIBLE_MW for one in points
        )
        points = points[max(free - 1, 0) :]
    whom, unit = answer.counted.capitalize(), answer.unit
    columns = ("Risk removed (%)", "Lines", f"Shed ({unit})", whom, f"Riskiest first ({unit})")
    rows = (
        (
            100 * point.plan.risk_removed
            if exact
            else sentences.whole_percent(point.plan.risk_removed),
            len(point.plan.openings),
            point.plan.shed_mwh,
            people(point.plan),
            point.riskiest_first.shed_mwh if point.rule_reaches_it else "not reachable",
        )
        for point in points
    )
    table = Table.of(columns, rows)
    return table.only(*(name for name in columns if name != whom)) if answer.is_case else table


def risk_by_line(answer: Shutoff) -> Table:
    opened = set(answer.plan.lines)
    rows = (
        (
            risk.line,
            risk.name,
            100 * risk.share,
            risk.miles,
            risk.peak_gust_mph,
            "yes" if risk.line in opened else "no",
        )
        for risk in answer.risks.lines
    )
    return Table.of(("Id", "Line", "Risk (%)", "Miles", "Peak gust (mph)", "Opened"), rows)


def dark_places(answer: Shutoff, study: Study) -> Table:
    by_name: dict[str, list[DarkBus]] = defaultdict(list)
    for bus in answer.plan.dark:
        by_name[bus.name].append(bus)
    rows = (
        (
            name,
            sentences.time(study, min(bus.from_hour for bus in buses)),
            sentences.time(study, max(bus.until_hour for bus in buses)),
            sum(bus.shed_mwh for bus in buses),
            None if buses[0].people is None else round(sum(bus.people or 0 for bus in buses)),
        )
        for name, buses in by_name.items()
    )
    return Table.of(("Place", "From", "Until", "Lost (MWh)", answer.counted.capitalize()), rows)


def islands(answer: Shutoff, study: Study) -> Table:
    rows = (
        (
            wording.listed(island.places, 3),
            sentences.time(study, island.from_hour),
            island.served_mw,
            wording.listed(island.sources, 2),
        )
        for island in answer.plan.islands
    )
    return Table.of(("Island", "From", "Load (MW)", "Supply"), rows)
