"""The analyses of the command line, as functions."""

import logging
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal, get_args

from wildfire.core import limits
from wildfire.core.control import Control, Engine, Progress, Solver
from wildfire.core.errors import InputError
from wildfire.core.values import Subset, subsets
from wildfire.fire.problem import FireProblem
from wildfire.grid.network import as_given
from wildfire.grid.solution import Secured
from wildfire.model.results import FireAnswer, Result, SpreadResult
from wildfire.model.study import Study
from wildfire.pipeline import engines

Objective = Literal["min-time", "max-shed"]
Listener = Callable[[Progress], None]

_log = logging.getLogger("wildfire")


def run(
    study: Study | str | Path,
    *,
    engine: Engine = "fast",
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: Listener | None = None,
) -> Result:
    """The whole analysis of a study, a study file, or `eaton`, `palisades` or `park`."""
    from wildfire.pipeline.analysis import analyse

    control = controlled(engine, solver, time_limit, progress)
    return analyse(_study(study), control)


def spread(
    study: Study | str | Path, *, time_limit: float | None = None, progress: Listener | None = None
) -> SpreadResult:
    """The landscape model alone: the forecast fire, the worst fire and the ceiling."""
    from wildfire.pipeline import whole_grid

    control = controlled("fast", None, time_limit, progress)
    return whole_grid.spread(_study(study), control)


def solve(
    problem: FireProblem | str | Path,
    *,
    objective: Objective | None = None,
    lines: Sequence[str] | None = None,
    only_all: bool = False,
    rothermel: bool = True,
    engine: Engine = "fast",
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: Listener | None = None,
) -> FireAnswer:
    """The fire model alone, for a problem or a problem file; both objectives by default."""
    from wildfire.fire.guide import rounding_warning
    from wildfire.fire.rothermel import rothermel_fires

    control = controlled(engine, solver, time_limit, progress)
    _require_one_of("objective", objective, (None, *get_args(Objective)))
    problem = _asked(problem, lines)
    if objective == "max-shed" and not problem.weights:
        raise InputError("The max-shed objective needs `weights` for these elements.")
    if warning := rounding_warning(problem):
        _log.warning(warning)
    wants_worst = objective != "min-time" and bool(problem.weights)
    search = engines.adversary(problem, control.share(0.6) if wants_worst else control)
    whole = [tuple(problem.elements)]
    min_time = search.min_times(whole if only_all or objective == "max-shed" else None)
    search.control = control
    worst = search.worst_sequence() if wants_worst else None
    found = rothermel_fires(problem, min_time, worst, control) if rothermel else None
    return FireAnswer(problem, min_time, worst, found)


def opf(
    case: str | Path,
    secure: Sequence[str | int] = (),
    *,
    engine: Engine = "fast",
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: Listener | None = None,
) -> Secured:
    """One hour of a MATPOWER or RAW case, secured against every subset of these branch rows."""
    from wildfire.io.grids.cases import read_case

    control = controlled(engine, solver, time_limit, progress)
    path = Path(case)
    grid = read_case(path)
    lines = _known([str(line) for line in secure], grid.branches.id, path.name, "branch in service")
    for note in grid.notes:
        _log.warning("%s: %s", path.name, note)
    contingencies = [(subset, 0) for subset in subsets(lines)]
    return engines.secured_dispatch(grid, as_given(grid), lines, contingencies, control)


def controlled(
    engine: Engine, solver: Solver | None, time_limit: float | None, progress: Listener | None
) -> Control:
    """Checked options, with the clock started."""
    _require_one_of("engine", engine, get_args(Engine))
    _require_one_of("solver", solver, (None, *get_args(Solver)))
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"The time limit is {time_limit:g}; give a number of seconds from 0 up.")
    control = Control(engine, solver, report=progress) if progress else Control(engine, solver)
    return control.within(time_limit)


def _study(study: Study | str | Path) -> Study:
    from wildfire.io.store.study_file import load_study

    return study if isinstance(study, Study) else load_study(study)


def _require_one_of(name: str, value: object, choices: tuple[str | None, ...]) -> None:
    if value not in choices:
        raise InputError(f"The {name} is {value!r}; use {', '.join(filter(None, choices))}.")


def _asked(problem: FireProblem | str | Path, lines: Sequence[str] | None) -> FireProblem:
    from wildfire.io.store.problem_file import read_problem

    where = "The problem" if isinstance(problem, FireProblem) else Path(problem).name
    if not isinstance(problem, FireProblem):
        problem = read_problem(problem)
    ids = tuple(problem.elements)
    chosen = _known(ids if lines is None else lines, ids, where, "element")
    if not chosen:
        raise InputError(f"{where}: no element was named. Give at least one.")
    return problem.restricted_to(chosen)


def _known(names: Sequence[str], known: Sequence[str], where: str, what: str) -> Subset:
    chosen = tuple(dict.fromkeys(names))
    limits.require_at_most(len(chosen), limits.LINES, "lines that can go out", where)
    if unknown := [name for name in chosen if name not in known]:
        raise InputError(f"{where}: it has no {what} with the id {', '.join(unknown)}.")
    return chosen
