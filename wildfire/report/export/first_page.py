"""The briefing's first page, which stands alone: the highlights of every section, cut to fit."""

from collections.abc import Sequence
from itertools import zip_longest

from wildfire.model.findings import Findings
from wildfire.report.section import Highlights, Section
from wildfire.report.text import wording

MOST_ACTIONS = 5
_MOST_ASSUMED = 6
_MOST_DOUBTS = 5


def first_page(
    result: Findings, sections: Sequence[Section], warnings: Sequence[str]
) -> Highlights:
    """`warnings` come before any other doubt. Later pages have all that is left out here."""
    parts = [section.highlights() for section in sections]
    doubts = [
        *warnings,
        *_unmeasured(result),
        *_in_turn([part.doubts for part in parts], _MOST_DOUBTS),
    ]
    if len(warnings) > _MOST_DOUBTS:
        more = wording.counted(len(warnings) - _MOST_DOUBTS + 1, "more warning")
        doubts[_MOST_DOUBTS - 1] = f"The next page has {more}."
    return Highlights(
        assumed=_in_turn([part.assumed for part in parts], _MOST_ASSUMED),
        map=next((part.map for part in parts if part.map), None),
        outcomes=[outcome for part in parts for outcome in part.outcomes],
        actions=_in_turn([part.actions for part in parts], MOST_ACTIONS),
        doubts=doubts[:_MOST_DOUBTS],
    )


def _in_turn(lists: list[Sequence[str]], most: int) -> list[str]:
    """Every list's first item, then every list's second, and so on; told in the lists' order."""
    kept = [item for rank in zip_longest(*lists) for item in rank if item][:most]
    return [item for items in lists for item in items if item in kept]


def _unmeasured(result: Findings) -> list[str]:
    stand_ins = [name for name, source in result.sources.items() if source.provenance == "stand-in"]
    said = []
    if result.study.files.grid is None:
        said.append("The grid is synthetic, so its lines are not the real ones.")
    if stand_ins:
        said.append(
            f"Stand-ins replace measurements of {wording.listed(stand_ins, len(stand_ins))}."
        )
    return [" ".join(said)] if said else []
