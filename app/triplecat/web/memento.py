"""The revisions that were public, of what still is (RFC 7089). A resource is its own TimeGate."""

from datetime import datetime
from urllib.parse import quote, urlencode

from flask import Response, request
from werkzeug.http import http_date, parse_date

from triplecat.curation.history import public_versions
from triplecat.model.description import Revision
from triplecat.model.errors import NotFoundError, UsageError
from triplecat.web.negotiation import absolute, described
from triplecat.web.pages import graph_page
from triplecat.web.presenting import page_url
from triplecat.web.site import site

_LINK_FORMAT = "application/link-format"


def links(iri: str) -> str:
    original = f'<{absolute(page_url(iri))}>; rel="original timegate"'
    return f'{original}, <{_url(iri, timemap="")}>; rel="timemap"; type="{_LINK_FORMAT}"'


def gate(iri: str) -> Response:
    if not (wanted := parse_date(request.headers["Accept-Datetime"])):
        raise UsageError("Accept-Datetime must be a date such as Thu, 31 May 2007 20:35:00 GMT.")
    number = sum(_moment(revision) <= wanted for revision in _versions(iri)) or 1
    headers = {"Location": _url(iri, version=number), "Link": links(iri)}
    return Response(status=302, headers=headers | {"Vary": "Accept-Datetime"})


def memento(iri: str, number: str) -> Response:
    numbered = {str(n): revision for n, revision in enumerate(_versions(iri), 1)}
    if not (revision := numbered.get(number)):
        raise NotFoundError(f"{iri} has the versions 1 to {len(numbered)}.")
    said = revision.description.published
    response = described(lambda: said.text, lambda: graph_page(iri, said, as_of=revision.time))
    response.headers["Memento-Datetime"] = http_date(_moment(revision))
    response.headers["Link"] += f", {links(iri)}"
    return response


def timemap(iri: str) -> Response:
    versions = _versions(iri)
    dates = [http_date(_moment(revision)) for revision in versions]
    span = f'from="{dates[0]}"; until="{dates[-1]}"'
    entries = [
        f'<{absolute(page_url(iri))}>; rel="original timegate"',
        f'<{_url(iri, timemap="")}>; rel="self"; type="{_LINK_FORMAT}"; {span}',
    ]
    for number, date in enumerate(dates, 1):
        relation = "first " * (number == 1) + "last " * (number == len(dates)) + "memento"
        entries.append(f'<{_url(iri, version=number)}>; rel="{relation}"; datetime="{date}"')
    return Response(",\n".join(entries) + "\n", mimetype=_LINK_FORMAT)


def _versions(iri: str) -> list[Revision]:
    if versions := public_versions(site().backend.repository.journal, iri):
        return versions
    raise NotFoundError(f"There are no public versions of {iri}.")


def _moment(revision: Revision) -> datetime:
    return datetime.fromisoformat(revision.time)


def _url(iri: str, **which: object) -> str:
    query = urlencode({"uri": iri, **which}, quote_via=quote)
    return absolute(f"{quote(request.script_root)}/resource?{query}")
