"""Which of the chosen lines' outages lose load."""

from wildfire.core.values import Subset
from wildfire.grid.solution import Recourse, ShedTable
from wildfire.model.findings import Findings
from wildfire.paper.answer import PaperAnswer
from wildfire.report.text.wording import VISIBLE_MW


def total_mwh(hours: tuple[Recourse, ...]) -> float:
    return sum(recourse.shed_mw for recourse in hours)


def worst_first(table: ShedTable) -> list[Subset]:
    """Subsets by their shed over all hours; of equals, the one with fewer lines comes first."""
    return sorted(table, key=lambda subset: (-round(total_mwh(table[subset]), 2), len(subset)))


def shedding(result: Findings) -> list[Subset]:
    """The subsets that lose load under any of the dispatches, worst first."""
    paper = result[PaperAnswer]
    return [
        subset
        for subset in worst_first(paper.outages)
        if any(total_mwh(each.outages[subset]) >= VISIBLE_MW for each in paper.dispatch.values())
    ]
