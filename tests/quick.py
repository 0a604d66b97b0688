"""`pytest --quick`: the start of every test file, in about a minute on two cores.

It leaves out the browser and all but the first case of each parametrized test. The files then share
a fixed time, so a new one needs no mark and does not make the run longer.
"""

from collections import Counter
from pathlib import Path

import pytest

_BROWSER = Path(__file__).parent / "browser"
_ALL_FILES_S = 60  # a file may overrun its share by one test


class Quick:
    def __init__(self):
        self._spent_s, self._share_s = Counter(), 0.0

    def pytest_ignore_collect(self, collection_path):
        return collection_path == _BROWSER or None

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, config, items):
        firsts = {}
        for item in items:
            firsts.setdefault((item.path, item.originalname), item)
        kept = set(firsts.values())
        config.hook.pytest_deselected(items=[item for item in items if item not in kept])
        items[:] = firsts.values()
        self._share_s = _ALL_FILES_S / max(1, len({item.path for item in items}))

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item):
        if self._spent_s[item.path] > self._share_s:
            pytest.skip("its file has had its share of the quick run")

    def pytest_runtest_makereport(self, item, call):
        self._spent_s[item.path] += call.duration
