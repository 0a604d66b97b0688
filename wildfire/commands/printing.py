"""Sections on standard output."""

from collections.abc import Sequence

from rich.console import Group
from rich.text import Text

from wildfire.commands.output import out
from wildfire.core.control import Status
from wildfire.model.findings import Findings
from wildfire.report import terminal
from wildfire.report.inputs_section import inputs_section
from wildfire.report.section import Section
from wildfire.report.text import wording

_CUT_SHORT = "The time limit was reached: some figures are bounds, and none of them means safe."


def print_result(result: Findings, sections: Sequence[Section], details: bool = False) -> None:
    """On one screen, unless the `details` are wanted."""
    study = result.study
    told = [*sections, inputs_section(result, sections)]
    head = Group(
        Text(f"{study.name}, {wording.start_time(study)}", style="bold"),
        Text(f"{wording.caveat(study)}.\n", style="dim"),
        *(Text(f"Warning: {warning}\n", style="bold") for warning in result.warnings),
    )
    ending = _CUT_SHORT if result.status is Status.TIME_LIMIT else "Every search ran to its end."
    foot = Text(ending if details else f"{ending} Add --details for the rest.", style="dim")
    room = terminal.SCREEN_LINES - len(out.render_lines(Group(head, foot)))
    body = terminal.in_full(out, told) if details else terminal.in_brief(out, told, room)
    out.print(Group(head, body, foot))


def print_section(section: Section, status: Status | None = None) -> None:
    """All of it, for an answer that belongs to no single study."""
    out.print(terminal.in_full(out, [section]))
    if status:
        said = _CUT_SHORT if status is Status.TIME_LIMIT else ""
        out.print(f"Status: {status.value}. {said}".rstrip())
