"""Fetches a URL within limits, and follows a redirect only where that is safe."""

import ipaddress
import socket
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import IO

import httpx

from triplecat.model.errors import FetchError
from triplecat.model.progress import Progress, silent
from triplecat.model.sources import without_credentials

_REDIRECTS = 10
_LONGEST_WAIT = 3600
# A body may take this many times as long as any one read.
_PATIENCE = 30
_BAD_REQUEST = (400, 422)
_NAT64 = ipaddress.ip_network("64:ff9b::/96")


class TransientError(FetchError):
    """A failure after which the same request may succeed, perhaps after `wait` seconds."""

    def __init__(self, message: str, wait: float | None = None) -> None:
        super().__init__(message)
        self.wait = wait


class BadRequestError(FetchError):
    """The server has refused the request as wrong. The body has its reason."""


@dataclass(frozen=True, kw_only=True)
class Fetcher:
    """An HTTP client with limits on size and time, which tries again after a passing failure."""

    max_bytes: int
    timeout: float
    tries: int = 1
    # Seconds before the second try. Each later wait is twice the one before.
    backoff: float = 1.0
    # By `time.monotonic`.
    deadline: float = float("inf")
    allows_private: bool = True
    progress: Progress = silent

    def fetch(
        self,
        url: str,
        body: IO[bytes],
        headers: Mapping[str, str] | None = None,
        check: Callable[[], None] = lambda: None,
    ) -> httpx.Response:
        """Writes the answer to `body`. `check` may raise `TransientError` for a new try."""
        attempt = 0
        while True:
            try:
                if time.monotonic() > self.deadline:
                    raise FetchError("The run has passed its time limit, the setting source_hours.")
                response = self._followed(url, body, dict(headers or {}))
                check()
                return response
            except TransientError as error:
                attempt += 1
                wait = self.backoff * 2 ** (attempt - 1) if error.wait is None else error.wait
                if attempt >= self.tries or wait > _LONGEST_WAIT:
                    tried = f" It was tried {attempt} times." if attempt > 1 else ""
                    later = (
                        f" It asks to be left for {wait:,.0f} s." if wait > _LONGEST_WAIT else ""
                    )
                    raise FetchError(f"{without_credentials(url)}: {error}{tried}{later}") from None
                pause(min(wait, self.deadline - time.monotonic()), self.progress)

    def _followed(self, address: str, body: IO[bytes], headers: dict[str, str]) -> httpx.Response:
        shown = without_credentials(address)
        try:
            url = first = httpx.URL(address)
            if url.scheme not in ("http", "https") or not url.host:
                raise FetchError(f"'{shown}' is not an http or https address.")
            may_be_private = self.allows_private
            for _ in range(_REDIRECTS):
                addresses = resolved(url.host, may_be_private=may_be_private)
                may_be_private = not all(map(is_public, addresses))
                is_home = (url.host, url.port) == (first.host, first.port)
                auth = (first.username, first.password) if first.userinfo and is_home else None
                response = self._request(url, addresses, auth, headers, body)
                if not response.has_redirect_location:
                    return _checked(response, shown)
                url = redirected(url, response.headers["Location"])
        except (httpx.InvalidURL, UnicodeError):
            raise FetchError(f"'{shown}' is, or leads to, no valid address.") from None
        except httpx.TimeoutException:
            raise TransientError(f"It did not answer within {self.timeout:g} s.") from None
        except httpx.RequestError as error:
            raise TransientError(f"The connection failed: {error}.") from None
        raise FetchError(f"{shown} redirects over {_REDIRECTS} times.")

    def _request(
        self,
        url: httpx.URL,
        addresses: list[str],
        auth: tuple[str, str] | None,
        headers: dict[str, str],
        body: IO[bytes],
    ) -> httpx.Response:
        """Connects to the addresses that were checked, and not to what the name means later."""
        own = {"Host": url.netloc.decode(), "User-Agent": "Triplecat", "Accept-Encoding": "gzip"}
        # Loading the certificates takes longer than a request on a near network.
        verify = url.scheme == "https"
        try:
            with (
                httpx.Client(timeout=self.timeout, trust_env=False, verify=verify) as client,
                client.stream(
                    "GET",
                    url.copy_with(host=addresses[0], userinfo=b""),
                    headers=own | headers,
                    auth=auth,
                    extensions={"sni_hostname": url.raw_host.decode()},
                ) as response,
            ):
                self._save(response, body)
                return response
        except (httpx.ConnectError, httpx.ConnectTimeout):
            if not addresses[1:]:
                raise
            return self._request(url, addresses[1:], auth, headers, body)

    def _save(self, response: httpx.Response, body: IO[bytes]) -> None:
        body.seek(0)
        body.truncate()
        end = time.monotonic() + _PATIENCE * self.timeout
        if not (response.is_success or response.status_code in _BAD_REQUEST):
            return
        if len(response.headers.get_list("Content-Encoding", split_commas=True)) > 1:
            # One block of it could fill the memory before its size is seen.
            raise FetchError("The answer is compressed more than once, and is not read.")
        for block in response.iter_bytes():
            if body.tell() + len(block) > self.max_bytes:
                raise FetchError(
                    f"The answer is over {self.max_bytes / 2**20:g} MB, which is the limit."
                )
            if time.monotonic() > end:
                raise FetchError(f"The answer took over {_PATIENCE * self.timeout:g} s to come.")
            body.write(block)
        body.flush()


def pause(seconds: float, progress: Progress) -> None:
    """Sleeps in short steps, so that `progress` can cancel the wait."""
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        progress("Waiting to try again", 0, None)
        time.sleep(min(left, 0.5))


def is_public(address: str) -> bool:
    """Whether an IP address is neither private, loopback, link-local nor multicast."""
    found = ipaddress.ip_address(address.partition("%")[0])
    if isinstance(found, ipaddress.IPv6Address):
        # These forms stand for an IPv4 address.
        inner = ipaddress.IPv4Address(int(found) % 2**32)
        if found in _NAT64 or int(found) < 2**32:
            found = inner
        else:
            found = found.ipv4_mapped or found.sixtofour or found
    return found.is_global and not found.is_multicast


def resolved(host: str, *, may_be_private: bool) -> list[str]:
    """Looks up the IP addresses of `host`, and refuses private ones unless they are allowed."""
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except OSError:
        raise TransientError(f"The name {host} is not known.") from None
    addresses = list(dict.fromkeys(str(entry[4][0]) for entry in found))
    if not (may_be_private or all(map(is_public, addresses))):
        raise FetchError(
            f"{host} is a private, loopback or link-local address, and is not fetched."
        )
    return addresses


def redirected(url: httpx.URL, location: str) -> httpx.URL:
    """Resolves a redirect's target, and refuses one with another scheme."""
    target = url.join(location)
    if target.scheme != url.scheme:
        shown = without_credentials(location).partition("?")[0]
        raise FetchError(f"It redirects to another scheme: {shown}. If that is right, use it.")
    return target


def _checked(response: httpx.Response, shown: str) -> httpx.Response:
    """Returns a successful response, and raises the error that fits any other."""
    status = (
        f"answered {response.status_code} {httpx.codes.get_reason_phrase(response.status_code)}."
    )
    if response.status_code in (408, 429) or response.is_server_error:
        raise TransientError(f"It {status}", _asked_wait(response))
    if response.status_code in _BAD_REQUEST:
        raise BadRequestError(f"{shown} {status}")
    is_conditional = any(name.startswith("if-") for name in response.request.headers)
    if not (response.is_success or (response.status_code == 304 and is_conditional)):
        raise FetchError(f"{shown} {status}")
    return response


def _asked_wait(response: httpx.Response) -> float | None:
    """The seconds that Retry-After asks for. A date is counted from the server's own clock."""
    asked = response.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    try:
        date = response.headers.get("Date")
        now = parsedate_to_datetime(date) if date else datetime.now(UTC)
        until = parsedate_to_datetime(asked)
        return max(0, (until.replace(tzinfo=until.tzinfo or UTC) - now).total_seconds())
    except (ValueError, TypeError, OverflowError):
        return None
