"""`wildfire.shutoff` and its result."""

import json
import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wildfire.analyses import catalogue
from wildfire.analyses.shutoff import analysis, planning, section
from wildfire.analyses.shutoff.answer import Shutoff
from wildfire.analyses.shutoff.json import shutoff_json
from wildfire.api.options import Listener, controlled
from wildfire.core.control import Control, Status
from wildfire.core.errors import InputError
from wildfire.core.output_folder import OutputFolder
from wildfire.core.values import Json
from wildfire.io.store.outputs import input_files
from wildfire.io.store.study_file import load_study
from wildfire.model.findings import Findings
from wildfire.model.shutoff_keys import Consequence, ShutoffSettings
from wildfire.model.study import Study
from wildfire.report.section import Section

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame
    from plotly.graph_objects import Figure

OUTPUT = "shut-off plan"

_log = logging.getLogger("wildfire")


@dataclass(frozen=True, eq=False, repr=False)
class ShutoffResult:
    """A plan. Each key of the command's JSON is an attribute, such as `open` and `frontier`.

    A study's shed is `shed_mwh`, and a case's is `shed_mw`.
    """

    _answer: Shutoff
    _findings: Findings | None  # a case has none
    _inputs: tuple[Path, ...]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in (values := self.as_json()):
            raise AttributeError(f"'ShutoffResult' object has no attribute {name!r}")
        return values[name]

    @property
    def status(self) -> Status:
        return Status.of(self._answer.is_proved)

    @property
    def findings(self) -> Findings | None:
        return self._findings and self._findings.with_answer(self._answer)

    @property
    def section(self) -> Section:
        if self.findings is None:
            return section.describe_plan(self._answer)
        return section.describe(self.findings)[0]

    def at(self, share: float) -> "ShutoffResult":
        """The first plan on the frontier that removes at least this share. Nothing is solved."""
        points = self._answer.distinct_points()
        point = next((one for one in points if one.plan.risk_removed >= share - 1e-9), None)
        if point is None:
            raise InputError(f"No plan on the frontier removes {share:g} of the risk.")
        return replace(self, _answer=self._answer.picking(point))

    def as_json(self) -> Json:
        if self.findings is None:
            return shutoff_json(self._answer, None)
        about = catalogue.result_json(self.findings)
        kept = {key: about[key] for key in ("name", "start", "provenance", "warnings", "notes")}
        return about["shutoff"] | kept

    @property
    def tables(self) -> dict[str, "DataFrame"]:
        """A frame for each of the plan's CSV files, by its name."""
        from wildfire.report import notebook

        return notebook.table_frames(self.section.files())

    @property
    def layers(self) -> dict[str, "GeoDataFrame"]:
        """A frame for each GeoJSON file, in longitude and latitude. A case has none."""
        from wildfire.report import notebook

        return notebook.layer_frames(self.section.files())

    @property
    def figures(self) -> dict[str, "Figure"]:
        return {chart.name: chart.draw() for chart in self.section.charts()}

    def export(self, folder: str | Path) -> list[Path]:
        """Write the tables and the JSON, and a study's briefing and map layers. List the files."""
        from wildfire.report.export.folder import section_files, table_and_layer_files

        if self.findings is None:
            files = table_and_layer_files(self.section.files())
        else:
            files = section_files(self.findings, [self.section])
        files["shutoff.json"] = json.dumps(self.as_json(), indent=1).encode()
        return OutputFolder(Path(folder), OUTPUT, self._inputs).write(files)

    def __repr__(self) -> str:
        return f"<ShutoffResult: {self.section.lead}>"


def shutoff(
    study: Study | str | Path,
    *,
    area: str | Sequence[float] | None = None,
    remove: float | None = None,
    risk: str | Path | None = None,
    risk_column: str | None = None,
    consequence: Consequence | None = None,
    hold_in: Sequence[str | int] | None = None,
    hold_out: Sequence[str | int] | None = None,
    protect_sites: bool | None = None,
    time_limit: float | None = None,
    progress: Listener | None = None,
) -> ShutoffResult:
    """The lines to open that remove a share of the wildfire risk for the least load shed.

    An argument that is left out takes the study's own `shutoff` key.

    Args:
        study: As for `run`; or a MATPOWER or RAW case, which is solved for one hour.
        area: A county, or west, south, east and north in degrees; by default the whole grid.
        remove: The share of the risk to remove, from 0 to 1; by default 0.8.
        risk: A table of risks by line, in place of the modelled ones. A case needs one.
        risk_column: The one column of that table to use, such as a date.
        consequence: What modelled risk counts: `acres`, `people` or `load`.
        hold_in: Lines that stay in service.
        hold_out: Lines that are open throughout.
        protect_sites: Whether every critical site in `files.sites` must keep its supply.
        time_limit: Seconds. The search counts out half of that in work, so its plan is repeatable.
            Without one, it does about 15 seconds of work for a study and 60 for a case.
        progress: As for `run`.
    """
    control = controlled("fast", None, time_limit, progress)
    if remove is not None and not 0 <= remove <= 1:
        raise InputError(
            f"The share of the risk to remove is {remove:g}. Give a share from 0 to 1, such as 0.8."
        )
    keys = {
        "area": area, "remove": remove, "risk_column": risk_column, "consequence": consequence,
        "held_in": hold_in, "held_out": hold_out, "protect_sites": protect_sites,
    }  # fmt: skip
    given = {key: value for key, value in keys.items() if value is not None}
    if not isinstance(study, Study) and is_case(study):
        return _for_case(Path(study), Path(risk or study), given, control)
    own = study if isinstance(study, Study) else load_study(study)
    own = own.changed(shutoff=given, files={"risk": Path(risk).absolute()} if risk else {})
    search_s = planning.work_within(control.limit_s, planning.STUDY_SEARCH_S)
    *_, findings = analysis.alone(own, search_s, control)
    inputs = input_files(own, study)
    return ShutoffResult(findings[Shutoff], findings, tuple(inputs))


def is_case(given: str | Path) -> bool:
    from wildfire.io.kinds import family_of

    path = Path(given)
    return path.is_file() and path.suffix.lower() != ".zip" and family_of(path) == "grid"


def _for_case(case: Path, risk: Path, given: Json, control: Control) -> ShutoffResult:
    from wildfire.io.grids.cases import read_case

    if for_studies := given.keys() & {"area", "consequence", "protect_sites"}:
        raise InputError(
            f"{case.name} is a case, which has no places or weather, so `{min(for_studies)}` does "
            "not apply. Name the case in a study file under `files.grid`."
        )
    settings, grid = ShutoffSettings.checked(given, "The shut-off"), read_case(case)
    answer, notes = planning.plan_case(grid, risk, settings, control)
    for path, said in ((case, grid.notes), (risk, notes)):
        for note in said:
            _log.warning("%s: %s", path.name, note)
    if overrun := control.overrun():
        _log.warning(overrun.sentence)
    return ShutoffResult(answer, None, (case, risk))
