"""Streams a graph of any size."""

from collections.abc import Iterable
from contextlib import ExitStack, closing
from itertools import chain

from flask import Response

from triplecat.formats.writing import Syntax, write_stream
from triplecat.web.site import is_owner, site


def streamed(n_triples: Iterable[str], syntax: Syntax) -> Response:
    with ExitStack() as held:
        if not is_owner():
            held.enter_context(site().download_slots.taken())
        pieces = held.enter_context(closing(piece for piece in write_stream(n_triples, syntax)))
        # An error in the first piece can still be an error status.
        response = Response(chain([next(pieces, b"")], pieces), mimetype=syntax.media_type)
        response.vary.add("Accept")
        response.call_on_close(held.pop_all().close)
        return response
