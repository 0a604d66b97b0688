"""The Worst-case fire page's answer for the chosen lines, proved by the paper's model."""

import streamlit as st

from wildfire.analyses.threat import lead
from wildfire.core.control import Status
from wildfire.core.values import Subset
from wildfire.model.results import Result
from wildfire.paper import variants
from wildfire.paper.charts import fire as fire_charts
from wildfire.paper.text import fire as sentences
from wildfire.report import tables
from wildfire.report.player import page as player
from wildfire.report.text import wording
from wildfire.ui.runtime import tasks
from wildfire.ui.widgets import rendering, text

VARIANTS = "variants"  # the slot of the job that solves the other sets and flexibilities


def choose_subset(result: Result) -> Subset:
    """The lines that the fire races to."""
    choices = {wording.subset_label(result, subset): subset for subset in result.min_time}
    picked = st.selectbox(
        "The lines to take out",
        sorted(choices, key=lambda label: choices[label] != result.lines),
        width=230,
        label_visibility="collapsed",
    )
    return choices[picked]


def said(result: Result, subset: Subset | None) -> tuple[str, str]:
    """The lead and what stands beside it, for a race to `subset` or else the most shed."""
    if subset is not None:
        return sentences.fastest(result, subset), sentences.both_ends(result, subset)
    return lead.of_chosen_lines(result)


def show(result: Result, subset: Subset | None) -> None:
    takes = player.most_shed(result) if subset is None else player.fastest(result, subset)
    if not takes:
        text.note("No such fire was found, so the map has the one that sheds most load.")
        takes = player.most_shed(result)
    rendering.animation(
        result,
        ("fire", subset),
        lambda tiles: player.fire_player(result, takes, autoplay=True, tiles=tiles),
    )
    text.note(" ".join([sentences.assumptions(result), *result.notes]))
    if result.lines:
        _show_sequence(result)
        _show_times(result)
    else:
        st.page_link("pages/scenario.py", label="Open the scenario", icon=":material/tune:")


def _show_sequence(result: Result) -> None:
    st.subheader("The worst sequence", anchor=False)
    said = [sentences.sequence_against_simultaneous(result)]
    if sentences.loses_load(result):
        said.append(sentences.rothermel_shed(result))
    text.note(" ".join(said))
    shed, timeline, places = st.tabs(["Shed by hour", "Outage timeline", "Who loses power"])
    with shed:
        rendering.chart(fire_charts.shed_by_hour(result))
    with timeline:
        rendering.chart(fire_charts.outage_timeline(result))
    with places:
        if sentences.loses_load(result):
            rendering.table(tables.places(result, result.worst.fire))
        elif result.worst.status is Status.TIME_LIMIT:
            text.note("The time limit came before a loss of power was found or ruled out.")
        else:
            text.note("Nobody loses power through these lines alone.")


def _start_variants(result: Result) -> None:
    tasks.start(VARIANTS, variants.other_times, result.study, result.lines)


def _other_variants(result: Result) -> variants.Times:
    """Offer to solve the other sets and flexibilities, and return those solved so far."""
    job = tasks.find(VARIANTS, result.study, result.lines)
    if job is None:
        st.button(
            "Compare both spread sets and flexibilities",
            icon=":material/stacked_line_chart:",
            help="Solves these lines three more times, in the background.",
            on_click=_start_variants,
            args=(result,),
        )
        return {}
    tasks.watch(VARIANTS, job, "The comparison")
    return job.value or {}


def _show_times(result: Result) -> None:
    st.subheader("How soon can the lines be out?", anchor=False)
    text.note(f"{sentences.why_two_ends(result)} {sentences.line_choice(result)}")
    rendering.table(tables.lines(result))
    times = {**_other_variants(result), **variants.own_times(result)}
    by_subset, by_size, table = st.tabs(["By subset", "By size", "Table"])
    with by_subset:
        rendering.chart(fire_charts.time_by_subset(result, times))
    with by_size:
        rendering.chart(fire_charts.time_by_size(result, times))
    with table:
        rendering.table(tables.time_to_outage(result))
