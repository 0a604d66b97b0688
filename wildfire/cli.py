"""The `wildfire` command. Bad input ends it with one plain message and exit code 2."""

import io
import logging
import sys
from typing import Annotated

import typer

import wildfire
from wildfire.commands import analyses, fetch, hindcast, inspect, morning, serve, shutoff, sweeps
from wildfire.commands.output import leave_ascii_locale
from wildfire.core.errors import InputError, SolverError
from wildfire.core.garbage import collect_rarely

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    serve.app,
    analyses.run,
    analyses.spread,
    hindcast.hindcast,
    analyses.protect,
    shutoff.shutoff,
    analyses.export,
    analyses.solve,
    analyses.opf,
    sweeps.atlas,
    sweeps.experiments,
    inspect.inspect,
    fetch.fetch,
    morning.morning,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"wildfire {wildfire.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """The worst that a realistic wildfire can do to California's power grid."""


def main() -> None:
    leave_ascii_locale()
    collect_rarely()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may lack a place name's letters
    logging.getLogger("wildfire").addHandler(logging.StreamHandler())
    try:
        app()
    except (InputError, SolverError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
