"""The wheel alone, from another folder, gives the whole product."""

import json
import os
import socket
import subprocess
import sys
import zipfile

import httpx
import psutil
import pytest

from tests.conftest import ROOT
from tests.town import command
from tests.waiting import until


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Options that run a process on the unpacked wheel, which then comes before the checkout."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("adversarial_wildfire-*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return {"cwd": folder, "env": {**os.environ, "PYTHONPATH": str(folder / "site")}}


def test_it_carries_the_app_and_every_file_of_the_package(installed):
    app = installed["cwd"] / "site" / "wildfire" / "_app"
    ask = [sys.executable, "-c", "from wildfire.core.folders import APP; print(APP)"]
    assert subprocess.check_output(ask, text=True, **installed).strip() == str(app.resolve())
    for source, copy in [("wildfire", app.parent), *((n, app / n) for n in ("pages", "data"))]:
        files = (file for file in (ROOT / source).rglob("*.*") if file.parent.name != "__pycache__")
        assert all((copy / file.relative_to(ROOT / source)).exists() for file in files)


def test_run_works(installed):
    assert json.loads(command("run", "eaton", "--json", **installed).stdout)["status"] == "optimal"


def test_the_app_serves_this_computer_only(installed):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    start = [sys.executable, "-m", "wildfire", "app", "--port", str(port)]
    environment = {**installed["env"], "STREAMLIT_SERVER_HEADLESS": "true"}
    with subprocess.Popen(start, cwd=installed["cwd"], env=environment) as server:

        def listening():
            sockets = psutil.Process(server.pid).net_connections()
            return [tuple(each.laddr) for each in sockets if each.status == "LISTEN"]

        try:
            until(listening, "the server")
            assert listening() == [("127.0.0.1", port)]
            assert httpx.get(f"http://127.0.0.1:{port}/", trust_env=False, timeout=60).is_success
        finally:
            server.terminate()
