"""Ctrl+C stops the server."""

import os
import signal
import socket
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.waiting import PATIENCE_S, until

STATIC = Path(find_spec("streamlit").origin).parent / "static"


@pytest.mark.skipif(sys.platform == "win32", reason="a child cannot be sent Ctrl+C alone")
def test_ctrl_c_stops_the_server_although_a_connection_stays_open(capfd):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = probe.getsockname()
    command = [sys.executable, "-m", "wildfire", "app", "--port", str(address[1])]
    environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"}
    with subprocess.Popen(command, env=environment) as server, socket.socket() as browser:
        try:
            until(lambda: listening(address), "the server")
            # A browser that asks for a large script, and stalls before it has read it.
            browser.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            browser.connect(address)
            script = max(STATIC.rglob("*.js"), key=lambda file: file.stat().st_size)
            request = f"GET /{script.relative_to(STATIC)} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n"
            browser.sendall(4 * request.encode())
            assert browser.recv(12) == b"HTTP/1.1 200"
            server.send_signal(signal.SIGINT)
            assert server.wait(PATIENCE_S) == 0
        finally:
            server.kill()
    assert "Traceback" not in capfd.readouterr().err


def listening(address):
    with socket.socket() as client:
        return client.connect_ex(address) == 0
