"""The client of a server's HTTP API."""

import json
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import IO, Any, TypeVar, cast

import httpx
import msgspec

from triplecat.formats.inputs import Input
from triplecat.model.errors import CatalogueError, TriplecatError, UsageError, error_from
from triplecat.model.progress import Progress
from triplecat.model.report import Report

_Body = TypeVar("_Body")


class HttpClient:
    """Sends requests to a catalogue's server, and raises the errors that it answers with."""

    def __init__(self, url: str, token: str | None, *, use_proxies: bool = True) -> None:
        self._url = url
        if not url.startswith(("http://", "https://")):
            raise UsageError(f"'{url}' is not an http or https address.")
        if token and not (token.isascii() and token.isprintable()):
            raise UsageError("The token holds characters that no token has.")
        try:
            self._client = httpx.Client(
                base_url=url,
                headers={"Authorization": f"Bearer {token.strip()}"} if token else {},
                timeout=httpx.Timeout(None, connect=10),
                trust_env=use_proxies,
            )
        except httpx.InvalidURL as error:
            raise UsageError(f"'{url}' is not a valid address: {error}.") from None

    def is_up(self) -> bool:
        """Says whether the server answers its health check."""
        try:
            return self._client.get("health", timeout=10).is_success
        except httpx.TransportError:
            return False

    def close(self) -> None:
        self._client.close()

    def get(
        self,
        path: str,
        kind: type[_Body],
        *,
        params: Sequence[tuple[str, str]] = (),
        headers: dict[str, str] | None = None,
    ) -> _Body:
        """Gets JSON, as a value of that kind."""
        headers = {"Accept": "application/json"} | (headers or {})
        with self.request("GET", path, params=params, headers=headers) as response:
            return msgspec.convert(json.loads(response.read()), kind)

    def upload(
        self, path: str, inputs: Sequence[Input], progress: Progress, **arguments: Any
    ) -> Report:
        """Posts files, and follows the work on them to its report."""
        files = [
            ("found" if given.incidental else "file", (given.name, cast(IO[bytes], _Upload(given))))
            for given in inputs
        ]
        progress("Sending", 0, None)
        return self.follow(path, Report, progress, files=files, **arguments)

    def follow(self, path: str, kind: type[_Body], progress: Progress, **arguments: Any) -> _Body:
        """Posts a request for long work, passes its progress on, and gives its result."""
        headers = {"Accept": "application/x-ndjson"}
        with self.request("POST", path, headers=headers, **arguments) as response:
            for event in map(json.loads, response.iter_lines()):
                if "progress" in event:
                    progress(*event["progress"])
                elif "error" in event:
                    raise _error_of(event["error"])
                else:
                    return msgspec.convert(event.get("report", event.get("result")), kind)
        raise CatalogueError(f"The server at {self._url} stopped before it had answered.")

    @contextmanager
    def request(self, method: str, path: str, **arguments: Any) -> Iterator[httpx.Response]:
        """Gives a successful response, whose body is yet to be read."""
        try:
            with self._client.stream(method, path, **arguments) as response:
                if response.is_success:
                    yield response
                elif response.headers.get("Content-Type") == "application/problem+json":
                    raise _error_of(json.loads(response.read()))
                else:
                    status = f"{response.status_code} {response.reason_phrase}"
                    raise CatalogueError(f"{response.url.copy_with(query=None)} answered {status}.")
        except httpx.TransportError as error:
            raise CatalogueError(f"The server at {self._url} does not answer: {error}") from None
        except UnicodeEncodeError:
            raise UsageError("An argument is not valid Unicode text.") from None
        except (json.JSONDecodeError, msgspec.ValidationError):
            raise CatalogueError(f"{self._url} does not answer as a catalogue does.") from None


class _Upload:
    """Opens its file at the first read, since a folder may hold more than can be open at once."""

    def __init__(self, given: Input) -> None:
        self._given = given
        self._opened = ExitStack()
        self._stream: IO[bytes] | None = None

    def read(self, size: int) -> bytes:
        self._stream = self._stream or self._opened.enter_context(self._given.open())
        if not (block := self._stream.read(size)):
            self._opened.close()
        return block


def _error_of(problem: dict[str, Any]) -> TriplecatError:
    return error_from(
        problem.get("type", "").rpartition("#")[2], problem.get("detail", ""), problem
    )
