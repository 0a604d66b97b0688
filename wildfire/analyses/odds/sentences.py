"""The odds in plain sentences."""

from wildfire.analyses.odds.answer import Odds
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.landscape.ensemble import MEMBERS
from wildfire.model.findings import Findings
from wildfire.report.text.wording import VISIBLE_MW, amount, joined

SCORED_HOURS = 28  # the real fires that the ensemble is fitted to were followed for no longer


def percent(chance: float) -> str:
    """Never 0% or 100% by rounding alone."""
    if 0 < chance < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < chance < 1 else f"{chance:.0%}"


def likely_loss(odds: Odds) -> str:
    """`0 to 310 MWh`: four members in five lie within it."""
    shed = odds.shed_mwh
    low, high = (amount(mwh, "MWh") for mwh in (shed.p10, shed.p90))
    return high if low == high else f"{low.removesuffix(' MWh')} to {high}"


def likely_acres(odds: Odds) -> str:
    low, high = _two_figures(odds.acres.p10), _two_figures(odds.acres.p90)
    return f"about {high} acres" if low == high else f"{low} to {high} acres"


def beside_the_worst(odds: Odds) -> str:
    """The sentence that follows the worst fire's."""
    loss = likely_loss(odds) if odds.shed_mwh.p90 >= VISIBLE_MW else "no load"
    return f"Fought as usual, it is likely to cut off {loss}."


def headline(result: Findings) -> str:
    odds = result[Odds]
    fire = "If this fire is fought as usual"
    if not result.study.already_burning:
        fire = "If the fire escapes first attack and is fought as usual"
    loss = likely_loss(odds) if odds.shed_mwh.p90 >= VISIBLE_MW else "no load"
    return f"{fire}, it is likely to burn {likely_acres(odds)} and cut off {loss}."


def explanation(result: Findings) -> str:
    odds = result[Odds]
    middle = (
        f"Four in five of {odds.members} simulated fires lie within each range. The median fire "
        f"burns {_two_figures(odds.acres.p50)} acres."
    )
    loss = ""
    if odds.loss_chance:
        loss = (
            f"The chance of losing any load is {percent(odds.loss_chance)}, and the mean loss is "
            f"{amount(odds.shed_mwh.mean, 'MWh')}."
        )
    elif result[WholeGrid].ceiling.shed_mwh >= VISIBLE_MW:
        loss = "None of them cuts off load, which does not rule it out."
    advice = "Plan for the worst fire: the largest real fires outran this range."
    return joined(middle, loss, "" if above_the_worst(result) else advice)


def above_the_worst(result: Findings) -> str:
    """Empty unless the likely range passes the worst fire, which is always an unfought one."""
    if result[Odds].shed_mwh.p90 < result[WholeGrid].worst.shed_mwh + VISIBLE_MW:
        return ""
    return (
        "A fought fire can cost more than the worst unfought one found, as it does where losing "
        "fewer lines overloads the rest. Plan for at least "
        f"{amount(result[Odds].shed_mwh.p90, 'MWh')}."
    )


def cautions(result: Findings) -> list[str]:
    odds, found = result[Odds], []
    if odds.cut_short:
        found.append(
            f"The time limit left {odds.members} of {MEMBERS} fires, so the odds are rough."
        )
    if result.study.hours > SCORED_HOURS:
        found.append(
            f"The odds were checked only against the first {SCORED_HOURS} hours of real fires. "
            "A strong wind on a later day can carry a fire well beyond the likely range."
        )
    return found


def line_table_caption() -> str:
    return (
        "A line's chance is the share of the simulated fires that reach it. Its likely time is "
        "the median among those fires. Real fires often come sooner than that, so act on the "
        "earliest time. The chances run high: on real fires, about two thirds as much ground "
        "burnt as they said."
    )


def assumptions(result: Findings) -> str:
    study, start = result.study, ""
    if not study.already_burning and (study.ignition_area or study.flexibility == "high"):
        start = "Each starts at a random place where the ignition is allowed."
    return joined(
        "The simulated fires differ in pace and heading as real California fires have, and slow "
        "down as they are fought. None outruns a fire in an allowed wind.",
        start,
        "The odds take the fire as given; they are not the chance that one starts.",
    )


def _two_figures(acres: float) -> str:
    return f"{float(f'{acres:.2g}'):,.0f}"
