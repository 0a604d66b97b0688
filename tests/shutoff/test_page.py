"""The Shut-offs page without a browser, on a plan that is already made."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

import wildfire
from tests.told import figures
from tests.town import HOURS
from tests.ui.conftest import opened  # noqa: F401
from tests.ui.driving import study_of, widget, words
from wildfire.analyses import catalogue, exporting, solving
from wildfire.analyses.shutoff import analysis, maps
from wildfire.analyses.shutoff.answer import Shutoff
from wildfire.analyses.shutoff.area import WHOLE_GRID
from wildfire.california import bundled
from wildfire.core.control import UNLIMITED
from wildfire.report.export.first_page import first_page
from wildfire.report.measures import measures
from wildfire.ui.mapping import deck_layers
from wildfire.ui.runtime.jobs import Snapshot
from wildfire.ui.runtime.shutoff_job import SLOT
from wildfire.ui.views import comparison


@pytest.fixture(scope="module")
def plan(town, tmp_path_factory):
    risk = tmp_path_factory.mktemp("risk") / "risk.csv"
    risk.write_text("branch_row,risk\n1,50\n2,20\n3,15\n4,15\n")
    study = town.changed(recourse="redispatch", files={"risk": risk}, shutoff={"area": WHOLE_GRID})
    *_, result = analysis.alone(study, 10.0, UNLIMITED)
    return result


def showing(open_page, plan):
    job = SimpleNamespace(
        order=SimpleNamespace(args=(plan.study,)), now=Snapshot("done", value=plan)
    )
    return open_page("shutoffs", plan.study, held={"jobs": {SLOT: job}})


@pytest.fixture
def page(opened, plan):  # noqa: F811
    return showing(opened, plan)


def test_it_opens_on_the_county_of_the_ignition(opened):  # noqa: F811
    app = opened("shutoffs", bundled.opening_study())
    assert widget(app.selectbox, "Shut-off area").value == "Sonoma"
    widget(app.selectbox, "Shut-off area").set_value("Napa").run()
    assert study_of(app).shutoff.area == "Napa"


def test_applying_a_plan_costs_the_what_if_what_the_plan_said(page):
    assert f"{30 * HOURS} MWh" in words(page)
    widget(page.button, "Apply to the study").click().run()
    applied = study_of(page)
    assert "1" in applied.lines.opened and f"{30 * HOURS} MWh" in words(page)
    assert wildfire.spread(applied).whole.before_fire.shed_mwh == pytest.approx(30 * HOURS)
    widget(page.button, "Undo").click().run()
    assert study_of(page).lines.opened == ()


def test_lines_that_the_study_holds_open_are_said_and_can_be_closed(opened, plan):  # noqa: F811
    *_, held = analysis.alone(plan.study.changed(lines={"opened": ["1"]}), 10.0, UNLIMITED)
    page = showing(opened, held)
    assert "already holds one line open" in words(page)
    widget(page.button, "Close held lines").click().run()
    assert study_of(page).lines.opened == ()


def test_a_new_name_keeps_the_plan(opened, plan):  # noqa: F811
    job = SimpleNamespace(
        order=SimpleNamespace(args=(plan.study,)), now=Snapshot("done", value=plan)
    )
    page = opened("shutoffs", plan.study.changed(name="Renamed"), held={"jobs": {SLOT: job}})
    assert f"{30 * HOURS} MWh" in words(page)


def test_the_brief_and_compare_show_what_an_opening_costs_before_the_fire(plan):
    closed, held = (
        solving.solve(plan.study.changed(lines={"opened": lines}), analyses=solving.SPREAD)
        for lines in ([], ["1"])
    )
    before, *_ = first_page(held, catalogue.sections(held), []).outcomes
    assert figures(before.load, before.people, before.energy) == [30, 30 * 1200, 30 * HOURS]
    assert [*comparison.unserved_before([closed, held]).values()] == [["0 MWh", "360 MWh"]]
    (warning,) = comparison.warnings(["Closed", "Held"], [closed, held])
    assert "Held" in warning and "Closed" not in warning


def test_another_point_of_the_frontier_is_shown_and_applied(page):
    widget(page.select_slider, "Risk to remove").set_value(0.2).run()
    assert "MWh" not in words(page).split("</p>")[0]
    widget(page.button, "Apply to the study").click().run()
    assert study_of(page).lines.opened == ("2",)


def test_a_longer_search_leaves_the_plan_on_show_even_if_it_is_cancelled(opened, plan):  # noqa: F811
    page = showing(opened, plan.with_answer(replace(plan[Shutoff], bound_mwh=0.0)))
    for button in ("Search longer", "Cancel"):
        widget(page.button, button).click().run()
        assert not page.exception and f"{30 * HOURS} MWh" in words(page)
    assert widget(page.button, "Try again")


def test_the_map_shows_the_lines_that_the_study_has_hardened(plan):
    hardened = replace(plan, study=plan.study.changed(lines={"hardened": ["2"]}))
    drawn = [one.tip for one in maps.view(hardened).overlays if one.label == "Hardened line"]
    assert drawn == [plan.grid.line_name("2")]


def test_an_opened_lines_dashes_are_drawn_over_its_casing(plan):
    overlays = measures(plan.study.changed(lines={"opened": ["2"]}), plan.grid)
    widths = [row["width"] for layer in deck_layers.shapes("map", overlays) for row in layer.data]
    assert widths[0] > widths[-1]


def test_the_plan_joins_the_studys_own_export(plan):
    result = analysis.joined(solving.solve(plan.study, analyses=solving.SPREAD), plan)
    names = exporting.export_files(result)
    assert {"shutoff-plan.csv", "shutoff-plan.geojson", "briefing.html"} <= set(names)
    assert "risk" in result.sources
