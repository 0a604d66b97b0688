"""The Python API: the analyses of the command line as functions, and results for a notebook."""

from wildfire.api.analyses import hindcast, open_atlas, opf, run, solve, spread, sweep
from wildfire.api.options import controlled
from wildfire.api.results import Result, SpreadResult, open_run

__all__ = [
    "Result", "SpreadResult", "controlled", "hindcast", "open_atlas", "open_run", "opf", "run",
    "solve", "spread", "sweep",
]  # fmt: skip
