"""A client for a mirror: SPARQL Query and Update, and the Graph Store Protocol."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import httpx
from pyoxigraph import NamedNode

from triplecat.model.errors import FetchError
from triplecat.model.mirrors import DEFAULT_GRAPH, Mirror
from triplecat.model.sources import without_credentials

_BLANK = re.compile(r'^_:(\S+)|(?<=> )_:([^\s"]+)(?= \.$)', re.M)
_MARKUP = re.compile(r"(?is)<head>.*?</head>|<(?:!doctype[^>]*|/?\w+(?: [^>]*)?)>")


class StoreRefusalError(FetchError):
    """An external store was reached, and answered with an error."""


def skolem_prefix(base: str) -> str:
    return f"{base}.well-known/genid/"


def skolemised(n_triples: str, base: str) -> str:
    """Replaces blank nodes with IRIs under `base`.

    A store gives a blank node a new name in each request, by which nobody could remove it.
    """
    prefix = skolem_prefix(base)
    return (
        _BLANK.sub(lambda b: f"<{prefix}{b[1] or b[2]}>", n_triples)
        if "_:" in n_triples
        else n_triples
    )


class ExternalStore:
    """An HTTP client for the triple store behind one mirror."""

    def __init__(self, mirror: Mirror, timeout: float) -> None:
        self.mirror = mirror
        # Loading the certificates takes longer than a request on a near network.
        verify = any(
            u.startswith("https") for u in (mirror.query_url, mirror.update_url, mirror.store_url)
        )
        self._client = httpx.Client(
            timeout=httpx.Timeout(timeout, connect=min(5, timeout)), trust_env=False, verify=verify
        )
        self._credentials: dict[str, httpx.Auth] = {}

    def close(self) -> None:
        self._client.close()

    def query(self, text: str, media_type: str, graph: str, max_bytes: int) -> bytes:
        """Runs a query on one graph. Raises if the result is too large or was shortened."""
        form = {"query": text} | ({} if graph == DEFAULT_GRAPH else {"default-graph-uri": graph})
        with self._request(
            "POST", self.mirror.query_url, data=form, headers={"Accept": media_type}
        ) as response:
            body = bytearray()
            for block in response.iter_bytes():
                body += block
                if len(body) > max_bytes:
                    raise FetchError("The result is over the size limit.")
        # Virtuoso shortens a result at its own limits on rows and time, and says so only here.
        if "X-SPARQL-MaxRows" in response.headers or "X-SQL-State" in response.headers:
            raise FetchError("The store shortened the result.")
        return bytes(body)

    def forget(self, subjects: Sequence[NamedNode]) -> None:
        """Deletes every triple of `subjects` from the mirror's graph."""

        def within(pattern: str) -> str:
            graph = self.mirror.graph
            return (
                pattern if graph == DEFAULT_GRAPH else f"GRAPH {NamedNode(graph)} {{ {pattern} }}"
            )

        # Each is a checked IRI, which Oxigraph writes as a term.
        operations = (f"DELETE WHERE {{ {within(f'{subject} ?p ?o')} }}" for subject in subjects)
        with self._request(
            "POST", self.mirror.update_url, data={"update": " ;\n".join(operations)}
        ) as response:
            response.read()

    def store(self, n_triples: str, graph: str, *, replace: bool = False) -> None:
        """Adds triples to a graph, or with `replace`, makes them its whole content."""
        named = {"default": ""} if graph == DEFAULT_GRAPH else {"graph": graph}
        with self._request(
            "PUT" if replace else "POST",
            str(httpx.URL(self.mirror.store_url).copy_merge_params(named)),
            content=n_triples.encode(),
            headers={"Content-Type": "text/turtle"},
        ) as response:
            response.read()

    @contextmanager
    def _request(self, method: str, address: str, **request: Any) -> Iterator[httpx.Response]:
        """Sends a request with the credentials in `address`, which no error shows."""
        url = httpx.URL(address)
        shown = without_credentials(address).partition("?")[0]
        plain = url.copy_with(userinfo=b"")
        try:
            if url.userinfo and shown not in self._credentials:
                challenge = self._client.get(plain).headers.get("WWW-Authenticate", "")
                kind = (
                    httpx.DigestAuth if challenge.lower().startswith("digest") else httpx.BasicAuth
                )
                self._credentials[shown] = kind(url.username, url.password)
            with self._client.stream(
                method, plain, auth=self._credentials.get(shown), **request
            ) as response:
                if not response.is_success:
                    self._credentials.pop(shown, None)
                    raise StoreRefusalError(
                        f"{shown} answered {response.status_code}. {_reason(response)}".strip()
                    )
                yield response
        except httpx.HTTPError as error:
            self._credentials.pop(shown, None)
            raise FetchError(f"{shown} does not answer: {error or type(error).__name__}.") from None


def _reason(response: httpx.Response) -> str:
    text = next(response.iter_text(), "")[:4000]
    text = _MARKUP.sub(" ", text) if text.startswith("<") else text.partition("\n")[0]
    return " ".join(text.split())[:200]
