"""What Compare says of runs."""

from dataclasses import replace

from tests.report import helpers
from wildfire.core.control import Status
from wildfire.ui.views import comparison

BASE = helpers.result()


def with_study(**changes):
    return replace(BASE, study=BASE.study.changed(**changes))


def test_only_inputs_that_differ_are_listed():
    other = with_study(name="Another name", wind={"epsilon_mph": 3}, regions={"depth": 5})
    assert comparison.differences([BASE, BASE]) == {}
    assert comparison.differences([BASE, other]) == {
        "Wind uncertainty": ["10 mph", "3 mph"],
        "Fuel regions": ["depth 3, penalty 25", "depth 5, penalty 25"],
    }


def test_a_difference_too_fine_for_the_summary_still_shows():
    areas = [{"outline": [(-118, 34), (-117, 34), (-117, north)]} for north in (35, 36, 35)]
    found = comparison.differences([with_study(ignition_area=area) for area in areas])
    assert found == {"Ignition area": [f"drawn area (version {n})" for n in (1, 2, 1)]}


def test_runs_are_ranked_only_when_they_are_proved():
    mild, severe = (replace(BASE, worst=replace(BASE.worst, value=mwh)) for mwh in (100, 2500))
    said = comparison.verdict(["Calm", "Gale"], [mild, severe])
    assert said == "“Gale” loses 2,500 MWh at worst, against 100 MWh in “Calm”."

    cut = replace(mild, worst=replace(mild.worst, status=Status.TIME_LIMIT), dispatch={})
    assert "cannot be ranked" in comparison.verdict(["Calm", "Gale"], [cut, severe])
    figures = comparison.figures([cut, severe])
    assert figures["Load lost in the worst case"] == ["at least 100 MWh", "2,500 MWh"]
    assert figures["Securing the grid against it"][0] == "not solved"


def test_a_time_limit_does_not_read_as_no_load_cut_off():
    cut = helpers.every_state()["time limit"]
    unfinished = replace(cut.dispatch["threshold"], status=Status.TIME_LIMIT)
    figures = comparison.figures([replace(cut, dispatch=cut.dispatch | {"threshold": unfinished})])
    assert "time limit" in figures["Most cut off at once"][0]
    assert figures["Securing the grid against it"] == ["no saving found (time limit reached)"]
