"""The main job, through the command line, on the bundled fires and on real input."""

import json
import sys

import pytest
import shapely

import wildfire
from tests.solved import until_sequence
from tests.town import command
from wildfire.california import bundled
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.scenario import prepare
from wildfire.paper.secured import secure
from wildfire.study.inputs import Inputs

FIRES = ["eaton", "palisades", "park"]


def whole_answer(study):
    ran = command("run", study, "--json")
    assert ran.returncode == 0, ran.stderr
    answer = json.loads(ran.stdout)
    assert answer["status"] == "optimal"
    assert (len(answer["lines"]), len(answer["min_time"])) == (5, 31)

    times = answer["min_time"]
    none, threshold, every = (answer["dispatch"][name] for name in ("none", "threshold", "all"))
    assert (none["contingencies"], every["contingencies"]) == (0, 744)
    assert threshold["contingencies"] == sum(24 - t for t in times.values() if t is not None)
    assert none["objective"] <= threshold["objective"] * (1 + 1e-4)
    assert threshold["objective"] <= every["objective"] * (1 + 1e-4)
    for regime, shed in ((threshold, "shed_threshold"), (every, "shed_all")):
        expected = regime["base_cost"] + 10_000 * regime[shed] / (24 * 31)
        assert regime["objective"] == pytest.approx(expected, rel=2e-4)

    worst = answer["max_shed"]
    assert worst["value"] > 0
    assert worst["simultaneous"] <= worst["value"] + 1e-6
    exact = answer["rothermel_shed"]  # null if the search found no Rothermel fire to any line
    assert exact is None or 0 <= exact["value"] <= worst["value"] + 1e-6
    assert all(t is None or t >= times[key] for key, t in answer["rothermel_time"].items())

    whole = answer["whole_grid"]
    forecast, found, ceiling = (whole[key]["shed_mwh"] for key in ("forecast", "worst", "ceiling"))
    assert max(forecast, 0.7 * ceiling) <= found <= ceiling + 1e-3
    assert set(answer["lines"]) <= set(whole["ceiling"]["outage_period"])
    assert whole["secured"]["shed_mwh"] <= whole["secured"]["ceiling_mwh"] + 1e-3
    return answer


@pytest.mark.parametrize("fire", FIRES)
def test_bundled_study(fire):
    sources = whole_answer(fire)["provenance"]
    assert {source["provenance"] for source in sources.values()} == {"synthetic", "stand-in"}


def test_redispatch_helps_where_chosen_lines_cut_off_supply():
    study = bundled.preset("eaton").changed(lines={"ids": ("3024", "3466", "3068", "3157", "3168")})
    dispatch = secure(Inputs(study), until_sequence(study)[PaperAnswer])
    assert dispatch["threshold"].shed_threshold_mwh < 0.75 * dispatch["none"].shed_threshold_mwh


def test_the_test_systems_routes_hold_in_both_models(shared):
    straight = wildfire.load_study(shared / "studies" / "palisades-cats.toml")
    study = straight.changed(files={"routes": shared / "data" / "cats" / "routes_rebuilt.geojson"})
    result = until_sequence(study)
    assert result.worst.status == "optimal"
    assert result.whole.worst.shed_mwh >= 0.7 * result.whole.ceiling.shed_mwh
    assert result.whole.ceiling.touched_h != wildfire.spread(straight).whole.ceiling.touched_h
    area = shapely.box(*prepare(study, result.lines).box)
    for line, element in result.problem.elements.items():
        route = shapely.MultiLineString(
            [result.plane.to_miles(part) for part in result.grid.line_parts(line)]
        )
        assert shapely.MultiPoint(element).convex_hull.buffer(1e-6).covers(route.intersection(area))


@pytest.mark.parametrize("fire", FIRES)
def test_california_test_system(shared, fire):
    sources = whole_answer(shared / "studies" / f"{fire}-cats.toml")["provenance"]
    assert (sources["grid"]["provenance"], sources["fuel"]["provenance"]) == (
        "synthetic",
        "stand-in",
    )
    if sys.platform == "linux":
        import resource

        assert resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss < 4 * 2**20  # in KB
