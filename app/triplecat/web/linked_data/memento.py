"""The revisions that were public, of what still is (RFC 7089). A resource is its own TimeGate."""

from datetime import datetime
from urllib.parse import quote, urlsplit
from wsgiref.types import WSGIEnvironment

from flask import Response, request
from werkzeug.http import http_date, parse_date

from triplecat.model.description import Revision
from triplecat.model.errors import NotFoundError, UsageError
from triplecat.web.negotiation import PATH_SAFE, described
from triplecat.web.portal.pages import graph_page
from triplecat.web.portal.presenter import page_path
from triplecat.web.site import services, site

_LINK_FORMAT = "application/link-format"


class MementoLinks:
    """Builds the links to a resource, its versions and its TimeMap.

    They have the base's scheme, unless the request came to another host.
    """

    def __init__(self, environ: WSGIEnvironment, base: str) -> None:
        host = environ.get("HTTP_HOST") or urlsplit(base).netloc
        parts = urlsplit(base)
        scheme = parts.scheme if host == parts.netloc else environ["wsgi.url_scheme"]
        root = quote(host + environ["SCRIPT_NAME"], f"{PATH_SAFE}[]", "latin-1", "replace")
        self._root = f"{scheme}://{root}"
        self._base = base

    def original(self, iri: str) -> str:
        return f'<{self._root}{page_path(iri, self._base)}>; rel="original timegate"'

    def version(self, iri: str, number: int) -> str:
        return f"{self._root}/resource?uri={quote(iri, safe='')}&version={number}"

    def timemap(self, iri: str, relation: str = "timemap") -> str:
        address = f"{self._root}/resource?uri={quote(iri, safe='')}&timemap="
        return f'<{address}>; rel="{relation}"; type="{_LINK_FORMAT}"'

    def links(self, iri: str) -> str:
        return f"{self.original(iri)}, {self.timemap(iri)}"


def addresses() -> MementoLinks:
    return MementoLinks(request.environ, site().settings.base)


def gate(iri: str) -> Response:
    """Redirects to the version that was current at the request's Accept-Datetime."""
    if not (wanted := parse_date(request.headers["Accept-Datetime"])):
        raise UsageError("Accept-Datetime must be a date such as Thu, 31 May 2007 20:35:00 GMT.")
    versions = _versions(iri)
    earlier = (number for number, revision in versions.items() if _moment(revision) <= wanted)
    number = max(earlier, default=min(versions))
    headers = {"Location": addresses().version(iri, number), "Link": addresses().links(iri)}
    return Response(status=302, headers=headers | {"Vary": "Accept-Datetime"})


def memento(iri: str, number: str) -> Response:
    """Answers with one public version, counted from 1."""
    versions = _versions(iri)
    numbered = {str(n): revision for n, revision in versions.items()}
    if not (revision := numbered.get(number)):
        raise NotFoundError(f"{iri} has the versions {min(versions)} to {max(versions)}.")
    statements = revision.description.statements
    response = described(
        lambda: statements.text, lambda: graph_page(iri, statements, as_of=revision.time)
    )
    response.headers["Memento-Datetime"] = http_date(_moment(revision))
    response.headers["Link"] += f", {addresses().links(iri)}"
    return response


def timemap(iri: str) -> Response:
    """Lists the public versions in link format."""
    versions = _versions(iri)
    dates = [http_date(_moment(revision)) for revision in versions.values()]
    span = f'from="{dates[0]}"; until="{dates[-1]}"'
    entries = [addresses().original(iri), f"{addresses().timemap(iri, 'self')}; {span}"]
    for number, date in zip(versions, dates, strict=True):
        relation = "memento"
        if number == max(versions):
            relation = f"last {relation}"
        if number == min(versions):
            relation = f"first {relation}"
        entries.append(f'<{addresses().version(iri, number)}>; rel="{relation}"; datetime="{date}"')
    return Response(",\n".join(entries) + "\n", mimetype=_LINK_FORMAT)


def _versions(iri: str) -> dict[int, Revision]:
    if versions := services().revisions.public_versions(iri):
        return versions
    raise NotFoundError(f"There are no public versions of {iri}.")


def _moment(revision: Revision) -> datetime:
    return datetime.fromisoformat(revision.time)
