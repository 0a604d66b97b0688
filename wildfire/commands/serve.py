"""`wildfire app`."""

import runpy
import sys
from typing import Annotated

import typer

from wildfire.core import folders


def app(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="By default the first free one from 8501.")
    ] = None,
) -> None:
    """Serve the dashboard to this computer only."""
    from wildfire.core.shutdown import limit_grace_period

    limit_grace_period()
    sys.argv = ["streamlit", "run", str(folders.APP / "app.py")]
    if port:
        sys.argv += ["--server.port", str(port)]
    runpy.run_module("streamlit", run_name="__main__")
