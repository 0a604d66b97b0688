"""A user's own grid keeps its load and its clocks, and inputs must make sense together."""

import os
from datetime import UTC, datetime

import numpy as np
import pytest

from tests.town import CASE, command
from wildfire.core.errors import InputError
from wildfire.io.store.study_file import load_study, study_toml
from wildfire.study.inputs import Inputs

ATHENS, PERTH, SIERRA = (23.9, 38.1), (116.1, -32.0), (-120.5, 38.0)


@pytest.fixture
def study(tmp_path):
    """The 130 MW town, with 400 MW of plants, at a place and with more files."""

    def build(place, start, settings="", case=CASE, **files):
        lon, lat = place
        buses = "".join(f"{bus},{lat + bus / 50},{lon}\n" for bus in range(1, 5))
        names = {"grid": "grid.m"} | {role: f"{role}.csv" for role in ("buses", *files)}
        for role, text in {"grid": case, "buses": "bus,lat,lon\n" + buses, **files}.items():
            (tmp_path / names[role]).write_text(text)
        named = "".join(f'{role} = "{name}"\n' for role, name in names.items())
        (tmp_path / "study.toml").write_text(
            f"start = {start}\nignition = {{ lon = {lon}, lat = {lat} }}\n{settings}\n"
            f"[files]\n{named}"
        )
        return load_study(tmp_path / "study.toml")

    return build


def day_of(header, value):
    return f"time,{header}\n" + "".join(f"2023-07-18 {h}:00,{value(h)}\n" for h in range(24))


@pytest.mark.parametrize("read", ["", 'read = { time_zone = "Europe/Athens" }'])
def test_a_start_and_a_file_with_no_offset_are_on_the_clocks_at_the_ignition(study, read):
    wind = day_of("gust_mph,dir", lambda hour: f"{hour},0")
    found = study(ATHENS, "2023-07-18T14:00:00", f"hours = 3\n{read}", wind=wind)
    assert found.start == datetime(2023, 7, 18, 11, tzinfo=UTC)
    assert f"{found.clock(1):%H:%M %Z}" == "15:00 EEST"
    assert Inputs(found).forecast[0].tolist() == [15, 16]
    assert "start = 2023-07-18 14:00:00+03:00" in study_toml(found)
    with pytest.raises(InputError, match="the study needs 2023-07-18 14:00 EEST"):
        _ = Inputs(found.changed(hours=24)).forecast


def test_the_zone_of_the_files_does_not_move_the_start_and_says_so(study, caplog):
    found = study(SIERRA, "2023-07-18T14:00:00", 'read = { time_zone = "UTC" }')
    assert found.start == datetime(2023, 7, 18, 21, tzinfo=UTC)
    assert "as 2023-07-18 14:00 PDT" in caplog.text


@pytest.mark.parametrize("place", [ATHENS, PERTH, SIERRA])
@pytest.mark.parametrize("month", ["01", "07"])
def test_a_case_s_load_is_the_peak_of_the_local_day(study, place, month):
    found = study(place, f"2023-{month}-18T00:00:00")
    total_mw = Inputs(found).conditions.load_mw.sum(axis=1)
    assert (total_mw.max(), total_mw.argmax()) == (pytest.approx(130), 18)
    said = Inputs(found).sources["demand"].description
    assert f"130 MW as the day's peak, scaled to {total_mw.min() / 130:.0%} to 100%" in said


def test_the_bundled_grid_follows_the_season():
    assert Inputs(load_study("eaton")).conditions.load_mw.sum(axis=1).max() < 33_000


def test_california_s_water_is_not_assumed_elsewhere(study):
    for place, is_limited in ((SIERRA, True), (ATHENS, False)):
        found = study(place, "2023-11-18T00:00:00", generators="fuel\nhydro\ngas\n")
        assert np.isfinite(Inputs(found).conditions.budget_mwh[0]) == is_limited
        assert "Hydro" in Inputs(found).sources["demand"].notes[-1]


@pytest.mark.parametrize(
    ("mw", "warning"),
    [
        (104, None),
        (52_000, "400 times the case's load (130 MW) and 130 times its generating capacity"),
        (0.13, "under 1% of the case's load"),
    ],
)
def test_demand_is_weighed_against_the_case(study, mw, warning):
    found = study(ATHENS, "2023-07-18T00:00:00", demand=day_of("demand", lambda _: mw))
    said = Inputs(found).warnings
    assert [warning in line for line in said] == [True] * bool(warning)
    assert f"scaled to {mw / 130:,.0%} of it" in Inputs(found).sources["demand"].notes[0]


def test_wind_for_another_place_is_a_warning(study):
    found = study(SIERRA, "2023-07-18T00:00:00", wind="gust_mph,dir,lat,lon\n9,0,41,-120.5\n")
    assert Inputs(found).warnings == (
        "The wind in wind.csv is for a place 207 miles from the fire.",
    )


@pytest.mark.parametrize(
    ("written", "advice"), [('"1"', None), ("1.0", None), ('"2"', "Upgrade"), ("true", "Write")]
)
def test_only_a_newer_format_is_told_to_upgrade(study, written, advice):
    if advice is None:
        assert study(SIERRA, "2023-07-18T00:00:00", f"format = {written}").hours == 24
        return
    with pytest.raises(InputError, match=advice):
        study(SIERRA, "2023-07-18T00:00:00", f"format = {written}")


def test_an_accented_name_in_an_ascii_locale(tmp_path):
    path = tmp_path / "Cañón.toml"
    path.write_text('preset = "eaton"\n')
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = command("inspect", path, "--json", env=os.environ | ascii_only)
    assert (done.returncode, r'"name": "Ca\u00f1\u00f3n"' in done.stdout) == (0, True)
