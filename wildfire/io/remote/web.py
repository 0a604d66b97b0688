"""Requests to the public services, with time-outs, retries and a limit on size."""

import json
import os
import ssl
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, TypeVar

import httpx

from wildfire.core import limits
from wildfire.core.errors import InputError

T = TypeVar("T")

CONNECT_TIMEOUT_S = 5.0
READ_TIMEOUT_S = 45.0
WHOLE_TIMEOUT_S = 600.0
RETRY_WAITS_S = (1.0, 4.0)
LONGEST_WAIT_S = 120.0
USER_AGENT = "adversarial-wildfire"  # the National Weather Service refuses requests without one


class DownloadError(InputError):
    """A service did not give what was asked for."""


class Unreachable(DownloadError):
    """No connection could be made. It is not retried, so that being offline shows at once."""


class Refused(DownloadError):
    """The service has no such file, or rejects the request itself."""


class Passing(DownloadError):
    """A failure that may not happen again."""

    def __init__(self, cause: str, wait_s: float = 0.0) -> None:
        super().__init__(cause)
        self.wait_s = min(wait_s, LONGEST_WAIT_S)  # as long as the service asked


def together(summary: str, errors: Sequence[InputError]) -> DownloadError:
    """One error for several services that could each have answered."""
    is_offline = bool(errors) and all(isinstance(error, Unreachable) for error in errors)
    message = " ".join(dict.fromkeys([summary, *map(str, errors)]))
    return Unreachable(message) if is_offline else DownloadError(message)


@dataclass(frozen=True)
class Service:
    name: str
    variable: str  # the environment variable that replaces the address, as for a mirror
    address: str
    folder: str = ""  # in place of the last folder of `address`

    def beside(self, folder: str) -> "Service":
        """A sibling folder. On a mirror whose address ends otherwise, it lies within."""
        return replace(self, folder=folder)

    def url(self, path: str) -> str:
        base = (os.environ.get(self.variable) or self.address).rstrip("/")
        if self.folder:
            base = f"{base.removesuffix('/' + self.address.rpartition('/')[2])}/{self.folder}"
        return f"{base}/{path}"


@dataclass
class Web:
    """One run of requests. Another thread may watch `received_bytes`, and set `cancelled`."""

    received_bytes: int = 0
    cancelled: threading.Event = field(default_factory=threading.Event)

    def get(
        self,
        service: Service,
        path: str,
        parse: Callable[[bytes], T],
        query: Mapping[str, str] | None = None,
        tries: int | None = None,
    ) -> T:
        """The parsed reply. `parse` raises `Passing` to have a bad one fetched again."""
        waits = iter(RETRY_WAITS_S[: tries and tries - 1])
        while True:
            try:
                return parse(self._once(service, path, query))
            except Passing as error:
                wait_s = next(waits, None)
                if wait_s is None or self.cancelled.wait(max(wait_s, error.wait_s)):
                    raise DownloadError(f"{service.name} {error}. Try again later.") from None

    def _once(self, service: Service, path: str, query: Mapping[str, str] | None) -> bytes:
        timeout = httpx.Timeout(READ_TIMEOUT_S, connect=CONNECT_TIMEOUT_S)
        try:
            with httpx.stream(
                "GET",
                service.url(path),
                params=query,
                headers={"User-Agent": USER_AGENT},
                timeout=timeout,
                follow_redirects=True,
                verify=_certificates(),
            ) as reply:
                body = self._body(reply, service)
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            cause = " Its certificate is not trusted." if "CERTIFICATE" in str(error) else ""
            raise Unreachable(f"{service.name} cannot be reached.{cause}") from None
        except (httpx.InvalidURL, httpx.UnsupportedProtocol):
            raise DownloadError(f"{service.variable} is not a web address. Unset it.") from None
        except httpx.TimeoutException:
            raise Passing("did not answer in time") from None
        except httpx.HTTPError:
            raise Passing("broke off its reply") from None
        _require_success(reply, body, service)
        return body

    def _body(self, reply: httpx.Response, service: Service) -> bytes:
        deadline = time.monotonic() + WHOLE_TIMEOUT_S
        body = bytearray()
        for chunk in reply.iter_bytes():
            body += chunk
            self.received_bytes += len(chunk)
            limits.require_at_most(len(body), limits.FILE_BYTES, "bytes in a reply", service.name)
            if self.cancelled.is_set() or time.monotonic() > deadline:
                raise DownloadError(f"{service.name} is too slow. Try again later.")
        return bytes(body)


@cache
def _certificates() -> ssl.SSLContext:
    """Loading them takes longer than most requests do."""
    return httpx.create_ssl_context()


def _require_success(reply: httpx.Response, body: bytes, service: Service) -> None:
    status = reply.status_code
    if status in (408, 429) or status >= 500:
        asked = reply.headers.get("Retry-After", "")
        cause = f"is {'limiting requests' if status == 429 else 'failing'} (HTTP {status})"
        raise Passing(cause, float(asked) if asked.isdecimal() else 0.0)
    if status != 200:
        raise Refused(f"{service.name} answered HTTP {status}{_reason(body)}.")


def _reason(body: bytes) -> str:
    try:
        return f": {str(json.loads(body)['reason'])[:200].rstrip('.')}"
    except (ValueError, LookupError, TypeError, RecursionError):
        return ""


def json_object(body: bytes) -> dict[str, Any]:
    """A `parse` for replies in JSON, which can end early under a status of 200."""
    try:
        reply = json.loads(body)
    except (ValueError, RecursionError):
        reply = None
    if not isinstance(reply, dict):
        raise Passing("sent a reply that is cut short or is not JSON")
    return reply
