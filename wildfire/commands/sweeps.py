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
    write_files,
)
from wildfire.core.control import Status

if TYPE_CHECKING:
    from wildfire.analyses.atlas.store import Atlas


def atlas(
    study: Annotated[
        str, typer.Argument(metavar="[STUDY]", help="Gives the grid, date, demand and fuel.")
    ] = "eaton",
    area: Annotated[
        str | None,
        typer.Option(metavar="W,S,E,N|COUNTY", help="In degrees, or a county. Default: the state."),
    ] = None,
    cell_miles: Annotated[float, typer.Option(help="The side of a cell.")] = 10.0,
    wind: Annotated[
        list[str] | None,
        typer.Option(metavar="MPH@FROM", help="Such as 40@45 (the default) or 25@SW. Repeatable."),
    ] = None,
    anywhere: Annotated[
        bool, typer.Option("--anywhere", help="Ignite anywhere in a cell, not just at its centre.")
    ] = False,
    folder: Annotated[
        Path | None,
        typer.Option("--out", "-o", help="Default: your data folder, where the dashboard looks."),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, max=60, help="Local processes. Default: one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    time_limit: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="For each cell's search.")
    ] = 60.0,
    as_json: JsonFlag = False,
) -> None:
    """Sweep ignitions over an area. Run it again to resume."""
    from wildfire import api
    from wildfire.analyses.atlas.plan import plan_for
    from wildfire.analyses.atlas.section import atlas_files
    from wildfire.analyses.atlas.sweep import sweep

    plan = plan_for(wildfire.load_study(study), area, cell_miles, wind or (), anywhere)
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
    paths = write_files(found.folder, atlas_files(found))
    if as_json:
        print_json(_answer(found) | {"solved_now": todo, "cells_per_minute": rate, "files": paths})
    else:
        _print_atlas(found)
        out.print("\n".join(paths), soft_wrap=True)


def _answer(found: "Atlas") -> dict[str, Any]:
    from wildfire.analyses.atlas.frames import line_layer

    statuses = [exposure.status for _, _, exposure in found.rows()]
    return {
        "status": Status.of(not found.unproved).value,
        "figures": found.plan.figures,
        "cells": len(found.cells),
        "proved": statuses.count("optimal"),
        "no_fire": statuses.count("no_fire"),
        "not_solved": statuses.count("not_solved"),
        "lines": line_layer(found).records() if found.plan.figures == "whole_grid" else None,
        "folder": str(found.folder),
    }


def _print_atlas(found: "Atlas") -> None:
    from wildfire.analyses.atlas import sentences
    from wildfire.analyses.atlas.ranking import line_outages, spots
    from wildfire.analyses.atlas.section import most_exposed, most_lost

    tables = {sentences.headline(found): most_exposed(found, spots(found))}
    if lines := line_outages(found):
        tables[sentences.lines_headline(found, lines)] = most_lost(lines, 5)
        tables["The lines in the costliest fires"] = most_lost(line_outages(found, "shed"), 5)
    for title, table in tables.items():
        # Six columns are what a terminal has room for.
        print_table(title, table.columns[:6], ([*map(_printed, row[:6])] for row in table.rows))
    notes = [sentences.LINES_NOTE] if lines else []
    out.print(sentences.method(found), *notes, sentences.provenance(found))


def _printed(cell: object) -> str:
    return f"{cell:,.0f}" if isinstance(cell, int | float) else str(cell or "")


def experiments(
    studies: Annotated[
        list[str] | None,
        typer.Argument(metavar="[STUDY]...", help="By default, the three bundled fires."),
    ] = None,
    folder: Annotated[Path, typer.Option("--out", "-o")] = Path("experiments"),
    grid: Annotated[Path | None, typer.Option(help="A MATPOWER case for every study.")] = None,
    buses: Annotated[Path | None, typer.Option(help="Its bus coordinates.")] = None,
    generators: Annotated[Path | None, typer.Option(help="Its generator table.")] = None,
    engine: EngineOption = "fast",
    solver: SolverOption = None,
    time_limit: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="For each model.")
    ] = 300.0,
    as_json: JsonFlag = False,
) -> None:
    """Repeat the paper's experiments: its tables and figures, and which findings hold."""
    from wildfire import api
    from wildfire.io.store.study_file import PRESETS
    from wildfire.paper.experiments.findings import findings
    from wildfire.paper.experiments.trials import experiment
    from wildfire.paper.experiments.write_up import write_up

    chosen = [wildfire.load_study(name) for name in studies or PRESETS]
    if grid or buses or generators:
        given = {"grid": grid, "buses": buses, "generators": generators}
        chosen = [study.changed(files=given, lines={"ids": None}) for study in chosen]
    write_files(folder, {})
    with solving() as progress:
        control = api.controlled(engine, solver, None, progress)
        done = [experiment(study, control, time_limit) for study in chosen]
    paths = write_files(folder, write_up(done, engine))
    table = findings(done)
    if as_json:
        status = Status.overall(each.status for each in done).value
        print_json({"status": status, "findings": {r[0]: r[1] for r in table.rows}, "files": paths})
    else:
        print_table("Findings", table.columns, ([*map(str, row)] for row in table.rows))
        out.print("\n".join(paths), soft_wrap=True)
