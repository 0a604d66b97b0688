import gc
import json
import os
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from xdist.scheduler import LoadFileScheduling

import wildfire
from tests.quick import Quick
from tests.town import write_town
from wildfire import cli
from wildfire.core.garbage import collect_rarely
from wildfire.solvers import licence

ROOT = Path(__file__).resolve().parent.parent
LONGEST = {"browser": 0, "study": 1, "advice": 2}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="the start of each file; no browser")


def pytest_configure(config):
    collect_rarely()
    if config.getoption("quick"):
        config.pluginmanager.register(Quick())


def pytest_collection_modifyitems(items):
    """Files go to the workers in this order, so the long ones come first and short ones last."""
    items.sort(key=lambda item: LONGEST.get(item.path.parent.name, len(LONGEST)))
    gc.freeze()  # what is imported by now lasts, and each full collection would walk it again


class BrowserTogether(LoadFileScheduling):
    """A worker takes a file at a time, but all the browser tests at once: they share a Chromium."""

    def _split_scope(self, nodeid):
        return "browser" if nodeid.startswith("tests/browser/") else super()._split_scope(nodeid)


def pytest_xdist_make_scheduler(config, log):
    return BrowserTogether(config, log)


@pytest.fixture(scope="session")
def shared():
    """The folder of public data and worked answers, which is not part of the repository."""
    folder = Path(os.environ.get("WILDFIRE_SHARED", ROOT.parent / "shared")).resolve()
    if not folder.is_dir():
        reason = f"{folder} is missing; set WILDFIRE_SHARED to the folder of test data"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture(scope="session")
def stages(tmp_path_factory):
    """One stage cache for every process of the run, so that a study is solved once."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "stages"
    folder.mkdir(exist_ok=True)
    return folder


@pytest.fixture(scope="session", autouse=True)
def session_home(tmp_path_factory, stages):
    """Keep tests out of the user's folders."""
    with pytest.MonkeyPatch.context() as patch:
        folder = tmp_path_factory.mktemp("home")
        (folder / "cache").mkdir()
        with suppress(OSError):  # Windows may forbid links, which only costs time
            (folder / "cache" / "stages").symlink_to(stages, target_is_directory=True)
        patch.setenv("WILDFIRE_HOME", str(folder))
        yield folder


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty user folder, for a test that saves, uploads or downloads."""
    monkeypatch.setenv("WILDFIRE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def town_file(tmp_path_factory):
    return write_town(tmp_path_factory.mktemp("town"))


@pytest.fixture(scope="session")
def town(town_file):
    return wildfire.load_study(town_file)


@pytest.fixture
def run(monkeypatch, capsys):
    """`run(*arguments)` gives the command's exit code, its output and its errors."""

    def command(*args):
        monkeypatch.setattr(sys, "argv", ["wildfire", *map(str, args)])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        out, err = capsys.readouterr()
        return ended.value.code, json.loads(out) if out and "--json" in args else out, err

    return command


@pytest.fixture(autouse=True)
def nothing_said_yet():
    """A notice is given once a process, and any test may be the one that expects it."""
    licence.notice.cache_clear()


@pytest.fixture(autouse=True)
def own_main_module():
    """AppTest leaves a page as `__main__`, which a later test's spawned workers would run."""
    main = sys.modules["__main__"]
    yield
    sys.modules["__main__"] = main


@pytest.fixture
def without_gurobi(monkeypatch):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    monkeypatch.setattr(licence, "gurobi_environment", licence.gurobi_environment.__wrapped__)
