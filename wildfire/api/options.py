"""The options that every analysis takes."""

from collections.abc import Callable
from typing import get_args

from wildfire.core.control import Control, Engine, Progress, Solver
from wildfire.core.errors import InputError

Listener = Callable[[Progress], None]


def controlled(
    engine: Engine, solver: Solver | None, time_limit: float | None, progress: Listener | None
) -> Control:
    """Checked options, with the clock started."""
    require_one_of("engine", engine, get_args(Engine))
    require_one_of("solver", solver, (None, *get_args(Solver)))
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"The time limit is {time_limit:g}; give a number of seconds from 0 up.")
    control = Control(engine, solver, report=progress) if progress else Control(engine, solver)
    return control.timed(time_limit)


def require_one_of(name: str, value: object, choices: tuple[str | None, ...]) -> None:
    if value not in choices:
        raise InputError(f"The {name} is {value!r}; use {', '.join(filter(None, choices))}.")
