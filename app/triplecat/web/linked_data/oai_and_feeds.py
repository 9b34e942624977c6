"""What other catalogues and feed readers fetch: OAI-PMH, channels and the list of changes."""

import gzip
from dataclasses import replace
from itertools import islice
from urllib.parse import parse_qsl

from flask import Blueprint, Response, jsonify, request

from triplecat.catalogue.view import CatalogueView
from triplecat.exports.context import ExportContext
from triplecat.federation.channels.definitions import MAX_SIZE, Channels
from triplecat.federation.channels.feeds import FeedWriter
from triplecat.federation.oai import provider
from triplecat.model.errors import UsageError
from triplecat.storage.change_feed import PublicChange, PublicChangeFeed
from triplecat.web.api.uploads import small_body
from triplecat.web.negotiation import conditional
from triplecat.web.site import site

routes = Blueprint("federation", __name__)

_MAX_CHANGES = 1000


@routes.route("/oai", methods=["GET", "POST"])
def oai() -> Response:
    query = small_body(2**20) if request.method == "POST" else request.query_string
    pairs = parse_qsl(query.decode(errors="replace"), keep_blank_values=True)
    body = provider.respond(site().backend.repository, pairs).encode()
    response = Response(body, content_type="text/xml; charset=utf-8")
    response.vary.add("Accept-Encoding")
    if request.accept_encodings["gzip"]:
        response.set_data(gzip.compress(body, 1))
        response.content_encoding = "gzip"
    return response


@routes.get("/channels/<name>.rdf")
def rss(name: str) -> Response:
    return conditional(Response(_syndication(name).rss(), mimetype="application/rdf+xml"))


@routes.get("/channels/<name>.atom")
def atom(name: str) -> Response:
    return conditional(Response(_syndication(name).atom(), mimetype="application/atom+xml"))


@routes.get("/changes")
def changes() -> Response:
    after, limit = _number("after", 0, 10**18), _number("limit", 100, _MAX_CHANGES)
    entries = list(
        islice(PublicChangeFeed(site().backend.repository.journal).after(after), limit + 1)
    )
    listed = entries[:limit]
    return jsonify(
        changes=list(map(_change, listed)),
        position=listed[-1].serial if listed else after,
        more=len(entries) > limit,
    )


def _change(entry: PublicChange) -> dict[str, object]:
    description = entry.description
    change = {
        "position": entry.serial,
        "time": entry.time,
        "iri": description.iri,
        "deleted": entry.is_gone,
    }
    return change | (
        {} if entry.is_gone else {"kind": description.kind, "triples": description.published.text}
    )


def _syndication(name: str) -> FeedWriter:
    backend = site().backend
    repository, channels = backend.repository, Channels(backend.repository)
    channel = channels.named(name)
    channel = replace(channel, size=_number("limit", channel.size, MAX_SIZE) or channel.size)
    items = channels.items(channel, backend.search)
    about = repository.journal.stored(channel.collection) if channel.collection else None
    time = max((item.time for item in items), default="1970-01-01T00:00:00Z")
    public = about if about and about.is_public else None
    return FeedWriter(
        channel, items, repository.settings, ExportContext(CatalogueView(repository)), public, time
    )


def _number(name: str, default: int, most: int) -> int:
    text = request.args.get(name, str(default))
    if not (text.isascii() and text.isdecimal() and len(text) < 20 and int(text) <= most):
        raise UsageError(f"'{name}' must be a whole number from 0 to {most:,}.")
    return int(text)
