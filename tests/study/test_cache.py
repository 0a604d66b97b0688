import os

import numpy as np
import pytest

from wildfire.core import cache, folders
from wildfire.core.errors import InputError
from wildfire.io.store.uploads import keep_upload


def test_a_stage_is_redone_only_for_other_inputs(home):
    assert cache.cached("stage", [np.arange(3)], lambda: "first") == "first"
    cache._memory.clear()
    assert cache.cached("stage", [np.arange(3)], lambda: "again") == "first"
    assert cache.cached("stage", [np.arange(4)], lambda: "other") == "other"


def test_a_damaged_stage_is_redone(home):
    cache.cached("stage", 1, lambda: "first")
    cache._memory.clear()
    (stored,) = home.rglob("*.pickle")
    stored.write_bytes(stored.read_bytes()[:5])
    assert cache.cached("stage", 1, lambda: "again") == "again"


def test_no_flipped_bit_changes_an_answer(home):
    cache.cached("stage", 1, lambda: [100.0, 100.0])
    (stored,) = home.rglob("*.pickle")
    sound = stored.read_bytes()
    for position in range(len(sound)):
        damaged = bytearray(sound)
        damaged[position] ^= 0x10
        stored.write_bytes(damaged)
        cache._memory.clear()
        assert cache.cached("stage", 1, lambda: "again", keep=lambda _: False) == "again"


def test_one_stage_cannot_pass_for_another(home):
    cache.cached("calm", 1, lambda: 0)
    cache.cached("gale", 1, lambda: 600)
    calm, gale = sorted(home.rglob("*.pickle"))
    gale.write_bytes(calm.read_bytes())
    cache._memory.clear()
    assert cache.cached("gale", 1, lambda: 600) == 600


def test_a_home_that_cannot_be_made_costs_only_the_cache(tmp_path, monkeypatch, caplog):
    (tmp_path / "file").write_text("in the way")
    monkeypatch.setattr(os, "environ", {"WILDFIRE_HOME": str(tmp_path / "file" / "home")})
    assert [cache.cached("stage", number, lambda: "solved") for number in (1, 2)] == ["solved"] * 2
    (notice,) = caplog.messages
    assert "WILDFIRE_HOME" in notice
    assert list(folders.user_data("runs").glob("*")) == []
    with pytest.raises(InputError, match=r"file.home.*WILDFIRE_HOME"):
        keep_upload("wind.csv", b"calm")


def test_the_oldest_stages_make_room(home, monkeypatch):
    monkeypatch.setattr(cache, "DISK_ENTRIES", 2)
    cache.cached("old", 0, int)
    os.utime(next(home.rglob("old-*")), (0, 0))
    cache.cached("new", 1, int)
    cache.cached("new", 2, int)
    assert [path.name[:3] for path in home.rglob("*.pickle")] == ["new", "new"]


def test_a_shapefiles_key_follows_its_companions(tmp_path):
    (shape := tmp_path / "fire.shp").write_text("outline")
    before = cache.file_key(shape)
    (tmp_path / "fire.prj").write_text("projection")
    assert cache.file_key(shape) != before
