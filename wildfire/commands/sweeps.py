"""`wildfire atlas` and `wildfire experiments`."""

import re
import time
from pathlib import Path
from typing import Annotated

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
from wildfire.core.errors import InputError

_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"


def atlas(
    study: Annotated[
        str, typer.Argument(metavar="[STUDY]", help="Gives the grid, date, fuel and spread set.")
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
    from wildfire.atlas import plan as plans
    from wildfire.atlas.sweep import sweep
    from wildfire.report import atlas as report

    settings = {
        "study": plans.template(wildfire.load_study(study)),
        "cell_miles": cell_miles,
        "winds": [_wind(given) for given in wind or ()] or [dict(plans.OFFSHORE_WIND)],
        "anywhere": anywhere,
        **_area(area),
    }
    plan = plans.Plan.checked(settings, "The atlas")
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
        for fuller in steps:
            found = fuller
    rate = 60 * todo / (time.monotonic() - began) if todo else None
    paths = write_files(found.folder, report.atlas_files(found))
    if as_json:
        answer = {
            "status": Status.of(not found.unproved).value,
            "cells": len(found.cells),
            "solved_now": todo,
            "not_solved": sum(row[2].status == "not_solved" for row in found.rows()),
            "cells_per_minute": rate,
            "folder": str(found.folder),
            "files": paths,
        }
        print_json(answer)
        return
    table = report.most_exposed(report.spots(found))
    print_table(report.headline(found), table.columns, ([*map(str, row)] for row in table.rows))
    out.print(report.method(plan), report.provenance(plan))
    out.print("\n".join(paths), soft_wrap=True)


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
    from wildfire.experiments.findings import findings
    from wildfire.experiments.trials import experiment
    from wildfire.experiments.write_up import write_up
    from wildfire.io.store.study_file import PRESETS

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


def _wind(given: str) -> dict[str, float]:
    speed, _, bearing = given.upper().partition("@")
    points = _COMPASS.split()
    try:
        from_deg = 22.5 * points.index(bearing) if bearing in points else float(bearing)
        return {"speed_mph": float(speed), "from_deg": from_deg}
    except ValueError:
        raise InputError(
            f"--wind {given}: give mph and where it blows from, such as 40@45 or 25@SW."
        ) from None


def _area(given: str | None) -> dict[str, object]:
    if given is None:
        return {}
    return {"area": given.split(",")} if re.search(r"\d", given) else {"county": given}
