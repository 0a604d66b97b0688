"""The top of a page that shows one section: its lead, the solve's status, and Export."""

import streamlit as st

from wildfire.model.findings import Findings
from wildfire.report.section import Section
from wildfire.ui.runtime import solve, state
from wildfire.ui.runtime.jobs import Snapshot
from wildfire.ui.views import export
from wildfire.ui.widgets import text


def heading(job: Snapshot | None, result: Findings, section: Section) -> None:
    with st.container(key="headline", gap="xsmall"):
        text.lead(section.lead, stale=state.is_stale(result))
        text.warnings([*result.warnings, *section.cautions])
    with st.container(key="views", horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(gap="xxsmall"):
            solve.show_status(job, result)
            text.note(section.explanation)
        export.button()
