"""A shut-off plan: its map, the frontier to pick it on, its switching list, and applying it."""

import streamlit as st

from wildfire.analyses.shutoff import charts, section, sentences
from wildfire.analyses.shutoff.answer import Shutoff
from wildfire.io.store.study_file import file_stem
from wildfire.model.findings import Findings
from wildfire.report.charts import figure
from wildfire.report.export import folder
from wildfire.report.section import MapView
from wildfire.ui.mapping import deck_layers, grid_layers
from wildfire.ui.mapping import maps as deck_maps
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.runtime import shutoff_job, state
from wildfire.ui.widgets import controls, rendering, reports, text, window

LONGER_S = 120.0
_MAP_HEIGHT, _MAP_WIDTH, _CHART_HEIGHT = 340, 500, 270


def draw_map(view: MapView) -> None:
    under = [grid_layers.lines(view.grid, muted=True)] if view.grid else []
    layers = [*under, *deck_layers.shapes("shutoff", view.overlays)]
    deck_maps.show(layers, view.bounds, key="shutoff-map", height=_MAP_HEIGHT, width=_MAP_WIDTH)
    legend(view.overlays)


def actions(result: Findings) -> None:
    plan, before = result[Shutoff].plan, shutoff_job.opened_before()
    if before is not None:
        undo = controls.sending(lines={"opened": before})
        st.button("Undo", icon=":material/undo:", help="Close the applied lines.", on_click=undo)
    elif state.study().lines.opened:
        st.button(
            "Close held lines",
            icon=":material/undo:",
            help="Put the lines that the study holds open back in service, and plan afresh.",
            on_click=controls.sending(lines={"opened": ()}),
        )
    st.button(
        "Apply to the study",
        type="primary",
        icon=":material/power_off:",
        help="Holds these lines open on every other page, for all of the study's hours.",
        disabled=set(plan.lines) == set(state.study().lines.opened),
        on_click=controls.attempt,
        args=(_apply, plan.lines, result.study.lines.opened),
    )
    st.download_button(
        "Export",
        lambda: folder.zipped(folder.section_files(result, section.describe(result))),
        file_name=f"{file_stem(result.study.name)}-shutoff.zip",
        mime="application/zip",
        help="This plan's briefing, with its CSV tables and GeoJSON, in one zip.",
        on_click="ignore",
        icon=":material/download:",
    )


def _apply(lines: tuple[str, ...], before: tuple[str, ...]) -> None:
    controls.change(lines={"opened": lines})
    shutoff_job.note_applied(before)
    controls.tell(
        "The what-if now holds these lines open for all its hours, so it can cut off more than "
        "the timed plan does."
    )


def frontier(result: Findings) -> None:
    """A click on a point picks it, and so does the slider."""
    answer = result[Shutoff]
    points = answer.distinct_points()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        in_people = answer.counted.capitalize() == controls.remembered(
            st.segmented_control,
            "Frontier in",
            "Load",
            options=["Load", answer.counted.capitalize()],
            required=True,
            label_visibility="collapsed",
        )
        text.note("Click a point to see its plan.")
        if not answer.is_proved:
            st.button(
                "Search longer",
                type="tertiary",
                icon=":material/search:",
                help=f"Looks for a better plan at this share, for about {LONGER_S:.0f} seconds.",
                on_click=controls.attempt,
                args=(_search_longer, result),
            )
    heard = reports.of_session()
    key = heard.key_showing("frontier", [])

    def clicked() -> None:
        chosen = [one for one in state.peek(key).selection.points if one["curve_number"] == 0]
        if heard.is_news(key, chosen) and chosen:
            shutoff_job.pick(points[chosen[0]["point_index"]].share)

    st.plotly_chart(
        charts.frontier(answer, in_people, window.taller(_CHART_HEIGHT)),
        theme=None,
        config=figure.CONFIG,
        key=key,
        on_select=clicked,
        selection_mode="points",
    )
    if len(points) > 1:
        removed = {point.share: sentences.percent(point.plan.risk_removed) for point in points}
        controls.bound(
            st.select_slider,
            "Risk to remove",
            answer.point.share,
            shutoff_job.pick,
            options=list(removed),
            format_func=removed.get,
            label_visibility="collapsed",
        )


def _search_longer(shown: Findings) -> None:
    controls.change(shutoff={"remove": shown[Shutoff].point.share})
    shutoff_job.search_longer(shown, LONGER_S)


def details(result: Findings) -> None:
    answer = result[Shutoff]
    *listings, _frontier = section.listings(answer, result.study)
    for listing in listings:
        if listing.table.rows:
            st.subheader(listing.title, anchor=False)
            rendering.table(listing.table)
    st.subheader("Load cut off in each hour", anchor=False)
    rendering.chart(charts.shed_by_hour(answer, result.study))
    text.note(" ".join([sentences.assumptions(answer), *result.notes]))
