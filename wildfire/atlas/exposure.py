"""The worst case for one cell of an atlas."""

from functools import lru_cache
from typing import Literal

from wildfire.atlas.plan import Cell, Plan, cell_study
from wildfire.core.control import Control, Status
from wildfire.core.errors import InputError
from wildfire.fire.problem import all_proved
from wildfire.io.store.study_file import read_uploaded_study
from wildfire.model.study import Files, Settings, Study
from wildfire.pipeline import analysis, engines
from wildfire.pipeline.scenario import prepare


class Exposure(Settings):
    """One cell in one wind. A cell that could not be solved has a `reason` and no figures."""

    status: Literal["optimal", "time_limit", "not_solved"]
    reason: str = ""
    lines: tuple[str, ...] = ()
    shed_mwh: float | None = None  # of the worst fire found
    bound_mwh: float | None = None  # no fire sheds more
    peak_mw: float | None = None
    first_outage: int | None = None  # none of `lines` goes out sooner; None: none within the hours


def solve_cell(
    plan: Plan, cell: Cell, time_limit_s: float | None, bundle: bytes | None = None
) -> tuple[Exposure, ...]:
    """One exposure for each wind. `bundle` is the zipped study, for a worker on another machine."""
    if bundle is not None:
        plan = plan.changed(study={"files": _unpacked(bundle)})
    return tuple(_exposure(cell_study(plan, cell, wind), time_limit_s) for wind in plan.winds)


@lru_cache(maxsize=4)
def _unpacked(bundle: bytes) -> Files:
    return read_uploaded_study("The atlas's study", bundle).files


def _exposure(study: Study, time_limit_s: float | None) -> Exposure:
    try:
        lines, _ = analysis.choose_lines(study)
        scenario = prepare(study, lines)
    except InputError as error:
        return Exposure(status="not_solved", reason=str(error))
    problem, _ = analysis.weighted_problem(scenario, lines)
    search = engines.adversary(problem, Control().within(time_limit_s))
    alone = search.min_times([(line,) for line in lines]).values()
    worst = search.worst_sequence()
    return Exposure(
        status=Status.of(all_proved([*alone, worst])).value,
        lines=lines,
        shed_mwh=round(worst.value, 2),
        bound_mwh=round(worst.bound, 2),
        peak_mw=round(max(problem.weight_by_period(worst.fire.outage_period)), 2),
        first_outage=min((t.earliest for t in alone if t.earliest is not None), default=None),
    )
