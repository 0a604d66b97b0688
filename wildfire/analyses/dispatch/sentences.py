"""The whole grid's secured dispatch in plain sentences, for a result that holds one."""

from collections import defaultdict

import numpy as np

from wildfire.analyses.dispatch.answer import Move, SecuredDispatch
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.sentences import ceiling_left
from wildfire.grid.network import SHED_COST_PER_MWH
from wildfire.model.findings import Findings
from wildfire.model.study import Study
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, amount, counted, dollars, price

_ACTIONS = {  # for less power into the bus, and for more
    "storage": ("Discharge less or charge", "Discharge more or charge less"),
    "load": ("Restore", "Cut in advance"),
    "link": ("Deliver less", "Deliver more"),
}
_SOURCES = {
    "storage": "batteries at other hours or places",
    "load": "load cut in advance",
    "import": "imports",
    "other": "other plants",
}
_NAMED = 3  # of the moves, in a sentence


def helps(result: Findings) -> bool:
    return bool(result[SecuredDispatch].moves)


def headline(result: Findings) -> str:
    secured, whole = result[SecuredDispatch], result[WholeGrid]
    before_mwh = whole.worst.shed_mwh
    if helps(result):
        change = f"from {before_mwh:,.0f} to {secured.left.shed_mwh:,.0f} MWh"
        cost = price(secured.extra_cost)
        said = f"Securing the dispatch cuts the worst fire's shed {change}"
        if secured.cut_in_advance_mwh < VISIBLE_MW:
            return f"{said}, {cost}."
        early, net = secured.cut_in_advance_mwh, secured.saved_mwh(before_mwh)
        return (
            f"{said}, {cost}. It cuts {amount(early, 'MWh')} in advance, so it saves "
            f"{amount(net, 'MWh')}."
        )
    if not whole.ceiling.acres:
        return "No fire starts there in this model, so there is no advice on dispatch."
    if whole.ceiling.shed_mwh < VISIBLE_MW:
        return "Nothing is needed before the fire: no allowed fire adds to the load lost."
    if secured.cut_short:
        return "The time limit came before a dispatch that saves load was found or ruled out."
    if before_mwh < VISIBLE_MW:
        return "Nothing is needed before the fire: no fire found adds to the load lost."
    found = "saves" if secured.settled else "was found that saves"
    said = (
        f"Spend nothing on dispatch before the fire: at a {chance(result.study)} chance of it, no "
        f"change {found} enough to pay."
    )
    if (islanded_mwh := _islanded_mwh(result)) > 0.95 * before_mwh:
        part = "The" if islanded_mwh > before_mwh - VISIBLE_MW else "Nearly all of the"
        dark = f"{part} {amount(before_mwh, 'MWh')} that stays dark"
        return f"{said} {dark} is cut off from the grid."
    return said


def explanation(result: Findings) -> str:
    """What the figures cover, what they are worth, and the ceiling that remains."""
    secured, whole, study = result[SecuredDispatch], result[WholeGrid], result.study
    parts = []
    if helps(result):
        value = SHED_COST_PER_MWH * study.fire_chance
        avoided = value * (whole.worst.shed_mwh - secured.left.shed_mwh)
        parts.append(
            f"At a {chance(study)} chance and {dollars(SHED_COST_PER_MWH)} a MWh, spending "
            f"{dollars(secured.extra_cost * study.hours)} avoids an expected loss of "
            f"{dollars(avoided)}."
        )
        ending = "found none worse" if secured.settled else "had not finished looking"
        parts.append(
            f"It was secured against {counted(secured.fires, 'fire')}, and the adversary then "
            f"{ending}."
        )
        parts.append(ceiling_left(secured.left, whole))
    parts.append(_drop(result))
    if secured.cut_short:
        parts.append("The time limit cut the search short; the ceiling still holds.")
    return wording.joined(*parts)


def _drop(result: Findings) -> str:
    """How much a secured dispatch lowers what drops at once, whether or not it is advised."""
    secured, before_mw = result[SecuredDispatch], result[WholeGrid].worst.at_once_mw
    if before_mw is None or result[WholeGrid].recourse == "shed_only":
        return ""
    if secured.preventive is None:
        if secured.cut_short or before_mw.max() < VISIBLE_MW:
            return ""
        return "No secured dispatch was found that lowers what drops at once and is worth its cost."
    after_mw, cost = secured.preventive.at_once_mw, price(secured.preventive.extra_cost)
    change = f"from {before_mw.max():,.0f} to {amount(after_mw.max(), 'MW')} at its peak"
    if amount(before_mw.max(), "MW") == amount(after_mw.max(), "MW"):
        change = f"from {before_mw.sum():,.0f} to {amount(after_mw.sum(), 'MWh')} over the hours"
    return (
        f"A dispatch secured against the trips themselves would lower what drops at once {change}, "
        f"{cost}. That buys a smoother event, but operators recover the same load without it."
    )


def what_to_do(result: Findings) -> str:
    """The largest moves, and the kinds of plant that make up for them."""
    # A DC line supplies nothing.
    moves = [move for move in result[SecuredDispatch].moves if move.kind != "link"]
    held_mwh = {move: float(-move.change_mw.clip(max=0).sum()) for move in moves}
    held = sorted((move for move in moves if held_mwh[move]), key=lambda move: -held_mwh[move])
    names = [_held_back(result, move) for move in held[:_NAMED]]
    if len(held) > _NAMED:
        names.append(counted(len(held) - _NAMED, "other"))
    raised_mwh: dict[str, float] = defaultdict(float)
    for move in moves:
        raised_mwh[_SOURCES.get(move.kind, move.kind)] += float(move.change_mw.clip(0).sum())
    sources = sorted(filter(raised_mwh.get, raised_mwh), key=lambda kind: -raised_mwh[kind])
    shares = [f"{kind} ({amount(raised_mwh[kind], 'MWh')})" for kind in sources]
    parts = {"Take less from": names, "Make it up from": shares}
    return " ".join(f"{lead} {wording.listed(items)}." for lead, items in parts.items() if items)


def name(result: Findings, move: Move) -> str:
    """`Cobb geothermal plant`."""
    return wording.plant(result.grid.bus_name[move.bus], move.kind)


def action(move: Move, sign: int) -> str:
    return _ACTIONS.get(move.kind, ("Turn down", "Turn up"))[sign > 0]


def chance(study: Study) -> str:
    return f"{100 * study.fire_chance:.3g}%"


def _held_back(result: Findings, move: Move) -> str:
    when = wording.spans(result.study, np.flatnonzero(move.change_mw <= -VISIBLE_MW).tolist())
    return f"{name(result, move)} (up to {amount(-move.change_mw.min(), 'MW')}, {when})"


def _islanded_mwh(result: Findings) -> float:
    hours = result[WholeGrid].worst.recourse
    return sum(hour.by_bus.get(bus, 0.0) for hour in hours for bus in hour.islanded)
