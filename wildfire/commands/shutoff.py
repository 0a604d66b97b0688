"""`wildfire shutoff`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

import wildfire
from wildfire.commands.output import JsonFlag, out, print_json, solving
from wildfire.core.errors import InputError


def shutoff(
    study: Annotated[
        str,
        typer.Argument(
            metavar="STUDY|CASE",
            help="A bundled study or a study file; or a grid case, which is solved for one hour.",
        ),
    ],
    area: Annotated[
        str | None,
        typer.Option(metavar="COUNTY|W,S,E,N", help="Where to plan. By default, the whole grid."),
    ] = None,
    remove: Annotated[
        str | None,
        typer.Option(
            metavar="SHARE", help="The share of the risk to remove: 0.8 (the default) or 80%."
        ),
    ] = None,
    risk: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Your own risk of each line. A case needs this."),
    ] = None,
    risk_column: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The one column of that file to use, such as a date."),
    ] = None,
    consequence: Annotated[
        Literal["acres", "people", "load"] | None,
        typer.Option(help="What the modelled risk counts. By default, acres."),
    ] = None,
    hold_in: Annotated[
        str | None, typer.Option(metavar="9,7,104", help="Lines that must stay in service.")
    ] = None,
    hold_out: Annotated[
        str | None, typer.Option(metavar="9,7,104", help="Lines that must be open throughout.")
    ] = None,
    protect_sites: Annotated[
        bool, typer.Option("--protect-sites", help="Keep the study's critical sites supplied.")
    ] = False,
    folder: Annotated[
        Path | None,
        typer.Option("--out", "-o", help="A folder for the plan's briefing, CSV and GeoJSON."),
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="Search for about half this long, and never go on past it. Without it, the "
            "search takes about 15 seconds for a study and 60 for a case.",
        ),
    ] = None,
    details: Annotated[
        bool, typer.Option("--details", help="Also list who is cut off, and every assumption.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Choose the lines to open that remove a share of the fire risk for the least load shed."""
    from wildfire.api import shutoffs
    from wildfire.commands import printing
    from wildfire.io.store.outputs import claim

    if folder:
        own = [] if shutoffs.is_case(study) else [wildfire.load_study(study)]
        claim(folder, shutoffs.OUTPUT, study, *own, *filter(None, [risk]))
    with solving() as progress:
        result = wildfire.shutoff(
            study,
            area=area,
            remove=_share(remove),
            risk=risk,
            risk_column=risk_column,
            consequence=consequence,
            hold_in=_ids(hold_in),
            hold_out=_ids(hold_out),
            protect_sites=protect_sites or None,
            time_limit=time_limit,
            progress=progress,
        )
    paths = [str(path) for path in result.export(folder)] if folder else []
    if as_json:
        print_json(result.as_json() | {"files": paths})
        return
    if result.findings is None:
        printing.print_section(result.section)
    else:
        printing.print_result(result.findings, [result.section], details)
    if paths:
        out.print("\n".join(paths), soft_wrap=True)


def _share(given: str | None) -> float | None:
    if given is None:
        return None
    number, is_percent, rest = given.replace(",", ".").partition("%")
    try:
        return float(number + rest) / (100 if is_percent else 1)
    except ValueError:
        raise InputError(
            f"--remove is {given!r}. Give a share from 0 to 1, such as 0.7, or write 70%."
        ) from None


def _ids(listed: str | None) -> list[str] | None:
    return None if listed is None else listed.replace(",", " ").replace("#", " ").split()
