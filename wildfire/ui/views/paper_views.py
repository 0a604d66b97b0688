"""The controls of each view of the paper's page. Each view draws them, and gives its section."""

import streamlit as st

from wildfire.analyses.chosen_lines.analysis import CHOSEN_LINES
from wildfire.core.values import Subset
from wildfire.model.findings import Findings
from wildfire.paper import sections, variants
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.text import naming
from wildfire.paper.text.dispatch import REGIME_NAMES
from wildfire.report.section import Section
from wildfire.report.text import wording
from wildfire.ui.runtime import tasks

VARIANTS = "variants"  # the slot of the job that solves the other sets and flexibilities


def sequence(result: Findings) -> Section:
    return CHOSEN_LINES.describe(result)[0]


def fastest(result: Findings) -> Section:
    return sections.times(result, _choose_subset(result), _other_variants(result))


def regimes(result: Findings) -> Section | None:
    """None until the dispatches have been solved."""
    if not result[PaperAnswer].dispatch:
        return None
    regime = st.selectbox(
        "The dispatch whose hours are charted",
        list(REGIME_NAMES),
        index=1,
        format_func=lambda name: f"Charts of “{REGIME_NAMES[name]}”",
        label_visibility="collapsed",
        width=210,
    )
    return sections.regimes(result, regime)


def ranking(result: Findings) -> Section | None:
    """None until the lines have been ranked."""
    paper = result[PaperAnswer]
    if not paper.hardening:
        return None
    budget = st.selectbox(
        "Lines to harden",
        range(1, len(paper.lines) + 1),
        format_func=lambda count: f"Harden {wording.counted(count, 'line')}",
        label_visibility="collapsed",
        width=190,
    )
    return sections.ranking(result, budget)


def _choose_subset(result: Findings) -> Subset:
    """The lines that the fire races to."""
    paper = result[PaperAnswer]
    choices = {naming.subset_label(result, subset): subset for subset in paper.min_time}
    picked = st.selectbox(
        "The lines to take out",
        sorted(choices, key=lambda label: choices[label] != paper.lines),
        width=230,
        label_visibility="collapsed",
    )
    return choices[picked]


def _start_variants(result: Findings) -> None:
    tasks.start(VARIANTS, variants.other_times, result.study, result[PaperAnswer].lines)


def _other_variants(result: Findings) -> variants.Times:
    """Offer to solve the other sets and flexibilities, and return those solved so far."""
    job = tasks.find(VARIANTS, result.study, result[PaperAnswer].lines)
    if job is None:
        st.button(
            "Compare spread sets",
            icon=":material/stacked_line_chart:",
            help="Solves these lines under both spread sets and both flexibilities.",
            on_click=_start_variants,
            args=(result,),
        )
        return {}
    tasks.watch(VARIANTS, job, "The comparison")
    return job.value or {}
