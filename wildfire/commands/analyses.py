"""`wildfire run`, `spread`, `protect`, `export`, `solve` and `opf`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

import wildfire
from wildfire.commands.output import JsonFlag, err, out, print_json, solving
from wildfire.core import limits
from wildfire.core.control import Engine, Solver

StudyArgument = Annotated[
    str,
    typer.Argument(
        metavar="STUDY", help="A study file, or a bundled study: kincade, eaton, palisades or park."
    ),
]
EngineOption = Annotated[
    Engine,
    typer.Option(
        help=(
            "How to solve the paper's model. `reference` uses its programs as printed, and is slow."
        )
    ),
]
SolverOption = Annotated[
    Solver | None,
    typer.Option(help="The solver to use. By default, it is the best one that is installed."),
]
TimeLimitOption = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS",
        help="Stop searching then, and give bounds. Some steps always finish, so a short limit can "
        "be overrun; the result then names the stage.",
    ),
]
BudgetOption = Annotated[
    int | None,
    typer.Option(
        min=1, max=limits.LINES, help="The number of lines that you can afford to harden."
    ),
]
BudgetMilesOption = Annotated[
    float | None,
    typer.Option(
        metavar="MILES",
        help="The miles of line that you can afford to harden, in place of --budget.",
    ),
]
DetailsFlag = Annotated[
    bool, typer.Option("--details", help="Print every table, input and assumption too.")
]


def run(
    study: StudyArgument,
    engine: EngineOption = "fast",
    solver: SolverOption = None,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
    details: DetailsFlag = False,
) -> None:
    """Find the worst fire of a study, the load that it cuts off, and what to do about it."""
    with solving() as progress:
        result = wildfire.run(
            study, engine=engine, solver=solver, time_limit=time_limit, progress=progress
        )
    if as_json:
        print_json(wildfire.as_json(result))
    else:
        _print(result, details)


def spread(
    study: StudyArgument,
    folder: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            help=(
                "Write each fire's arrival times, and the chance of burning, to this folder "
                "as GeoTIFF."
            ),
        ),
    ] = None,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
    details: DetailsFlag = False,
) -> None:
    """Find the worst fire over every line and its ceiling, without the advice."""
    from wildfire.analyses.exporting import raster_files
    from wildfire.io.store.outputs import claim

    asked = wildfire.load_study(study)
    output = claim(folder, "spread", asked, study) if folder else None
    with solving() as progress:
        result = wildfire.spread(asked, time_limit=time_limit, progress=progress)
    paths = [str(path) for path in output.write(raster_files(result))] if output else []
    if as_json:
        print_json({**wildfire.as_json(result), "files": paths})
    else:
        _print(result, details)
        for path in paths:
            out.print(path, soft_wrap=True)


def protect(
    study: StudyArgument,
    budget: BudgetOption = None,
    budget_miles: BudgetMilesOption = None,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
    details: DetailsFlag = False,
) -> None:
    """Choose the lines to harden (one, by default), and weigh the study's fuel treatments."""
    from wildfire import api
    from wildfire.analyses import catalogue
    from wildfire.analyses.hardening.answer import Budget
    from wildfire.analyses.solving import solve as solve_study
    from wildfire.commands.printing import print_result
    from wildfire.paper.answer import PaperAnswer
    from wildfire.paper.sections import ranking

    hardening = catalogue.HARDENING.given(budget=Budget.checked(budget, budget_miles))
    paper = catalogue.CHOSEN_LINES.given(until="ranking")
    analyses = (catalogue.THREAT, catalogue.TREATMENT, hardening, paper)
    with solving() as progress:
        control = api.controlled("fast", None, time_limit, progress)
        result = solve_study(wildfire.load_study(study), control, analyses)
    budget = min(budget or 1, len(result[PaperAnswer].lines))
    if as_json:
        answer = wildfire.as_json(result)
        del answer["dispatch"]
        ranked = [key for key in answer["hardening"] if key.count("+") == budget - 1]
        print_json({**answer, "budget": budget, "ranking": ranked})
    else:
        advice = (each for each in (hardening, catalogue.TREATMENT) if each.answer in result)
        sections = [section for each in advice for section in each.describe(result)]
        print_result(result, [*sections, ranking(result, budget)], details)


def export(
    study: StudyArgument,
    folder: Annotated[Path, typer.Option("--out", "-o", help="The folder to write into.")],
    atlas: Annotated[
        Path | None, typer.Option(help="The folder of an atlas to add to the briefing.")
    ] = None,
    budget: BudgetOption = None,
    budget_miles: BudgetMilesOption = None,
    shutoff: Annotated[
        bool,
        typer.Option(
            "--shutoff",
            help="Add a shut-off plan. A study with `shutoff` keys or a risk file always gets one.",
        ),
    ] = False,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Write a study's HTML briefing, tables and map layers. By default, it hardens three lines."""
    from wildfire import api
    from wildfire.analyses.atlas.section import section as atlas_section
    from wildfire.analyses.atlas.store import read_atlas
    from wildfire.analyses.exporting import export_files
    from wildfire.analyses.hardening.analysis import HARDENING
    from wildfire.analyses.hardening.answer import USUAL_BUDGET, Budget
    from wildfire.analyses.shutoff.analysis import SHUTOFF, is_asked_for
    from wildfire.analyses.solving import RUN
    from wildfire.analyses.solving import solve as solve_study
    from wildfire.io.store.outputs import claim

    given = (budget, budget_miles) != (None, None)
    allowed = Budget.checked(budget, budget_miles) if given else USUAL_BUDGET
    asked = wildfire.load_study(study)
    sections = [atlas_section(read_atlas(atlas), asked)] if atlas else []
    output = claim(folder, "export", asked, study)
    with solving() as progress:
        control = api.controlled("fast", None, time_limit, progress)
        analyses = [*RUN, HARDENING.given(budget=allowed)]
        if shutoff or is_asked_for(asked):
            analyses.append(SHUTOFF)
        result = solve_study(asked, control, analyses)
    paths = [str(path) for path in output.write(export_files(result, extra_sections=sections))]
    if as_json:
        print_json({"status": result.status.value, "warnings": result.warnings, "files": paths})
    else:
        for warning in result.warnings:
            err.print(warning, soft_wrap=True)
        out.print("\n".join(paths), soft_wrap=True)


def solve(
    problem: Annotated[Path, typer.Argument(metavar="PROBLEM.json", help="The problem file.")],
    objective: Annotated[
        Literal["min-time", "max-shed"] | None,
        typer.Option(help="Solve only this objective. By default, both are solved."),
    ] = None,
    lines: Annotated[
        str | None, typer.Option(metavar="A,B", help="Put only these elements at risk.")
    ] = None,
    only_all: Annotated[
        bool,
        typer.Option(
            "--only-all",
            help=(
                "Find the minimum time for all the elements together, and for no smaller subset."
            ),
        ),
    ] = False,
    rothermel: Annotated[bool, typer.Option(help="Also look for exact Rothermel fires.")] = True,
    engine: EngineOption = "fast",
    solver: SolverOption = None,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Solve the paper's fire model alone, for a problem file of assets on a plane."""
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
        from wildfire.commands.printing import print_section
        from wildfire.paper.problem_sections import fire_section

        print_section(fire_section(answer), answer.status)


def opf(
    case: Annotated[Path, typer.Argument(metavar="CASE.m", help="A MATPOWER or RAW case.")],
    secure: Annotated[
        str,
        typer.Option(
            metavar="9,7,104",
            help=(
                "The rows of the branches at risk. The dispatch is secured against every "
                "subset of them."
            ),
        ),
    ] = "",
    engine: EngineOption = "fast",
    solver: SolverOption = None,
    time_limit: TimeLimitOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Solve one hour of security-constrained DC dispatch for a grid case."""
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
        from wildfire.commands.printing import print_section
        from wildfire.paper.problem_sections import dispatch_section

        print_section(dispatch_section(secured), secured.status)


def _print(result: "wildfire.SpreadResult", details: bool) -> None:
    from wildfire.analyses.catalogue import sections
    from wildfire.commands.printing import print_result

    print_result(result, sections(result), details)


def _ids(listed: str) -> list[str]:
    return [name.strip() for name in listed.split(",") if name.strip()]
