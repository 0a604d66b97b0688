from dataclasses import replace

import pytest

from tests.io import services as fake
from wildfire.io.remote import caiso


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
def services(home, monkeypatch):
    """Every service on a loopback server, with no waiting between tries."""
    monkeypatch.setattr("wildfire.io.remote.web.RETRY_WAITS_S", (0, 0))
    monkeypatch.setattr(caiso, "OASIS", replace(caiso.OASIS, gap_s=0))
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
