"""An ignition that moves far away starts a study of a new place."""

from itertools import pairwise

import numpy as np
import pytest

from tests.ui.driving import EATON, study_of, widget, words
from wildfire.california import bundled
from wildfire.core import folders
from wildfire.paper.scenario import prepare
from wildfire.study.inputs import Inputs
from wildfire.ui.widgets import moving

FRESNO = {"lat": 36.75, "lon": -119.79}
BREAK = {"outline": [(-118.2, 34.14), (-118.02, 34.14), (-118.02, 34.17)]}


def type_place(app, lat, lon):
    widget(app.number_input, "Latitude").set_value(lat).run()
    widget(app.number_input, "Longitude").set_value(lon).run()
    return study_of(app)


@pytest.mark.parametrize("name", bundled.examples())
def test_a_bundled_fire_leaves_its_name_perimeter_and_wind_behind(opened, name):
    moved = type_place(opened("scenario", bundled.examples()[name], step="Ignition"), **FRESNO)
    assert (moved.name, dict(moved.ignition)) == ("Fire near Fresno", FRESNO)
    assert Inputs(moved).perimeter is None and bundled.sketch_about(moved) is None
    assert np.array_equal(Inputs(moved).wind, bundled.modelled_wind(None, moved.start, 23))


def test_a_coordinate_that_is_at_sea_waits_for_the_other(opened):
    app = opened("scenario", step="Ignition")
    widget(app.number_input, "Latitude").set_value(32.8).run()
    assert study_of(app) == EATON and "at sea" in words(app)
    widget(app.button, "Keep it").click().run()
    assert widget(app.number_input, "Latitude").value == EATON.ignition.lat

    assert dict(type_place(app, 32.8, -116.9).ignition) == {"lat": 32.8, "lon": -116.9}
    assert "at sea" not in words(app)


def test_picked_lines_do_not_block_a_move_and_can_be_had_back(opened):
    mine = EATON.changed(name="Drill", lines={"ids": prepare(EATON).candidates[:2]})
    mine = mine.changed(treatments=[BREAK], wind={"epsilon_mph": 4})
    app = opened("scenario", mine, step="Ignition")
    moved = type_place(app, 41.5, -122.5)
    assert (moved.ignition.lat, moved.name, moved.wind.epsilon_mph) == (41.5, "Drill", 4)
    assert (moved.lines.ids, moved.treatments) == (None, ())
    assert "picked lines" in app.toast[0].value
    assert study_of(app.button(key="undo-open").click().run()) == mine


@pytest.mark.parametrize("name", ["eaton", "kincade"])
def test_small_moves_keep_the_fire_until_they_add_up(name):
    start = bundled.examples()[name]
    path = [start.changed(ignition={"lat": start.ignition.lat + 0.03 * n}) for n in range(10)]
    is_far = [moving.is_far(*step) for step in pairwise(path)]
    assert not any(is_far[:4]) and any(is_far)


def test_downloads_for_the_old_place_go_and_the_users_own_files_stay(home, tmp_path):
    files = {"wind": folders.user_data("downloads") / "wind.json", "fuel": tmp_path / "mine.tif"}
    before = EATON.changed(files=files)
    moved = moving.at_new_place(before, before.changed(ignition=FRESNO))
    assert (moved.files.wind, moved.files.fuel) == (None, files["fuel"])
