import csv
import io
import json
import zipfile
from html.parser import HTMLParser

import pyogrio
import pytest
import shapely

from tests.report import helpers, landscapes
from tests.report.helpers import HOSTILE
from wildfire.analyses.catalogue import leading
from wildfire.analyses.exporting import export_files
from wildfire.report.export.folder import zipped
from wildfire.report.export.spreadsheet import csv_bytes
from wildfire.report.section import Section

STATES = helpers.every_state() | landscapes.every_state()


class Document(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.lasttag not in ("script", "style"):
            self.text += data


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


@pytest.fixture(scope="module")
def files():
    return export_files(STATES["every line"], [Section("More <b>", "Extra")])


@pytest.mark.parametrize("state", STATES)
def test_every_kind_of_result_exports_with_its_answer_and_one_caveat(state):
    result = STATES[state]
    with zipfile.ZipFile(io.BytesIO(zipped(export_files(result)))) as archive:
        text = Document(archive.read("briefing.html")).text
        dispatched = result.complete and state != "burning"
        assert ("dispatch.csv" in archive.namelist()) == dispatched
        assert ("whole-grid.csv" in archive.namelist()) == bool(result.whole_grid)
    assert text.index(leading(result).lead) < text.index(leading(result).explanation)
    assert text.count("not forecasts") == 1
    assert ("reached its time limit" in text) == (state in ("time limit", "search cut short"))


def test_the_briefing_has_every_section_and_links_to_nothing(files):
    document = Document(files["briefing.html"])
    for said in ("by hour 6", "Extra", "$250 an hour", "supplied", "More <b>"):
        assert said in document.text
    # The paper's ranking is exported, but a briefing names one best line at most.
    assert rows(files["hardening.csv"])[0]["Names"] == "Mill – Ridge #7"
    assert "Hardening Mill" not in document.text
    assert [tag for tag, attributes in document.tags if {"src", "href"} & set(attributes)] == []


@pytest.mark.parametrize(
    ("state", "order"),
    [
        ("every line", ["landscape-player", "table", "fire-player"]),
        ("picked", ["landscape-player", "table", "fire-player"]),
        ("burning", ["table", "landscape-player"]),
        ("full", ["fire-player", "table"]),
    ],
)
def test_the_briefing_opens_with_what_its_lead_is_about(state, order):
    tags = Document(export_files(STATES[state])["briefing.html"]).tags
    shown = (attributes.get("id", tag) for tag, attributes in tags if tag in ("iframe", "table"))
    assert [name for name in dict.fromkeys(shown) if name != "dispatch-player"] == order


def test_the_tables_hold_the_hand_worked_answers(files):
    hours = rows(files["worst-fire-by-hour.csv"])
    assert [float(row["Shed (MW)"]) for row in hours] == [0, 0, 20, 20, 20, 133, 133, 133]
    assert (hours[5]["Time"], hours[5]["Lines out"]) == ("2025-01-07T23:00-08:00", "A+B")
    assert float(hours[0]["Wind from (°)"]) == 270
    lost = [(r["Place"], r["Cause"], float(r["Lost (MWh)"])) for r in rows(files["load-lost.csv"])]
    assert lost == [("Town", "island", 300), ("Ridge", "island", 99), ("Town", "overload", 60)]
    assert [r["Rothermel fire by (h)"] for r in rows(files["time-to-outage.csv"])] == ["3", "", "6"]
    in_reach = [row for row in rows(files["contingencies.csv"]) if row["In reach"] == "yes"]
    assert len(in_reach) == 6 + 3 + 3
    assert sum(float(row["Shed, none (MW)"]) for row in in_reach) == 6 * 20 + 3 * 133


def test_a_gis_reads_each_layer_and_the_paths_end_on_their_lines(files):
    layers = {}
    for name in (name for name in files if name.endswith(".geojson")):
        frame = layers[name.removesuffix(".geojson")] = pyogrio.read_dataframe(files[name])
        assert frame.is_valid.all() and frame.within(shapely.box(-118.2, 34, -117.7, 34.4)).all()
    lines = layers["lines"].set_index("line").geometry
    assert len(layers["fire-paths"]) == 4
    for path in layers["fire-paths"].itertuples():
        assert shapely.get_point(path.geometry, -1).distance(lines[path.line]) < 1e-4
    fronts = layers["burnt-fronts"].set_index("hour").geometry
    assert not fronts[1].intersects(lines["7"]) and fronts[2].intersects(lines["7"])


def test_hostile_names_stay_text_in_every_file():
    files = export_files(landscapes.result(full=helpers.result(name=HOSTILE, town=HOSTILE)))
    briefing = Document(files["briefing.html"])
    players = [Document(tag["srcdoc"].encode()) for _, tag in briefing.tags if "srcdoc" in tag]
    assert HOSTILE in briefing.text and len(players) == 3
    assert not any(tag in ("img", "a") for page in (briefing, *players) for tag, _ in page.tags)
    assert rows(files["load-lost.csv"])[0]["Place"] == f"'{HOSTILE}"
    assert json.loads(files["load-lost.geojson"])["features"][0]["properties"]["name"] == HOSTILE


@pytest.mark.parametrize("cell", ["=1", "+1", "-1", "@SUM(A1)", "\t=1", " \r\n=1", "＝1"])
def test_text_that_would_run_as_a_formula_is_marked_as_text(cell):
    content = csv_bytes([cell, "n"], [[cell, -1.5]]).decode("utf-8-sig")
    parsed = csv.reader(io.StringIO(content, newline=""), quoting=csv.QUOTE_NONNUMERIC)
    assert list(parsed) == [[f"'{cell}", "n"], [f"'{cell}", -1.5]]
