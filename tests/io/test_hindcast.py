"""Reading what really burnt, scoring the model against it, and the scores on real fires."""

import json

import numpy as np
import pytest
import shapely

from wildfire.analyses.hindcast.scoring import fitted_rate, hindcast
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.io.observed import read_observed
from wildfire.io.store.study_file import load_study
from wildfire.landscape.ground import Cells
from wildfire.landscape.scores import Observed, Scores, mean_scores, score
from wildfire.model.study import Study

PLANE = Plane(-119.7, 34.7)
STUDY = Study(
    start="2025-08-01T12:00-07:00",
    hours=16,
    ignition={"lon": PLANE.lon, "lat": PLANE.lat},
    wind={"speed_mph": 20, "from_deg": 270},
)


def at(x_mi, y_mi):
    return "{:.5f},{:.5f}".format(*PLANE.to_lonlat([x_mi, y_mi]))


def features(*pairs):
    listed = [
        {
            "type": "Feature",
            "properties": facts,
            "geometry": PLANE.shape_to_lonlat(shape).__geo_interface__,
        }
        for shape, facts in pairs
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed})


def square(cells_a_side, x_mi=0):
    half = cells_a_side / 8
    return shapely.box(x_mi - half, -half, x_mi + half, half)


def counts(observed):
    hours, cells = np.unique(observed.hours.round(2), return_counts=True)
    return dict(zip(hours.tolist(), cells.tolist(), strict=True))


def test_scores_worked_by_hand():
    cells = Cells(0, 0, 0.25, 1, 8)
    envelope = np.array([[0, 1, 2.5, 2.6, 2.9, 3, 3.5, np.nan]])
    forecast = np.array([[0, 2, 3.1, *[np.nan] * 5]])
    miles = np.array([[0.1, 0.1], [0.4, 0.1], [0.6, 0.1], [0.9, 0.1], [9, 9]])
    observed = Observed(miles, np.array([0.2, 0.2, 2, 2.1, 2.1]))
    assert score(observed, miles, cells, envelope, forecast) == Scores(3 / 5, 6 / 5, 2 * 2 / 7)
    assert mean_scores([Scores(1, 2, 0), Scores(0.5, 8, 1)]).area_ratio == pytest.approx(4)


@pytest.mark.parametrize(
    "times",
    [
        [{"hours": 1.5}, {"hours": 4}, {"hours": 40}],
        [{"time_utc": f"2025-08-0{t}"} for t in ("1 20:30", "1 23:00", "3 11:00")],
        [{"date": f"2025-08-0{t}"} for t in ("1 13:30", "1 16:00", "3 04:00")],
        [{"poly_DateCurrent": 1754074800_000 + hours * 3600_000} for hours in (1.5, 4, 40)],
    ],
)
def test_a_cell_takes_the_first_perimeter_that_holds_it(write, times):
    content = features(*zip(map(square, (3, 5, 9)), times, strict=True))
    observed = read_observed(write("seen.geojson", content), STUDY)
    assert counts(observed) == {1.5: 9, 4: 16}
    assert "Left out 1 perimeter(s) from after the study's 15 hours." in observed.notes


def test_of_several_fires_the_one_at_the_ignition_is_scored(write):
    ours, other = {"fire": "Oak", "hours": 2}, {"fire": "Ash", "hours": 3}
    content = features((square(9, x_mi=20), other), (square(3), ours))
    assert counts(read_observed(write("seen.geojson", content), STUDY)) == {2: 9}


def test_firms_times_are_utc_and_other_fires_are_left_out(write):
    seen = [(0, "01", 2130), (0.05, "02", 5), (1, "02", 5), (30, "02", 5), (2, "01", 930)]
    rows = [f"{at(x, 0)},0.4,0.4,2025-08-{day},{clock}" for x, day, clock in seen]
    table = "\n".join(["longitude,latitude,scan,track,acq_date,acq_time", *rows])
    points = [
        (shapely.Point(x, 0), {"ACQ_DATE": f"2025-08-{day}", "ACQ_TIME": f"{clock:04}"})
        for x, day, clock in seen
    ]
    for name, content in (("firms.csv", table), ("firms.geojson", features(*points))):
        observed = read_observed(write(name, content), STUDY)
        assert counts(observed) == {2.5: 1, 5.08: 1}
        assert "before the ignition" in observed.notes[0] and "other fires" in observed.notes[1]


def test_a_modis_pixel_covers_its_own_area(write):
    table = f"longitude,latitude,scan,track,acq_date,acq_time\n{at(0, 0)},2.0,1.2,2025-08-01,2130"
    assert read_observed(write("firms.csv", table), STUDY).acres == pytest.approx(593, rel=0.05)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"lon,lat,hours\n{at(0, 0)},30", "`hours` to 31"),
        (f"lon,lat,time\n{at(0, 0)},2024-08-01 12:00", "before the study's `start`"),
        (f"lon,lat,time\n{at(50, 0)},2025-08-01 14:00", "50 miles from the ignition"),
        ("lon,lat,hours\n34.7,-119.7,2", "not a latitude"),
        (f"lon,lat\n{at(0, 0)}", "no column for the hours or the time"),
        (features((square(3), {})), "no times"),
    ],
)
def test_what_cannot_be_scored_is_refused_with_its_cause(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_observed(write("seen", content), STUDY)


def test_the_fit_recovers_the_rate_of_a_known_fire():
    study = STUDY.changed(hours=7, landscape={"cell_miles": 0.25})
    anything = Observed(np.array([[PLANE.lon, PLANE.lat]]), np.ones(1))
    for rate in (0.6, 1.4):
        real = hindcast(study.changed(landscape={"rate": rate}), anything)
        burnt = np.flatnonzero(np.isfinite(real.envelope))
        observed = Observed(
            real.plane.to_lonlat(real.cells.centres(burnt)), real.envelope.flat[burnt]
        )
        assert fitted_rate(study, observed) == pytest.approx(rate, rel=0.04)


def test_the_command_scores_one_fire(run, write):
    study = write(
        "study.toml", "start = 2025-08-01T12:00:00\nignition = {lon = -119.7, lat = 34.7}"
    )
    seen = write("observed.csv", f"lon,lat,hours\n{at(0, 0)},1\n{at(60, 0)},1")
    code, answer, _ = run("hindcast", study, seen, "--json")
    assert (code, answer["contained"], answer["observed_acres"]) == (0, 0.5, 80)
    assert "50.0%" in run("hindcast", study.parent)[1]
    assert run("hindcast", study)[0] == 2


@pytest.mark.parametrize("keys", [("fuel", "canopy", "elevation"), ("fuel",)])
def test_tubbs_on_its_own_fuel_and_terrain(shared, keys):
    names = {"fuel": "fbfm40", "canopy": "cc", "elevation": "dem"}
    files = {key: shared / f"data/landfire/tubbs_{names[key]}.tif" for key in keys}
    study = load_study(shared / "fires/tubbs/study.toml").changed(files=files)
    found = hindcast(study, shared / "fires/tubbs/observed.csv")
    assert found.contained >= 0.9 and "bundled fuel" in " ".join(found.notes)


def test_real_detections_and_perimeters_have_their_known_areas(shared):
    def acres(fire, name):
        folder = shared / "fires" / fire
        return read_observed(folder / name, load_study(folder / "study.toml")).acres

    assert acres("tubbs", "detections.csv") == pytest.approx(647 * 40, rel=0.02)
    assert acres("eaton", "perimeters.geojson") == pytest.approx(10_590, rel=0.02)
    assert acres("palisades", "perimeters.geojson") == pytest.approx(15_832, rel=0.02)
