"""What subscribers poll: the channels in RSS and Atom, and the change feed."""

from dataclasses import replace
from itertools import islice

from flask import Blueprint, Response, jsonify, request

from triplecat.federation.channels.definitions import MAX_SIZE
from triplecat.federation.channels.feeds import FeedWriter
from triplecat.model.errors import UsageError
from triplecat.storage.change_feed import PublicChange
from triplecat.web.negotiation import conditional
from triplecat.web.site import services

routes = Blueprint("feeds", __name__)

_MAX_CHANGES = 1000


@routes.get("/channels/<name>.rdf")
def rss(name: str) -> Response:
    return conditional(Response(_feed(name).rss(), mimetype="application/rdf+xml"))


@routes.get("/channels/<name>.atom")
def atom(name: str) -> Response:
    return conditional(Response(_feed(name).atom(), mimetype="application/atom+xml"))


@routes.get("/changes")
def changes() -> Response:
    """One page of the public change feed."""
    after = _number("after", 0, 10**18)
    limit = _number("limit", 100, _MAX_CHANGES)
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
        {} if entry.is_gone else {"kind": description.kind, "triples": description.statements.text}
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
