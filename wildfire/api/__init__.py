"""The Python API: the analyses of the command line as functions, and results for a notebook."""

from wildfire.api.analyses import hindcast, open_atlas, opf, run, solve, spread, sweep
from wildfire.api.options import controlled
from wildfire.api.results import Result, SpreadResult, as_json, open_run

__all__ = [
    "Result", "SpreadResult", "as_json", "controlled", "hindcast", "open_atlas", "open_run",
    "opf", "run", "solve", "spread", "sweep",
]  # fmt: skip
