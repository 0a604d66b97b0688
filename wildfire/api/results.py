"""Results with their frames, figures and files. pandas and plotly load when first asked for."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from wildfire.analyses import catalogue, solving
from wildfire.analyses.hardening.analysis import HARDENING
from wildfire.analyses.hardening.answer import Budget, HardeningPlan, HardeningPlans
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.api.options import Listener, controlled
from wildfire.api.shutoffs import ShutoffResult
from wildfire.core.control import Status
from wildfire.core.errors import InputError
from wildfire.core.values import Json
from wildfire.grid.solution import Secured
from wildfire.model.findings import Findings
from wildfire.paper import json as paper_json
from wildfire.paper.answer import FireAnswer, PaperAnswer

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class EveryLine:
    """`forecast`, `worst` and `ceiling`, with each further answer under its analysis's name.

    An answer such as `secured` is None until it has been worked out.
    """

    _result: Findings

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        for analysis in catalogue.ANALYSES:
            if analysis.name == name:
                return self._result.get(analysis.answer)
        return getattr(self._result[WholeGrid], name)

    def __dir__(self) -> list[str]:
        """For completion in a notebook."""
        answers = (analysis.name for analysis in catalogue.ANALYSES)
        return [*super().__dir__(), *dir(self._result[WholeGrid]), *answers]

    @property
    def plans(self) -> tuple[HardeningPlan, ...]:
        """For hardening, by rising budget."""
        return self._result[HardeningPlans].by_budget if HardeningPlans in self._result else ()

    @property
    def hardened(self) -> HardeningPlan | None:
        """The plan for the whole budget."""
        return self.plans[-1] if self.plans else None

    @property
    def any_cut_short(self) -> bool:
        """Whether a time limit touched the figures or any advice."""
        return self._result.status is Status.TIME_LIMIT


class SpreadResult(Findings):
    """The landscape model's answer for every line, in `whole`."""

    @property
    def whole_grid(self) -> EveryLine | None:
        """None only in a run that was saved by version 0.1."""
        return EveryLine(self) if WholeGrid in self else None

    @property
    def whole(self) -> EveryLine:
        """`whole_grid`, for code that cannot do without it."""
        if self.whole_grid is None:
            raise InputError("This run was saved without whole-grid figures. Solve it again.")
        return self.whole_grid

    @property
    def tables(self) -> dict[str, "DataFrame"]:
        """A frame for each CSV file of the export, by its name."""
        from wildfire.report import notebook

        return notebook.tables(self, catalogue.sections(self))

    @property
    def layers(self) -> dict[str, "GeoDataFrame"]:
        """A frame for each GeoJSON file of the export, in longitude and latitude."""
        from wildfire.report import notebook

        return notebook.layers(self, catalogue.sections(self))

    @property
    def figures(self) -> dict[str, "Figure"]:
        """The briefing's charts."""
        from wildfire.report import notebook

        return notebook.figures(catalogue.sections(self))

    def protect(
        self,
        budget: int | None = None,
        *,
        budget_miles: float | None = None,
        time_limit: float | None = None,
        progress: Listener | None = None,
    ) -> Self:
        """The same result with the best lines found to harden, in `whole_grid.hardened`.

        Args:
            budget: How many lines, up to 10; one if neither budget is given.
            budget_miles: Or how many miles of line.
            time_limit: Seconds, after which the best plan so far is given.
            progress: Called with each report of progress.
        """
        hardening = HARDENING.given(budget=Budget.checked(budget, budget_miles))
        control = controlled("fast", None, time_limit, progress)
        _ = self.whole  # a run saved without the whole grid says so
        return type(self)(**vars(solving.extended(self, hardening, control)))

    def export(self, folder: str | Path) -> list[Path]:
        """Write the briefing, tables, map layers and arrival times, and list the files.

        An earlier export in the folder is replaced whole. Any other file in the way is an error.
        """
        from wildfire.analyses.exporting import export_files
        from wildfire.io.store.outputs import claim

        return claim(Path(folder), "export", self.study).write(export_files(self))

    def _repr_html_(self) -> str:
        from wildfire.report import notebook

        return notebook.summary_html(self, catalogue.sections(self))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.study.name}: {catalogue.leading(self).lead}>"


class Result(SpreadResult):
    """The whole analysis: every line on the landscape, and the paper's model for `lines`.

    The paper's answer is in `lines`, `min_time`, `worst`, `rothermel`, `hardening`, `untreated`,
    `dispatch` and `problem`.
    """

    def __getattr__(self, name: str) -> Any:
        if name != "lines" and name not in PaperAnswer.__dataclass_fields__:
            raise AttributeError(f"'Result' object has no attribute {name!r}")
        return getattr(self[PaperAnswer], name)

    def save(self, path: str | Path) -> Path:
        """Write a `.run` file, which `open_run` and the dashboard open without solving."""
        from wildfire.analyses.store.runs import write_run

        return write_run(Path(path), self)


def open_run(path: str | Path) -> Result:
    """A run that `Result.save` or the dashboard saved. It needs none of its input files."""
    from wildfire.analyses.store.runs import read_run

    return Result(**vars(read_run(Path(path))))


def as_json(answer: Findings | FireAnswer | Secured | ShutoffResult) -> Json:
    """What `wildfire run`, `spread`, `shutoff`, `solve` or `opf` prints with `--json`."""
    if isinstance(answer, ShutoffResult):
        return answer.as_json()
    if isinstance(answer, FireAnswer):
        return paper_json.fire_json(answer)
    if isinstance(answer, Secured):
        return paper_json.dispatch_json(answer)
    return catalogue.result_json(answer)
