"""The figures for one cell of an atlas."""

from typing import Literal

from wildfire.analyses.atlas.plan import AtlasPlan, Cell, cell_study
from wildfire.analyses.threat.adversary import Adversary
from wildfire.analyses.threat.threat import Threat
from wildfire.core.control import Control, Status
from wildfire.core.errors import InputError, SolverError
from wildfire.model.study import Settings, Study
from wildfire.study.inputs import Inputs, resolve

CellStatus = Literal[
    "optimal",  # the worst fire found reaches the bound
    "quick_search",  # it is the best that a short search found
    "full_search",  # it is the best that a study's search finds
    "time_limit",
    "no_fire",  # the ground cannot burn
    "not_solved",
]

_QUICK_EFFORT = 0.05  # of a study's search


class CellFigures(Settings):
    """One cell in one wind. A cell that could not be solved has a `reason` and no figures."""

    status: CellStatus
    reason: str = ""
    lines: tuple[str, ...] = ()  # those that the worst fire takes out; or the chosen lines
    forecast_mwh: float | None = None  # in the steady wind itself; None for chosen lines
    shed_mwh: float | None = None  # of the worst fire found
    bound_mwh: float | None = None  # the ceiling: no fire sheds more
    peak_mw: float | None = None
    first_outage: int | None = None  # no line goes out sooner; None: none within the hours
    notes: tuple[str, ...] = ()  # what was assumed of the ground


_NO_FIRE = CellFigures(status="no_fire", forecast_mwh=0, shed_mwh=0, bound_mwh=0, peak_mw=0)


def solve_cell(
    plan: AtlasPlan, cell: Cell, time_limit_s: float | None, in_full: bool = False
) -> tuple[CellFigures, ...]:
    """One exposure for each wind. `in_full` searches exactly as the cell's own study does."""

    def solved(study: Study) -> CellFigures:
        try:
            if plan.figures == "chosen_lines":
                return _chosen_lines(study, time_limit_s)
            return _whole_grid(study, time_limit_s, in_full)
        except (InputError, SolverError) as error:
            return CellFigures(status="not_solved", reason=str(error))

    return tuple(solved(cell_study(plan, cell, wind)) for wind in plan.winds)


def _whole_grid(study: Study, time_limit_s: float | None, in_full: bool) -> CellFigures:
    threat = Threat(Inputs(study))
    if not len(threat.reach.sources):
        return _NO_FIRE
    adversary = Adversary(threat)
    control = Control().within(time_limit_s)
    status: CellStatus
    if in_full:
        *_, whole = adversary.stages(control)
        forecast_mwh = whole.forecast.shed_mwh
        status = "time_limit" if whole.cut_short else "full_search"
    else:
        forecast_mwh = adversary.shed_mwh(adversary.worst)
        finished = adversary.search(control, _QUICK_EFFORT)
        status = "quick_search" if finished else "time_limit"
    worst, lines = adversary.worst, threat.exposure.lines
    out = adversary.periods(worst) < study.hours
    return CellFigures(
        status="optimal" if adversary.proved else status,
        lines=tuple(line for line, is_out in zip(lines, out, strict=True) if is_out),
        forecast_mwh=round(forecast_mwh, 2),
        shed_mwh=round(adversary.shed_mwh(worst), 2),
        bound_mwh=round(adversary.bound.shed_mwh, 2),
        peak_mw=round(float(adversary.shed_mw(worst).max()), 2),
        first_outage=min(adversary.ceiling.earliest.tolist(), default=None),
        notes=threat.reach.ground.notes,
    )


def _chosen_lines(study: Study, time_limit_s: float | None) -> CellFigures:
    """The paper's model, to finish an atlas that was begun with it."""
    from wildfire.analyses.chosen_lines.choice import choose_lines
    from wildfire.paper import engines
    from wildfire.paper.fire.problem import all_proved
    from wildfire.paper.scenario import scenario_of
    from wildfire.paper.stages import weighted_problem

    inputs = resolve(study)
    lines, _ = choose_lines(inputs)
    problem, _ = weighted_problem(scenario_of(inputs, lines), lines)
    search = engines.adversary(problem, Control().within(time_limit_s))
    alone = search.min_times([(line,) for line in lines]).values()
    worst = search.worst_sequence()
    return CellFigures(
        status=Status.of(all_proved([*alone, worst])).value,
        lines=lines,
        shed_mwh=round(worst.value, 2),
        bound_mwh=round(worst.bound, 2),
        peak_mw=round(max(problem.weight_by_period(worst.fire.outage_period)), 2),
        first_outage=min((t.earliest for t in alone if t.earliest is not None), default=None),
    )
