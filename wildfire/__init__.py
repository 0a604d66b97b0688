"""The worst that a realistic wildfire can do to a power grid.

The names in `__all__` are the public API. They load on first use, which keeps start-up quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wildfire.api import (
        Result,
        ShutoffResult,
        SpreadResult,
        as_json,
        hindcast,
        open_atlas,
        open_run,
        opf,
        run,
        shutoff,
        solve,
        spread,
        sweep,
    )
    from wildfire.core.errors import InputError
    from wildfire.io.store.study_file import load_study
    from wildfire.model.study import Study
    from wildfire.paper.answer import FireAnswer
    from wildfire.paper.fire.problem import FireProblem
    from wildfire.paper.problem_file import read_problem

__version__ = "0.3.0"

__all__ = [
    "FireAnswer",
    "FireProblem",
    "InputError",
    "Result",
    "ShutoffResult",
    "SpreadResult",
    "Study",
    "as_json",
    "hindcast",
    "load_study",
    "open_atlas",
    "open_run",
    "opf",
    "read_problem",
    "run",
    "shutoff",
    "solve",
    "spread",
    "sweep",
]

_MODULES = {
    "FireAnswer": "paper.answer",
    "FireProblem": "paper.fire.problem",
    "InputError": "core.errors",
    "Study": "model.study",
    "load_study": "io.store.study_file",
    "read_problem": "paper.problem_file",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'wildfire' has no attribute {name!r}")
    return getattr(import_module(f"wildfire.{_MODULES.get(name, 'api')}"), name)
