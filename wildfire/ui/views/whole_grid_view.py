"""The Worst-case fire page's answer for every line."""

import streamlit as st

from wildfire.model.results import SpreadResult
from wildfire.report import landscape_tables
from wildfire.report.charts import landscape as charts
from wildfire.report.player import page as player
from wildfire.report.text import whole_grid
from wildfire.ui.widgets import rendering, text

_CONTROL_ROOM_ROWS = 6  # in view at once, so that the player still starts on the first screen


def show(result: SpreadResult) -> None:
    """A control room needs the lines' times first; anyone else, the fire."""
    whole, burning = result.whole, result.study.already_burning
    if burning:
        _show_lines(result, _CONTROL_ROOM_ROWS)
    # Later stages of a solve bring copies of the same fires, which must not restart the show.
    fires = [(fire.acres, fire.shed_mwh) for fire in (whole.forecast, whole.worst, whole.ceiling)]
    rendering.animation(
        result.study,
        (*fires, whole_grid.only_forecast(whole)),
        lambda tiles: player.landscape_player(result, autoplay=True, tiles=tiles),
    )
    text.note(" ".join([whole_grid.assumptions(result), *result.notes]))
    if not whole.ceiling.touched_h:
        return
    if not burning:
        st.subheader("When can the fire reach each line?", anchor=False)
        _show_lines(result)
    _show_loss(result)


def _show_lines(result: SpreadResult, rows: int = 10) -> None:
    if result.whole.ceiling.touched_h:
        rendering.table(landscape_tables.lines_in_reach(result), rows)
        text.note(whole_grid.line_table_caption(result))


def _show_loss(result: SpreadResult) -> None:
    st.subheader("Load cut off, over every line", anchor=False)
    text.note(f"{whole_grid.three_figures(result)} {whole_grid.opening_lines(result)}")
    shed, places = st.tabs(["Shed by hour", "Who loses power"])
    with shed:
        rendering.chart(charts.shed_by_hour(result))
    with places:
        if (dark := landscape_tables.places(result)).rows:
            rendering.table(dark)
        else:
            text.note("Nobody loses power in the worst fire found.")
