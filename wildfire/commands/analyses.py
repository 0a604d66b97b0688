"""`wildfire run`, `spread`, `protect`, `export`, `solve` and `opf`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

import wildfire
from wildfire.commands.output import JsonFlag, out, print_json, solving, write_files
from wildfire.core import limits
from wildfire.core.control import Engine, Solver

StudyArgument = Annotated[
    str, typer.Argument(metavar="STUDY", help="kincade, eaton, palisades, park, or a study file.")
]
EngineOption = Annotated[
    Engine, typer.Option(help="`reference` is the paper's programs as printed, and is slow.")
]
SolverOption = Annotated[Solver | None, typer.Option(help="By default, the best at hand.")]
TimeLimitOption = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Stop searching then, and give bounds.")
]
BudgetOption = Annotated[
    int | None, typer.Option(min=1, max=limits.LINES, help="How many lines can be hardened.")
]
BudgetMilesOption = Annotated[
    float | None, typer.Option(metavar="MILES", help="Or how many miles of line.")
]


def run(
    study: StudyArgument,
    engine: EngineOption = "fast",
    solver: SolverOption = None,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
) -> None:
    """The whole analysis of a study: worst fire, load shed and secured dispatch."""
    from wildfire.commands import tables

    with solving() as progress:
        result = wildfire.run(
            study, engine=engine, solver=solver, time_limit=time_limit, progress=progress
        )
    if as_json:
        print_json(wildfire.as_json(result))
    else:
        tables.print_result(result)


def spread(
    study: StudyArgument,
    folder: Annotated[
        Path | None, typer.Option("--out", "-o", help="A folder for arrival times as GeoTIFF.")
    ] = None,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
) -> None:
    """The landscape fire against every line: the forecast, the worst found, and a ceiling."""
    from wildfire.commands import tables
    from wildfire.report.export.rasters import arrival_rasters

    if folder:
        write_files(folder, {})
    with solving() as progress:
        result = wildfire.spread(study, time_limit=time_limit, progress=progress)
    paths = write_files(folder, arrival_rasters(result)) if folder else []
    if as_json:
        print_json({**wildfire.as_json(result), "files": paths})
    else:
        tables.print_spread(result)
        out.print("\n".join(paths), soft_wrap=True)


def protect(
    study: StudyArgument,
    budget: BudgetOption = None,
    budget_miles: BudgetMilesOption = None,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Choose the lines to harden (one, by default), and weigh the study's fuel treatments."""
    from wildfire import api
    from wildfire.commands import tables
    from wildfire.model.advice import Budget
    from wildfire.pipeline import analysis

    allowed = Budget.checked(budget, budget_miles)
    with solving() as progress:
        control = api.controlled("fast", None, time_limit, progress)
        result = analysis.protect(wildfire.load_study(study), allowed, control)
    budget = min(budget or 1, len(result.lines))
    if as_json:
        answer = wildfire.as_json(result)
        del answer["dispatch"]
        ranking = [key for key in answer["hardening"] if key.count("+") == budget - 1]
        print_json({**answer, "budget": budget, "ranking": ranking})
    else:
        tables.print_protection(result, budget)


def export(
    study: StudyArgument,
    folder: Annotated[Path, typer.Option("--out", "-o", help="The folder to write into.")],
    atlas: Annotated[
        Path | None, typer.Option(help="The folder of an atlas to add to the briefing.")
    ] = None,
    budget: BudgetOption = None,
    budget_miles: BudgetMilesOption = None,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Write a study's HTML briefing, tables and map layers. By default, it hardens three lines."""
    from wildfire import api
    from wildfire.analyses.atlas.section import briefing_sections
    from wildfire.analyses.atlas.store import read_atlas
    from wildfire.model.advice import Budget
    from wildfire.pipeline import analysis
    from wildfire.report.export.folder import export_files

    given = (budget, budget_miles) != (None, None)
    allowed = Budget.checked(budget, budget_miles) if given else analysis.BRIEFING_BUDGET
    sections = briefing_sections(read_atlas(atlas)) if atlas else {}
    write_files(folder, {})
    with solving() as progress:
        control = api.controlled("fast", None, time_limit, progress)
        result = analysis.analyse(wildfire.load_study(study), control.share(0.75))
        result = analysis.with_hardening(result, allowed, control)
    paths = write_files(folder, export_files(result, extra_sections=sections))
    if as_json:
        print_json({"status": result.status.value, "files": paths})
    else:
        out.print("\n".join(paths), soft_wrap=True)


def solve(
    problem: Annotated[Path, typer.Argument(metavar="PROBLEM.json")],
    objective: Annotated[
        Literal["min-time", "max-shed"] | None, typer.Option(help="By default, both.")
    ] = None,
    lines: Annotated[str | None, typer.Option(metavar="A,B", help="Only these elements.")] = None,
    only_all: Annotated[bool, typer.Option("--only-all", help="Skip smaller subsets.")] = False,
    rothermel: Annotated[bool, typer.Option(help="Also look for exact Rothermel fires.")] = True,
    engine: EngineOption = "fast",
    solver: SolverOption = None,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
) -> None:
    """The fire model alone, for any assets on a plane."""
    with solving() as progress:
        answer = wildfire.solve(
            problem,
            objective=objective,
            lines=None if lines is None else _ids(lines),
            only_all=only_all,
            rothermel=rothermel,
            engine=engine,
            solver=solver,
            time_limit=time_limit,
            progress=progress,
        )
    if as_json:
        print_json(wildfire.as_json(answer))
    else:
        from wildfire.commands import tables

        tables.print_fire_answer(answer)


def opf(
    case: Annotated[Path, typer.Argument(metavar="CASE.m")],
    secure: Annotated[
        str, typer.Option(metavar="9,7,104", help="Branch rows; every subset of them may go out.")
    ] = "",
    engine: EngineOption = "fast",
    solver: SolverOption = None,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
) -> None:
    """One hour of secured DC dispatch for a MATPOWER case."""
    with solving() as progress:
        secured = wildfire.opf(
            case,
            _ids(secure),
            engine=engine,
            solver=solver,
            time_limit=time_limit,
            progress=progress,
        )
    if as_json:
        print_json(wildfire.as_json(secured))
    else:
        from wildfire.commands import tables

        tables.print_secured(secured)


def _ids(listed: str) -> list[str]:
    return [name.strip() for name in listed.split(",") if name.strip()]
