"""The Data page's questions and choices, without a browser."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from tests.io.samples import BUS_TABLE, CASE, collection, feature, square, tiff
from tests.io.series_samples import DEMAND
from tests.ui.driving import study_of, widget
from wildfire.study.inputs import Inputs


@pytest.fixture
def dropped(opened):
    def drop(files):
        app = opened("data")
        content = [
            (name, data.encode() if isinstance(data, str) else data, "application/octet-stream")
            for name, data in files.items()
        ]
        return app.file_uploader[0].set_value(content).run()

    return drop


def used(app):
    return study_of(widget(app.button, "Use th").click().run())


def raster(values):
    return tiff(values, "EPSG:4326", -118.4, 34.5, 0.6 / len(values))


def test_a_grid_with_routes_and_a_demand_that_dwarfs_it(dropped):
    bend = [[-118.15, 34.2], [-118.12, 34.23], [-118.08, 34.19]]
    route = feature({"type": "LineString", "coordinates": bend}, branch_row=1)
    files = {"c.m": CASE, "b.csv": BUS_TABLE, "r.json": collection(route)}
    app = dropped({**files, "oasis.csv": DEMAND["oasis.csv"]})
    assert "24 times" in app.warning[0].value
    study = used(app)
    assert [path.name for _, path in study.files if path] == ["c.m", "b.csv", "oasis.csv", "r.json"]
    assert "24 times" in app.warning[0].value
    app.button(key="default-grid").click().run()
    assert (study_of(app).files.grid, study_of(app).files.routes) == (None, None)


def test_unclear_rasters_are_asked_about_one_by_one(dropped):
    rng = np.random.default_rng(0)
    models = rng.choice([1, 4, 9], (30, 30)).astype("uint8")
    low_hills = rng.uniform(5, 180, (30, 30)).astype("float32")
    cover = rng.choice([15, 35, 65], (30, 30)).astype("int16")
    app = dropped({"a.tif": raster(models), "b.tif": raster(low_hills), "c.tif": raster(cover)})
    assert widget(app.button, "Use th").disabled
    app.selectbox(key="upload-0-1-role:b.tif").set_value("elevation").run()
    widget(app.selectbox, "Kind of fuel").set_value("fbfm13").run()
    study = used(app)
    files = study.files
    assert [files.fuel.name, files.elevation.name, files.canopy.name] == ["a.tif", "b.tif", "c.tif"]
    assert study.read.fuel_kind == "fbfm13"
    app.button(key="default-fuel").click().run()
    assert study_of(app).read.fuel_kind is None


def test_a_perimeter_that_is_burning_now_starts_this_hour_and_can_be_dropped(dropped):
    app = dropped({"fire.geojson": collection(feature(square(-118.12, 34.19, 0.02)))})
    before = datetime.now(UTC)
    widget(app.checkbox, "Burning now").check().run()
    study = used(app)
    assert study.already_burning
    assert before - timedelta(hours=1) < study.start <= datetime.now(UTC)
    assert widget(app.checkbox, "Burning now").value
    app.button(key="default-perimeter").click().run()
    assert not study_of(app).already_burning


def test_a_column_that_was_left_out_can_be_picked(dropped):
    app = dropped({"w.csv": "gust_mph,ridge_gust_mph,dir\n20,55,45\n"})
    assert widget(app.selectbox, "Column of speeds").value == "gust_mph"
    widget(app.selectbox, "Column of speeds").set_value("ridge_gust_mph").run()
    assert set(Inputs(used(app)).forecast[0]) == {55}


def test_a_far_grid_takes_the_study_to_one_of_its_buses_and_keeps_past_fires_off_it(
    dropped, opened
):
    study = used(dropped({"c.m": CASE, "b.csv": BUS_TABLE.replace("-118.", "-115.")}))
    ignition = [study.ignition.lon, study.ignition.lat]
    assert ignition in Inputs(study).grid.buses.lonlat.tolist()
    app = opened("overview", study)
    assert study_of(app.button(key="open-eaton").click().run()).files.grid is None


def test_a_past_fire_opens_on_the_users_grid_if_that_reaches_it(dropped, opened):
    mine = used(dropped({"c.m": CASE, "b.csv": BUS_TABLE}))
    study = study_of(opened("overview", mine).button(key="open-palisades").click().run())
    assert (study.name, study.files) == ("Palisades fire", mine.files)


def test_a_risk_table_can_be_seen_and_removed(opened, tmp_path):
    (path := tmp_path / "risk.csv").write_text("branch,risk\n1,5\n")
    study = study_of(opened("data")).changed(files={"risk": path}, shutoff={"risk_column": "risk"})
    app = opened("data", study)
    assert study_of(app.button(key="read-risk").click().run()) == study
    after = study_of(app.button(key="default-risk").click().run())
    assert (after.files.risk, after.shutoff.risk_column) == (None, None)
