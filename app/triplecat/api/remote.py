"""The operations on a catalogue that a server owns, through its HTTP API."""

import json
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from typing import IO, Any, cast
from urllib.parse import quote

import httpx

from triplecat.formats.inputs import Input
from triplecat.model.description import LogEntry
from triplecat.model.errors import CatalogueError, TriplecatError, UsageError, error_from
from triplecat.model.export_formats import ExportFormat
from triplecat.model.options import LoadOptions, ShaclEngine
from triplecat.model.problem import Problem
from triplecat.model.profile_summary import ProfileSummary
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.model.search import Results, Search
from triplecat.sparql.messages import Answer, Query


class RemoteBackend:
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
        try:
            return self._client.get("health", timeout=10).is_success
        except httpx.TransportError:
            return False

    def load(self, inputs: Sequence[Input], options: LoadOptions, progress: Progress) -> Report:
        chosen = {key.replace("_", "-"): value for key, value in asdict(options).items() if value}
        return self._upload("api/load", inputs, chosen, progress)

    def add_profile(self, inputs: Sequence[Input], name: str, progress: Progress) -> Report:
        return self._upload("api/profiles", inputs, {"name": name}, progress)

    def delete(self, iris: Sequence[str]) -> int:
        return int(self._json("POST", "api/delete", json={"iris": list(iris)})["deleted"])

    def query(self, query: Query) -> Answer:
        accepted = ", ".join(filter(None, (query.results_type, query.graph_type)))
        with self._request(
            "POST",
            "sparql",
            params={"all": query.private},
            content=query.text.encode(errors="surrogateescape"),
            headers={"Accept": accepted, "Content-Type": "application/sparql-query"},
        ) as response:
            return Answer(response.headers["Content-Type"].partition(";")[0], response.read())

    def export(self, iris: Sequence[str], collection: str | None, private: bool) -> Iterator[str]:
        wanted = {"iris": list(iris), "collection": collection, "all": private}
        with self._request("POST", "api/export", json=wanted) as response:
            rest = ""
            for text in response.iter_text():
                lines, end, rest = (rest + text).rpartition("\n")
                yield lines + end

    def export_as(
        self, format: ExportFormat, iris: Sequence[str], collection: str | None, private: bool
    ) -> Iterator[str | Problem]:
        wanted = {"iris": list(iris), "collection": collection, "all": private}
        with self._request("POST", "api/export", json=wanted | {"format": format.name}) as response:
            for event in map(json.loads, response.iter_lines()):
                yield event["text"] if "text" in event else Problem.from_json(event["problem"])

    def profiles(self) -> list[ProfileSummary]:
        return [ProfileSummary.from_json(entry) for entry in self._json("GET", "profiles")]

    def profile(self, name: str) -> ProfileSummary:
        return ProfileSummary.from_json(self._json("GET", f"profiles/{_segment(name)}"))

    def template(self, name: str) -> str:
        with self._request("GET", f"profiles/{_segment(name)}/template") as response:
            return response.read().decode()

    def check(self, engine: ShaclEngine | None, progress: Progress) -> Report:
        return self._upload("api/check", [], {"engine": engine} if engine else {}, progress)

    def log(self, iri: str) -> list[LogEntry]:
        return [LogEntry(**entry) for entry in self._json("GET", "api/log", params={"uri": iri})]

    def search(self, search: Search, progress: Progress) -> Results:
        headers = {"Accept-Language": ",".join(search.languages)}
        with self._request(
            "GET", "api/search", params=search.parameters(), headers=headers
        ) as response:
            return Results.from_json(json.loads(response.read()))

    def call(self, operation: str, arguments: dict[str, Any], progress: Progress) -> Any:
        return self._events(f"api/operations/{operation}", progress, json=arguments)

    def close(self) -> None:
        self._client.close()

    def _upload(
        self, path: str, inputs: Sequence[Input], params: dict[str, Any], progress: Progress
    ) -> Report:
        files = [
            ("found" if given.incidental else "file", (given.name, cast(IO[bytes], _Upload(given))))
            for given in inputs
        ]
        progress("Sending", 0, None)
        # A mapping is too long for an address.
        form = {"mapping": params.pop("mapping")} if "mapping" in params else None
        return Report.from_json(self._events(path, progress, params=params, data=form, files=files))

    def _events(self, path: str, progress: Progress, **arguments: Any) -> Any:
        headers = {"Accept": "application/x-ndjson"}
        with self._request("POST", path, headers=headers, **arguments) as response:
            for event in map(json.loads, response.iter_lines()):
                if "progress" in event:
                    progress(*event["progress"])
                elif "error" in event:
                    raise _error_of(event["error"])
                else:
                    return event.get("report", event.get("result"))
        raise CatalogueError(f"The server at {self._url} stopped before it had answered.")

    def _json(self, method: str, path: str, **arguments: Any) -> Any:
        headers = {"Accept": "application/json"}
        with self._request(method, path, headers=headers, **arguments) as response:
            return json.loads(response.read())

    @contextmanager
    def _request(self, method: str, path: str, **arguments: Any) -> Iterator[httpx.Response]:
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
        except json.JSONDecodeError:
            raise CatalogueError(f"{self._url} does not answer as a catalogue does.") from None


class _Upload:
    """Opens its file at the first read, since a folder may hold more than can be open at once."""

    def __init__(self, given: Input) -> None:
        self._given, self._opened = given, ExitStack()
        self._stream: IO[bytes] | None = None

    def read(self, size: int) -> bytes:
        self._stream = self._stream or self._opened.enter_context(self._given.open())
        if not (block := self._stream.read(size)):
            self._opened.close()
        return block


def _segment(name: str) -> str:
    return quote(name, safe="", errors="replace")


def _error_of(problem: dict[str, Any]) -> TriplecatError:
    return error_from(
        problem.get("type", "").rpartition("#")[2], problem.get("detail", ""), problem
    )
