"""Answers the two commonest requests of programs without Flask, which takes longer than they do.

They are an anonymous GET of a description in RDF, and of a query. Anything out of the ordinary
goes on to the routes, and a test holds the two ways to the same answers.
"""

from functools import lru_cache
from urllib.parse import parse_qsl, quote, unquote, urlencode
from wsgiref.types import StartResponse, WSGIEnvironment

from werkzeug.http import generate_etag
from werkzeug.utils import get_content_type

from triplecat.api.operations.reads import RunQuery
from triplecat.formats.rdf import writer
from triplecat.model.errors import NotFoundError, UnwritableError
from triplecat.sparql.messages import Query
from triplecat.web.linked_data import memento
from triplecat.web.linked_data.resources import state_of
from triplecat.web.linked_data.sparql import RESULTS_TYPES, headers_of
from triplecat.web.negotiation import HTML, PATH_SAFE, RDF_TYPES, preferred, syntax_of
from triplecat.web.site import ROUTE, Site

_Answer = tuple[str, bytes, list[tuple[str, str]]]

_UNUSUAL = frozenset(
    f"HTTP_{name}"
    for name in (
        "AUTHORIZATION",
        "COOKIE",
        "ACCEPT_DATETIME",
        "ACCEPT_PROFILE",
        "IF_MATCH",
        "IF_NONE_MATCH",
    )
)
_VARIANTS = {syntax.media_type: syntax.name for syntax in writer.SYNTAXES} | {HTML: "html"}


class FastPath:
    """Answers plain anonymous GETs of RDF and of queries before Flask sees them."""

    def __init__(self, site: Site, headers: dict[str, str]) -> None:
        self._site = site
        self._headers = list(headers.items())
        self._base = site.settings.base
        self._view = site.services.public_view

    def answer(self, environ: WSGIEnvironment, start_response: StartResponse) -> bytes | None:
        """Starts the response and returns its body, or returns None to leave it to Flask."""
        if environ["REQUEST_METHOD"] != "GET" or any(map(environ.__contains__, _UNUSUAL)):
            return None
        path = environ["PATH_INFO"]
        query = environ["QUERY_STRING"]
        try:
            if path == "/sparql":
                found = self._queried(query, environ.get("HTTP_ACCEPT", ""))
            elif path == "/resource" or (path.startswith("/doc/") and not query):
                found = self._description(environ)
            else:
                return None
        except (UnicodeError, NotFoundError):
            return None
        if not found:
            return None
        environ[ROUTE], body, headers = found
        start_response("200 OK", [*headers, ("Content-Length", str(len(body))), *self._headers])
        return body

    def _queried(self, query_string: str, accept: str) -> _Answer | None:
        query = _query_in(query_string, accept) if len(query_string) < 8000 else None
        if not query:
            return None
        if not (answer := self._site.services.workers.cached(query)):
            with self._site.query_slots.taken():
                answer = self._site.backend.run(RunQuery(query))
        headers = [
            ("Content-Type", get_content_type(answer.media_type, "utf-8")),
            ("Vary", "Accept, Cookie"),
        ]
        return "sparql.endpoint", answer.body, [*headers, *headers_of(answer).items()]

    def _description(self, environ: WSGIEnvironment) -> _Answer | None:
        media_type = next(iter(preferred(environ.get("HTTP_ACCEPT", ""), tuple(_VARIANTS))), HTML)
        if media_type == HTML or "HTTP_HOST" not in environ:
            return None
        root, path = (
            environ[name].encode("latin-1").decode() for name in ("SCRIPT_NAME", "PATH_INFO")
        )
        address = f"{quote(root + path, safe=PATH_SAFE)}?"
        if path == "/resource":
            if not (iri := _sole(environ["QUERY_STRING"], "uri")):
                return None
            found = self._view.describe(iri)
            address = f"{address}{urlencode({'uri': iri})}&"
        else:
            found = self._view.describe_address(unquote(self._base) + path.removeprefix("/doc/"))
        if [revision.description.iri for revision in found.revisions] != [found.iri]:
            return None
        try:
            body = writer.write(found.statements.text, syntax_of(media_type))
        except UnwritableError:
            return None
        links = [
            f'<{address}format={name}>; rel="alternate"; type="{other}"'
            for other, name in _VARIANTS.items()
            if other != media_type
        ]
        links.append(memento.MementoLinks(environ, self._base).links(found.iri))
        headers = [
            ("Content-Type", get_content_type(media_type, "utf-8")),
            ("Content-Location", f"{address}format={_VARIANTS[media_type]}"),
            ("Link", ", ".join(links)),
            ("ETag", f'"{state_of(found)}-{generate_etag(body)}"'),
            ("Vary", "Accept, Accept-Datetime, Accept-Profile, Cookie"),
        ]
        return f"resources.{'resource' if path == '/resource' else 'document'}", body, headers


def _sole(query_string: str, name: str) -> str | None:
    """The value of the only parameter."""
    if not query_string.startswith(f"{name}=") or "&" in query_string or not query_string.isascii():
        return None
    return parse_qsl(query_string, keep_blank_values=True, errors="strict")[0][1]


@lru_cache(256)
def _query_in(query_string: str, accept: str) -> Query | None:
    text = _sole(query_string, "query")
    if not text or preferred(accept, (*RESULTS_TYPES, *RDF_TYPES, HTML))[:1] == (HTML,):
        return None
    results, graph = (
        next(iter(preferred(accept, types)), None) for types in (RESULTS_TYPES, RDF_TYPES)
    )
    return Query(text=text, results_type=results, graph_type=graph) if results or graph else None
