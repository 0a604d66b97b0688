"""The worst that a realistic wildfire can do to a power grid.

The names in `__all__` are the public API. They load on first use, which keeps start-up quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wildfire.api import FireAnswer, opf, run, solve
    from wildfire.errors import InputError
    from wildfire.fire.problem import FireProblem
    from wildfire.io.problem_file import read_problem
    from wildfire.io.study_file import load_study
    from wildfire.report.answers import as_json
    from wildfire.results import Result
    from wildfire.study import Study

__all__ = [
    "FireAnswer",
    "FireProblem",
    "InputError",
    "Result",
    "Study",
    "as_json",
    "load_study",
    "opf",
    "read_problem",
    "run",
    "solve",
]

_MODULES = {
    "FireProblem": "fire.problem",
    "InputError": "errors",
    "Result": "results",
    "Study": "study",
    "as_json": "report.answers",
    "load_study": "io.study_file",
    "read_problem": "io.problem_file",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'wildfire' has no attribute {name!r}")
    return getattr(import_module(f"wildfire.{_MODULES.get(name, 'api')}"), name)
