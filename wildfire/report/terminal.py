"""Sections on a terminal: in brief, to fit one screen, or in full."""

from collections.abc import Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console, Group, RenderableType
from rich.table import Table as RichTable
from rich.text import Text as RichText

from wildfire.report.section import Heading, Listing, Section, Text
from wildfire.report.table import Table, shown

SCREEN_LINES = 48  # a screen of 50 also holds the command and the next prompt
_MOST_ROWS = 10
_GAP = 3  # between two columns
# Ever briefer: the rows of a summary table, and how many sections keep their explanation.
_BREVITIES = ((5, 99), (3, 99), (3, 3), (3, 2), (0, 2), (0, 1), (0, 0))


def in_brief(console: Console, sections: Sequence[Section], lines: int = SCREEN_LINES) -> Group:
    """Every lead and caution, with as much of the rest of the summary as fits in `lines`."""
    leading = [section for section in sections if section.shown_from == "summary"]
    summaries = [list(section.summary()) for section in leading]
    for rows, explained in _BREVITIES:
        parts: list[RenderableType] = []
        for place, (section, listings) in enumerate(zip(leading, summaries, strict=True)):
            parts += _answer(section, explained=place < explained)
            for listing in listings if rows else ():
                parts += _listing(listing, listing.table.first(rows), console.width)
        if len(console.render_lines(Group(*parts))) <= lines:
            break
    return Group(*parts)


def in_full(console: Console, sections: Sequence[Section]) -> Group:
    """Charts, maps and animations are left out."""
    parts: list[RenderableType] = []
    for section in sections:
        if len(sections) > 1:
            parts.append(RichText(section.title, style="bold underline"))
        parts += _answer(section, explained=True)
        for block in section.blocks():
            if isinstance(block, Heading):
                parts.append(RichText(block.text, style="bold"))
            elif isinstance(block, Text):
                parts += [RichText(block.text), ""]
            elif isinstance(block, Listing):
                kept = block.shortened(_MOST_ROWS)[0] if block.file else block.table
                parts += _listing(block, kept, console.width)
    return Group(*parts)


def tables(table: Table, width: int) -> Iterator[RichTable]:
    """A table that is too wide goes on below, under its first column again, so no name breaks."""
    cells = [[shown(cell) for cell in row] for row in table.rows]
    widths = [
        max(cell_len(word) for word in [*name.split(), "", *(row[at] for row in cells)])
        for at, name in enumerate(table.columns)
    ]
    for columns in _groups(widths, width):
        part = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
        fits = _width(widths, columns) <= width
        headed = [max(widths[at], cell_len(table.columns[at])) for at in range(len(widths))]
        roomy = _width(headed, columns) <= width
        for at in columns:
            is_text = any(isinstance(row[at], str) for row in table.rows)
            # Only a column of whole sentences, which cannot fit beside the first, is wrapped.
            fixed = not roomy and (fits or (at == 0 and widths[0] < 0.7 * width))
            part.add_column(
                RichText(table.columns[at]),
                justify="left" if is_text else "right",
                width=widths[at] if fixed else None,
                overflow="fold",
            )
        for row in cells:
            part.add_row(*(RichText(row[at]) for at in columns))
        yield part


def _answer(section: Section, explained: bool) -> list[RenderableType]:
    beside = [section.explanation] if explained else []
    rest = [RichText(sentence) for sentence in [*beside, *section.cautions] if sentence]
    return [RichText(section.lead, style="bold"), *rest, ""]


def _listing(listing: Listing, kept: Table, width: int) -> Iterator[RenderableType]:
    if not kept.rows:
        return
    if listing.title:
        yield RichText(listing.title, style="bold")
    for part in tables(kept, width):
        yield part
        yield ""
    left = len(listing.table.rows) - len(kept.rows)
    if left and listing.file:
        yield RichText(f"The export's {listing.file}.csv has {left:,} more.\n", style="dim")


def _groups(widths: list[int], width: int) -> list[list[int]]:
    groups = [[0]]
    for at in range(1, len(widths)):
        if len(groups[-1]) > 1 and _width(widths, [*groups[-1], at]) > width:
            groups.append([0])
        groups[-1].append(at)
    return groups


def _width(widths: list[int], columns: list[int]) -> int:
    return sum(widths[at] for at in columns) + _GAP * (len(columns) - 1)
