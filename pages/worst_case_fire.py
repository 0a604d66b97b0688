"""The worst fire, animated, and how soon each set of lines can be out."""

import streamlit as st

from wildfire.core.control import Status
from wildfire.core.values import Subset
from wildfire.model.results import Result
from wildfire.report import tables, variants
from wildfire.report.charts import fire as fire_charts
from wildfire.report.player import page as player
from wildfire.report.text import fire as sentences
from wildfire.report.text import wording
from wildfire.ui import shell
from wildfire.ui.runtime import solve, state, tasks
from wildfire.ui.widgets import rendering, text

MOST_SHED, FASTEST = "Most load shed", "Fastest outage"
VARIANTS = "variants"  # the slot of the job that solves the other sets and flexibilities


def choose_subset(result: Result) -> Subset | None:
    """The lines to race to, or None for the fire that sheds most."""
    aim = st.segmented_control(
        "The fire's aim",
        (MOST_SHED, FASTEST),
        default=MOST_SHED,
        required=True,
        key="aim",
        label_visibility="collapsed",
    )
    if aim == MOST_SHED:
        return None
    choices = {wording.subset_label(result, subset): subset for subset in result.min_time}
    picked = st.selectbox(
        "The lines to take out",
        sorted(choices, key=lambda label: choices[label] != result.lines),
        width=230,
        label_visibility="collapsed",
    )
    return choices[picked]


def show_answer(result: Result) -> None:
    headline = st.container()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        subset = choose_subset(result) if result.lines else None
        if subset is None:
            lead, takes = sentences.headline(result), player.most_shed(result)
            detail = sentences.explanation(result)
            if sentences.loses_load(result):
                detail += f" {sentences.rothermel_shed(result)}"
        else:
            lead, takes = sentences.fastest(result, subset), player.fastest(result, subset)
            detail = sentences.both_ends(result, subset)
        text.note(detail)
        rendering.export_button(result)
    with headline:
        text.lead(lead, stale=state.is_stale(result))
    if not takes:
        text.note("No such fire was found, so the map has the one that sheds most load.")
        takes = player.most_shed(result)
    rendering.animation(
        result,
        ("fire", subset),
        lambda tiles: player.fire_player(result, takes, autoplay=True, tiles=tiles),
    )


def show_sequence(result: Result) -> None:
    st.subheader("The worst sequence", anchor=False)
    text.note(sentences.sequence_against_simultaneous(result))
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
            text.note("Nobody loses power in this fire.")


def start_variants(result: Result) -> None:
    tasks.start(VARIANTS, variants.other_times, result.study, result.lines)


def other_variants(result: Result) -> variants.Times:
    """Offer to solve the other sets and flexibilities, and return those solved so far."""
    job = tasks.find(VARIANTS, result.study, result.lines)
    if job is None:
        st.button(
            "Compare both spread sets and flexibilities",
            icon=":material/stacked_line_chart:",
            help="Solves these lines three more times, in the background.",
            on_click=start_variants,
            args=(result,),
        )
        return {}
    tasks.watch(VARIANTS, job, "The comparison")
    return job.value or {}


def show_times(result: Result) -> None:
    st.subheader("How soon can the lines be out?", anchor=False)
    text.note(f"{sentences.why_two_ends(result)} {sentences.line_choice(result)}")
    rendering.table(tables.lines(result))
    times = {**other_variants(result), **variants.own_times(result)}
    by_subset, by_size, table = st.tabs(["By subset", "By size", "Table"])
    with by_subset:
        rendering.chart(fire_charts.time_by_subset(result, times))
    with by_size:
        rendering.chart(fire_charts.time_by_size(result, times))
    with table:
        rendering.table(tables.time_to_outage(result))


shell.page("Worst-case fire")
result = solve.require_result()
show_answer(result)
text.note(" ".join([sentences.assumptions(result), *result.notes]))
if result.lines:
    show_sequence(result)
    show_times(result)
else:
    st.page_link("pages/scenario.py", label="Open the scenario", icon=":material/tune:")
