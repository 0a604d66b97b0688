import json
import sys

import pytest

from tests.io import services as fake
from wildfire import cli


@pytest.fixture
def write(tmp_path):
    """`write(name, text or bytes)` gives the path of a new file."""

    def to_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return to_file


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


@pytest.fixture
def services(home, monkeypatch):
    """Every service on a loopback server, with no waiting between tries."""
    monkeypatch.setattr("wildfire.io.remote.web.RETRY_WAITS_S", (0, 0))
    with fake.serving() as running:
        for variable, address in running.environment.items():
            monkeypatch.setenv(variable, address)
        yield running


@pytest.fixture
def offline(home, monkeypatch):
    with fake.closed_port() as url:
        for variable, address in fake.environment(url).items():
            monkeypatch.setenv(variable, address)
        yield
