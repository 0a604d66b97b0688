import json
import shutil

import geopandas
import numpy as np
import pytest
import shapely
from shapely.geometry import shape

from tests.io.samples import collection, feature, kml, kml_polygon, project, square, zipped
from wildfire.core.errors import InputError
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.gis.perimeter import read_perimeter, read_perimeter_file
from wildfire.model.study import ReadOptions

BOX = square(-118.1, 34.1)
# A tenth of a degree each way at 34.15°: 9,222.2 m by 11,092.5 m on the WGS 84 ellipsoid.
BOX_ACRES = pytest.approx(9222.2 * 11092.5 / 4046.8564, rel=1e-4)
PARK = "data/perimeters/park_shp_no_dbf"
FIRIS = "data/perimeters/firis_history_2025-01-10.geojson"


def read(path, **options):
    return read_perimeter(path, ReadOptions(**options))


def said(perimeter, words):
    return any(words in note for note in perimeter.notes)


def in_metres(crs):
    ring = [project(*point, crs) for point in BOX["coordinates"][0]]
    return {"type": "Polygon", "coordinates": [ring]}


@pytest.mark.parametrize(
    ("name", "acres", "note"),
    [
        ("wfigs_palisades_final_2025-01-22.geojson", 23_449, "listed as a hole"),
        ("wfigs_eaton_final_2025-01-21.geojson", 14_021, "Repaired"),
        ("park_shp_no_dbf/Park_Fire_Perimeter_2024.shp", 429_387, "no .dbf"),
        ("Eaton_Perimeter_20250121.geojson", 14_056, "Merged 20 features"),
    ],
)
def test_real_perimeters_have_their_acreage(shared, name, acres, note):
    perimeter = read(shared / "data/perimeters" / name)
    assert round(perimeter.acres) == acres
    assert perimeter.shape.is_valid
    assert said(perimeter, note)


def test_the_user_picks_among_several_fires(shared):
    with pytest.raises(Ambiguity, match="7 fires") as asked:
        read(shared / FIRIS)
    assert asked.value.key == "fire"
    assert {"Eaton", "Kenneth", "Palisades"} <= set(asked.value.choices)

    file = read_perimeter_file(shared / FIRIS, ReadOptions())
    early = file.choose(ReadOptions(fire="palisades fire", observed="2025-01-08T21:07"))
    assert round(early.acres) == 15_832
    assert said(early, "1 duplicate")
    assert round(file.choose(ReadOptions(fire="Palisades")).acres) == 19_059
    assert round(file.choose(ReadOptions(fire="Kenneth")).acres) == 960
    with pytest.raises(Ambiguity, match="2025-01-09 02:29:10"):
        file.choose(ReadOptions(fire="Eaton", observed="2024"))
    with pytest.raises(Ambiguity, match="none is 'Dixie'"):
        file.choose(ReadOptions(fire="Dixie"))


def test_fires_of_one_name_are_told_apart_by_id(write):
    creeks = [
        feature(square(lon, 37), poly_IncidentName="Creek", attr_UniqueFireIdentifier=fire_id)
        for lon, fire_id in ((-119, "A"), (-122, "B"))
    ]
    path = write("creeks.geojson", collection(*creeks))
    assert read(path, fire="Creek (B)").shape.bounds[0] == -122
    assert read(path, fire="all").shape.area == pytest.approx(0.02)


def test_pieces_drawn_at_different_times_are_one_perimeter(write):
    pieces = [
        feature(square(-118.1 + 0.11 * n, 34.1), name=f"Part {n}", date=f"2025-01-0{n + 1}")
        for n in range(3)
    ]
    assert read(write("p.geojson", collection(*pieces))).acres / 3 == BOX_ACRES


def test_labels_of_distant_shapes_are_fires(write):
    folders = kml_polygon(BOX, "South"), kml_polygon(square(-121, 39), "North")
    assert read(write("two.kml", kml(*folders)), fire="South").acres == BOX_ACRES


def test_overlapping_parts_keep_the_ground_that_they_share(write):
    parts = [BOX["coordinates"], square(-118.05, 34.1)["coordinates"]]
    path = write("p.geojson", json.dumps({"type": "MultiPolygon", "coordinates": parts}))
    assert read(path).acres / 1.5 == BOX_ACRES


def test_zipped_shapefile_in_a_folder_without_an_index(shared, write):
    files = {f"Park/{part.name.upper()}": part.read_bytes() for part in (shared / PARK).iterdir()}
    del files["Park/PARK_FIRE_PERIMETER_2024.SHX"]
    files["__MACOSX/Park/._PARK_FIRE_PERIMETER_2024.SHP"] = b"\0\5\26\7"
    perimeter = read(write("park.zip", zipped(files)))
    assert round(perimeter.acres) == 429_387
    assert said(perimeter, "no .shx")


def test_shapefile_without_prj_asks_for_its_system(shared, tmp_path):
    path = tmp_path / "park.shp"
    shutil.copy(shared / PARK / "Park_Fire_Perimeter_2024.shp", path)
    with pytest.raises(Ambiguity, match=r"\.prj.*--crs") as asked:
        read(path)
    assert asked.value.choices == ("EPSG:3857",)
    assert round(read(path, crs="EPSG:3857").acres) == 429_387
    assert [file.name for file in tmp_path.iterdir()] == ["park.shp"]


def test_shapefile_names_its_fires(tmp_path):
    shapes = [shape(BOX), shape(square(-121, 39))]
    frame = geopandas.GeoDataFrame({"FIRE_NAME": ["CAÑON", "PARK"]}, geometry=shapes, crs=4326)
    frame.to_crs(3310).to_file(tmp_path / "fires.shp")
    assert read(tmp_path / "fires.shp", fire="Cañon").acres == BOX_ACRES
    with pytest.raises(InputError, match="one part of a shapefile"):
        read(tmp_path / "fires.dbf")


@pytest.mark.parametrize("suffix", ["kml", "kmz"])
def test_kml_with_a_point_first_and_heights(write, suffix):
    point = "<Placemark><Point><coordinates>-118,34,0</coordinates></Point></Placemark>"
    text = kml(point, kml_polygon(BOX))
    perimeter = read(
        write(f"fire.{suffix}", text if suffix == "kml" else zipped({"doc.kml": text}))
    )
    assert perimeter.acres == BOX_ACRES
    assert not perimeter.shape.has_z
    assert said(perimeter, "Skipped 1 feature(s) with no area")


def test_every_layer_of_a_geopackage_is_searched(tmp_path):
    path = tmp_path / "fire.gpkg"
    geopandas.GeoSeries([shapely.Point(-118, 34)], crs=4326).to_file(path, layer="origin")
    outline = shapely.force_3d(shape(in_metres("EPSG:3310")), 100)
    geopandas.GeoSeries([outline], crs=3310).to_file(path, layer="outline")
    assert read(path).acres == BOX_ACRES


def test_null_geometries_are_counted_and_a_cut_reply_is_warned_of(write):
    features = feature(None), feature(BOX), feature(None)
    text = collection(*features, properties={"exceededTransferLimit": True})
    perimeter = read(write("reply.geojson", text))
    assert perimeter.acres == BOX_ACRES
    assert said(perimeter, "Skipped 2 feature(s) with no geometry")
    assert said(perimeter, "transfer limit")


def test_geojson_in_metres(write):
    outline = feature(in_metres("EPSG:3310"))
    path = write("metres.geojson", collection(outline))
    with pytest.raises(Ambiguity, match="metres") as asked:
        read(path)
    assert "EPSG:3310" in asked.value.choices
    assert read(path, crs="EPSG:3310").acres == BOX_ACRES
    named = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3310"}}
    stated = write("stated.geojson", collection(outline, crs=named))
    assert read(stated, crs="EPSG:3857").acres == BOX_ACRES


def test_swapped_latitude_and_longitude(write):
    ring = [point[::-1] for point in BOX["coordinates"][0]]
    path = write("swapped.json", json.dumps({"type": "Polygon", "coordinates": [ring]}))
    with pytest.raises(Ambiguity, match="swapped"):
        read(path)
    assert read(path, crs="lat,lon").acres == BOX_ACRES


@pytest.mark.parametrize(
    "document",
    [
        feature(BOX),
        feature({"type": "GeometryCollection", "geometries": [BOX]}),
        feature({"type": "LineString", "coordinates": BOX["coordinates"][0]}),
        feature({"type": "Polygon", "coordinates": [BOX["coordinates"][0][:-1]]}),
        {"features": [{"attributes": {}, "geometry": {"rings": BOX["coordinates"]}}]},
    ],
    ids=["feature", "collection", "closed line", "unclosed ring", "Esri JSON"],
)
def test_other_spellings_of_an_outline(write, document):
    assert read(write("p.json", json.dumps(document).encode("utf-16"))).acres == BOX_ACRES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (collection(feature(BOX))[:-30], "cut short"),
        (collection(), "no polygon"),
        (collection(feature({"type": "Point", "coordinates": [-118, 34]})), "no polygon"),
        (collection(feature({"type": "Polygon", "coordinates": [["a", "b", "c"]]})), "feature 1"),
        ('{"error": {"code": 400}}', "error message"),
        ("", "empty"),
    ],
)
def test_what_is_no_perimeter_is_named(write, text, cause):
    with pytest.raises(InputError, match=rf"bad\.geojson.*{cause}"):
        read(write("bad.geojson", text))


def test_points_out_of_order_are_refused_before_repair(write):
    ring = np.random.default_rng(0).uniform((-118.1, 34.1), (-118, 34.2), (5000, 2)).tolist()
    path = write("tangle.geojson", json.dumps({"type": "Polygon", "coordinates": [ring]}))
    with pytest.raises(InputError, match="crosses itself"):
        read(path)


def test_mtbs_fires_are_told_apart_by_name_or_event(write):
    burns = [
        ("CA1", "OAK", "2020-09-01"),
        ("CA2", "ELM", "2009-08-01"),
        ("CA3", "ELM", "1990-07-01"),
    ]
    features = [
        feature(square(-118.1 + 0.1 * n, 34.1), Event_ID=event, Incid_Name=name, Ig_Date=day)
        for n, (event, name, day) in enumerate(burns)
    ]
    path = write("burns.geojson", collection(*features))
    oak = read(path, fire="OAK")
    assert (oak.acres, oak.discovered.year) == (BOX_ACRES, 2020)
    assert read(path, fire="ca3").discovered.year == 1990
    with pytest.raises(Ambiguity, match="2 fires are 'elm'") as asked:
        read(path, fire="elm")
    assert asked.value.choices == ("Elm (CA2)", "Elm (CA3)")


GROWTH = {
    "plain": lambda day: {"fireid": 7.0, "time": f"2025-08-0{day}T12:00:00"},
    "GeoMAC": lambda day: {"datecurrent": "2025-09-01", "perimeterdatetime": f"8/{day}/2025 12:00"},
    "older GeoMAC": lambda day: {"FIRE_NAME": "Oak", "DATE_": f"2025-08-0{day}", "TIME_": "1200"},
}


@pytest.mark.parametrize("source", GROWTH)
def test_a_time_gives_the_last_outline_seen_by_then(write, source):
    early, late = map(GROWTH[source], (1, 3))
    outlines = feature(BOX, **early), feature(square(-118.1, 34.1, 0.2), **late)
    path = write("growth.geojson", collection(*outlines))
    for time in ("2025-08-01", "2025-08-02", "2025-08-03T04:59-07:00", "2 Aug 2025", "8/1/2025"):
        perimeter = read(path, observed=time)
        assert (perimeter.acres, perimeter.observed) == (BOX_ACRES, "2025-08-01 12:00:00")
    assert read(path, observed="2025-08-03T05:00-07:00").observed == read(path).observed
    for time, cause in (("2025-08-01 11", "no outline by"), ("noon", "not a time")):
        with pytest.raises(Ambiguity, match=cause):
            read(path, observed=time)


def test_daily_growth_adds_up_to_the_time(write):
    days = [feature(square(-118.1 + 0.1 * n, 34.1), date=f"2025-01-0{n + 1}") for n in range(3)]
    assert read(write("p.json", collection(*days)), observed="2025-01-02").acres / 2 == BOX_ACRES


def test_options_that_do_not_fit_the_only_outline_are_warned_of(write):
    path = write("oak.geojson", collection(feature(BOX, fire="Oak", date="2025-08-03")))
    assert not said(read(path, fire="OAK fire", observed="2025-09"), "Warning")
    other = read(path, fire="Elm", observed="2019-01-01", crs="EPSG:3310")
    for words in ("the file has only Oak", "only outline is of 2025-08-03", "`crs` is not used"):
        assert said(other, words)


def test_attributes_that_may_tell_fires_apart_are_named(write):
    burns = [feature(square(-118.1 + 0.1 * n, 34.1), burn_year=2000 + n) for n in range(2)]
    assert said(
        read(write("p.json", collection(*burns))), "Warning: the features differ in 'burnyear'"
    )
