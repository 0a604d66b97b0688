import os

import numpy as np

from wildfire.core import cache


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
