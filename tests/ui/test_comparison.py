"""What Compare says of runs."""

from dataclasses import replace

from tests import told
from tests.report import helpers, landscapes
from wildfire.core.control import Status
from wildfire.paper.sections import COVERS
from wildfire.ui.views import comparison

BASE = helpers.result()


def with_study(**changes):
    return replace(BASE, study=BASE.study.changed(**changes))


def test_only_inputs_that_differ_are_listed():
    other = with_study(name="Another name", wind={"epsilon_mph": 3}, regions={"depth": 5})
    assert comparison.differences([BASE, BASE]) == {}
    assert comparison.differences([BASE, other]) == {
        "Wind uncertainty": ["10 mph", "3 mph"],
        "Depth of fuel regions": ["3", "5"],
    }


def test_a_difference_too_fine_for_the_summary_still_shows():
    areas = [{"outline": [(-118, 34), (-117, 34), (-117, north)]} for north in (35, 36, 35)]
    found = comparison.differences([with_study(ignition_area=area) for area in areas])
    assert found == {"Ignition area": [f"drawn area (version {n})" for n in (1, 2, 1)]}


def test_runs_are_ranked_only_when_they_are_proved():
    mild, severe = helpers.result(overload_mw=0.0), BASE
    said = comparison.verdict(["Calm", "Gale"], [mild, severe])
    assert told.figures(said) == [459, 399] and said.index("Gale") < said.index("Calm")
    assert "chosen lines" in said
    cut = helpers.changed(mild, worst=replace(mild.worst, status=Status.TIME_LIMIT), dispatch={})
    assert "cannot be ranked" in comparison.verdict(["Calm", "Gale"], [cut, severe])
    figures = comparison.figures([cut, severe])[COVERS]
    assert figures["Lost in the worst sequence"] == ["at least 399 MWh", "459 MWh"]
    assert figures["Securing the grid against it"][0] == "not in this run"


def test_a_time_limit_does_not_read_as_no_load_cut_off():
    cut = helpers.every_state()["time limit"]
    unfinished = replace(cut.dispatch["threshold"], status=Status.TIME_LIMIT)
    cut = helpers.changed(cut, dispatch=cut.dispatch | {"threshold": unfinished})
    figures = comparison.figures([cut])[COVERS]
    assert "time limit" in figures["Most cut off in one hour"][0]
    assert figures["Securing the grid against it"] == ["no saving found (time limit reached)"]


def test_runs_are_ranked_over_every_line():
    gale, calm = landscapes.result(), landscapes.result(landscapes.whole_grid(0.5))
    said = comparison.verdict(["Calm", "Gale"], [calm, gale])
    assert told.figures(said) == [476, 80] and said.index("Gale") < said.index("Calm")
    assert comparison.figures([gale, calm])["Every line"]["No allowed fire forces more than"] == [
        "606 MWh",
        "80 MWh",
    ]
    searching = landscapes.every_state()["forecast only"]
    assert "cannot be ranked" in comparison.verdict(["Gale", "New"], [gale, searching])
    assert comparison.figures([searching])["Every line"]["Lost in the worst fire found"] == [
        "80 MWh so far"
    ]
    assert comparison.figures([gale, searching])[COVERS]["Lines covered"][1] == "not in this run"


def test_a_run_without_whole_grid_figures_is_labelled_and_never_ranked_against_them():
    runs, names = [BASE, landscapes.result()], ["Old", "New"]
    assert "Only one of these runs covers every line" in comparison.verdict(names, runs)
    assert comparison.figures(runs)["Every line"]["Lost in the worst fire found"] == [
        "not in this run",
        "476 MWh",
    ]
    legend = [trace.name for trace in comparison.shed_chart(names, runs).data]
    assert legend == ["Old (chosen lines only)", "New"]
    assert comparison.differences(runs) == {}
