import contextlib
import io
import random
import zipfile
from datetime import UTC, datetime

import pytest

import wildfire
from tests.town import STUDY, strip, write_town
from wildfire import InputError, load_study
from wildfire.io.store.study_file import read_uploaded_study, study_download

PLAIN = "start = 2025-06-01T12:00:00\nignition = { lat = 38.0, lon = -120.5 }\n"


def loaded(tmp_path, text, encoding="utf-8"):
    (tmp_path / "mine.toml").write_bytes(text.encode(encoding))
    return load_study(tmp_path / "mine.toml")


def downloaded_and_opened(study, tmp_path):
    name, content = study_download(study)
    (tmp_path / name).write_bytes(content)
    return load_study(tmp_path / name)


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.toml", text)
    return content.getvalue()


def test_what_is_left_out_takes_the_default(tmp_path):
    study = loaded(tmp_path, PLAIN)
    assert study.start == datetime(2025, 6, 1, 19, tzinfo=UTC)
    assert (study.name, study.preset, study.hours, study.flexibility) == ("mine", None, 24, "low")


def test_a_bundled_fires_place_and_day_bring_its_outline_and_wind(tmp_path):
    text = "start = 2025-01-07T18:00:00-08:00\nignition = { lat = 34.19, lon = -118.1 }"
    assert loaded(tmp_path, text).preset == "eaton"
    assert loaded(tmp_path, f'preset = "none"\n{text}').preset is None
    assert loaded(tmp_path, 'preset = "park"').ignition == load_study("park").ignition


def test_every_setting_survives_a_download(tmp_path):
    study = load_study("eaton").changed(
        name='=Tom\'s "what-if" \\ <b>é</b>\n',
        preset=None,
        hours=3,
        flexibility="high",
        ignition_area={"outline": [(-118.1, 34.2), (-118.0, 34.2), (-118.0, 34.3)]},
        read={"wind_unit": "knots"},
        wind={"speed_mph": [10, 20], "from_deg": 45, "epsilon_mph": 3},
        spread={"set": "inner-product", "V": 0.07},
        regions={"depth": 2, "multipliers": {2: 0.3}},
        lines={"ids": []},
        treatments=[strip(1, 2)],
    )
    assert downloaded_and_opened(study, tmp_path) == study


def test_a_study_with_files_downloads_as_a_zip_that_gives_the_same_answer(tmp_path, home):
    source = write_town(tmp_path / "source")
    study = load_study(source)
    expected = wildfire.as_json(wildfire.run(study))
    again = downloaded_and_opened(study, tmp_path)
    for file in source.parent.iterdir():
        file.unlink()
    assert wildfire.as_json(wildfire.run(again)) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_from_windows_editors_are_read(tmp_path, encoding):
    write_town(tmp_path / "data")
    text = f"name = 'Cañón'\n{PLAIN}[files]\ngrid = 'data\\town.m'\n".replace("\n", "\r\n")
    study = loaded(tmp_path, text, encoding)
    assert (study.name, study.files.grid) == ("Cañón", (tmp_path / "data" / "town.m").resolve())


def test_what_people_type_and_paste_is_understood(tmp_path, caplog):
    text = f"{PLAIN}flexibility =\xa0' High'\nspread.set = 'BALL'\nwind.speed_mph = '35.5'"
    study = loaded(tmp_path, text, "cp1252")
    assert (study.flexibility, study.spread.set, study.wind.speed_mph) == ("high", "ball", (35.5,))
    assert "encoding was guessed" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("start = ", "not valid TOML"),
        ("name = “Mine”", "straight quotes"),
        ("start = 2025-06-01T12:00:00", "`ignition` is missing"),
        (PLAIN + "format = 2", "Upgrade"),
        (PLAIN + "flexibilty = 'high'", "`flexibilty` is not a known key"),
        (PLAIN + "hours = 1000", "`hours`.*168"),
        (PLAIN + "wind.speed_mph = [1, 2]", "one for each of the 23 steps"),
        (PLAIN + "wind.epsilon_mph = nan", "`wind.epsilon_mph`"),
        (PLAIN + f"lines.ids = {list(range(11))}", "`lines.ids`.*10"),
        (PLAIN + "files.wind = 'gone.csv'", "`files.wind` is gone.csv"),
        (PLAIN + "ignition_area.outline = [[0,0],[1,1],[1,0],[0,1]]", "crosses itself"),
        (PLAIN.replace("lat = 38.0, lon = -120.5", "lat = -120.5, lon = 38"), "`ignition.lat`"),
    ],
)
def test_a_bad_study_names_the_file_and_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"mine.toml: .*{cause}"):
        loaded(tmp_path, text)


def test_an_upload_cannot_name_files_outside_itself(tmp_path, home):
    (own := tmp_path / "private.csv").write_text("not for others")
    for path in (own.as_posix(), "../../../../private.csv"):
        text = f"{PLAIN}files.wind = '{path}'"
        with pytest.raises(InputError, match="Zip it together"):
            read_uploaded_study("study.toml", text.encode())
        with pytest.raises(InputError, match="outside the archive"):
            read_uploaded_study("study.zip", zipped(study=text))
    assert not list((home / "uploads").iterdir())


def test_a_zip_must_hold_one_study(home):
    with pytest.raises(InputError, match="has 2"):
        read_uploaded_study("two.zip", zipped(one=PLAIN, other=PLAIN))


def test_mangled_studies_give_only_clear_errors(tmp_path):
    write_town(tmp_path)
    rng, opened = random.Random(0), 0
    scraps = ["", "[", "]", "{", "=", '"', "\0", "-", "1e999", "true", "[]", "{}", "\n", "9" * 30]
    for _ in range(400):
        at = rng.randrange(len(STUDY))
        with contextlib.suppress(InputError):
            loaded(tmp_path, STUDY[:at] + rng.choice(scraps) + STUDY[at + rng.randrange(4) :])
            opened += 1
    assert 0 < opened < 400
