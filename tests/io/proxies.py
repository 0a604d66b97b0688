"""Loopback proxies of the kinds that a company's network has. Each answers every request itself."""

import base64
import socketserver
import ssl
import threading
from contextlib import contextmanager, suppress

BODY = b'{"through": "the proxy"}'


def _head(connection):
    received = b""
    while not received.endswith(b"\r\n\r\n") and (byte := connection.recv(1)):
        received += byte
    return received


def _answer(connection):
    _head(connection)
    connection.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n%b" % (len(BODY), BODY))


def inspecting(authority, password=None):
    """It ends each tunnel with a certificate of the company's own authority."""
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)

    def serve(connection):
        head = _head(connection)
        if password and base64.b64encode(password.encode()) not in head:
            connection.sendall(b"HTTP/1.1 407 Proxy Authentication Required\r\n\r\n")
            return
        connection.sendall(b"HTTP/1.1 200 Connection established\r\n\r\n")
        with context.wrap_socket(connection, server_side=True) as secured:
            _answer(secured)

    return _serving(serve)


def socks(greeting=b"\x05\x00"):
    def serve(connection):
        connection.recv(256)
        connection.sendall(greeting)
        connection.recv(256)
        connection.sendall(b"\x05\x00\x00\x01" + bytes(6))
        _answer(connection)

    return _serving(serve)


def silent():
    """As an HTTP proxy is to a SOCKS client: it waits for a request that never comes."""
    return _serving(_head)


@contextmanager
def _serving(serve):
    """Gives the proxy's host and port."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            self.request.settimeout(20)
            with suppress(OSError):  # as when the client does not trust the certificate
                serve(self.request)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"127.0.0.1:{server.server_address[1]}"
        finally:
            server.shutdown()
