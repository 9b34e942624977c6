"""What other catalogues and feed readers fetch: OAI-PMH, channels and the list of changes."""

import gzip
from dataclasses import replace
from itertools import islice
from urllib.parse import parse_qsl

from flask import Blueprint, Response, jsonify, request

from triplecat.federation.channels.definitions import MAX_SIZE
from triplecat.federation.channels.feeds import FeedWriter
from triplecat.model.errors import UsageError
from triplecat.storage.change_feed import PublicChange
from triplecat.web.api.uploads import small_body
from triplecat.web.negotiation import conditional
from triplecat.web.site import services

routes = Blueprint("federation", __name__)

_MAX_CHANGES = 1000


@routes.route("/oai", methods=["GET", "POST"])
def oai() -> Response:
    query = small_body(2**20) if request.method == "POST" else request.query_string
    pairs = parse_qsl(query.decode(errors="replace"), keep_blank_values=True)
    body = services().oai_response(pairs).encode()
    response = Response(body, content_type="text/xml; charset=utf-8")
    response.vary.add("Accept-Encoding")
    if request.accept_encodings["gzip"]:
        response.set_data(gzip.compress(body, 1))
        response.content_encoding = "gzip"
    return response


@routes.get("/channels/<name>.rdf")
def rss(name: str) -> Response:
    return conditional(Response(_feed(name).rss(), mimetype="application/rdf+xml"))


@routes.get("/channels/<name>.atom")
def atom(name: str) -> Response:
    return conditional(Response(_feed(name).atom(), mimetype="application/atom+xml"))


@routes.get("/changes")
def changes() -> Response:
    """One page of the public change feed."""
    after, limit = _number("after", 0, 10**18), _number("limit", 100, _MAX_CHANGES)
    entries = list(islice(services().change_feed.after(after), limit + 1))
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


def _feed(name: str) -> FeedWriter:
    channel = services().channels.named(name)
    size = _number("limit", channel.size, MAX_SIZE) or channel.size
    return services().feed(replace(channel, size=size))


def _number(name: str, default: int, most: int) -> int:
    """Reads a parameter that must be a whole number no greater than `most`."""
    text = request.args.get(name, str(default))
    if not (text.isascii() and text.isdecimal() and len(text) < 20 and int(text) <= most):
        raise UsageError(f"'{name}' must be a whole number from 0 to {most:,}.")
    return int(text)
