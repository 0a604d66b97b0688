import gzip
import json
from pathlib import Path

import pytest

import wildfire
from tests.town import strip
from wildfire.io.result_file import dump_result, load_result
from wildfire.report.export import export_files

FORMAT_1 = Path(__file__).parent / "formats" / "result-1.json.gz"


def test_a_result_comes_back_whole(town):
    result = wildfire.run(town.changed(treatments=[strip(5, 8)]))
    again = load_result(dump_result(result), "saved")
    assert again.study == result.study
    assert export_files(again) == export_files(result)


def test_a_result_in_format_1_opens_without_its_files():
    """This file is never written again: it stands for what users have saved."""
    result = load_result(FORMAT_1.read_bytes(), FORMAT_1.name)
    answer = wildfire.as_json(result)
    assert (answer["max_shed"]["value"], answer["untreated"]["max_shed"]) == pytest.approx(
        (240, 640)
    )
    assert answer["dispatch"]["all"]["contingencies"] == 84
    assert b"Hamlet" in export_files(result)["briefing.html"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (FORMAT_1.read_bytes()[:200], "damaged"),
        (gzip.compress(b"[]"), "damaged"),
        (gzip.compress(json.dumps({"format": 1, "result": {}}).encode()), "damaged"),
        (gzip.compress(json.dumps({"format": 99}).encode()), "Upgrade"),
    ],
    ids=["cut off", "other JSON", "emptied", "newer"],
)
def test_a_file_that_cannot_be_opened_says_why(content, cause):
    with pytest.raises(wildfire.InputError, match=f"saved: .*{cause}"):
        load_result(content, "saved")
