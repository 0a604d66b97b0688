"""Each client against a loopback server. No test here reaches a real service."""

import hashlib
import json
import pkgutil
import time
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
import rasterio

from tests.io.services import VARIABLES, Reply
from wildfire.california import bundled
from wildfire.core import folders
from wildfire.core.control import Control
from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io import remote
from wildfire.io.remote import caiso, cats, clock, downloads, fetching, open_meteo, web, wfpi
from wildfire.io.series.demand import read_demand
from wildfire.io.store.study_file import load_study
from wildfire.model.study import Files, ReadOptions
from wildfire.study.inputs import Inputs

EATON = bundled.preset("eaton")
SERVICE_OF = {"perimeter": "nifc", "fuel": "wfpi", "wind": "meteo", "demand": "caiso"}


def fetch(source, study=EATON, **options):
    (outcome,) = fetching.fetch(study, [source], **options)
    return outcome


def stored(home):
    return [path.name for path in (home / "downloads").glob("files/*/*")]


def provenance(study):
    return {kind: source.provenance for kind, source in Inputs(study).sources.items()}


@pytest.fixture
def routes(services, shared, monkeypatch):
    """The published routes are not at hand, so rebuilt ones take their place and their id."""
    services.cats, services.missing = shared / "data/cats", []
    content = (services.cats / "routes_rebuilt.geojson").read_bytes()
    blob = f"blob {len(content)}".encode() + bytes(1) + content
    monkeypatch.setattr(cats, "ROUTES_BLOB_ID", hashlib.sha1(blob).hexdigest())


def test_every_service_is_pointed_at_the_loopback_server():
    modules = [
        import_module(f"{remote.__name__}.{one.name}")
        for one in pkgutil.iter_modules(remote.__path__)
    ]
    found = [
        one for module in modules for one in vars(module).values() if isinstance(one, web.Service)
    ]
    assert {service.variable for service in found} == set(VARIABLES.values())


def test_sibling_folders(monkeypatch):
    for service in (wfpi.USGS, caiso.OUTLOOK):
        monkeypatch.delenv(service.variable, raising=False)
    assert wfpi.USGS.beside("wfpi-forecast-3").url("f").endswith("source_rasters/wfpi-forecast-3/f")
    assert caiso.OUTLOOK.beside("current").url("f") == "https://www.caiso.com/outlook/current/f"


def test_the_bundled_study_uses_downloads_until_told_not_to(services, routes):
    assert load_study("eaton").files == Files()
    assert services.requests == []

    seen = []
    outcomes = fetching.fetch(EATON, downloads.SOURCES, Control(report=seen.append))
    fetching.adopt(EATON, outcomes)
    study = load_study("eaton")
    assert provenance(study) == {"grid": "synthetic"} | dict.fromkeys(
        [*SERVICE_OF, "routes"], "measured"
    )
    assert "CC BY 4.0" in Inputs(study).sources["wind"].description
    assert len(Inputs(study).grid.buses.number) == 8870
    assert len(Inputs(study).grid_map.routes) > 5000
    assert "instant" in Inputs(study).sources["wind"].notes[0]
    assert Inputs(study).forecast[0] == pytest.approx([22.369363] * 23)
    assert seen[0].total == 5
    assert load_study("park").files == Files()

    asked = len(services.requests)
    assert all(outcome.cached for outcome in fetching.fetch(EATON, downloads.SOURCES))
    assert len(services.requests) == asked

    downloads.use_stand_ins("eaton", ["wind"])
    assert provenance(load_study("eaton"))["wind"] == "stand-in"
    downloads.use_stand_ins("eaton")
    assert load_study("eaton").files == Files()


def test_one_failing_source_keeps_the_rest(services):
    services.missing.append("^/wfpi/")
    outcomes = fetching.fetch(EATON, downloads.DATED_SOURCES)
    fetching.adopt(EATON, outcomes)
    assert "no WFPI for 2025-01-07" in outcomes[0].failure
    found = provenance(load_study("eaton"))
    assert [found[kind] for kind in ("fuel", "wind", "demand")] == ["stand-in", *["measured"] * 2]


def test_offline_is_said_without_a_retry(offline, monkeypatch):
    monkeypatch.setattr(web, "RETRY_WAITS_S", (3600,))
    assert fetching.is_offline(fetching.fetch(EATON, downloads.SOURCES))
    with pytest.raises(InputError, match="offline"):
        fetching.find_fires("Eaton")


FAULTS = {
    "429": Reply(b"{}", 429),
    "503": Reply(b"busy", 503),
    "cut off": Reply(b"x" * 1000, cut=True),
    "a web page": Reply(b"<html>Sign in to this network</html>"),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("source", SERVICE_OF)
def test_a_passing_fault_is_retried_and_a_lasting_one_keeps_nothing(services, home, source, fault):
    faults = services.faults[SERVICE_OF[source]]
    faults.extend([FAULTS[fault]] * 4)
    assert "Try again later" in fetch(source).failure
    assert (len(faults), stored(home)) == (1, [])
    assert fetch(source).files[source].is_file()


def test_a_stalled_service_times_out(services, monkeypatch):
    monkeypatch.setattr(web, "READ_TIMEOUT_S", 0.05)
    services.faults["nifc"].extend([Reply(stall=True)] * 3)
    assert "did not answer in time" in fetch("perimeter").failure


def test_retry_after_is_obeyed(services):
    services.faults["nifc"].append(Reply(b"", 429, {"Retry-After": "1"}))
    began = time.monotonic()
    assert fetch("perimeter").files
    assert time.monotonic() - began >= 1


def test_a_wrong_checksum_keeps_no_part_of_the_grid(services, shared, home):
    case = (shared / "data/cats/CaliforniaTestSystem.m").read_bytes()
    tampered = (shared / "data/cats/CATS_buses.csv").read_bytes().replace(b"37.77", b"37.78")
    services.faults["cats"].extend([Reply(case, cut=True), Reply(case), *[Reply(tampered)] * 3])
    assert "checksum" in fetch("grid").failure
    assert stored(home) == []


def test_an_error_body_with_status_200(services):
    def error(code):
        return Reply(json.dumps({"error": {"code": code, "message": "Bad where"}}).encode())

    services.faults["nifc"].extend([error(429), Reply(b'{"features": [{"ty'), error(400)])
    assert fetch("perimeter").failure == "NIFC reported an error: Bad where."
    assert len(services.requests) == 3


def test_search_follows_pages_and_lists_california_first(services):
    fires = fetching.find_fires("creek fire")
    assert [query["resultOffset"] for _, query in services.asked("nifc")] == [
        "0",
        "2",
        "4",
        *"0" * 20,
    ]
    assert [fire.id[-1] for fire in fires] == ["4", "6", "2", "3", "1"]
    assert fires[3].acres is None
    assert [fire.name for fire in fetching.find_fires(None)] == ["Creek", "Creek"]


def test_paging_that_never_ends_is_stopped(services):
    services.faults["nifc"].append(Reply(b'{"features": [], "exceededTransferLimit": true}'))
    with pytest.raises(InputError, match="did not come to an end"):
        fetching.find_fires("creek")


def test_a_name_stays_one_quoted_value(services):
    assert fetching.identify("o'brien") == "2025-CAAAA-000005"
    assert fetching.find_fires("x' OR '1'='1&f=html") == []
    query = [query for path, query in services.asked("nifc") if "WFIGS" in path][-1]
    assert query["where"] == "UPPER(poly_IncidentName) LIKE '%X'' OR ''1''=''1&F=HTML%'"
    assert query["f"] == "geojson"


def test_a_name_that_several_fires_have_lists_them(services):
    with pytest.raises(InputError, match=r"2 fires match.*2025-CAAAA-000002.*2025-CAAAA-000003"):
        fetching.identify("Creek")


def test_any_fire_becomes_a_study_of_its_place_and_day(services):
    study, _ = fetching.fetch_fire("2025-CAAAA-000005")
    assert (study.name, study.start) == ("O'Brien fire", EATON.start)
    assert (study.ignition.lon, study.ignition.lat) == pytest.approx((-118.485, 34.335))
    assert set(provenance(study).values()) == {"measured", "synthetic"}
    with pytest.raises(InputError, match="no perimeter"):
        fetching.fetch_fire("2025-CAAAA-000006")


def test_wfpi_tries_the_old_prefix_then_earlier_days_and_says_so(services):
    services.missing += ["20250107", "/wfpi-forecast"]
    path = fetch("fuel").files["fuel"]
    assert path.name == "emodis-wfpi-forecast-1_data_20250106_20250106.zip"
    assert "none was published for 2025-01-07" in downloads.origin(path).description


def test_wind_is_asked_for_in_gmt_and_falls_back_from_era5(services):
    refusal = Reply(b'{"error": true, "reason": "Out of range"}', 400)
    services.faults["meteo"].extend([refusal] * 3)
    assert fetch("wind").failure == "Open-Meteo answered HTTP 400: Out of range."
    assert "ERA5" not in downloads.origin(fetch("wind").files["wind"]).description
    first, last = (services.asked("meteo")[at][1] for at in (0, -1))
    assert (first["models"], first["timezone"], first["start_date"]) == (
        "era5",
        "GMT",
        "2025-01-08",
    )
    assert "models" not in last


def test_a_download_that_its_reader_refuses_is_not_kept(services, home):
    hourly = {"time": ["2020-01-01T00:00", "2020-01-01T01:00"], "gust_ms": [1, 2], "dir": [0, 0]}
    services.faults["meteo"].extend([Reply(json.dumps({"hourly": hourly}).encode())] * 2)
    assert "the study needs 2025-01-07 18:00" in fetch("wind").failure
    assert stored(home) == []


@pytest.mark.parametrize(
    ("day", "hundreds"),
    [((2025, 1, 7), [0, 1, 2, 3]), ((2025, 3, 9), [0, 1, 3, 4]), ((2024, 11, 3), [0, 1, 1.92, 2])],
    ids=["winter", "clocks forward", "clocks back"],
)
def test_caiso_days_become_hours(services, day, hundreds):
    study = EATON.changed(start=datetime(*day, tzinfo=PACIFIC))
    series = read_demand(fetch("demand", study).files["demand"], ReadOptions())
    demand = series.hours(study.start, 48)
    assert (demand.total_mw[:4] - 20_000) / 100 == pytest.approx(hundreds, abs=0.01)
    assert (demand.solar_mw[[0, 12]].tolist(), demand.wind_mw[0]) == ([0, 9000], 1500)


def test_a_download_for_another_date_is_not_adopted(services):
    study = EATON.changed(start=datetime(2025, 2, 1, tzinfo=PACIFIC))
    fetching.adopt(study, fetching.fetch(study, ["wind"]))
    assert downloads.downloaded("eaton") == Files()


def test_altered_routes_leave_the_grid_with_straight_lines(services, shared):
    services.cats, services.missing = shared / "data/cats", []
    outcome = fetch("grid")
    assert set(outcome.files) == {"grid", "buses", "generators"}
    assert "lines are straight" in outcome.missing[0]
    assert downloads.kept(cats.request(EATON).key) == {}


def test_an_older_fire_is_found_and_a_longer_name_is_never_taken(services):
    assert fetching.identify("Camp Fire") == "2018-CABTU-016737"
    with pytest.raises(InputError, match=r"no fire named 'Campb'.*2025-CAAAA-000007"):
        fetching.identify("Campb")
    services.missing += ["^/landfire/", "^/wfpi/"]
    study, _ = fetching.fetch_fire("2018-CABTU-016737")
    assert study.start == datetime(2018, 11, 8, 17, tzinfo=UTC)
    assert (study.ignition.lon, study.ignition.lat) == pytest.approx((-121.475, 39.775))
    assert Inputs(study).perimeter.area == pytest.approx(0.25**2)


def test_a_wait_that_arcgis_asks_for_is_kept(services, monkeypatch):
    waits = []
    error = {"code": 429, "message": "Too many", "details": ["API quota. Retry after 60 sec."]}
    services.faults["nifc"].append(Reply(json.dumps({"error": error}).encode()))
    client = web.Web()
    monkeypatch.setattr(client.cancelled, "wait", waits.append)
    assert len(remote.nifc.active(client)) == 2
    assert waits == [60]


@pytest.mark.parametrize("body", [b"", b"<html>Moved</html>", b"Time,Current demand\n00:00,5"])
def test_caiso_needs_only_the_studys_hours(services, body):
    study = EATON.changed(start=datetime(2025, 1, 7, tzinfo=PACIFIC))  # which ends at midnight
    good = [
        Reply(services.reply(f"/caiso/20250107/{name}.csv").body)
        for name in ("demand", "fuelsource")
    ]
    services.faults["caiso"].extend([*good, Reply(body)])
    assert fetch("demand", study).files

    services.faults["caiso"].extend([good[0], *[Reply(body)] * 3])
    path = fetch("demand", study, refresh=True).files["demand"]
    assert read_demand(path, ReadOptions()).hours(study.start, 24).solar_mw is None


def test_caisos_today_is_under_current(services, monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: datetime(2025, 1, 8, 18, 10, tzinfo=PACIFIC))
    path = fetch("demand").files["demand"]
    assert read_demand(path, ReadOptions()).hours(EATON.start, 24).total_mw[-1] == 21_700
    assert services.asked("caiso")[-1][0] == "current/fuelsource.csv"


@pytest.mark.parametrize(("day", "hours"), [("20190310", 23), ("20191103", 25)])
def test_caisos_recorded_clock_changes(services, shared, day, hours):
    body = (shared / f"data/replies/caiso_history_{day}_netdemand.csv").read_bytes()
    services.faults["caiso"].append(Reply(body))
    study = EATON.changed(start=datetime.strptime(day, "%Y%m%d"), hours=hours)
    total_mw = (
        read_demand(fetch("demand", study).files["demand"], ReadOptions())
        .hours(study.start, hours)
        .total_mw
    )
    cells = [line.split(",") for line in body.decode().splitlines()]
    assert total_mw[-1] == pytest.approx(
        np.mean([float(row[2]) for row in cells if row[0][:2] == "23"])
    )


def test_a_key_goes_to_the_customer_host_and_is_not_kept(home, monkeypatch):
    asked = []
    monkeypatch.setenv(open_meteo.KEY_VARIABLE, "secret")

    class Recorder:
        def get(self, service, _path, _parse, query):
            asked.append((service.address, query["apikey"]))
            return {"apikey": "secret"}

    assert "secret" not in str(open_meteo.archive(Recorder(), EATON))
    assert asked == [("https://customer-archive-api.open-meteo.com", "secret")]
    assert "non-commercial" not in open_meteo.terms()


def test_landfire_comes_in_tiles_that_join(services):
    files = fetch("landfire").files
    assert len(services.asked("landfire")) == 12
    with rasterio.open(files["elevation"]) as raster:
        rows, columns = np.indices(raster.shape)
        x, y = raster.bounds.left + 90 * columns, raster.bounds.top - 90 * rows
        assert np.array_equal(raster.read(1), ((x / 100 + y / 50) % 3000).astype(int))
    assert "40 fuel models" in downloads.origin(files["fuel"]).description
    assert fetch("landfire").cached


def test_landfire_carries_on_without_canopy_but_not_without_elevation(services):
    services.missing.append("_CC_")
    outcome = fetch("landfire")
    assert (set(outcome.files), len(outcome.missing)) == ({"fuel", "elevation"}, 1)
    services.faults["landfire"].append(Reply(b'{"error": {"code": 400, "message": "No layer"}}'))
    assert fetch("landfire").failure == "LANDFIRE reported an error: No layer."
    services.faults["landfire"].extend([Reply(b"II*\0 cut short"), Reply(b""), Reply(b"<html>")])
    assert "whole GeoTIFF" in fetch("landfire").failure


def test_fuel_models_are_used_unless_the_days_index_comes_too(services):
    fetching.adopt(EATON, fetching.fetch(EATON, ["fuel", "landfire"]))
    files = load_study("eaton").files
    assert ("wfpi" in files.fuel.name, bool(files.canopy), bool(files.elevation)) == (True,) * 3
    fetching.adopt(EATON, [fetch("landfire")])
    assert "FBFM40" in load_study("eaton").files.fuel.name
    downloads.use_stand_ins("eaton", ["landfire"])
    assert load_study("eaton").files == Files()


def test_a_file_is_drafted_beside_its_place_and_replaced_when_its_reader_lets_go(
    tmp_path, monkeypatch
):
    drafts = []

    def busy_twice(draft, path):
        drafts.append(draft)
        if len(drafts) < 3:
            raise PermissionError
        draft.rename(path)

    monkeypatch.setattr(Path, "replace", busy_twice)
    folders.write_atomically(tmp_path / "file", b"new")
    assert [draft.parent for draft in drafts] == [tmp_path] * 3
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


def test_an_altered_or_lost_file_is_fetched_again(services):
    outcome = fetch("wind")
    fetching.adopt(EATON, [outcome])
    outcome.files["wind"].write_text("{}")
    assert not fetch("wind").cached
    assert not fetch("wind", refresh=True).cached
    outcome.files["wind"].unlink()
    assert downloads.downloaded("eaton") == Files()
