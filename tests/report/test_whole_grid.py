"""The whole grid's sentences, tables and notebook frames, against the hand-worked fires."""

import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

from tests.report import helpers, landscapes
from tests.report.helpers import HOSTILE, PLANE
from wildfire.analyses.threat import lead
from wildfire.analyses.threat import sentences as whole_grid
from wildfire.analyses.threat import tables as landscape_tables
from wildfire.paper.text import fire as chosen
from wildfire.report import notebook
from wildfire.report.export.folder import export_files

STATES = landscapes.every_state()
FULL = STATES["every line"]
WHOLE = "fire here could burn three lines and cut off 476 MWh; no allowed wind forces more than 606"


def test_the_lead_is_about_every_line():
    assert lead.sentences(FULL) == (
        f"A {WHOLE} MWh.",
        "Every line counts. Loss starts at 20:00 and peaks at 150 MW. "
        "Forecast wind: one line, 80 MWh.",
    )


def test_picked_lines_come_first_with_the_whole_grid_beside_them():
    first, beside = lead.sentences(STATES["picked"])
    assert first.startswith("Worst case for the two picked lines: 20 MW is cut off from 20:00")
    every_line = f"Over every line: a {WHOLE} MWh."
    assert beside.startswith(
        f"It takes out both lines, and 459 MWh is lost over 8 hours. {every_line}"
    )
    assert lead.sentences(STATES["picked, early"]) == (
        "Fire can reach the two picked lines, from 19:36 at the soonest.",
        every_line,
    )
    assert WHOLE in lead.sentences(STATES["picked"], picked_first=False)[0]


def test_where_the_two_models_disagree_the_lead_says_so_and_is_never_the_safer():
    picks = {"ids": helpers.BOTH}
    # At 0.8 of its speed the envelope keeps pace with the paper's fire.
    for scale, ending in (
        (1.0, "can reach B sooner, at 22:00."),
        (0.8, "MWh."),
        (0.6, "needs until 00:40 to reach B."),
        (0.5, "does not reach B."),
    ):
        result = landscapes.result(landscapes.whole_grid(scale), lines=picks)
        assert lead.explanation(result).endswith(ending)
    missed = landscapes.result(full=helpers.every_state()["out of reach"], lines=picks)
    assert lead.headline(missed).startswith("Fire can reach the two picked lines, from 19:36")
    assert "coarser model misses both lines" in lead.explanation(missed)


@pytest.mark.parametrize(
    ("state", "said"),
    [
        ("nothing burns", "Nothing burns there: the ignition is on water"),
        ("no line in reach", "No line is in the fire's reach within 8 hours"),
        ("rides through", "could burn three lines, but the grid rides through"),
        ("forecast only", "In the forecast wind it burns one line and cuts off 80 MWh; no allowed"),
        ("search cut short", "cut the search short; the ceiling still holds"),
    ],
)
def test_an_empty_or_unfinished_answer_says_why(state, said):
    assert said in " ".join(lead.sentences(STATES[state]))


def test_a_search_that_found_nothing_in_time_is_not_called_safe():
    whole = landscapes.whole_grid()
    harmless = landscapes.fire(0.1, helpers.WIND)
    cut = landscapes.result(replace(whole, forecast=harmless, worst=harmless, cut_short=True))
    assert "up to 606 MWh is not ruled out" in lead.headline(cut)


@pytest.mark.parametrize("state", ["no lines", "out of reach", "no shed"])
def test_harmless_chosen_lines_never_speak_for_the_grid(state):
    result = landscapes.result(full=helpers.every_state()[state])
    assert "no load is lost" not in (chosen.headline(result) + chosen.explanation(result)).lower()
    assert "476 MWh" in lead.headline(result)


def test_a_run_without_whole_grid_figures_says_what_it_covers():
    first, beside = lead.sentences(helpers.result())
    assert "for the two picked lines" in first and "without figures for the other lines" in beside


def test_it_is_said_when_opening_lines_would_save_load():
    result = landscapes.result(replace(FULL.whole, worst=replace(FULL.whole.worst, opened=(5, 6))))
    assert "Opening lines" in lead.explanation(result) and "Opening" not in lead.explanation(FULL)
    assert "two hours (23:00 and 00:00)" in whole_grid.opening_lines(result)


def test_a_burning_fire_leads_with_the_next_line_and_lists_all_soonest_first():
    result = STATES["burning"]
    assert lead.headline(result) == (
        "One line is inside the fire, cutting off 20 MW. Next is Ford – Town #9, as early as 22:00."
    )
    assert lead.explanation(result).startswith(
        "The load behind it is 133 MW. This fire could burn three lines and cut off 516 MWh"
    )
    assert landscape_tables.lines_in_reach(result).rows == [
        ("Mill – Ridge #7", 138, *["inside"] * 3, 0, 50),
        ("Ford – Town #9", 138, "22:00 (4.0 h)", "not reached", "23:00 (5.0 h)", 133, 50),
        ("Ford – Plant #11", None, "23:12 (5.2 h)", "not reached", "00:30 (6.5 h)", 17, 50),
    ]


def test_an_arrival_is_never_rounded_to_later():
    ceiling = replace(FULL.whole.ceiling, touched_h={"7": 1.999})
    table = landscape_tables.lines_in_reach(landscapes.result(replace(FULL.whole, ceiling=ceiling)))
    assert table.by_column()["Earliest"] == ["19:59 (1.9 h)"]


def test_the_frames_hold_the_hand_worked_answers():
    tables, layers = notebook.tables(FULL), notebook.layers(FULL)
    assert list(tables["whole-grid"]["Shed (MWh)"]) == [80, 476, 606]
    worst = tables["whole-grid-by-hour"].query("Fire == 'Worst found'")
    assert list(worst["Lines out"]) == [0, 0, 1, 1, 1, 2, 2, 3]
    assert list(worst["Shed (MW)"]) == [0, 0, 20, 20, 20, 133, 133, 150]
    assert list(worst["Wind (mph)"][:-1]) == [12] * 7
    lines = tables["whole-grid-lines"].set_index("Line id")
    assert list(lines["Earliest outage hour"]) == [2, 4, 6]
    assert lines.loc["11", "Worst fire time"] == "2025-01-08T00:30-08:00"

    fronts = layers["whole-grid-fronts"].query("fire == 'worst'").set_index("hour")
    for hour in (1, 5):
        miles = PLANE.shape_to_miles(fronts.geometry[hour])
        assert miles.bounds == pytest.approx((-0.125, -1.125, hour + 0.125, 1.125), abs=2e-3)
        assert fronts.acres[hour] == pytest.approx(640 * miles.area, rel=2e-3)
    assert layers["whole-grid-lines"].crs == "EPSG:4326"


def test_a_notebook_gets_what_the_export_holds():
    files, tables, layers = export_files(FULL), notebook.tables(FULL), notebook.layers(FULL)
    named = {f"{name}.csv" for name in tables} | {f"{name}.geojson" for name in layers}
    assert named == {name for name in files if name.endswith((".csv", ".geojson"))}
    written = pd.read_csv(io.BytesIO(files["whole-grid-by-hour.csv"]))
    pd.testing.assert_frame_equal(written, tables["whole-grid-by-hour"], check_dtype=False)
    for name, figure in notebook.figures(FULL).items():
        assert figure.data and f'id="{name}"'.encode() in files["briefing.html"]
    assert [sum(trace.y[:-1]) for trace in notebook.figures(FULL)["whole-grid-shed"].data] == [
        476, 80, 606,
    ]  # fmt: skip


def test_lines_are_exported_along_their_routes():
    route = PLANE.to_lonlat([(2, -2), (3, 0), (2, 2)])
    files = export_files(replace(FULL, grid=replace(FULL.grid, routes={"7": (route,)})))
    for name in ("lines.geojson", "whole-grid-lines.geojson"):
        line = shapely.geometry.shape(json.loads(files[name])["features"][0]["geometry"])
        assert np.allclose(line.coords, route)


def test_the_summary_has_the_answer_and_keeps_names_as_text():
    result = landscapes.result(full=helpers.result(name=HOSTILE))
    summary = notebook.summary_html(replace(result, warnings=("Check the wind.",)))
    assert WHOLE in summary and "Check the wind." in summary and "<img" not in summary
    assert "two picked lines" in notebook.summary_html(helpers.result())
