"""A damaged file in numba's cache is noticed, and its kernel is compiled again."""

import runpy

import numba
import pytest

KERNEL = """
from wildfire.core.compiling import loops

@loops()
def tripled(value):
    return 3 * value
"""
DAMAGE = {
    "empty": lambda sound: b"",
    "truncated": lambda sound: sound[: len(sound) // 2],
    "garbage": lambda sound: bytes(range(256)) * 4,
    "one bit": lambda sound: sound[:300] + bytes([sound[300] ^ 1]) + sound[301:],
}


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_kernel_is_compiled_again_and_then_kept(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    (tmp_path / "kernel.py").write_text(KERNEL)

    def comes_from_the_cache():
        kernel = runpy.run_path(str(tmp_path / "kernel.py"), run_name=__name__)["tripled"]
        assert kernel(14) == 42
        return bool(kernel.stats.cache_hits)

    assert not comes_from_the_cache()
    (stored,) = tmp_path.rglob(f"*.{suffix}")
    for kind, damaged in DAMAGE.items():
        stored.write_bytes(damaged(stored.read_bytes()))
        assert not comes_from_the_cache(), kind
        assert comes_from_the_cache(), kind
