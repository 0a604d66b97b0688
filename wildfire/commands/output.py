"""Answers go to standard output; progress and warnings go to standard error."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Annotated, Any

import typer
from rich import box
from rich import progress as bars
from rich.console import Console
from rich.table import Table

from wildfire.core.control import Progress

# Markup is off because names in studies and files are users' text.
out = Console(markup=False, highlight=False, emoji=False)
err = Console(stderr=True, markup=False, highlight=False, emoji=False)

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


def leave_ascii_locale() -> None:
    """Start again in UTF-8 mode: under ASCII, no library can open or name an accented file."""
    if sys.getfilesystemencoding() == "ascii" and os.environ.get("PYTHONUTF8") != "1":
        os.execve(
            sys.executable, [sys.executable, *sys.orig_argv[1:]], {**os.environ, "PYTHONUTF8": "1"}
        )


def print_json(answer: dict[str, Any]) -> None:
    sys.stdout.write(json.dumps(answer, allow_nan=False) + "\n")


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """The first column is text; the others are figures, set to the right."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for position, name in enumerate(header):
        table.add_column(name, justify="right" if position else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    out.print(title, style="bold")
    out.print(table)


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    """A listener that draws a bar on a terminal, and otherwise prints each stage once."""
    display = bars.Progress(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(bar_width=20),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.fields[detail]}", markup=False),
        console=err,
        transient=True,
        redirect_stdout=False,
    )
    task = display.add_task("Starting", total=None, detail="")
    announced: set[str] = set()

    def show(progress: Progress) -> None:
        if not err.is_terminal and progress.stage not in announced:
            announced.add(progress.stage)
            err.print(progress.stage, soft_wrap=True)
        display.update(
            task,
            description=progress.stage,
            completed=progress.done,
            total=max(progress.total, progress.done + 1),
            detail=progress.detail,
        )

    with display if err.is_terminal else nullcontext():
        yield show


@contextmanager
def solving() -> Iterator[Callable[[Progress], None]]:
    """A progress bar, with whatever a solver's own library prints sent to standard error."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with progress_bar() as listener:
            yield listener
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)
