"""The Python API: the analyses of the command line as functions, and results for a notebook."""

from wildfire.api.analyses import hindcast, open_atlas, opf, run, solve, spread, sweep
from wildfire.api.options import controlled
from wildfire.api.results import Result, SpreadResult, as_json, open_run
from wildfire.api.shutoffs import ShutoffResult, shutoff

__all__ = [
    "Result", "ShutoffResult", "SpreadResult", "as_json", "controlled", "hindcast", "open_atlas",
    "open_run", "opf", "run", "shutoff", "solve", "spread", "sweep",
]  # fmt: skip
