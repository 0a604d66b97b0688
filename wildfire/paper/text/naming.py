"""The chosen lines as people say them: by name, by letter or by count."""

from collections.abc import Sequence

from wildfire.model.findings import Findings
from wildfire.paper.answer import PaperAnswer
from wildfire.report.text.wording import capitalized, counted, letters_of, listed

SET_NAMES = {"ball": "Ball set", "inner-product": "Inner-product set"}


def scope(result: Findings) -> str:
    """`the five chosen lines`: what a figure of the paper's model covers."""
    paper = result[PaperAnswer]
    kind = "picked line" if paper.line_rule == "picked" else "chosen line"
    return f"the {kind if len(paper.lines) == 1 else counted(len(paper.lines), kind)}"


def letters(result: Findings) -> dict[str, str]:
    """A letter for each line at risk: short enough for a map, an axis or a voice."""
    return letters_of(result[PaperAnswer].lines)


def lettered(result: Findings, lines: Sequence[str]) -> str:
    """`A+C`."""
    return "+".join(letters(result)[line] for line in lines)


def lines_phrase(result: Findings, lines: Sequence[str]) -> str:
    """One line by its name, all of them by their number, and any others by their letters."""
    if len(lines) == 1:
        return result.grid.line_name(lines[0])
    if len(lines) == len(result[PaperAnswer].lines):
        return "both lines" if len(lines) == 2 else f"all {counted(len(lines), 'line')}"
    return f"lines {listed((letters(result)[line] for line in lines), most=len(lines))}"


def subset_label(result: Findings, lines: Sequence[str]) -> str:
    """For a menu: `A: Chico – Paradise #12`, `Lines A and C` or `All five lines`."""
    phrase = lines_phrase(result, lines)
    return f"{lettered(result, lines)}: {phrase}" if len(lines) == 1 else capitalized(phrase)
