"""Secured dispatch in plain sentences, for a result that is complete."""

from wildfire.core.control import Status
from wildfire.core.values import Floats
from wildfire.model.findings import Findings
from wildfire.paper.answer import PaperAnswer, RegimeName
from wildfire.report.text.wording import VISIBLE_MW, amount, counted, listed, price

REGIME_NAMES: dict[RegimeName, str] = {"none": "None", "threshold": "Threshold", "all": "All"}
REGIME_MEANINGS: dict[RegimeName, str] = {
    "none": "The cheapest dispatch, with no outage in mind",
    "threshold": "Ready for each outage from the first hour that a fire could cause it",
    "all": "Ready for every subset of the lines in every hour",
}

ISLAND_OR_OVERLOAD = (
    "An island is cut off from the grid, so only its own plants and batteries can help. An "
    "overload can be eased by moving generation beforehand. Shed is over all hours."
)

# A smaller change in shed than this share is within the solver's gap.
_NOTICEABLE_SHARE = 0.005


def headline(result: Findings) -> str:
    """What securing the grid against the fire's outages buys, and what it costs."""
    paper = result[PaperAnswer]
    none, threshold = paper.dispatch["none"], paper.dispatch["threshold"]
    if not paper.lines:
        return "No line is at risk, so there is nothing to secure the grid against."
    if not threshold.contingencies:
        return "No fire reaches these lines in time, so the cheapest dispatch needs no change."
    before, after = none.shed_threshold_mwh, threshold.shed_threshold_mwh
    if before < VISIBLE_MW:
        return "No outage that this fire can cause loses load, so the cheapest dispatch will do."
    if _helps(result):
        cost = price(threshold.base_cost - none.base_cost)
        saved = f"{1 - after / before:.0%}".replace("100%", "nearly all")
        saved = "all" if after < VISIBLE_MW else saved
        if (early_mw := cut_in_advance_mw(result, "threshold")).max() >= VISIBLE_MW:
            cost += f", which includes cutting {amount(early_mw.sum(), 'MWh')} in advance"
        return f"Preparing for this fire's outages avoids {saved} of their shed, {cost}."
    if threshold.status is Status.TIME_LIMIT:
        return "The time limit came before a dispatch that lessens the shed was found or ruled out."
    if _only_islands(result):
        return "Redispatch does not help here: the fire cuts load off from the grid altogether."
    return "No redispatch lessens this fire's shed by enough to be worth its cost."


def explanation(result: Findings) -> str:
    """What screening by time-to-outage saves, and any caution about the figures."""
    paper = result[PaperAnswer]
    threshold, every = paper.dispatch["threshold"], paper.dispatch["all"]
    parts = []
    if paper.lines:
        verb = (
            "cannot be ruled out" if _screening_cut_short(result) else "are within a fire's reach"
        )
        parts.append(
            f"A contingency is a set of lines out in one hour; {threshold.contingencies:,} of "
            f"{every.contingencies:,} {verb}. Shed is summed over them."
        )
    if _only_islands(result) and not _helps(result):
        parts.append(
            "No plant outside an island can serve it, but hardening a line can prevent it."
        )
    # Each dispatch ends with the charge that it starts with, and chooses that charge.
    extra_mwh = threshold.stored_mwh[-1] - paper.dispatch["none"].stored_mwh[-1]
    if _helps(result) and extra_mwh >= VISIBLE_MW:
        parts.append(
            f"The Threshold dispatch needs {amount(threshold.stored_mwh[-1], 'MWh')} in its "
            f"batteries before the first hour, {amount(extra_mwh, 'MWh')} more than the cheapest."
        )
    cut_short = [
        f"{REGIME_NAMES[name]} is within {regime.gap:.2%} of the best possible"
        for name, regime in paper.dispatch.items()
        if regime.status is Status.TIME_LIMIT
    ]
    if cut_short:
        parts.append(f"The time limit was reached: {listed(cut_short)}.")
    unserved = paper.dispatch["none"].base_shed_mw
    if unserved.max() >= VISIBLE_MW:
        hours = counted(int((unserved >= VISIBLE_MW).sum()), "hour")
        parts.append(
            f"Even with no outage, up to {amount(unserved.max(), 'MW')} goes unserved in {hours}."
        )
    return " ".join(parts)


def cut_in_advance_mw(result: Findings, name: RegimeName) -> Floats:
    """Load that a dispatch drops before any outage, so that an outage then has less to cut off."""
    paper = result[PaperAnswer]
    return (paper.dispatch[name].base_shed_mw - paper.dispatch["none"].base_shed_mw).clip(0)


def _helps(result: Findings) -> bool:
    paper = result[PaperAnswer]
    before_mwh = paper.dispatch["none"].shed_threshold_mwh
    return paper.dispatch["threshold"].shed_threshold_mwh < (1 - _NOTICEABLE_SHARE) * before_mwh


def _screening_cut_short(result: Findings) -> bool:
    return any(time.status is Status.TIME_LIMIT for time in result[PaperAnswer].min_time.values())


def _only_islands(result: Findings) -> bool:
    """Whether nearly all the shed left in the outages that a fire can cause is on islands."""
    paper = result[PaperAnswer]
    regime = paper.dispatch["threshold"]
    islanded_mwh = sum(
        recourse.by_bus.get(bus, 0.0)
        for subset, time in paper.min_time.items()
        if time.earliest is not None
        for recourse in regime.outages[subset][time.earliest :]
        for bus in recourse.islanded
    )
    return islanded_mwh > max(VISIBLE_MW, 0.95 * regime.shed_threshold_mwh)
