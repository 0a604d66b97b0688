import gzip
import json

import pytest

import wildfire
from tests.town import strip
from wildfire.analyses.exporting import export_files
from wildfire.analyses.store.result_file import dump_result, load_result


def test_a_result_comes_back_whole(town):
    result = wildfire.run(town.changed(treatments=[strip(5, 8)]))
    again = load_result(dump_result(result), "saved")
    assert again.study == result.study
    assert export_files(again) == export_files(result)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b'{"format": 1}')[:-9], "damaged"),
        (gzip.compress(b"[]"), "damaged"),
        (gzip.compress(json.dumps({"format": 1, "result": {}}).encode()), "damaged"),
        (gzip.compress(json.dumps({"format": 99}).encode()), "Upgrade"),
    ],
    ids=["cut off", "other JSON", "emptied", "newer"],
)
def test_a_file_that_cannot_be_opened_says_why(content, cause):
    with pytest.raises(wildfire.InputError, match=f"saved: .*{cause}"):
        load_result(content, "saved")
