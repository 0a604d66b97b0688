"""The paper's answers for a study, as figures by which runs are compared."""

from wildfire.core.control import Status
from wildfire.core.values import Subset
from wildfire.model.findings import Findings
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.text import naming
from wildfire.paper.text.fire import shed_mw
from wildfire.report.section import Quantity
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, amount


def sequence_figures(result: Findings) -> dict[str, Quantity]:
    paper = result[PaperAnswer]
    lost_mwh, peak_mw = float(paper.worst.value), float(shed_mw(result, paper.worst.fire).max())
    lost, peak = amount(lost_mwh, "MWh"), amount(peak_mw, "MW")
    if paper.worst.status is Status.TIME_LIMIT:
        lost, peak = f"at least {lost}", f"{peak} in the worst fire found (time limit reached)"
    alone: list[Subset] = [(line,) for line in paper.lines]
    return {
        "lines": Quantity("Lines covered", len(paper.lines), "lines", naming.scope(result)),
        "worst": Quantity("Lost in the worst sequence", lost_mwh, "MWh", lost),
        "peak": Quantity("Most cut off in one hour", peak_mw, "MW", peak),
        "first": _soonest(result, "Soonest that a line can go", alone),
        "all": _soonest(result, "Soonest that all can go", [paper.lines]),
    }


def regime_figures(result: Findings) -> dict[str, Quantity]:
    plain, secured = (result[PaperAnswer].dispatch[name] for name in ("none", "threshold"))
    before_mwh = plain.shed_threshold_mwh
    saved = 1 - secured.shed_threshold_mwh / before_mwh if before_mwh >= VISIBLE_MW else 0.0
    proved = secured.status is Status.OPTIMAL
    said = "saves no load" if proved else "no saving found"
    if saved >= 0.0005:
        extra = wording.dollars(secured.base_cost - plain.base_cost)
        said = f"{saved:.1%} less shed over the outages it can cause, for {extra} an hour"
    if not proved:
        said += " (time limit reached)"
    return {"saved": Quantity("Securing the grid against it", 100 * saved, "%", said)}


def _soonest(result: Findings, label: str, subsets: list[Subset]) -> Quantity:
    times = [result[PaperAnswer].min_time[subset] for subset in subsets]
    earliest = min((time.earliest for time in times if time.earliest is not None), default=None)
    if earliest is None:
        return Quantity(label, None, "h", f"not within {result.study.hours} hours")
    when = wording.hour(result.study, earliest)
    achieved = any(time.achieved == earliest for time in times)
    return Quantity(label, earliest, "h", when if achieved else f"not before {when}")
