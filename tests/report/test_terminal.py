"""Sections on a terminal of 80 columns."""

import io
import random

import pytest
from rich.console import Console

from wildfire.report import terminal
from wildfire.report.section import Listing, Section
from wildfire.report.table import Table


def printed(render, sections):
    console = Console(file=io.StringIO(), width=80)
    console.print(render(console, sections))
    return console.file.getvalue().splitlines()


@pytest.mark.parametrize("seed", range(20))
def test_no_name_or_figure_is_broken_across_rows(seed):
    pick = random.Random(seed)
    names = [
        f"{'Santa ' * pick.randint(1, 3)}Rosa – {'Lake ' * pick.randint(1, 4)}#{n}"
        for n in range(4)
    ]
    columns = ["Line", *(f"Load behind it {n} (MW)" for n in range(pick.randint(1, 9)))]
    rows = [(name, *(pick.randint(10**3, 10**7) for _ in columns[1:])) for name in names]
    section = Section("Title", "Lead.", body=lambda: [Listing(Table.of(columns, rows))])
    lines = printed(terminal.in_full, [section])
    assert max(map(len, lines)) <= 80
    for name, *cells in rows:
        assert all(any(name in line and f"{cell:,}" in line for line in lines) for cell in cells)


@pytest.mark.parametrize("count", range(1, 10))
def test_a_summary_fits_one_screen_and_keeps_every_lead_and_caution(count):
    table = Table.of(("Line", "MW"), [(f"Line {n}", n) for n in range(40)])
    sections = [
        Section(
            "Title",
            f"Lead {n}.",
            "Detail. " * 30,
            cautions=[f"Caution {n}."],
            summary=lambda: [Listing(table)],
        )
        for n in range(count)
    ]
    lines = printed(
        terminal.in_brief, [*sections, Section("Aside", "Aside.", shown_from="details")]
    )
    assert len(lines) <= 50 and "Aside." not in lines
    assert all({f"Lead {n}.", f"Caution {n}."} <= set(lines) for n in range(count))
    assert lines[1].startswith("Detail.")
