"""A shut-off in words."""

import math

from wildfire.analyses.shutoff import fires
from wildfire.analyses.shutoff.answer import Risks, Shutoff, ShutoffPlan
from wildfire.model.study import Study
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, counted

QUESTION = "Which lines should we open before the wind comes?"
METHOD = (
    "Fires are lit along every line in the area, each in its local wind, to find each line's risk "
    "in each hour. A search then looks for the lines to open that remove a share of that risk and "
    "cut off the least load."
)
_REACHED = {"acres": "acres burnt", "people": "people reached", "load": "load cut off"}


def whole_percent(share: float) -> int:
    """Rounded down, so that a plan is never said to remove more than it does."""
    return math.floor(100 * share + 1e-6)


def percent(share: float) -> str:
    return f"{whole_percent(share)}%"


def shed(answer: Shutoff, shed_mwh: float) -> str:
    return wording.amount(shed_mwh, answer.unit)


def whom(answer: Shutoff, plan: ShutoffPlan) -> str:
    """Nothing if no one is known to lose power."""
    return wording.headcount(plan.people, answer.counted, answer.is_estimate) if plan.people else ""


def time(study: Study, hour: int) -> str:
    return wording.local_time(study.clock(hour), with_weekday=True)


def headline(answer: Shutoff, study: Study | None) -> str:
    if not answer.risks.any:
        return _nothing_to_remove(answer.risks)
    plan, where = answer.plan, answer.risks.where
    if not plan.openings:
        return f"With no line opened, all of the risk {where} remains."
    opening = (
        f"Opening {counted(len(plan.openings), 'line')} {where} removes "
        f"{percent(plan.risk_removed)} of the risk"
    )
    if plan.shed_mwh < VISIBLE_MW:
        return f"{opening}, and cuts off no load."
    cutting = f"{opening}, and cuts off {shed(answer, plan.shed_mwh)}"
    if study is None or not plan.dark:
        return f"{cutting}."
    to_whom = f" to {whom(answer, plan)}" if plan.people else ""
    first, last = min(b.from_hour for b in plan.dark), max(b.until_hour for b in plan.dark)
    return f"{cutting}{to_whom}, from {time(study, first)} to {time(study, last)}."


def _nothing_to_remove(risks: Risks) -> str:
    if not risks.lines:
        listed = "" if risks.is_modelled else f" of {risks.basis}"
        return f"There is no line{listed} {risks.where}, so there is nothing to open."
    if not risks.is_modelled:
        return f"{risks.basis} gives no risk to any line {risks.where}, so none needs opening."
    peak_mph = max(line.peak_gust_mph or 0.0 for line in risks.lines)
    if peak_mph < fires.CALM_MPH:
        return (
            f"The day is calm: gusts over the lines {risks.where} reach only "
            f"{math.floor(peak_mph)} mph, so no line needs opening."
        )
    if not risks.fires:
        return f"No line {risks.where} crosses ground that can burn in wind, so none needs opening."
    return (
        f"The fires from the lines {risks.where} give no risk in {_REACHED[risks.basis]}. "
        "They do burn ground, so count risk in acres to rank the lines."
    )


def actions(answer: Shutoff, study: Study | None) -> list[str]:
    """For the briefing's first page."""
    openings = answer.plan.openings
    if study is None or not openings or not answer.risks.any:
        return []
    first = time(study, min(opening.from_hour for opening in openings))
    last = time(study, max(opening.until_hour for opening in openings))
    plan = (
        f"Between {first} and {last}, open {counted(len(openings), 'line')} {answer.risks.where}, "
        f"each for its own hours. That removes {percent(answer.plan.risk_removed)} of their risk "
        f"of starting a fire, and cuts off {shed(answer, answer.plan.shed_mwh)}."
    )
    island = "First start the supply of each island that it leaves." if answer.plan.islands else ""
    return [wording.joined(plan, island)]


def explanation(answer: Shutoff) -> str:
    if not answer.risks.any:
        return ""
    return wording.joined(
        _beside_the_rule(answer), _proof(answer), _before(answer), _protected(answer)
    )


def _beside_the_rule(answer: Shutoff) -> str:
    rule = answer.point.riskiest_first
    if not rule.openings:
        return ""
    if not answer.point.rule_reaches_it:
        return f"Opening the riskiest lines first can remove only {percent(rule.risk_removed)}."
    if rule.shed_mwh - answer.plan.shed_mwh < VISIBLE_MW:
        return "Opening the riskiest lines first does as well."
    return f"Opening the riskiest lines first would cut off {shed(answer, rule.shed_mwh)}."


def _proof(answer: Shutoff) -> str:
    share = percent(answer.point.share)
    if answer.plan.shed_mwh < VISIBLE_MW:
        return ""
    if answer.is_proved:
        held = any(opening.is_held for opening in answer.plan.openings)
        given = ", with the held lines open" if held else ""
        return f"It is proved that no plan removes {share} for less{given}."
    if answer.picked_bound_mwh < 1:
        return "This is the best plan found, and a better one may exist."
    least = shed(answer, math.floor(answer.picked_bound_mwh))
    return f"This is the best plan found. No plan removes {share} for less than {least}."


def _before(answer: Shutoff) -> str:
    if answer.shed_before_mwh < VISIBLE_MW:
        return ""
    held = any(opening.is_held for opening in answer.plan.openings)
    cause = "with only the held lines open" if held else "with no line open"
    return f"The grid already sheds {shed(answer, answer.shed_before_mwh)} {cause}."


def _protected(answer: Shutoff) -> str:
    kept = [site for site in answer.protected_sites if site not in answer.plan.dark_sites]
    return f"It keeps these protected sites supplied: {wording.listed(kept, 6)}." if kept else ""


def islands(answer: Shutoff) -> list[str]:
    if not answer.plan.islands:
        return []
    largest, *others = answer.plan.islands
    more = f" The plan leaves {counted(len(others), 'more island')} running." if others else ""
    return [
        f"The plan runs {wording.listed(largest.places, 3)} as an island, apart from the main "
        f"grid, on its own supply of {wording.listed(largest.sources, 3) or 'a DC line'}. That "
        f"supply must be running, and able to hold the frequency, before the lines open.{more}"
    ]


def cautions(answer: Shutoff) -> list[str]:
    if not answer.risks.any:
        return []
    found, most = [], answer.frontier[answer.searched].share
    if most < answer.asked - 1e-9:
        found.append(
            f"No plan was found that removes {percent(answer.asked)} of the risk and keeps the "
            f"held lines and protected sites in service. The most is {percent(most)}."
        )
    if answer.stopped_by_clock:
        found.append(
            "Time ran out before the search had done its work, so another run may give other plans."
        )
    return [*found, *_sites(answer.plan)]


def already_opened(study: Study) -> list[str]:
    if not study.lines.opened:
        return []
    return [
        f"The study already holds {counted(len(study.lines.opened), 'line')} open for all of its "
        "hours, so every plan here does too. Without that, a plan may cut off far less."
    ]


def _sites(plan: ShutoffPlan) -> list[str]:
    if not plan.dark_sites:
        return []
    return [f"Critical sites that lose supply: {wording.listed(plan.dark_sites, 6)}."]


def assumptions(answer: Shutoff) -> str:
    risks = answer.risks
    source = f"Risks are those of {risks.basis}."
    if risks.is_modelled:
        source = (
            f"Risk is a relative chance of ignition times the {_REACHED[risks.basis]} in "
            f"{fires.BURN_HOURS} hours. It ranks lines, and is not a probability. Gusts under "
            f"{fires.CALM_MPH:g} mph count as no risk."
        )
    if risks.fires:
        apart = wording.amount(risks.spacing_miles, "miles")
        source += f" It comes from {risks.fires:,} fires, lit about {apart} apart."
    plan = (
        "Shed is the least after redispatch, by a DC power flow. A plan is not checked against a "
        "further outage or for voltage, and its times leave out the patrol before a line returns."
    )
    return wording.joined(source, plan, answer.count_basis)
