"""The whole grid's sentences, tables and notebook frames, against the hand-worked fires."""

import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

import wildfire
from tests.report import helpers, landscapes
from tests.report.helpers import HOSTILE, PLANE
from tests.told import figures, said, values
from wildfire.analyses.catalogue import CHOSEN_LINES, leading
from wildfire.analyses.exporting import export_files
from wildfire.analyses.threat import sentences as whole_grid
from wildfire.analyses.threat import tables as landscape_tables
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.paper.text import fire as chosen

STATES = landscapes.every_state()
FULL = STATES["every line"]


def test_the_lead_is_about_every_line():
    section = leading(FULL)
    wanted = {"worst": 476, "ceiling": 606, "forecast": 80, "peak": 150, "lines": 3, "first": 1.6}
    assert values(section).items() >= wanted.items()
    assert figures(section.lead) == [476, 606]
    assert figures(section.explanation) == ["20:00", 150, 80]


@pytest.mark.parametrize("state", ["picked", "picked, early"])
def test_picking_lines_leaves_the_lead_alone(state):
    assert said(leading(STATES[state])) == said(leading(FULL))


def paper_cautions(result):
    return " ".join(CHOSEN_LINES.describe(result)[0].cautions)


def test_where_the_two_models_disagree_the_papers_section_says_so_and_is_never_the_safer():
    harmless = helpers.changed(helpers.result(), worst=replace(FULL.worst, value=0.0))

    def cautions(scale, full=harmless):
        return paper_cautions(landscapes.result(landscapes.whole_grid(scale), full))

    assert figures(cautions(1.0)) == ["22:00"] and "sooner" in cautions(1.0)
    assert cautions(0.8) == ""  # the envelope keeps pace with the paper's fire
    assert figures(cautions(0.6)) == ["00:40"] and "early" in cautions(0.6)
    assert "does not reach Ford – Town #9" in cautions(0.5)
    missed = cautions(1.0, helpers.every_state()["out of reach"])
    assert figures(missed) == ["19:36"] and "misses" in missed


def test_a_papers_figure_above_the_ceiling_says_why_and_which_to_plan_on():
    result = landscapes.result(landscapes.whole_grid(0.5))
    assert figures(paper_cautions(result)) == [459, 80]
    assert "another fire model" in paper_cautions(result) and "Plan on" in paper_cautions(result)
    assert wildfire.as_json(result)["above_ceiling"] == paper_cautions(result)
    assert wildfire.as_json(FULL)["above_ceiling"] is None


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        ("nothing burns", "water"),
        ("no line in reach", "No line"),
        ("rides through", "rides through"),
        ("forecast only", "may still be found"),
        ("search cut short", "time limit"),
    ],
)
def test_an_empty_or_unfinished_answer_says_why(state, cause):
    assert cause in said(leading(STATES[state]))
    assert cause not in said(leading(FULL))


def test_a_search_that_found_nothing_in_time_is_not_called_safe():
    whole = landscapes.whole_grid()
    harmless = landscapes.fire(0.1, helpers.WIND)
    cut = landscapes.result(replace(whole, forecast=harmless, worst=harmless, cut_short=True))
    assert figures(leading(cut).lead) == [606] and "not ruled out" in leading(cut).lead


@pytest.mark.parametrize("state", ["no lines", "out of reach", "no shed"])
def test_harmless_chosen_lines_never_speak_for_the_grid(state):
    result = landscapes.result(full=helpers.every_state()[state])
    assert "no load is lost" not in (chosen.headline(result) + chosen.explanation(result)).lower()
    assert "476 MWh" in leading(result).lead


def test_a_run_without_whole_grid_figures_says_what_it_covers():
    section = leading(helpers.result())
    assert "chosen lines only" in section.covers and "other lines" in section.cautions[0]


def test_it_is_said_when_opening_lines_would_save_load():
    result = landscapes.result(
        replace(FULL[WholeGrid], worst=replace(FULL.whole.worst, opened=(5, 6)))
    )
    assert (
        "Opening lines" in leading(result).explanation
        and "Opening" not in leading(FULL).explanation
    )
    assert figures(whole_grid.opening_lines(result)) == ["23:00", "00:00"]


def test_a_burning_fire_leads_with_the_next_line_and_lists_all_soonest_first():
    result = STATES["burning"]
    section = leading(result)
    assert figures(section.lead) == [20, "22:00"] and "Ford – Town #9" in section.lead
    assert figures(section.explanation)[:2] == [133, 516]
    assert landscape_tables.lines_in_reach(result).rows == [
        ("Mill – Ridge #7", 138, *["inside"] * 3, 0, 50),
        ("Ford – Town #9", 138, "22:00 (4.0 h)", "not reached", "23:00 (5.0 h)", 133, 50),
        ("Ford – Plant #11", None, "23:12 (5.2 h)", "not reached", "00:30 (6.5 h)", 17, 50),
    ]


def test_an_arrival_is_never_rounded_to_later():
    ceiling = replace(FULL.whole.ceiling, touched_h={"7": 1.999})
    table = landscape_tables.lines_in_reach(
        landscapes.result(replace(FULL[WholeGrid], ceiling=ceiling))
    )
    assert table.by_column()["Earliest"] == ["19:59 (1.9 h)"]


def test_the_frames_hold_the_hand_worked_answers():
    tables, layers = FULL.tables, FULL.layers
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
    files, tables, layers = export_files(FULL), FULL.tables, FULL.layers
    named = {f"{name}.csv" for name in tables} | {f"{name}.geojson" for name in layers}
    assert named == {name for name in files if name.endswith((".csv", ".geojson"))}
    written = pd.read_csv(io.BytesIO(files["whole-grid-by-hour.csv"]))
    pd.testing.assert_frame_equal(written, tables["whole-grid-by-hour"], check_dtype=False)
    for name, figure in FULL.figures.items():
        assert figure.data and f'id="{name}"'.encode() in files["briefing.html"]
    assert [sum(trace.y[:-1]) for trace in FULL.figures["whole-grid-shed"].data] == [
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
    summary = replace(result, warnings=("Check the wind.",))._repr_html_()
    assert "476 MWh" in summary and "Check the wind." in summary and "<img" not in summary
    assert "two picked lines" in helpers.result()._repr_html_()
