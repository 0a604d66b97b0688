"""Requests to the public services, with time-outs, retries and a limit on size."""

import json
import os
import re
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import httpx
from socksio import SOCKSError

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.io.remote import clock, proxies

T = TypeVar("T")

CONNECT_TIMEOUT_S = 5.0
SOCKS_TIMEOUT_S = 15.0
READ_TIMEOUT_S = 45.0
WHOLE_TIMEOUT_S = 600.0
RETRY_WAITS_S = (1.0, 4.0)
LONGEST_WAIT_S = 120.0
MINUTE_S = 60.0
USER_AGENT = "adversarial-wildfire"  # the National Weather Service refuses requests without one

_NOT_JSON = "sent a reply that is cut short or is not JSON"


class DownloadError(InputError):
    """A service did not give what was asked for."""


class Unreachable(DownloadError):
    """No connection could be made. It is not retried, so that being offline shows at once."""


class Refused(DownloadError):
    """The service has no such file, or rejects the request itself."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class NothingFound(DownloadError):
    """The service answered, and has nothing of this fire."""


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
    gap_s: float = 0.0  # the least time between two requests

    def beside(self, folder: str) -> "Service":
        """A sibling folder. On a mirror whose address ends otherwise, it lies within."""
        return replace(self, folder=folder)

    def url(self, path: str) -> str:
        base = (os.environ.get(self.variable) or self.address).rstrip("/")
        if self.folder:
            base = f"{base.removesuffix('/' + self.address.rpartition('/')[2])}/{self.folder}"
        return f"{base}/{path}"


_next_turn: dict[str, float] = {}  # by address, in elapsed seconds
_spaced_requests = threading.Lock()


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
                with self._turn(service):
                    body = self._once(service, path, query)
                return parse(body)
            except Passing as error:
                wait_s = next(waits, None)
                if wait_s is None or self.cancelled.wait(max(wait_s, error.wait_s)):
                    raise DownloadError(f"{service.name} {error}. Try again later.") from None

    @contextmanager
    def _turn(self, service: Service) -> Iterator[None]:
        """Wait out the service's gap, which counts from the end of this process's last request."""
        if not service.gap_s:
            yield
            return
        address = service.url("")
        with _spaced_requests:
            early_s = _next_turn.get(address, 0.0) - clock.elapsed_s()
            if early_s > 0 and self.cancelled.wait(early_s):
                raise DownloadError(f"The request to {service.name} was cancelled.")
            gap_s = service.gap_s
            try:
                yield
            except Unreachable:
                gap_s = 0.0  # the service saw no request
                raise
            finally:
                _next_turn[address] = clock.elapsed_s() + gap_s

    def _once(self, service: Service, path: str, query: Mapping[str, str] | None) -> bytes:
        url, proxy = service.url(path), None
        try:
            proxy = proxies.proxy_for(httpx.URL(url))
            watch = {"trace": proxies.SocksWatch(SOCKS_TIMEOUT_S)}
            with (
                _client(proxy) as client,
                client.stream("GET", url, params=query, extensions=watch) as reply,
            ):
                body = self._body(reply, service)
        except proxies.BadSetting as error:
            raise DownloadError(str(error)) from None
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError, SOCKSError) as error:
            if cause := proxies.obstacle(error, proxy):
                raise DownloadError(f"{service.name} cannot be reached. {cause}") from None
            raise Unreachable(f"{service.name} cannot be reached.") from None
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


def _client(proxy: httpx.URL | None) -> httpx.Client:
    return httpx.Client(
        headers={"User-Agent": USER_AGENT},
        timeout=httpx.Timeout(READ_TIMEOUT_S, connect=CONNECT_TIMEOUT_S),
        follow_redirects=True,
        proxy=proxy,
        trust_env=False,  # httpx would fail on any proxy that it cannot use, even an idle one
        verify=proxies.certificates(),
    )


def _require_success(reply: httpx.Response, body: bytes, service: Service) -> None:
    status = reply.status_code
    if status == 200:
        return
    reason, asked = _reason(body), reply.headers.get("Retry-After", "")
    wait_s = float(asked) if asked.isdecimal() else 0.0
    if status == 429:
        cause = f"is limiting requests (HTTP 429{reason})"
        # Open-Meteo names the limit that was passed, and only a minute is worth waiting for.
        if re.search("hour|daily|month", reason, re.IGNORECASE):
            raise DownloadError(f"{service.name} {cause}.")
        raise Passing(cause, max(wait_s, MINUTE_S) if "minute" in reason.lower() else wait_s)
    if status == 408 or status >= 500:
        raise Passing(f"is failing (HTTP {status})", wait_s)
    if status == 407:
        raise DownloadError(f"{service.name} cannot be reached. {proxies.NEEDS_PASSWORD}")
    raise Refused(f"{service.name} answered HTTP {status}{reason}.", status)


def _reason(body: bytes) -> str:
    try:
        return f": {str(json.loads(body)['reason'])[:200].rstrip('.')}"
    except (ValueError, LookupError, TypeError, RecursionError):
        return ""


def json_object(body: bytes) -> dict[str, Any]:
    """A `parse` for replies in JSON, which can end early under a status of 200."""
    reply = _json(body)
    if not isinstance(reply, dict):
        raise Passing(_NOT_JSON)
    return reply


def json_objects(body: bytes) -> list[dict[str, Any]]:
    """A `parse` for a JSON array of objects."""
    replies = _json(body)
    if not (isinstance(replies, list) and all(isinstance(one, dict) for one in replies)):
        raise Passing(_NOT_JSON)
    return replies


def _json(body: bytes) -> Any:
    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        return None
