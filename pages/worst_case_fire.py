"""The worst fire over every line, animated, and what the fire is likely to do."""

from dataclasses import replace

import streamlit as st

from wildfire.analyses.odds.analysis import ODDS
from wildfire.analyses.response.analysis import RESPONSE
from wildfire.analyses.threat.analysis import THREAT
from wildfire.report.section import Map
from wildfire.ui import shell
from wildfire.ui.runtime import solve, state
from wildfire.ui.views import answer_page
from wildfire.ui.widgets import rendering, text

shell.page("Worst-case fire")
job, result = solve.require(THREAT.answer)
(section,) = THREAT.describe(result)
supply = RESPONSE.describe(result)[0] if RESPONSE.answer in result else None
if supply and supply.shown_from == "summary" and not result.study.already_burning:
    # Who goes dark says more, under the headline, than how the figures were found.
    cautions = [*section.cautions, *supply.cautions]
    answer_page.heading(job, result, replace(section, explanation=supply.lead, cautions=cautions))
    rendering.body(replace(section, assumptions=f"{section.explanation} {section.assumptions}"))
else:
    answer_page.heading(job, result, section)
    rendering.body(section)
if supply and supply.shown_from == "summary":
    st.subheader(supply.title, anchor=False)
    text.note(supply.explanation)
    rendering.body(supply)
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
