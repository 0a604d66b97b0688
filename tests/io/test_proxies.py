"""Downloads from behind a proxy. The service's own port is closed, so only the proxy can answer."""

import os
import ssl

import pytest
import trustme
import truststore

from tests.io import proxies as loopback
from tests.io.services import closed_port
from wildfire.io.remote import proxies, web

THROUGH = {"through": "the proxy"}


@pytest.fixture
def get(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    with closed_port() as url:

        def request(scheme="https"):
            service = web.Service("The service", "UNSET_URL", url.replace("http", scheme))
            return web.Web().get(service, "file", web.json_object)

        yield request


@pytest.fixture
def authority(tmp_path):
    made = trustme.CA()
    made.cert_pem.write_to_path(tmp_path / "company.pem")
    return made


def cause(get, scheme="https"):
    """Of a failure that must not pass for being offline."""
    with pytest.raises(web.DownloadError) as raised:
        get(scheme)
    assert not isinstance(raised.value, web.Unreachable)
    return str(raised.value)


@pytest.mark.parametrize("scheme", ["socks5", "socks5h", "socks"])
def test_a_socks_proxy_carries_the_request(get, monkeypatch, scheme):
    with loopback.socks() as address:
        monkeypatch.setenv("ALL_PROXY", f"{scheme}://{address}/")
        assert get("http") == THROUGH
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        with pytest.raises(web.Unreachable):
            get("http")


def test_an_inspecting_proxy_is_trusted_once_its_certificate_is_named(
    get, authority, monkeypatch, tmp_path
):
    with loopback.inspecting(authority) as address:
        monkeypatch.setenv("HTTPS_PROXY", address)
        monkeypatch.setenv("ALL_PROXY", "socks4://127.0.0.1:1")  # which HTTPS_PROXY goes before
        assert "SSL_CERT_FILE" in cause(get)
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "company.pem"))
        assert get() == THROUGH
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "lost.pem"))
        assert "lost.pem" in cause(get)


def test_a_certificate_in_the_systems_store_is_trusted(get, authority, monkeypatch, tmp_path):
    """Here the store is OpenSSL's, as on Linux; truststore asks Windows and macOS for theirs."""
    if not hasattr(truststore, "_openssl"):
        pytest.skip("this system's store cannot be changed by a test")

    def system_store(context):
        context.load_verify_locations(tmp_path / "company.pem")

    monkeypatch.setattr(ssl.SSLContext, "set_default_verify_paths", system_store)
    monkeypatch.setattr(proxies, "_context", proxies._context.__wrapped__)
    with loopback.inspecting(authority) as address:
        monkeypatch.setenv("HTTPS_PROXY", f"http://{address}")
        assert get() == THROUGH


def test_a_proxys_password_is_asked_for_and_never_shown(get, authority, monkeypatch, tmp_path):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "company.pem"))
    with loopback.inspecting(authority, password="pat:sesame") as address:
        monkeypatch.setenv("HTTPS_PROXY", f"http://{address}")
        assert "password" in cause(get)
        monkeypatch.setenv("HTTPS_PROXY", f"http://pat:sesame@{address}")
        assert get() == THROUGH
    with closed_port() as url:
        monkeypatch.setenv("HTTPS_PROXY", url.replace("//", "//pat:sesame@"))
        message = cause(get)
        assert (url.removeprefix("http://") in message, "sesame" in message) == (True, False)


def test_a_proxy_that_cannot_be_used_is_named(get, monkeypatch):
    for setting in ("socks4://127.0.0.1:1", "http://127.0.0.1:port"):
        monkeypatch.setenv("ALL_PROXY", setting)
        assert "ALL_PROXY" in cause(get)
    with loopback.socks(greeting=b"HTTP/1.1 400 Bad Request\r\n\r\n") as address:
        monkeypatch.setenv("ALL_PROXY", f"socks5://{address}")
        assert address in cause(get)


def test_a_silent_socks_proxy_is_given_up_on(get, monkeypatch):
    hung_up, hang_up = [], proxies._hang_up
    monkeypatch.setattr(proxies, "_hang_up", lambda one: (hung_up.append(one), hang_up(one)))
    monkeypatch.setattr(web, "SOCKS_TIMEOUT_S", 0.05)
    with loopback.silent() as address:
        monkeypatch.setenv("ALL_PROXY", f"socks5://{address}")
        assert (address in cause(get), len(hung_up)) == (True, 1)
