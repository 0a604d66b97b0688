"""Where the paper's model and the landscape model disagree, and which to plan on."""

from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.sentences import ceiling_mwh
from wildfire.model.findings import Findings
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.text import fire as sentences
from wildfire.paper.text import naming
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, amount


def cautions(result: Findings) -> list[str]:
    if WholeGrid not in result:
        return ["This run was saved without figures for the other lines."]
    said = _missed(result) or above_ceiling(result) or _other_times(result)
    ignored = ""
    if result.study.lines.opened and result[PaperAnswer].lines:
        ignored = "The paper's model keeps in service the lines that this study holds open."
    return [sentence for sentence in (said, ignored) if sentence]


def above_ceiling(result: Findings) -> str:
    """Empty unless the paper's worst sequence sheds more than the ceiling over every line."""
    whole, paper_mwh = result.get(WholeGrid), result[PaperAnswer].worst.value
    if whole is None or paper_mwh <= whole.ceiling.shed_mwh + VISIBLE_MW:
        return ""
    return wording.joined(
        f"Its {amount(paper_mwh, 'MWh')} is above the ceiling of {ceiling_mwh(whole)} because it "
        "comes from another fire model, whose fire is faster on purpose and ignores barriers.",
        "It also turns no plant up." if whole.recourse == "redispatch" else "",
        "Plan on the worst fire over every line.",
    )


def _missed(result: Findings) -> str:
    """So that the paper's answer is never taken for safety that the landscape's denies."""
    touched_h = result[WholeGrid].ceiling.touched_h
    unseen = [line for line in sentences.out_of_reach(result) if line in touched_h]
    if not unseen or sentences.loses_load(result):
        return ""
    soonest = wording.minute(result.study, min(touched_h[line] for line in unseen))
    return (
        f"This coarser model misses {naming.lines_phrase(result, unseen)}, which fire that follows "
        f"its fuel can reach from {soonest}. Plan on the worst fire over every line."
    )


def _other_times(result: Findings) -> str:
    """A line that the landscape's fire reaches sooner than the paper's can, or else later."""
    paper, ceiling = result[PaperAnswer], result[WholeGrid].ceiling
    periods, on_fuel = ceiling.outage_period, "Fire that follows its fuel"

    def soonest(line: str) -> str:
        return wording.minute(result.study, ceiling.touched_h[line])

    for line in (line for line in periods if line in paper.lines):
        earliest = paper.min_time[(line,)].earliest
        if earliest is None or periods[line] < earliest:
            return f"{on_fuel} can reach {result.grid.line_name(line)} sooner, at {soonest(line)}."
    tripped = paper.worst.fire.outage_period
    if beyond := [line for line in tripped if line not in periods]:
        return f"{on_fuel} does not reach {wording.listed(map(result.grid.line_name, beyond), 2)}."
    line = max(tripped, key=lambda line: periods[line] - tripped[line], default="")
    if line and periods[line] > tripped[line]:
        needs = f"needs until {soonest(line)} to reach {result.grid.line_name(line)}"
        return f"The paper's times are early: {on_fuel.lower()} {needs}."
    return ""
