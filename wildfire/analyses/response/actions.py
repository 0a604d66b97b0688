"""The corrective actions in the worst fire, and the next loss in each hour, as a section."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from wildfire.analyses.response import pictures
from wildfire.analyses.response.answer import Impact
from wildfire.analyses.threat.answer import LandscapeFire, WholeGrid
from wildfire.analyses.threat.sentences import opening_lines
from wildfire.core.values import Floats
from wildfire.grid.solution import LineLoss, Recourse
from wildfire.model.findings import Findings
from wildfire.report.charts.figure import changes_by_hour
from wildfire.report.section import (
    Beside,
    Block,
    Chart,
    Files,
    Highlights,
    Listing,
    Map,
    Section,
    Text,
)
from wildfire.report.table import Cell, Table
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, amount

# A move matters if it is among an hour's few largest in its direction, and is neither tiny nor a
# small share of that hour's moves.
_MOST_UP, _MOST_DOWN = 3, 2
_LEAST_MW, _LEAST_SHARE = 1.0, 0.05
_CHARTED = 10


def section(result: Findings) -> Section:
    whole = result[WholeGrid]
    tells = at_once_mw(whole.worst).max() >= VISIBLE_MW or _worst_next_loss(result) is not None
    return Section(
        "What should operators do?",
        _headline(result),
        wording.joined(_next_loss_sentence(result), opening_lines(result)),
        covers="Every line",
        body=partial(_body, result),
        files=partial(_files, result),
        highlights=partial(_highlights, result),
        shown_from="summary" if tells else "details",
    )


def at_once_mw(fire: LandscapeFire) -> Floats:
    """A run from before operators responded loses just what drops."""
    return fire.by_period if fire.at_once_mw is None else fire.at_once_mw


def moves_that_matter(result: Findings) -> list[dict[str, float]]:
    """For each hour, MW by plant, the largest rise first. None matters if it recovers no load."""
    recovering = recovering_hours(result)
    return [
        _largest(_by_plant(result, hour)) if at in recovering else {}
        for at, hour in enumerate(result[WholeGrid].worst.recourse)
    ]


def raised_mw(result: Findings) -> dict[str, float]:
    """The most that each plant is turned up by a move that matters; by falling energy."""
    by_plant = defaultdict(list)
    for moves in moves_that_matter(result):
        for plant, change_mw in moves.items():
            if change_mw > 0:
                by_plant[plant].append(change_mw)
    ranked = sorted(by_plant, key=lambda plant: -sum(by_plant[plant]))
    return {plant: max(by_plant[plant]) for plant in ranked}


def recovering_hours(result: Findings) -> list[int]:
    """Those in which the response brings back enough load to speak of."""
    worst = result[WholeGrid].worst
    return np.flatnonzero(at_once_mw(worst) - worst.by_period >= _LEAST_MW).tolist()


def _by_plant(result: Findings, hour: Recourse) -> dict[str, float]:
    """Units of one kind at one place are one plant to an operator."""
    total_mw: dict[str, float] = defaultdict(float)
    for move in hour.corrections:
        total_mw[wording.plant(result.grid.bus_name[move.bus], move.kind)] += move.change_mw
    return {plant: round(mw, 2) for plant, mw in total_mw.items()}


def _largest(moves: dict[str, float]) -> dict[str, float]:
    least_mw = max(_LEAST_MW, _LEAST_SHARE * sum(mw for mw in moves.values() if mw > 0))
    ranked = sorted(moves, key=lambda plant: -abs(moves[plant]))
    up = [plant for plant in ranked if moves[plant] >= least_mw][:_MOST_UP]
    down = [plant for plant in ranked if moves[plant] <= -least_mw][:_MOST_DOWN]
    return {plant: moves[plant] for plant in (*up, *down)}


def _headline(result: Findings) -> str:
    whole = result[WholeGrid]
    worst = whole.worst
    if whole.recourse == "shed_only":
        return (
            "These are shed-only figures: no plant is turned up, so there is no corrective action."
        )
    if at_once_mw(worst).max() < VISIBLE_MW:
        if whole.cut_short and whole.ceiling.shed_mwh >= VISIBLE_MW:
            return "The time limit came before a fire that needs a response was found or ruled out."
        return "Nothing is needed: in the worst fire found, the grid carries on by itself."
    if not recovering_hours(result):
        return (
            f"No redispatch can bring back the {amount(worst.shed_mwh, 'MWh')} that the worst fire "
            "cuts off, so no corrective action is advised."
        )
    saved = amount(at_once_mw(worst).sum() - worst.shed_mwh, "MWh")
    if not any(change_mw.max() > 0 for change_mw in _every_move_mw(result).values()):
        return f"No plant need be turned up. Using the supply that is on hand recovers {saved}."
    return f"{_instruction(result)} All the moves together recover {saved}."


def _instruction(result: Findings) -> str:
    """The first move that matters, and the largest."""
    rises = [
        (hour, plant, change_mw)
        for hour, moves in enumerate(moves_that_matter(result))
        for plant, change_mw in moves.items()
        if change_mw > 0
    ]
    if not rises:
        start = wording.clock(result.study, recovering_hours(result)[0])
        return f"From {start}, be ready to redispatch many plants by a little each."

    def said(hour: int, plant: str, change_mw: float) -> str:
        return f"{plant} by {amount(change_mw, 'MW')} at {wording.clock(result.study, hour)}"

    first, largest = rises[0], max(rises, key=lambda rise: round(rise[2]))
    later = "" if largest is first else f", and {said(*largest)}"
    if largest is not first and largest[1] == first[1]:
        hour, _, change_mw = largest
        later = f", and by {amount(change_mw, 'MW')} in all at {wording.clock(result.study, hour)}"
    return f"Be ready to turn up {said(*first)}{later}."


def _worst_next_loss(result: Findings) -> tuple[int, LineLoss] | None:
    losses = enumerate(loss.owing_to_fire for loss in result[WholeGrid].worst.next_loss)
    found = [(hour, loss) for hour, loss in losses if loss and loss.shed_mw >= VISIBLE_MW]
    return max(found, key=lambda one: one[1].shed_mw - one[1].without_fire_mw, default=None)


def _name(result: Findings, loss: LineLoss) -> str:
    place = result[Impact].transformer_at.get(loss.line)
    return f"{place} transformer #{loss.line}" if place else result.grid.line_name(loss.line)


def _next_loss_sentence(result: Findings) -> str:
    if (worst := _worst_next_loss(result)) is None:
        return ""
    hour, loss = worst
    return (
        f"The next loss to fear is {_name(result, loss)}: at "
        f"{wording.clock(result.study, hour)} it would cut off {amount(loss.shed_mw, 'MW')} more."
    )


def _by_hour(result: Findings) -> Table:
    worst, moves = result[WholeGrid].worst, moves_that_matter(result)

    def said(hour: int, sign: int) -> str | None:
        ones = (f"{plant} {mw:+,.0f}" for plant, mw in moves[hour].items() if sign * mw > 0)
        return ", ".join(ones).replace(" plant ", " ").replace(" -", " −") or None

    rows = (
        (
            wording.clock(result.study, hour),
            dropped_mw,
            worst.by_period[hour],
            said(hour, 1),
            said(hour, -1),
        )
        for hour, dropped_mw in enumerate(at_once_mw(worst))
        if moves[hour]
    )
    return Table.of(
        ("Time", "At once (MW)", "Left dark (MW)", "Turn up (MW)", "Down, or cut off (MW)"), rows
    )


def _next_losses(result: Findings) -> Table:
    worst = result[WholeGrid].worst
    periods = np.array([*worst.outage_period.values()])

    def row(hour: int, loss: LineLoss | None) -> tuple[Cell, ...]:
        start = wording.clock(result.study, hour), int((periods <= hour).sum())
        if loss is None:
            return *start, "None that the fire has made worse", None, None
        return *start, _name(result, loss), loss.shed_mw, loss.without_fire_mw

    rows = (
        row(hour, loss.owing_to_fire)
        for hour, loss in enumerate(worst.next_loss)
        if (periods <= hour).any()
    )
    return Table.of(
        ("Time", "Lines out", "Next loss", "It would add (MW)", "With no fire (MW)"), rows
    )


def _next_loss_caption(result: Findings) -> str:
    losses = result[WholeGrid].worst.next_loss
    said = (
        "The next loss is the one further branch whose loss the fire has made most worse, after "
        "operators respond to it too. Weaknesses that the grid has with no fire are left out."
    )
    if all(loss.exhaustive for loss in losses):
        return said
    return f"{said} Only the branches that a screen picked were solved."


def _every_move_mw(result: Findings) -> dict[str, Floats]:
    """By plant and hour, in the hours in which the response recovers load; the largest first."""
    hours = result[WholeGrid].worst.recourse
    change_mw: dict[str, Floats] = defaultdict(lambda: np.zeros(len(hours)))
    for hour in recovering_hours(result):
        for plant, mw in _by_plant(result, hours[hour]).items():
            change_mw[plant][hour] = mw
    return dict(sorted(change_mw.items(), key=lambda entry: -np.abs(entry[1]).sum()))


def _body(result: Findings) -> Iterator[Block]:
    worst = result[WholeGrid].worst
    yield Listing(_by_hour(result), "Corrective actions, hour by hour", "whole-grid-actions")
    if at_once_mw(worst).max() >= VISIBLE_MW:
        drop = partial(pictures.drop_and_recovery, result, at_once_mw(worst))
        where = partial(pictures.dark_map, result, recovering_hours(result))
        yield Beside([
            Map("response-map", "Where load is lost, and where output rises", where),
            Chart("whole-grid-response", "What drops at once, and what stays dark", drop),
        ])  # fmt: skip
    if largest := dict([*_every_move_mw(result).items()][:_CHARTED]):
        caption = "The largest changes from the dispatch, by plant"
        yield Chart("whole-grid-actions", caption, partial(changes_by_hour, result.study, largest))
    losses = _next_losses(result)
    if losses.rows:
        yield Listing(losses, "The next loss", "whole-grid-next-loss")
        yield Text(_next_loss_caption(result))
    elif worst.touched_h and not worst.next_loss:
        yield Text("The next loss was not worked out for this run. Solve it again in full.")


def _files(result: Findings) -> Files:
    every = _every_move_mw(result)
    rows = (
        (hour, wording.timestamp(result.study, hour), plant, change_mw[hour])
        for hour in range(result.study.hours)
        for plant, change_mw in every.items()
        if change_mw[hour]
    )
    tables = {
        "whole-grid-actions": Table.of(("Hour", "Time", "Plant", "Change (MW)"), rows),
        "whole-grid-next-loss": _next_losses(result),
    }
    return Files({name: table for name, table in tables.items() if table.rows})


def _highlights(result: Findings) -> Highlights:
    found = [_headline(result)] if recovering_hours(result) else []
    if worst := _worst_next_loss(result):
        found.append(
            f"Put off any work on {_name(result, worst[1])}, and keep it in service while you can. "
            f"Losing it too would cut off {amount(worst[1].shed_mw, 'MW')} more."
        )
    if result[WholeGrid].worst.switching:
        found.append(opening_lines(result))
    return Highlights(actions=found)
