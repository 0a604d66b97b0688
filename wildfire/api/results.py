"""Results with their frames, figures and files. pandas and plotly load when first asked for."""

from pathlib import Path
from typing import TYPE_CHECKING, Self

from wildfire.api.options import Listener, controlled
from wildfire.core import folders
from wildfire.core.errors import InputError
from wildfire.model import results
from wildfire.model.advice import Budget

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame
    from plotly.graph_objects import Figure


class SpreadResult(results.SpreadResult):
    """The landscape model's answer for every line: `whole_grid` has its three figures."""

    @property
    def tables(self) -> dict[str, "DataFrame"]:
        """A frame for each CSV file of the export, by its name."""
        from wildfire.report import notebook

        return notebook.tables(self)

    @property
    def layers(self) -> dict[str, "GeoDataFrame"]:
        """A frame for each GeoJSON file of the export, in longitude and latitude."""
        from wildfire.report import notebook

        return notebook.layers(self)

    @property
    def figures(self) -> dict[str, "Figure"]:
        """The briefing's charts."""
        from wildfire.report import notebook

        return notebook.figures(self)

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
        from wildfire.pipeline.analysis import with_hardening

        allowed, control = (
            Budget.checked(budget, budget_miles),
            controlled("fast", None, time_limit, progress),
        )
        _ = self.whole  # a run saved without the whole grid says so
        return with_hardening(self, allowed, control)

    def export(self, folder: str | Path) -> list[Path]:
        """Write the briefing, tables, map layers and arrival times, and list the files."""
        from wildfire.report.export.folder import export_files

        files = {Path(folder, name): content for name, content in export_files(self).items()}
        try:
            for path, content in files.items():
                folders.write_atomically(path, content)
        except OSError as error:
            raise InputError(f"{folder}: cannot write there ({error.strerror}).") from None
        return list(files)

    def _repr_html_(self) -> str:
        from wildfire.report import notebook

        return notebook.summary_html(self)

    def __repr__(self) -> str:
        from wildfire.analyses.threat import lead

        return f"<{type(self).__name__} of {self.study.name}: {lead.headline(self)}>"


class Result(SpreadResult, results.Result):
    """The whole analysis: every line on the landscape, and the paper's model for `lines`."""

    def save(self, path: str | Path) -> Path:
        """Write a `.run` file, which `open_run` and the dashboard open without solving."""
        from wildfire.analyses.store.runs import write_run

        return write_run(Path(path), self)


def open_run(path: str | Path) -> Result:
    """A run that `Result.save` or the dashboard saved. It needs none of its input files."""
    from wildfire.analyses.store.runs import read_run

    return Result(**vars(read_run(Path(path))))
