"""The Export button, which gives the same briefing on every page."""

from collections.abc import Callable, Sequence

import streamlit as st

from wildfire.analyses.hardening.answer import HardeningPlans
from wildfire.core.control import Control
from wildfire.io.store.study_file import file_stem
from wildfire.report.section import Section
from wildfire.ui.runtime import shutoff_job, state
from wildfire.ui.views import budget

_PLANNING_S = 60  # for the briefing's hardening plan
_HOLDS = "A briefing with the animation, CSV tables, GeoJSON and GeoTIFFs, in one zip."
_WAITS = "The export is ready once this study has been solved in full."


def button(label: str = "Export", extra: Callable[[], Sequence[Section]] = tuple) -> None:
    """The files are made only when the button is pressed."""
    result, allowed = state.result(), budget.chosen()
    shutoff = shutoff_job.planned()
    ready = result is not None and result.complete and not state.is_stale(result)

    def zipped() -> bytes:
        from wildfire.analyses import exporting
        from wildfire.analyses.shutoff.analysis import joined
        from wildfire.report.export import folder

        assert result is not None
        planned = result
        if HardeningPlans not in result:
            planned = exporting.with_plan(result, allowed, Control().within(_PLANNING_S))
        if shutoff is not None:
            planned = joined(planned, shutoff)
        return folder.zipped(exporting.export_files(planned, extra()))

    st.download_button(
        label,
        zipped,
        file_name=f"{file_stem(state.study().name)}-briefing.zip",
        mime="application/zip",
        help=_HOLDS if ready else _WAITS,
        on_click="ignore",
        icon=":material/download:",
        disabled=not ready,
    )
