"""The Export button, which gives the same briefing on every page."""

from collections.abc import Callable, Sequence
from functools import partial

from wildfire.analyses.hardening.answer import Budget, HardeningPlans
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.control import Control
from wildfire.io.store.study_file import file_stem
from wildfire.model.findings import Findings
from wildfire.report.section import Section
from wildfire.ui.runtime import shutoff_job, state
from wildfire.ui.views import budget
from wildfire.ui.widgets import controls, downloads

_PLANNING_S = 60  # for the briefing's hardening plan
_HOLDS = "A briefing with the animation, CSV tables, GeoJSON and GeoTIFFs, in one zip."
_WAITS = "The export is ready once this study has been solved in full."


def button(label: str = "Export", extra: Callable[[], Sequence[Section]] = tuple) -> None:
    """The files are made only when the button is pressed."""
    downloads.button(
        label, partial(_briefing, extra), help=_HOLDS if _ready() else _WAITS, disabled=not _ready()
    )


def _ready() -> Findings | None:
    result = state.result()
    return result if result and result.complete and not state.is_stale(result) else None


def _briefing(extra: Callable[[], Sequence[Section]]) -> downloads.Download | None:
    result, allowed, shutoff = _ready(), budget.chosen(), shutoff_job.for_the_briefing()
    if result is None:
        controls.tell(f"The study changed just before your click. {_WAITS}")
        return None

    name = f"{file_stem(result.study.name)}-briefing.zip"
    return downloads.Download(name, lambda: zipped(result, allowed, shutoff, extra()))


def zipped(
    result: Findings,
    allowed: Budget,
    shutoff: Findings | None = None,
    extra: Sequence[Section] = (),
) -> bytes:
    """The briefing and its files, with a hardening plan for this budget."""
    from wildfire.analyses import exporting
    from wildfire.analyses.shutoff.analysis import joined
    from wildfire.report.export import folder

    # A run saved by 0.2.0 has no `before_fire`. Today's plan would come from another fire model.
    whole = result.get(WholeGrid)
    if whole and whole.before_fire is not None and HardeningPlans not in result:
        result = exporting.with_plan(result, allowed, Control().within(_PLANNING_S))
    if shutoff is not None:
        result = joined(result, shutoff)
    return folder.zipped(exporting.export_files(result, extra))
