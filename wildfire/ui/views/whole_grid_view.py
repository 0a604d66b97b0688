"""The Worst-case fire page's answer for every line."""

import streamlit as st

from wildfire.analyses.threat import charts
from wildfire.analyses.threat import sentences as whole_grid
from wildfire.analyses.threat import tables as landscape_tables
from wildfire.model.results import SpreadResult
from wildfire.report.player import page as player
from wildfire.report.tables import Table
from wildfire.report.text import wording
from wildfire.ui.widgets import rendering, text

_CONTROL_ROOM_ROWS = 6  # in view at once, so that the player still starts on the first screen


def show(result: SpreadResult) -> None:
    """A control room needs the lines' times first; anyone else, the fire."""
    whole, burning = result.whole, result.study.already_burning
    if burning:
        _show_lines_ahead(result)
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
        rendering.table(landscape_tables.lines_in_reach(result))
        text.note(whole_grid.line_table_caption(result))
    _show_loss(result)


def _show_lines_ahead(result: SpreadResult) -> None:
    """Lines inside the fire are out already, so those ahead of it come first."""
    table = landscape_tables.lines_in_reach(result)
    count = sum(hours == 0 for hours in result.whole.ceiling.touched_h.values())
    if table.rows[count:]:
        rendering.table(Table(table.columns, table.rows[count:]), _CONTROL_ROOM_ROWS)
        ahead = wording.capitalized(wording.counted(len(table.rows) - count, "line"))
        text.note(f"{ahead} ahead of the fire. {whole_grid.line_table_caption(result)}")
    if count:
        inside = f"{wording.counted(count, 'line')} inside the fire, out from the start"
        with st.expander(wording.capitalized(inside), expanded=count == len(table.rows)):
            rendering.table(Table(table.columns, table.rows[:count]))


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
