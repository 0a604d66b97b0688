"""Modelled risk in the four-bus town. Its line 2 is 5.5 miles long, and the others are 12."""

import json

import numpy as np
import pytest

from tests.town import PLANE, strip
from wildfire.analyses.shutoff.risks import assess
from wildfire.california.wind_event import offshore_event
from wildfire.core.control import UNLIMITED
from wildfire.landscape import rate
from wildfire.study.inputs import Inputs

pytestmark = pytest.mark.usefixtures("few_fires")

NO_WHAT_IF = {"speed_mph": None, "from_deg": None}


def assessed(study):
    return assess(Inputs(study), UNLIMITED)


def shares(study):
    return {risk.line: risk.share for risk in assessed(study).risks.lines}


def with_stations(study, folder, west_mph, east_mph):
    """One station on line 1 and one on lines 3 and 4, with a gust for each hour of the day."""
    rows = [
        f"{name},{lat:.5f},{lon:.5f},2025-06-01T{hour:02}:00Z,{gust},270"
        for name, x, gusts in (("west", 4, west_mph), ("east", 9.5, east_mph))
        for lon, lat in [PLANE.to_lonlat((x, 0))]
        for hour, gust in enumerate(np.broadcast_to(gusts, 24))
    ]
    header = "station,latitude,longitude,time,gust_mph,from_deg"
    (folder / "wind.csv").write_text("\n".join([header, *rows]))
    return study.changed(files={"wind": folder / "wind.csv"}, wind=NO_WHAT_IF)


def ellipse_area(gust_mph):
    """Up to a constant, for a fire whose head runs from the rear focus."""
    eccentricity = rate.eccentricity(gust_mph)
    return (rate.head_mph(gust_mph) / (1 + eccentricity)) ** 2 * np.sqrt(1 - eccentricity**2)


def test_in_even_fuel_and_wind_risk_goes_by_length(in_even_fuel):
    expected = {"1": 12 / 41.5, "2": 5.5 / 41.5, "3": 12 / 41.5, "4": 12 / 41.5}
    assert shares(in_even_fuel) == pytest.approx(expected, rel=0.01)


def test_only_the_part_of_a_line_inside_the_area_counts(in_even_fuel):
    box = PLANE.to_lonlat([(3, 0), (7, 8)]).ravel().tolist()
    found = shares(in_even_fuel.changed(shutoff={"area": box}))
    assert found == pytest.approx({"1": 6 / 9, "2": 3 / 9}, abs=0.02)


def test_a_threat_district_raises_the_chance_of_ignition(in_even_fuel, tmp_path):
    ring = strip(8, 12)["outline"]
    geometry = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
    tier = {"type": "Feature", "properties": {"HFTD": "Tier 3"}, "geometry": geometry}
    path = tmp_path / "hftd.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [tier]}))
    found = shares(in_even_fuel.changed(files={"districts": path}))
    assert found["3"] / found["1"] == pytest.approx(2.32 / 0.92, rel=0.01)


def test_each_line_burns_in_its_nearest_wind(in_even_fuel, tmp_path):
    found = shares(with_stations(in_even_fuel, tmp_path, 28, 45))
    expected = 12.6 * ellipse_area(45) / (2.3 * ellipse_area(28))
    assert found["3"] / found["1"] == pytest.approx(expected, rel=0.1)


def test_risk_comes_only_in_the_hours_of_wind(in_even_fuel, tmp_path):
    gusts = np.where((np.arange(24) >= 16) & (np.arange(24) <= 19), 45, 5)
    risks = assessed(with_stations(in_even_fuel, tmp_path, 5, gusts)).risks
    assert {risk.line: risk.share for risk in risks.lines}["1"] == 0
    assert risks.by_hour[3:8].sum() == pytest.approx(1)


def test_people_count_only_for_lines_upwind_of_them(in_even_fuel, tmp_path):
    lon, lat = PLANE.to_lonlat((6, -2))
    (tmp_path / "people.csv").write_text(f"latitude,longitude,population\n{lat},{lon},500\n")
    study = in_even_fuel.changed(files={"population": tmp_path / "people.csv"})
    assert shares(study.changed(shutoff={"consequence": "people"}))["1"] == pytest.approx(1)


def test_load_counts_only_for_fires_that_cut_some_off(in_even_fuel):
    """The mill has its own generator, so only the loss of line 1 leaves anyone dark."""
    found = shares(in_even_fuel.changed(shutoff={"consequence": "load"}))
    assert found["3"] == found["4"] == 0 and found["1"] > 0.8


def test_the_stand_in_event_peaks_in_the_north_first_and_harder_in_a_corridor():
    geysers, delta, cajon = offshore_event(
        np.array([(-122.7, 38.7), (-120.5, 37.0), (-117.5, 34.2)]), 24
    )[0]
    assert geysers.argmax() < cajon.argmax()
    assert delta.max() < 35 < 50 < geysers.max() <= 55
