"""The way out of a company's network: its proxy, and the certificate that the proxy shows."""

import os
import socket
import ssl
import threading
import urllib.request
from contextlib import suppress
from functools import cache
from typing import Any

import certifi
import httpx
import truststore

NEEDS_PASSWORD = (
    "The proxy asks for a user name and password. Set HTTPS_PROXY to "
    "http://NAME:PASSWORD@HOST:PORT."
)
_UNTRUSTED = (
    "Its certificate is not trusted. If your network inspects traffic, add its certificate to "
    "this computer's store, or set SSL_CERT_FILE to a PEM file that holds it."
)
_SCHEMES = ("http", "https", "socks5", "socks5h")


class BadSetting(Exception):
    """A proxy or a certificate file is named, but cannot be used."""


class SocksWatch:
    """A trace of one request that hangs up on a silent SOCKS proxy, where httpx has no time-out."""

    def __init__(self, timeout_s: float) -> None:
        self._timeout_s = timeout_s
        self._timer: threading.Timer | None = None

    def __call__(self, event: str, details: dict[str, Any]) -> None:
        if self._timer:  # any later event ends the greeting
            self._timer.cancel()
        if event.endswith("setup_socks5_connection.started"):
            connection = details["stream"].get_extra_info("socket")
            self._timer = threading.Timer(self._timeout_s, _hang_up, [connection])
            self._timer.start()


def _hang_up(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)


def proxy_for(url: httpx.URL) -> httpx.URL | None:
    """The proxy that the environment or the operating system names for this address."""
    named = urllib.request.getproxies()
    scheme = url.scheme if url.scheme in named else "all"
    if scheme not in named or urllib.request.proxy_bypass(url.netloc.decode()):
        return None
    text = named[scheme].strip()
    try:
        proxy = httpx.URL(text if "://" in text else f"http://{text}")
    except httpx.InvalidURL:
        proxy = httpx.URL()
    if proxy.scheme == "socks":  # as desktop settings write it
        proxy = proxy.copy_with(scheme="socks5")
    if proxy.scheme not in _SCHEMES or not proxy.host:
        raise BadSetting(
            f"The proxy in {scheme.upper()}_PROXY or in the system's settings cannot be used. "
            "Give it as http://HOST:PORT or socks5://HOST:PORT."
        )
    return proxy


def certificates() -> ssl.SSLContext:
    """Trusts the operating system's store, the public authorities and `SSL_CERT_FILE`."""
    return _context(os.environ.get("SSL_CERT_FILE", ""))


@cache  # loading them takes longer than most requests do
def _context(own_file: str) -> ssl.SSLContext:
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.load_verify_locations(certifi.where())  # a bare container has no store of its own
    try:
        if own_file:
            context.load_verify_locations(own_file)
    except OSError:
        raise BadSetting(
            f"SSL_CERT_FILE names {own_file}, which is not a readable file of PEM certificates."
        ) from None
    return context


def obstacle(error: Exception, proxy: httpx.URL | None) -> str:
    """Why a connection failed, if the cause is something other than being offline."""
    if _is_untrusted(error):
        return _UNTRUSTED
    if proxy is None:
        return ""
    address = proxy.netloc.decode()  # without the password
    if not isinstance(error, httpx.ProxyError):
        return f"No connection could be made through the proxy at {address}."
    if str(error).startswith("407"):
        return NEEDS_PASSWORD
    return f"The proxy at {address} refused the connection ({str(error)[:100].rstrip('.')})."


def _is_untrusted(error: BaseException | None) -> bool:
    """Each operating system words this failure in its own way, so it is known by its type."""
    while error is not None:
        if isinstance(error, ssl.SSLCertVerificationError):
            return True
        error = error.__cause__ or error.__context__
    return False
