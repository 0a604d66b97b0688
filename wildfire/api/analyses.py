"""The analyses of the command line, as functions."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from wildfire.analyses import solving
from wildfire.api.options import Listener, controlled, require_one_of
from wildfire.api.results import Result, SpreadResult
from wildfire.core import limits
from wildfire.core.control import Control, Engine, Solver
from wildfire.core.errors import InputError
from wildfire.core.values import Subset, subsets
from wildfire.grid.network import as_given
from wildfire.grid.solution import Secured
from wildfire.model.study import Study
from wildfire.paper import engines
from wildfire.paper.answer import FireAnswer
from wildfire.paper.fire.problem import FireProblem

if TYPE_CHECKING:
    from wildfire.analyses.atlas.frames import AtlasFrames
    from wildfire.analyses.hindcast.scoring import Hindcast

Objective = Literal["min-time", "max-shed"]

_log = logging.getLogger("wildfire")


def run(
    study: Study | str | Path,
    *,
    engine: Engine = "fast",
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: Listener | None = None,
) -> Result:
    """The whole analysis: both fire models, and the secured dispatch against each.

    Args:
        study: A `Study`, a study file, or the name of a bundled study such as `eaton`.
        engine: For the paper's model. `reference` is its programs as printed, and is slow.
        solver: `highs`, `scip` or `gurobi`; by default the best at hand.
        time_limit: Seconds, after which the searches stop and give bounds.
        progress: Called with each report's `stage`, `done`, `total` and `detail`.
    """
    control = controlled(engine, solver, time_limit, progress)
    return Result(**vars(solving.solve(_study(study), control)))


def spread(
    study: Study | str | Path, *, time_limit: float | None = None, progress: Listener | None = None
) -> SpreadResult:
    """The landscape model alone: the worst fire, the ceiling and the odds.

    Its arguments are those of `run`.
    """
    control = controlled("fast", None, time_limit, progress)
    return SpreadResult(**vars(solving.solve(_study(study), control, solving.SPREAD)))


def hindcast(study: Study | str | Path, observed: str | Path) -> "Hindcast":
    """Score a study's landscape fire against a real one: `contained`, `area_ratio`, `overlap`.

    Args:
        study: As for `run`.
        observed: Time-stamped perimeters, FIRMS detections, or a table of `lon`, `lat`, `hours`.
    """
    from wildfire.analyses.hindcast import scoring

    return scoring.hindcast(_study(study), Path(observed))


def sweep(
    study: Study | str | Path,
    *,
    area: str | Sequence[float] | None = None,
    cell_miles: float = 10.0,
    winds: Sequence[str | Sequence[float]] = (),
    folder: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Listener | None = None,
) -> "AtlasFrames":
    """Make or resume an atlas: the worst fire from each cell, as `cells` and `lines` frames.

    It starts worker processes, so a script must call it under `if __name__ == "__main__"`.

    Args:
        study: Gives the grid, the day and the wind's bounds.
        area: A county, or west, south, east and north in degrees; by default all of California.
        cell_miles: The distance between ignitions.
        winds: Each as `(mph, from_deg)`, as `"40@NE"`, or `"file"` for each cell's nearest station.
        folder: Where the atlas is kept; by default among the user's atlases.
        workers: How many processes; by default one a core.
        scheduler: The address of a Dask scheduler to use instead.
        progress: As for `run`.
    """
    from wildfire.analyses.atlas.frames import sweep_atlas

    return sweep_atlas(
        _study(study), controlled("fast", None, None, progress), area=area, cell_miles=cell_miles,
        winds=winds, folder=folder, workers=workers, scheduler=scheduler,
    )  # fmt: skip


def open_atlas(folder: str | Path) -> "AtlasFrames":
    """A stored atlas, as far as it has been swept."""
    from wildfire.analyses.atlas import frames

    return frames.open_atlas(folder)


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
    """The fire model alone, for a problem or a problem file; both objectives by default.

    Args:
        problem: A `FireProblem` or a problem file.
        objective: `min-time` or `max-shed` alone.
        lines: Only these elements, up to 10.
        only_all: Skip the minimum times of the smaller subsets.
        rothermel: Also look for fires that obey Rothermel's model exactly.

    The other arguments are those of `run`.
    """
    from wildfire.paper.fire.guide import rounding_warning
    from wildfire.paper.fire.rothermel import rothermel_fires

    control = controlled(engine, solver, time_limit, progress)
    require_one_of("objective", objective, (None, *get_args(Objective)))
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
    _warn_of_overrun(control)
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
    """One hour of a MATPOWER or RAW case, secured against every subset of some branches.

    Args:
        case: The file, which is solved at its own load.
        secure: The branches' rows, counted from 1.

    The other arguments are those of `run`.
    """
    from wildfire.io.grids.cases import read_case

    control = controlled(engine, solver, time_limit, progress)
    path = Path(case)
    grid = read_case(path)
    lines = _known([str(line) for line in secure], grid.branches.id, path.name, "branch in service")
    for note in grid.notes:
        _log.warning("%s: %s", path.name, note)
    contingencies = [(subset, 0) for subset in subsets(lines)]
    secured = engines.secured_dispatch(grid, as_given(grid), lines, contingencies, control)
    _warn_of_overrun(control)
    return secured


def _warn_of_overrun(control: Control) -> None:
    if overrun := control.overrun():
        _log.warning(overrun.sentence)


def _study(study: Study | str | Path) -> Study:
    from wildfire.io.store.study_file import load_study

    return study if isinstance(study, Study) else load_study(study)


def _asked(problem: FireProblem | str | Path, lines: Sequence[str] | None) -> FireProblem:
    from wildfire.paper.problem_file import read_problem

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
