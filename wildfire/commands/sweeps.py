"""`wildfire atlas` and `wildfire experiments`."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import wildfire
from wildfire.commands.analyses import EngineOption, SolverOption
from wildfire.commands.output import (
    JsonFlag,
    err,
    out,
    print_json,
    print_table,
    solving,
)
from wildfire.core.control import Control, Progress, Status

if TYPE_CHECKING:
    from wildfire.analyses.atlas.store import Atlas


def atlas(
    study: Annotated[
        str,
        typer.Argument(
            metavar="[STUDY]",
            help="The study that gives the grid, the date, the demand and the fuel.",
        ),
    ] = "eaton",
    area: Annotated[
        str | None,
        typer.Option(
            metavar="W,S,E,N|COUNTY",
            help=(
                "The area to sweep, as a box in degrees or a county. By default, it is the "
                "whole state."
            ),
        ),
    ] = None,
    cell_miles: Annotated[
        float, typer.Option(help="The distance between ignitions, in miles.")
    ] = 10.0,
    wind: Annotated[
        list[str] | None,
        typer.Option(
            metavar="MPH@FROM",
            help="Such as 40@45 (the default) or 25@SW. Repeatable. With `file`, each cell "
            "takes its nearest station in the study's wind file; with several, it is the default.",
        ),
    ] = None,
    anywhere: Annotated[
        bool, typer.Option("--anywhere", help="Ignite anywhere in a cell, not just at its centre.")
    ] = False,
    folder: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            help=(
                "The folder for the atlas. By default, it is in your data folder, where the "
                "dashboard looks."
            ),
        ),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=60,
            help="The number of processes to use. By default, there is one for each core.",
        ),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    time_limit: Annotated[
        float,
        typer.Option(
            min=0, metavar="SECONDS", help="For each cell's search, not for the whole sweep."
        ),
    ] = 60.0,
    as_json: JsonFlag = False,
) -> None:
    """Sweep ignitions over an area. Run it again to resume."""
    from wildfire import api
    from wildfire.analyses.atlas.plan import plan_for
    from wildfire.analyses.atlas.section import atlas_files, section
    from wildfire.analyses.atlas.store import folder_for
    from wildfire.analyses.atlas.sweep import sweep
    from wildfire.commands.printing import print_section
    from wildfire.io.store.outputs import claim

    asked = wildfire.load_study(study)
    plan = plan_for(asked, area, cell_miles, wind or (), anywhere)
    output = claim(folder or folder_for(plan), "atlas", asked, study)
    with solving() as progress:
        control = api.controlled("fast", None, None, progress)
        steps = sweep(
            plan,
            folder,
            control,
            workers=workers,
            scheduler=scheduler,
            cell_time_limit_s=time_limit,
        )
        found = next(steps)
        todo, began = len(found.unproved), time.monotonic()
        err.print(f"{todo:,} of {len(found.cells):,} cells to solve, saved in {found.folder}")
        if found.plan.figures != plan.figures:
            err.print(
                "That atlas holds chosen-line figures, and goes on with them. For whole-grid "
                "figures, give another folder."
            )
        for fuller in steps:
            found = fuller
    rate = 60 * todo / (time.monotonic() - began) if todo else None
    paths = [str(path) for path in output.write(atlas_files(found))]
    if as_json:
        print_json(_answer(found) | {"solved_now": todo, "cells_per_minute": rate, "files": paths})
    else:
        print_section(section(found))
        out.print("\n".join(paths), soft_wrap=True)


def _answer(found: "Atlas") -> dict[str, Any]:
    from wildfire.analyses.atlas.assumptions import assumed
    from wildfire.analyses.atlas.frames import line_layer

    statuses = [exposure.status for _, _, exposure in found.rows()]
    return {
        "status": Status.of(not found.unproved).value,
        "figures": found.plan.figures,
        "assumptions": assumed(found),
        "cells": len(found.cells),
        "proved": statuses.count("optimal"),
        "no_fire": statuses.count("no_fire"),
        "not_solved": statuses.count("not_solved"),
        "lines": line_layer(found).records() if found.plan.figures == "whole_grid" else None,
        "folder": str(found.folder),
    }


def experiments(
    studies: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[STUDY]...",
            help="The studies to use. By default, they are Eaton, Palisades and Park.",
        ),
    ] = None,
    folder: Annotated[Path, typer.Option("--out", "-o", help="The folder to write into.")] = Path(
        "experiments"
    ),
    grid: Annotated[
        Path | None, typer.Option(help="Use this MATPOWER case in every study.")
    ] = None,
    buses: Annotated[
        Path | None, typer.Option(help="The table of that case's bus coordinates.")
    ] = None,
    generators: Annotated[
        Path | None, typer.Option(help="The table of that case's generators.")
    ] = None,
    engine: EngineOption = "fast",
    solver: SolverOption = None,
    time_limit: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="For each model, not for the whole run.")
    ] = 300.0,
    as_json: JsonFlag = False,
) -> None:
    """Repeat the paper's experiments: its tables and figures, and which findings hold."""
    from wildfire import api
    from wildfire.analyses.catalogue import CHOSEN_LINES
    from wildfire.analyses.solving import solve
    from wildfire.io.store.outputs import claim
    from wildfire.io.store.study_file import PRESETS
    from wildfire.paper.experiments.findings import findings
    from wildfire.paper.experiments.trials import experiment, screened
    from wildfire.paper.experiments.write_up import write_up

    chosen = [wildfire.load_study(name) for name in studies or PRESETS]
    if grid or buses or generators:
        given = {"grid": grid, "buses": buses, "generators": generators}
        chosen = [study.changed(files=given, lines={"ids": None}) for study in chosen]
    output = claim(folder, "experiments", *chosen, *(studies or ()))
    with solving() as progress:
        control = api.controlled(engine, solver, None, progress)
        first_stage, done = [CHOSEN_LINES.given(until="sequence")], []
        for study in chosen:
            progress(Progress(f"{study.name}: choosing lines"))
            result = solve(screened(study), Control().within(time_limit), first_stage)
            done.append(experiment(result, control, time_limit))
    paths = [str(path) for path in output.write(write_up(done, engine))]
    table = findings(done)
    if as_json:
        status = Status.overall(each.status for each in done).value
        print_json({"status": status, "findings": {r[0]: r[1] for r in table.rows}, "files": paths})
    else:
        print_table("Findings", table.columns, ([*map(str, row)] for row in table.rows))
        out.print("\n".join(paths), soft_wrap=True)
