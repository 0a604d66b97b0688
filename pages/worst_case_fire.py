"""The worst fire over every line, animated, and what the fire is likely to do."""

from dataclasses import replace

import streamlit as st

from wildfire.analyses.odds.analysis import ODDS
from wildfire.analyses.threat.analysis import THREAT
from wildfire.report.section import Map
from wildfire.ui import shell
from wildfire.ui.runtime import solve, state
from wildfire.ui.views import answer_page
from wildfire.ui.widgets import rendering, text

shell.page("Worst-case fire")
job, result = solve.require(THREAT.answer)
(section,) = THREAT.describe(result)
answer_page.heading(job, result, section)
rendering.body(section)
if ODDS.answer in result:
    (odds,) = ODDS.describe(result)
    st.subheader(odds.title, anchor=False)
    # The animation above already has the map of chances, as its Likely layer.
    tables = [block for block in odds.blocks() if not isinstance(block, Map)]
    rendering.section(replace(odds, body=lambda: tables), stale=state.is_stale(result))
text.note(" ".join(result.notes))
st.page_link(
    "pages/paper.py",
    label="See what the paper's model proves for a few lines",
    icon=":material/article:",
)
